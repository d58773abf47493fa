import type { FileChange } from '../../transforms/types';
import { type Colours, printable } from '../terminal';

const HEADER_LINES = 2;

/** The diff for a person: decoded, coloured, and with no control character of the source left live. */
export function terminalDiff(files: readonly FileChange[], colours: Colours): string {
  const paints: Record<string, (line: string) => string> = { '+': colours.green, '-': colours.red, '@': colours.cyan };
  const paint = (line: string, index: number): string =>
    (index < HEADER_LINES ? colours.bold : (paints[line[0]] ?? String))(line);
  return files.map(({ diff }) => diff.split(/\r?\n/).map(printable).map(paint).join('\n')).join('');
}
