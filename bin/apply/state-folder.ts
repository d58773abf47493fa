import { existsSync, lstatSync, mkdirSync, readdirSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { UsageError } from '../../transforms/errors';

/** Holds the lock, the journal and both versions of each file while a run writes. It is gone afterwards. */
export const STATE_FOLDER = '.unlocate';

const WORKING_FILE = /^(\d+\.(before|after)|journal\.draft)$/;

export function stateFolder(root: string): string {
  return path.join(root, STATE_FOLDER);
}

export function journalFile(root: string): string {
  return path.join(stateFolder(root), 'journal.json');
}

export function journalDraftFile(root: string): string {
  return path.join(stateFolder(root), 'journal.draft');
}

/** Where one version of the journal's `index`th file waits. */
export function versionFile(root: string, index: number, version: 'before' | 'after'): string {
  return path.join(stateFolder(root), `${index}.${version}`);
}

export function createStateFolder(root: string): void {
  if (lstatSync(stateFolder(root), { throwIfNoEntry: false })?.isDirectory() === false) {
    throw new UsageError(`${STATE_FOLDER}: must be a folder, for the journal; move it away`);
  }
  mkdirSync(stateFolder(root), { recursive: true });
}

export function hideStateFolderFromGit(root: string): void {
  const gitignore = path.join(stateFolder(root), '.gitignore');
  rmSync(gitignore, { force: true });
  writeFileSync(gitignore, '*\n', { flag: 'wx' });
}

/** Needs the lock. Keeps everything while a journal may still need it. */
export function removeWorkingFiles(root: string): void {
  if (existsSync(journalFile(root))) return;
  const names = readdirSync(stateFolder(root)).filter((name) => WORKING_FILE.test(name));
  for (const name of [...names, '.gitignore']) rmSync(path.join(stateFolder(root), name), { force: true });
}

export function removeStateFolderIfEmpty(root: string): void {
  try {
    rmdirSync(stateFolder(root));
  } catch {
    // It holds a journal or another run's lock.
  }
}
