import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { UsageError } from '../transforms/errors';
import { describeSystemError } from '../transforms/project/system-error';

/** Writes a file that the user named, whole or not at all, and makes its folder if need be. */
export function writeOutput(file: string, text: string): void {
  try {
    const existing = statSync(file, { throwIfNoEntry: false });
    // Renaming over a pipe or a device would replace it.
    if (existing && !existing.isFile()) return writeFileSync(file, text);
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileAtomic.sync(file, text);
  } catch (error) {
    throw new UsageError(`cannot write ${file}: ${describeSystemError(error)}`);
  }
}
