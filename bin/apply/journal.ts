import { createHash } from 'node:crypto';
import { renameSync, rmSync } from 'node:fs';
import { UsageError } from '../../transforms/errors';
import { createDurably, flushFolder, readIfPresent } from './disk';
import { journalDraftFile, journalFile, STATE_FOLDER, stateFolder } from './state-folder';

/** What a run is about to do. While it exists the run is unfinished; removing it is what commits the run. */
export interface Journal {
  files: JournalEntry[];
  /** Folders that the run creates, innermost first. */
  folders: string[];
  /** The git commit that the files are about to be committed on. */
  head?: string;
}

export interface JournalEntry {
  path: string;
  /** Fingerprints of the two versions. A new file has no `before`. */
  before?: string;
  after: string;
}

export function fingerprint(bytes: Buffer): string {
  return createHash('sha256').update(bytes).digest('hex');
}

export function writeJournal(root: string, journal: Journal): void {
  createDurably(journalDraftFile(root), JSON.stringify(journal, undefined, 2));
  renameSync(journalDraftFile(root), journalFile(root));
  flushFolder(stateFolder(root));
}

export function readJournal(root: string): Journal | undefined {
  const bytes = readIfPresent(journalFile(root));
  if (!bytes) return undefined;
  const journal = parseJournal(bytes.toString());
  if (!journal)
    throw new UsageError(
      `${STATE_FOLDER}/journal.json: damaged; check the project with git status, then delete ${STATE_FOLDER}`,
    );
  return journal;
}

export function removeJournal(root: string): void {
  rmSync(journalFile(root), { force: true });
}

function parseJournal(text: string): Journal | undefined {
  try {
    const journal = JSON.parse(text) as Journal;
    const names = [...journal.folders, ...journal.files.flatMap(({ path, after }) => [path, after])];
    const hasValidHead = journal.head === undefined || /^[\da-f]+$/.test(journal.head);
    return hasValidHead && names.every((name) => typeof name === 'string') ? journal : undefined;
  } catch {
    return undefined;
  }
}
