import { isIdentifierName } from '../../syntax/code';

const RESERVED: ReadonlySet<string> = new Set(
  (
    'arguments await break case catch class const constructor continue debugger default delete do else enum eval export extends false finally for function if ' +
    'implements import in instanceof interface let new null package private protected public return static super switch this throw true try typeof undefined var void while with yield'
  ).split(' '),
);

export function isReservedWord(name: string): boolean {
  return RESERVED.has(name);
}

function wordsOf(text: string): string[] {
  const words =
    text.replace(/^I(?=[A-Z][a-z])/, '').match(/\p{Lu}+(?!\p{Ll})(?:\d+\p{Ll}*)?|\p{Lu}?[\p{Ll}\p{Lo}]+\d*|\d+/gu) ??
    [];
  return words.map((word) => (text === text.toUpperCase() ? word.toLowerCase() : word));
}

export function pascalCase(text: string): string {
  return (
    wordsOf(text)
      .map((word) => word[0].toUpperCase() + word.slice(1))
      .join('') || 'Service'
  );
}

/** A usable variable name for any text. */
export function camelCase(text: string): string {
  const [first = 'service', ...rest] = wordsOf(text);
  const name = first.toLowerCase() + rest.map((word) => word[0].toUpperCase() + word.slice(1)).join('');
  return isIdentifierName(name) ? name : `service${pascalCase(text)}`;
}

export function constantCase(text: string): string {
  return wordsOf(text).join('_').toUpperCase();
}

/** The first candidate that is free, or else the last with a number. */
export function freeName(candidates: readonly string[], isTaken: (name: string) => boolean): string {
  const isFree = (name: string): boolean => !isReservedWord(name) && !isTaken(name);
  let name = candidates.find(isFree);
  for (let number = 2; name === undefined; number++) name = [`${candidates[0]}${number}`].find(isFree);
  return name;
}
