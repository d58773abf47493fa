import { structuredPatch } from 'diff';

const CONTEXT_LINES = 3;
const NEEDS_QUOTING = /["\\\p{Cc}]/gu;
const SHORT_ESCAPES: Record<string, string> = { '"': '\\"', '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

export function fileHeader(path: string, isNew: boolean): string {
  // A tab tells `patch` where a name with spaces ends.
  const end = path.includes(' ') ? '\t' : '';
  return `--- ${isNew ? '/dev/null' : quotePath(`a/${path}`) + end}\n+++ ${quotePath(`b/${path}`)}${end}\n`;
}

export function hunks(before: string, after: string): string {
  return structuredPatch('', '', before, after, undefined, undefined, { context: CONTEXT_LINES })
    .hunks.map(
      ({ oldStart, oldLines, newStart, newLines, lines }) =>
        `@@ -${range(oldStart, oldLines)} +${range(newStart, newLines)} @@\n${lines.join('\n')}\n`,
    )
    .join('');
}

/** Quotes a name as git does, where it could be misread. */
export function quotePath(path: string): string {
  const escaped = path.replace(NEEDS_QUOTING, (character) => SHORT_ESCAPES[character] ?? octalEscapes(character));
  return escaped === path ? path : `"${escaped}"`;
}

function octalEscapes(character: string): string {
  return [...Buffer.from(character)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
}

/** An empty range is named by the line before it. */
function range(start: number, length: number): string {
  return `${length === 0 ? start - 1 : start},${length}`;
}
