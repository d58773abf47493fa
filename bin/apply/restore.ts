import { existsSync, mkdirSync, readdirSync, renameSync, rmdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import path from 'node:path';
import { UsageError } from '../../transforms/errors';
import { Repository } from '../repository';
import { createDurably, flushFolder, moveOver, readIfPresent, removeNeighbourCopy, withFileNamed } from './disk';
import { fingerprint, type Journal, type JournalEntry, readJournal, removeJournal } from './journal';
import { STATE_FOLDER, versionFile } from './state-folder';
import { realPathInProject } from './targets';

interface Rollback {
  restored: string[];
  /** Where files that someone edited after they were written have been put aside. */
  keptEdits: string[];
}

/** `untouched` also covers a file that is restored already, so that a rollback can itself be cut short and repeated. */
type FileState = 'untouched' | 'written' | 'edited';

/** Undoes the run that left a journal, if there is one. The caller holds the lock. */
export function restoreInterrupted(root: string): string[] | undefined {
  const journal = readJournal(root);
  if (!journal) return undefined;
  if (journal.head !== undefined && settleCommit(root, journal.head, journal.files)) {
    removeJournal(root);
    return [];
  }
  // Days may have passed, so an edit since then is the user's to decide on.
  const edited = journal.files.find((entry, index) => stateOf(root, entry, index) === 'edited');
  if (edited) {
    throw new UsageError(
      `${edited.path}: edited since an interrupted run wrote it; move it away to have that run undone, or delete ${STATE_FOLDER} to keep every file as it is`,
    );
  }
  return rollBack(root, journal).restored;
}

/** Tidies the index after a run that was killed while it committed, and says whether the commit was made. */
function settleCommit(root: string, head: string, files: readonly JournalEntry[]): boolean {
  const repository = new Repository(root);
  const paths = files.map((file) => file.path);
  const isCommitted = repository.hasCommitted(paths, head);
  // What the user has staged since then stays.
  if (files.every((entry, index) => stateOf(root, entry, index) !== 'edited')) repository.unstage(paths);
  return isCommitted;
}

/** Restores the journal's files and removes it. `originalOf` stands in for a backup that the tests have deleted. */
export function rollBack(root: string, journal: Journal, originalOf?: (index: number) => Buffer | undefined): Rollback {
  const rollback: Rollback = { restored: [], keptEdits: [] };
  journal.files.forEach((entry, index) =>
    withFileNamed(entry.path, () => {
      const file = absolutePath(root, entry.path);
      const backup = versionFile(root, index, 'before');
      const original = originalOf?.(index);
      if (original && !existsSync(backup)) recreateBackup(backup, original, file);
      removeNeighbourCopy(file);
      const state = stateOf(root, entry, index);
      if (state === 'untouched') return;
      if (state === 'edited') rollback.keptEdits.push(path.relative(root, putAside(file)));
      if (entry.before === undefined) rmSync(file);
      else putBack(backup, file);
      rollback.restored.push(entry.path);
    }),
  );
  for (const folder of new Set(rollback.restored.map((file) => path.dirname(file))))
    flushFolder(path.join(root, folder));
  for (const folder of journal.folders) removeIfEmpty(absolutePath(root, folder));
  removeJournal(root);
  return rollback;
}

function stateOf(root: string, entry: JournalEntry, index: number): FileState {
  const bytes = readIfPresent(absolutePath(root, entry.path));
  const now = bytes && fingerprint(bytes);
  if (now === entry.before) return 'untouched';
  if (now === entry.after) return 'written';
  const neverSwapped = existsSync(versionFile(root, index, 'after'));
  const alreadyRestored = entry.before !== undefined && !existsSync(versionFile(root, index, 'before'));
  if (neverSwapped || alreadyRestored) return 'untouched';
  return bytes ? 'edited' : 'written';
}

function putBack(backup: string, file: string): void {
  mkdirSync(path.dirname(file), { recursive: true });
  moveOver(backup, file);
  try {
    // With its old date, a build tool would take output made from the undone version for fresh.
    const now = new Date();
    utimesSync(file, now, now);
  } catch {
    // Only the owner may set it.
  }
}

function putAside(file: string): string {
  let aside = `${file}.unlocate-edited`;
  for (let copy = 2; existsSync(aside); copy++) aside = `${file}.unlocate-edited-${copy}`;
  renameSync(file, aside);
  return aside;
}

function recreateBackup(backup: string, original: Buffer, file: string): void {
  mkdirSync(path.dirname(backup), { recursive: true });
  createDurably(backup, original, statSync(file, { throwIfNoEntry: false }));
}

function removeIfEmpty(folder: string): void {
  if (existsSync(folder) && readdirSync(folder).length === 0) rmdirSync(folder);
}

/** A journal is a file like any other, so its paths get the same checks as a plan's. */
function absolutePath(root: string, relativePath: string): string {
  return path.join(root, realPathInProject(root, relativePath));
}
