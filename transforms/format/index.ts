// Keeps edited files passing the project's own Prettier. A file that did not pass before is left as the edits made it,
// since formatting it would change lines that the migration has no business with.
import path from 'node:path';
import { formatterFor, type Formatter } from './formatter';

export interface TextChange {
  /** Absolute. */
  path: string;
  /** Absent for a new file. */
  before: string | undefined;
  text: string;
}

export interface Formatted<Change> {
  changes: Change[];
  warnings: string[];
}

// Prettier's output does not always pass Prettier: a line that it broke may make it break another.
const MAX_PASSES = 3;

/** `runCode` lets a config or a plugin that is code run. */
export async function formatChanges<Change extends TextChange>(
  root: string,
  changes: readonly Change[],
  { runCode }: { runCode: boolean },
): Promise<Formatted<Change>> {
  const warnings = new Set<string>();
  const options = { root, runCode, warn: (message: string) => void warnings.add(message) };
  const texts = new Map<Change, string>();
  // Without a config, only the files that pass show that the project uses its Prettier. So new files come last.
  let isInUse = false;
  for (const change of changes.toSorted((a, b) => Number(a.before === undefined) - Number(b.before === undefined))) {
    const formatter = await formatterFor(change.path, options);
    const formatted = await formatter?.format(change.text);
    if (!formatter || formatted === undefined) continue;
    const { before, text } = change;
    const mustPass: boolean =
      formatted === text ||
      (before === undefined ? formatter.hasConfig || isInUse : (await formatter.format(before)) === before);
    isInUse ||= mustPass;
    if (!mustPass || formatted === text) continue;
    if (breaksSuppressedLine(text, formatted))
      warnings.add(
        `${path.relative(root, change.path)}: not formatted, since Prettier would break a line that a @ts- comment covers.`,
      );
    else texts.set(change, await settled(formatter, formatted));
  }
  return { changes: changes.map((it) => ({ ...it, text: texts.get(it) ?? it.text })), warnings: [...warnings] };
}

/** Such a comment covers one line, so the error could move out from under it, after the edits have been compiled. */
function breaksSuppressedLine(text: string, formatted: string): boolean {
  const coveredIn = (code: string): number[] =>
    [...code.matchAll(/@ts-(?:expect-error|ignore).*\r?\n(.*)/g)].map(([, line]) => line.match(/[\w$]+/g)?.length ?? 0);
  const after = coveredIn(formatted);
  return coveredIn(text).some((words, index) => after[index] < words);
}

async function settled(formatter: Formatter, formatted: string): Promise<string> {
  let text = formatted;
  for (let pass = 1; pass < MAX_PASSES; pass++) {
    const next = await formatter.format(text);
    if (next === undefined || next === text) break;
    text = next;
  }
  return text;
}
