import { diffWordsWithSpace, parsePatch, type StructuredPatchHunk } from 'diff';

export interface Span {
  text: string;
  changed: boolean;
}

export interface DiffLine {
  kind: 'hunk' | 'context' | 'added' | 'removed';
  oldNumber?: number;
  newNumber?: number;
  spans: Span[];
}

/** Past this many changed words a block was rewritten, and comparing it further is slow and tells nothing. */
const MAX_CHANGED_WORDS = 200;
/** A line that changed by more than this share reads better with no words marked. */
const MAX_MARKED_SHARE = 0.75;

/** The numbered lines of a unified diff, with the words that changed marked. */
export function diffLines(diff: string): DiffLine[] {
  const lines = parsePatch(diff).flatMap((patch) => patch.hunks.flatMap(hunkLines));
  let removed: DiffLine[] = [];
  let added: DiffLine[] = [];
  for (const line of [...lines, undefined]) {
    if (line?.kind === 'removed') removed.push(line);
    else if (line?.kind === 'added') added.push(line);
    else {
      if (removed.length > 0 && added.length > 0) markChangedWords(removed, added);
      removed = [];
      added = [];
    }
  }
  return lines;
}

function hunkLines(hunk: StructuredPatchHunk): DiffLine[] {
  let { oldStart: oldNumber, newStart: newNumber } = hunk;
  const lines: DiffLine[] = [{ kind: 'hunk', spans: [{ text: `Line ${newNumber}`, changed: false }] }];
  for (const line of hunk.lines) {
    const spans = [{ text: line.slice(1).replace(/\r$/, ''), changed: false }];
    if (line.startsWith('+')) lines.push({ kind: 'added', newNumber: newNumber++, spans });
    else if (line.startsWith('-')) lines.push({ kind: 'removed', oldNumber: oldNumber++, spans });
    else if (!line.startsWith('\\'))
      lines.push({ kind: 'context', oldNumber: oldNumber++, newNumber: newNumber++, spans });
  }
  return lines;
}

function markChangedWords(removed: DiffLine[], added: DiffLine[]): void {
  const textOf = (lines: DiffLine[]): string => lines.map((line) => line.spans[0].text).join('\n');
  const changes = diffWordsWithSpace(textOf(removed), textOf(added), { maxEditLength: MAX_CHANGED_WORDS });
  if (!changes) return;
  distribute(
    removed,
    changes.flatMap((change) => (change.added ? [] : { text: change.value, changed: change.removed })),
  );
  distribute(
    added,
    changes.flatMap((change) => (change.removed ? [] : { text: change.value, changed: change.added })),
  );
}

/** Cuts the spans of a block at its line ends, and hands each line its own. */
function distribute(lines: DiffLine[], spans: Span[]): void {
  const spansByLine: Span[][] = [[]];
  for (const { text, changed } of spans) {
    text.split('\n').forEach((piece, index) => {
      if (index > 0) spansByLine.push([]);
      if (piece) spansByLine.at(-1)?.push({ text: piece, changed: changed && piece.trim() !== '' });
    });
  }
  const length = (some: Span[]): number => some.reduce((sum, span) => sum + span.text.trim().length, 0);
  lines.forEach((line, index) => {
    const own = spansByLine[index];
    if (length(own.filter((span) => span.changed)) <= length(own) * MAX_MARKED_SHARE) line.spans = own;
  });
}
