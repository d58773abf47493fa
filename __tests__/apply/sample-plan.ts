import { readFileSync } from 'node:fs';
import path from 'node:path';
import { fileChange } from '../../transforms/patch/file-change';

export const ORIGINALS = { 'a.ts': 'old a\n', 'src/b.ts': 'old b\n' };
export const TREE_BEFORE = { ...ORIGINALS, 'src/': '' };
export const EDITS = { 'a.ts': 'new a\n', 'lib/deep/c.ts': 'new c\n', 'src/b.ts': 'new b\n' };
export const TREE_AFTER = { ...EDITS, 'src/': '', 'lib/': '', 'lib/deep/': '' };

export function planFor(root: string, edits: Record<string, string> = EDITS) {
  const read = (name: string) => {
    try {
      return readFileSync(path.join(root, name));
    } catch {
      return undefined;
    }
  };
  return { root, files: Object.entries(edits).map(([name, text]) => fileChange(name, read(name), text)) };
}
