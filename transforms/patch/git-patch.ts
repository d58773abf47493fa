import { isAscii } from 'node:buffer';
import type { FileChange } from '../types';
import { binaryPatch } from './binary-patch';
import { fileHeader, hunks, quotePath } from './unified-diff';

/** Where a project sits in its git repository. */
export interface RepositoryPlace {
  /** From the repository's top to the project's root: empty, or ending in a slash. */
  prefix: string;
  objectFormat: string;
}

const NO_REPOSITORY: RepositoryPlace = { prefix: '', objectFormat: 'sha1' };

/**
 * A patch of the files' bytes, whatever their encoding, so that `git apply` gives what a real run would.
 * Its names start from the repository's top, because git silently skips any other.
 */
export function gitPatch(files: readonly FileChange[], place: RepositoryPlace = NO_REPOSITORY): Buffer {
  return Buffer.concat(files.flatMap((file) => filePatch(file, place)));
}

function filePatch(file: FileChange, { prefix, objectFormat }: RepositoryPlace): Buffer[] {
  const { before, after } = file;
  const path = prefix + file.path;
  const opening = `diff --git ${quotePath(`a/${path}`)} ${quotePath(`b/${path}`)}\n${before ? '' : 'new file mode 100644\n'}`;
  if (before?.includes(0) || after.includes(0))
    return [Buffer.from(opening + binaryPatch(before, after, objectFormat))];
  const body = byteHunks(file);
  return [Buffer.from(body ? opening + fileHeader(path, !before) : opening), Buffer.from(body, 'latin1')];
}

/** Hunks with one character for each byte. */
function byteHunks({ before = Buffer.alloc(0), after, diff }: FileChange): string {
  const start = diff.indexOf('\n@@ ');
  // In ASCII, text and bytes are the same, which saves diffing most files twice.
  if (start >= 0 && isAscii(before) && isAscii(after)) return diff.slice(start + 1);
  return hunks(before.toString('latin1'), after.toString('latin1'));
}
