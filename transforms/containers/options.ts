// Reads the options objects and the chains of calls that libraries take their settings in.
import { ts } from '../compiler';
import { accessOn, callOf, isAccess, isNullish, isTrue, nameOf, propertyOf, unwrap } from '../syntax/nodes';
import { firstOf } from '../util/collections';
import type { Reader } from './adapter';
import { isKnown, type Setting, type Table } from './surface';

/** An option's value, also where it is spread in from a constant. */
export function optionOf(options: ts.Node | undefined, name: string, reader: Reader): ts.Node | undefined {
  const literal = options && reader.valueOf(options);
  if (!literal || !ts.isObjectLiteralExpression(literal)) return undefined;
  return firstOf(literal.properties.toReversed(), (it) => {
    if (ts.isSpreadAssignment(it)) return optionOf(it.expression, name, reader);
    if (nameOf(it) !== name) return undefined;
    return ts.isPropertyAssignment(it) ? it.initializer : propertyOf(literal, name);
  });
}

/** Whether an option is set. One that is worked out at run time is `maybe`. */
export function flagOf(options: ts.Node | undefined, name: string, reader: Reader): 'on' | 'off' | 'maybe' {
  const given = optionOf(options, name, reader);
  const value = given && reader.valueOf(given);
  if (!value || isNullish(value) || value.kind === ts.SyntaxKind.FalseKeyword) return 'off';
  return isTrue(value) ? 'on' : 'maybe';
}

/** Whether options hold anything that the table does not know: another name, a computed one, or an object that we can't see. */
export function hasUnreadOptions(options: ts.Node | undefined, known: Table<Setting>, reader: Reader): boolean {
  if (!options) return false;
  const literal = reader.valueOf(options);
  if (!ts.isObjectLiteralExpression(literal)) return !isNullish(literal);
  return literal.properties.some((it) =>
    ts.isSpreadAssignment(it) ? hasUnreadOptions(it.expression, known, reader) : !isKnown(known, nameOf(it)),
  );
}

/** The elements of a list, with those of the constants that are spread into it. Nothing if some can't be seen. */
export function elementsOf(list: ts.Node, reader: Reader): ts.Expression[] | undefined {
  const literal = reader.valueOf(list);
  return ts.isArrayLiteralExpression(literal) ? flattened(literal.elements, reader) : undefined;
}

export function flattened(items: readonly ts.Expression[], reader: Reader, depth = 0): ts.Expression[] | undefined {
  const parts = items.map((item) => {
    if (!ts.isSpreadElement(item)) return [item];
    const spread = reader.valueOf(item.expression);
    return ts.isArrayLiteralExpression(spread) && depth < 4 ? flattened(spread.elements, reader, depth + 1) : undefined;
  });
  return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
}

/** One call in `bind(A).to(B).inSingletonScope()`. */
export interface Link {
  /** Absent where it is computed. */
  method: string | undefined;
  call: ts.CallExpression;
}

/** The calls that are chained on an expression, in order. The chain goes on through an `await`. */
export function linksAfter(start: ts.Node): Link[] {
  const access = accessOn(ts.isAwaitExpression(start.parent) ? start.parent : start);
  const call = access && callOf(access);
  return call ? [{ method: nameOf(access), call }, ...linksAfter(call)] : [];
}

/** The call that a chain starts with. */
export function firstCallOf(call: ts.CallExpression): ts.CallExpression {
  const callee = unwrap(call.expression);
  const object = isAccess(callee) ? unwrap(callee.expression) : undefined;
  return object && ts.isCallExpression(object) ? firstCallOf(object) : call;
}
