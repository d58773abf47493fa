import { existsSync, mkdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { UsageError } from '../../transforms/errors';
import { describeSystemError } from '../../transforms/project/system-error';
import { createDurably, flushFolder, keepOriginal, moveOver, withFileNamed } from './disk';
import { fingerprint, type Journal, removeJournal, writeJournal } from './journal';
import { rollBack } from './restore';
import { hideStateFolderFromGit, removeWorkingFiles, STATE_FOLDER, versionFile } from './state-folder';
import { requireUnchanged, type Target } from './targets';

/** Runs while the new files are in place. If it rejects, they are restored. */
export type Confirm = () => Promise<void>;

/** A write that was undone in full. Its `cause` is what stopped it. */
export class Undone extends UsageError {
  constructor(
    message: string,
    cause: unknown,
    /** Where files that someone edited meanwhile have been put aside. */
    readonly keptEdits: string[],
  ) {
    super(message, { cause });
  }
}

/**
 * Stages both versions of every file, journals them, swaps each in by a rename, and keeps the result if `confirm` resolves.
 * All the space is taken before the first swap, and undoing needs none. The caller holds the lock.
 */
export async function writeAllOrNothing(
  root: string,
  targets: readonly Target[],
  confirm: Confirm,
  head?: string,
): Promise<void> {
  const journal = { ...journalFor(root, targets), head };
  const begun: Target[] = [];
  try {
    withFileNamed(STATE_FOLDER, () => {
      removeWorkingFiles(root);
      hideStateFolderFromGit(root);
      targets.forEach((target, index) => withFileNamed(target.path, () => stage(root, target, index)));
      writeJournal(root, journal);
    });
    targets.forEach((target, index) => withFileNamed(target.path, () => swapIn(root, target, index, begun)));
    for (const folder of new Set(targets.map((target) => path.dirname(target.path)))) {
      withFileNamed(folder, () => flushFolder(path.join(root, folder)));
    }
    await confirm();
    withFileNamed(STATE_FOLDER, () => removeJournal(root));
  } catch (error) {
    throw undo(root, { ...journal, files: journal.files.slice(0, begun.length) }, targets, error);
  }
}

function journalFor(root: string, targets: readonly Target[]): Journal {
  const folders = new Set<string>();
  for (const target of targets) {
    for (let folder = path.dirname(target.path); !existsSync(path.join(root, folder)); folder = path.dirname(folder))
      folders.add(folder);
  }
  return {
    files: targets.map(({ path, before, after }) => ({
      path,
      before: before && fingerprint(before),
      after: fingerprint(after),
    })),
    folders: [...folders].sort().reverse(),
  };
}

function stage(root: string, { path: file, before, after }: Target, index: number): void {
  const absolute = path.join(root, file);
  if (before) keepOriginal(absolute, versionFile(root, index, 'before'));
  createDurably(versionFile(root, index, 'after'), after, before && statSync(absolute));
}

function swapIn(root: string, target: Target, index: number, begun: Target[]): void {
  const absolute = path.join(root, target.path);
  requireUnchanged(root, target);
  begun.push(target);
  if (!target.before) mkdirSync(path.dirname(absolute), { recursive: true });
  moveOver(versionFile(root, index, 'after'), absolute);
}

/** Gives the error that says what happened, and what state the project is left in. */
function undo(root: string, journal: Journal, targets: readonly Target[], cause: unknown): UsageError {
  const problem = describeSystemError(cause);
  try {
    const { restored, keptEdits } = rollBack(root, journal, (index) => targets[index].before);
    const kept = keptEdits.length > 0 ? `, and edits made meanwhile are in ${keptEdits.join(', ')}` : '';
    const outcome = restored.length > 0 ? `every file was restored${kept}` : 'nothing was written';
    return new Undone(`${problem}; ${outcome}`, cause, keptEdits);
  } catch (error) {
    const outcome = `restoring failed too (${describeSystemError(error)}); the next run restores the files from the journal`;
    return new UsageError(`${problem}; ${outcome}`, { cause });
  }
}
