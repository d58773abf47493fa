// What kind of value an expression has: a primitive, which nothing can change, or a built-in collection.
import { ts } from '../../../compiler';
import { isPrimitive, nameOf, unwrap } from '../../../syntax/nodes';
import { isShortCircuit } from '../../../syntax/scopes';
import type { Symbols } from '../../symbols';
import { isExternal } from '../../symbols/origins';
import { typeAt } from '../../symbols/types';
import { harmlessCallOf } from './harmless-calls';
import { ONLY_OF_PRIMITIVES } from './methods';

const { TypeFlags, SyntaxKind } = ts;
const PRIMITIVE_TYPES =
  TypeFlags.StringLike |
  TypeFlags.NumberLike |
  TypeFlags.BigIntLike |
  TypeFlags.BooleanLike |
  TypeFlags.ESSymbolLike |
  TypeFlags.VoidLike |
  TypeFlags.Null;

/** Packages whose harmless functions give text, which we would not know since their types are not loaded. */
const GIVING_TEXT: readonly string[] = ['path', 'os'];

function partsOf(type: ts.Type): readonly ts.Type[] {
  return type.isUnion() ? type.types : [type];
}

export function isPrimitiveValue(symbols: Symbols, value: ts.Node): boolean {
  const node = unwrap(value);
  if (isPrimitive(node) || ts.isTemplateExpression(node) || ts.isPrefixUnaryExpression(node)) return true;
  if (isShortCircuit(node)) return isPrimitiveValue(symbols, node.left) && isPrimitiveValue(symbols, node.right);
  if (ts.isBinaryExpression(node))
    return node.operatorToken.kind !== SyntaxKind.EqualsToken && node.operatorToken.kind !== SyntaxKind.CommaToken;
  if (ts.isCallExpression(node)) {
    const callee = symbols.origins.byName(node.expression);
    if (isExternal(callee) && GIVING_TEXT.includes(harmlessCallOf(callee)?.package ?? '')) return true;
    if (ONLY_OF_PRIMITIVES.has(nameOf(node.expression) ?? '')) return true;
  }
  return partsOf(typeAt(symbols, node)).every(({ flags }) => flags & PRIMITIVE_TYPES);
}

/** Whether its type says that it may be an object. `any` says nothing. */
export function isTypedAsObject(symbols: Symbols, value: ts.Node): boolean {
  return partsOf(typeAt(symbols, value)).some(({ flags }) => flags & TypeFlags.Object);
}

const COLLECTIONS: ReadonlySet<string> = new Set([
  'Array',
  'Map',
  'Set',
  'ReadonlyArray',
  'ReadonlyMap',
  'ReadonlySet',
]);

/** Whether its type is one of the language's own lists, maps or sets. */
export function isTypedAsCollection(symbols: Symbols, value: ts.Node): boolean {
  const symbol = typeAt(symbols, value).getNonNullableType().getSymbol();
  return (
    symbol !== undefined && COLLECTIONS.has(symbol.name) && !symbol.declarations?.some((it) => symbols.project.owns(it))
  );
}
