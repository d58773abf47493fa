/** Tells services, which have behaviour, from the data that a store might hold instead. */
import { ts } from '../../compiler';
import { initializerOf } from '../../syntax/declarations';
import { isFunction, isNullish, isPrimitive, isStatic, isThis, nameOf, returnsOf } from '../../syntax/nodes';
import { unique } from '../../util/collections';
import type { Symbols } from '../symbols';
import { isExternal, nodeOf, type Origin } from '../symbols/origins';
import type { Registration } from './facts';
import { DATA_CLASSES } from './telling-names';

type Stored = Pick<Registration, 'value'>;

/** Whether a value has behaviour: an instance, a class, a function, or an object with methods. */
export function isService(symbols: Symbols, value: ts.Node | undefined): boolean {
  const isMethod = (property: ts.Node): boolean =>
    isFunction(property) || symbols.values.trace(initializerOf(property) ?? property).ends.some(isFunctionOrigin);
  return endsOf(symbols, value).some((end) => {
    if (ts.isNewExpression(end)) return !DATA_CLASSES.test(end.expression.getText());
    if (ts.isObjectLiteralExpression(end)) return end.properties.some(isMethod);
    // A function that only gives data is a lazy setting.
    if (isFunction(end)) return end.parameters.length > 0 || !returnsOf(end).every((it) => isData(symbols, it));
    return ts.isClassLike(end) || isThis(end);
  });
}

/** Whether a value is certainly a primitive or a list. */
export function isData({ values }: Symbols, value: ts.Node): boolean {
  const isPlain = (end: Origin): boolean =>
    !isExternal(end) && (isPrimitive(end) || ts.isTemplateExpression(end) || ts.isArrayLiteralExpression(end));
  return isNullish(value) || values.trace(value).ends.every(isPlain);
}

/** How many different classes or objects are stored. */
export function kindsOf(symbols: Symbols, stored: readonly Stored[]): number {
  const ends = stored.flatMap(({ value }) => endsOf(symbols, value));
  const classes = ends.filter(ts.isNewExpression).map(({ expression }) => expression.getText());
  return unique(classes).length + unique(ends.filter(ts.isObjectLiteralExpression)).length;
}

/** Whether several values are stored and all offer the same methods, so that any of them can stand in for another. */
export function areInterchangeable(symbols: Symbols, stored: readonly Stored[]): boolean {
  const offers = stored.flatMap(({ value }) => endsOf(symbols, value)).map((end) => methodsOf(symbols, end).join());
  return offers.length > 1 && offers[0] !== '' && offers.every((it) => it === offers[0]);
}

/** Whether several classes are stored and all descend from one class of the project. */
export function shareAncestor(symbols: Symbols, stored: readonly Stored[]): boolean {
  const roots = stored
    .flatMap(({ value }) => endsOf(symbols, value))
    .map((end) => classBehind(symbols, end))
    .map((cls) => cls && symbols.origins.lineageOf(cls).at(-1));
  return roots.length > 1 && roots[0] !== undefined && roots.every((it) => it === roots[0]);
}

function endsOf({ values }: Symbols, value: ts.Node | undefined): ts.Node[] {
  return value ? values.trace(value).ends.flatMap((end) => nodeOf(end) ?? []) : [];
}

function isFunctionOrigin(origin: Origin): boolean {
  return !isExternal(origin) && isFunction(origin);
}

/** The project's class that a value is, is an instance of, or makes an instance of. */
function classBehind(symbols: Symbols, end: ts.Node): ts.ClassLikeDeclaration | undefined {
  if (ts.isClassLike(end)) return end;
  const [made] = isFunction(end) ? returnsOf(end) : [end];
  return made && symbols.values.classesMade(made).at(0);
}

/** The names of a value's public methods, sorted. */
function methodsOf(symbols: Symbols, end: ts.Node): string[] {
  const cls = classBehind(symbols, end);
  const members: readonly ts.Declaration[] = cls
    ? symbols.origins.lineageOf(cls).flatMap((it) => it.members)
    : ts.isObjectLiteralExpression(end)
      ? end.properties
      : [];
  const isPublic = (member: ts.Declaration): boolean =>
    !(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.NonPublicAccessibilityModifier) && !isStatic(member);
  const methods = members.filter((it) => isPublic(it) && isFunction(initializerOf(it) ?? it));
  return unique(methods.flatMap((it) => nameOf(it) ?? []).filter((name) => !/^[#_]/.test(name))).sort();
}
