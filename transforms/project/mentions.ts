// Searches a file's text for what it may load, since parsing is what we want to save.
// A false match only means that more is read.
import { ts } from '../compiler';
import { importBindingsOf } from '../syntax/modules';
import { parseSource } from './sources';

/** `from 'x'` and `import 'x'`, where they end a statement. */
const IMPORTED = /\b(?:from|import)\s*['"]([^'"\s]+)['"](?=\s*(?:[;<\w]|\/[/*]|$)|[ \t]*\r?\n)/g;
/** The function that loads, the written start of its path, and the sign that more is computed or matched. */
const LOADED =
  /\b(import|require(?:\.resolve|\.context|Actual)?|meta\.glob\w*)\s*\(\s*(?:\/\*.*?\*\/\s*)?\[?['"`](\$?[^'"`\s$*]+)(\$\{|\*|['"`]\s*\+)?/g;
const IN_COMMENT = /^\s*(\/\/|\*(?!.*\*\/))/;
const LEADS_OUT = /\.\.\/[^'"`\s$*]*/g;
const DECLARED = /(?:\bclass|^(?:export |async )*function|^export (?:const|let|var))\s+([\w$]+)/gm;

export interface Mentions {
  specifiers: string[];
  /** The written starts of paths that are computed, as in import(`../plugins/${name}`). */
  starts: string[];
  /** Every path that leads upward, imported or not, such as that of a test runner's set-up file. */
  paths: string[];
}

export function mentionsIn(text: string): Mentions {
  const mentions: Omit<Mentions, 'paths'> = { specifiers: [], starts: [] };
  for (const { 1: written, index } of text.matchAll(IMPORTED)) {
    const lineSoFar = text.slice(text.lastIndexOf('\n', index) + 1, index);
    if (!IN_COMMENT.test(lineSoFar)) mentions.specifiers.push(written);
  }
  for (const [, loader, written, more] of text.matchAll(LOADED)) {
    const isComputed = more !== undefined || loader === 'require.context';
    (isComputed ? mentions.starts : mentions.specifiers).push(written);
  }
  return { ...mentions, paths: text.match(LEADS_OUT) ?? [] };
}

/** The names of a file's classes, top-level functions and exported variables. */
export function namesDeclaredIn(text: string): string[] {
  return Array.from(text.matchAll(DECLARED), ([, name]) => name);
}

/** The names by which a file may use what it takes from a module. */
export function namesTakenFrom(specifier: string, file: string, text: string): string[] {
  const bindings = importBindingsOf(parseSource(file, text, true)).filter((it) => it.specifier === specifier);
  const words = text.match(/[\w$]+/g) ?? [];
  if (bindings.length === 0) {
    const isLoaded = ts.preProcessFile(text, true, true).importedFiles.some(({ fileName }) => fileName === specifier);
    return isLoaded ? words : [];
  }
  // The word after a name may be a member of it.
  return bindings.flatMap(({ imported, local }) => [
    imported,
    local,
    ...words.filter((_, i) => words[i - 1] === local),
  ]);
}
