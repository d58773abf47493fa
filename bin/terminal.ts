import { createColors } from 'picocolors';
import type { Progress } from '../transforms/types';

export type Colours = ReturnType<typeof createColors>;

const STAGE_LABELS: Record<Progress['stage'], string> = {
  load: 'Reading files',
  survey: 'Finding lookups',
  decide: 'Choosing outcomes',
  rewrite: 'Rewriting',
  verify: 'Compiling the edits',
  advise: 'Trying flags',
  split: 'Planning the commits',
};
const REDRAW_INTERVAL_MS = 80;
const ERASE_LINE = '\r\x1b[K';
/** Controls other than tab, and the marks that reorder text. */
const UNPRINTABLE = /(?!\t)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;
const SHORT_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r' };

let drawn: { stage: Progress['stage']; time: number } | undefined;

/** Writes the result, the only thing that goes to standard output. */
export function printResult(result: string | Buffer): void {
  clearProgress();
  if (result.length > 0) process.stdout.write(result);
}

/** Writes lines for people to standard error. Pass users' text through `printable` first. */
export function printNote(text: string): void {
  clearProgress();
  process.stderr.write(`${text}\n`);
}

/** Users' text as one line that cannot steer a terminal. */
export function printable(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (character) => SHORT_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Colours that do nothing in a pipe or under `NO_COLOR`. */
export function coloursFor(stream: NodeJS.WriteStream): Colours {
  return createColors(isCapableTerminal(stream) && !process.env.NO_COLOR);
}

/** `1 file`, `2 files`. */
export function counted(count: number, singular: string, plural: string = `${singular}s`): string {
  return `${count} ${count === 1 ? singular : plural}`;
}

/** `a, b and 7 more`. */
export function shortList(items: readonly string[], limit: number): string {
  // One more name takes no more room than "and 1 more".
  if (items.length <= limit + 1) return items.join(', ');
  return `${items.slice(0, limit).join(', ')} and ${items.length - limit} more`;
}

/** Redraws one line on a terminal. It uses no timer, since the engine never yields to one. */
export function showProgress({ stage, done, total }: Progress): void {
  const time = performance.now();
  if (!isCapableTerminal(process.stderr) || (drawn?.stage === stage && time - drawn.time < REDRAW_INTERVAL_MS)) return;
  drawn = { stage, time };
  process.stderr.write(`${ERASE_LINE}${STAGE_LABELS[stage]}...${total ? ` ${done ?? 0}/${total}` : ''}`);
}

function clearProgress(): void {
  if (drawn) process.stderr.write(ERASE_LINE);
  drawn = undefined;
}

function isCapableTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && process.env.TERM !== 'dumb';
}
