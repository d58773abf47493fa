import {
  closeSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  linkSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { UsageError } from '../../transforms/errors';
import { describeSystemError, errorCode } from '../../transforms/project/system-error';

const PERMISSION_BITS = 0o7777;

/** Reports a failure under the user's name for the file, not that of a working copy. */
export function withFileNamed<Result>(name: string, step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    throw error instanceof UsageError
      ? error
      : new UsageError(`${name}: ${describeSystemError(error)}`, { cause: error });
  }
}

export function readIfPresent(file: string): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** Creates a file that survives a power cut, with the mode and owner of `model`. */
export function createDurably(file: string, bytes: Buffer | string, model?: Stats): void {
  const descriptor = openSync(file, 'wx', model?.mode);
  try {
    if (model) adoptModeAndOwner(descriptor, model);
    writeFileSync(descriptor, bytes);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Keeps the file itself under a second name where the disk allows, and a copy where it doesn't. */
export function keepOriginal(file: string, backup: string): void {
  try {
    linkSync(file, backup);
  } catch {
    copyDurably(file, backup);
  }
}

/** Replaces `file` in one step, so that it is never seen half written. */
export function moveOver(source: string, file: string): void {
  try {
    renameSync(source, file);
  } catch (error) {
    if (errorCode(error) !== 'EXDEV') throw error;
    removeNeighbourCopy(file);
    copyDurably(source, neighbourOf(file));
    renameSync(neighbourOf(file), file);
    rmSync(source);
  }
}

/** Removes what a move onto another disk leaves when it is cut short. */
export function removeNeighbourCopy(file: string): void {
  if (statSync(neighbourOf(file), { throwIfNoEntry: false })) rmSync(neighbourOf(file));
}

/** Makes the renames in a folder survive a power cut. */
export function flushFolder(folder: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(folder, 'r');
    fsyncSync(descriptor);
  } catch (error) {
    // Windows and some network disks cannot flush a folder.
    if (errorCode(error) === 'EIO' || errorCode(error) === 'ENOSPC') throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function neighbourOf(file: string): string {
  return `${file}.unlocate-tmp`;
}

function copyDurably(source: string, copy: string): void {
  createDurably(copy, readFileSync(source), statSync(source));
}

function adoptModeAndOwner(descriptor: number, { mode, uid, gid }: Stats): void {
  for (const owner of [uid, -1]) {
    try {
      fchownSync(descriptor, owner, gid);
      break;
    } catch {
      // Only root may give a file away, but a member of its group may still keep that.
    }
  }
  fchmodSync(descriptor, mode & PERMISSION_BITS);
}
