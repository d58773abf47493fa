// What the language's own collections and promises do with a value that is put in them.
// They go by name, because an untyped object has nothing else to go by.
import { ts } from '../../compiler';
import { nameOf, type Access } from '../../syntax/nodes';
import { entryOf } from '../../util/collections';
import type { Symbols } from '../symbols';
import { nodeOf } from '../symbols/origins';

/** The keys that lead from a value to the thing inside it that we follow. Empty for that thing itself. */
export type Path = readonly string[];

/** In a path: any element or property. */
export const ELEMENT = '*';
/** In a path: what a function returns. A promise takes no step, and stands for what it resolves to. */
export const RESULT = '()';

/** A position is kept only for the parts of a pair such as `['csv', Csv]`, which nothing reorders. */
export function isElement(key: string | undefined): boolean {
  return key === ELEMENT || /^\d+$/.test(key ?? '');
}

/** The key that a member access reads. */
export function keyRead(access: Access): string {
  const index = ts.isElementAccessExpression(access) ? access.argumentExpression : undefined;
  return index && ts.isNumericLiteral(index) ? index.text : (nameOf(access) ?? ELEMENT);
}

export const MEMBERS = {
  /** They call their first argument with each element. */
  iterate: /^(forEach|map|flatMap|filter|find|findLast|findIndex|findLastIndex|some|every)$/,
  /** They call their first argument with an element in first or second place. */
  combine: /^(reduce|reduceRight|sort|toSorted)$/,
  keepElements: /^(filter|slice|splice|concat|reverse|toReversed|sort|toSorted|values|flat)$/,
  giveElement: /^(get|at|find|findLast|pop|shift|reduce|reduceRight)$/,
  add: /^(push|unshift|splice|add|set|fill)$/,
  /** They compare their first argument with each element or key. */
  search: /^(has|includes|indexOf|lastIndexOf|delete|get)$/,
  /** They hand out no element. */
  other:
    /^(length|size|includes|indexOf|lastIndexOf|has|hasOwnProperty|join|keys|push|unshift|set|add|fill|delete|clear|forEach|map|flatMap|findIndex|findLastIndex|some|every)$/,
} as const;

const same = (path: Path): Path => path;
const asElements = (path: Path): Path => [ELEMENT, ...path.slice(1)];
const fromPairs = (path: Path): Path => [ELEMENT, ...path.slice(2)];

/** Built-in functions whose result holds what an argument held, and where it then is. */
const REPACKERS: Readonly<Record<string, (path: Path) => Path>> = {
  'Object.freeze': same,
  'Object.seal': same,
  'Object.assign': same,
  'Object.values': asElements,
  'Object.entries': (path) => [ELEMENT, '1', ...path.slice(1)],
  'Object.fromEntries': fromPairs,
  'Array.from': same,
  'Array.of': (path) => [ELEMENT, ...path],
  'Promise.resolve': same,
  'Promise.all': same,
  'Promise.race': (path) => path.slice(1),
  'Promise.any': (path) => path.slice(1),
  Set: same,
  Map: fromPairs,
};

export function repackerOf({ expression }: ts.CallExpression | ts.NewExpression): ((path: Path) => Path) | undefined {
  const isShort = ts.isIdentifier(ts.isPropertyAccessExpression(expression) ? expression.expression : expression);
  return isShort ? entryOf(REPACKERS, expression.getText()) : undefined;
}

/** The kind of map that an object was made as, such as `Map` or `WeakMap`. */
export function mapKindOf({ values }: Symbols, object: ts.Node): string | undefined {
  const made = values.trace(object).ends.flatMap((end) => nodeOf(end) ?? []);
  const names = made.filter(ts.isNewExpression).map(({ expression }) => nameOf(expression));
  return names.find((name) => name?.endsWith('Map'));
}
