/**
 * Stores that hand out objects with behaviour, and are still no locators.
 *
 *     const printers: Record<string, Printer> = { ink: new Ink(), laser: new Laser() };
 *     printers[kind].print();       // a table of one type
 *     pieces.create('card', id);    // a factory of data
 */
import { ts } from '../../compiler';
import { isFunction, nameOf, unwrap, wrapped } from '../../syntax/nodes';
import type { Symbols } from '../symbols';
import { nodeOf, type Origin } from '../symbols/origins';
import type { Locator, Lookup, Registration } from './facts';
import { areInterchangeable, shareAncestor } from './services';
import { NAMED_FOR_CONTAINER, NAMED_FOR_SERVICES } from './telling-names';

/** Whether the code that reads a store can't tell its entries apart: by their declared type, or by their methods. */
export function isTableOfOneType(
  symbols: Symbols,
  locator: Locator,
  reads: readonly Lookup[],
  entries: readonly Registration[],
): boolean {
  if (NAMED_FOR_SERVICES.test(locator.name) || reads.some(namesItsType)) return false;
  const isReadDirectly = reads.every(({ wrapper }) => !wrapper);
  if (isReadDirectly && locator.own?.stores.some((store) => isDeclaredAsTable(symbols, store))) return true;
  return reads.some(({ token }) => !token) && areInterchangeable(symbols, entries);
}

/** Whether a store holds only makers of one family of objects, and gives each caller a new one. */
export function isFactoryOfData(symbols: Symbols, locator: Locator, entries: readonly Registration[]): boolean {
  const { own, name } = locator;
  if (!own?.callsValues || own.caches || NAMED_FOR_SERVICES.test(name) || NAMED_FOR_CONTAINER.test(name)) return false;
  const givesAnyType = (maker: ts.Node): boolean =>
    isFunction(maker) && (maker.typeParameters ?? []).some(({ constraint }) => !constraint);
  if (own.passesArguments && ![...own.makers].some(givesAnyType)) return true;
  return shareAncestor(symbols, entries) || areInterchangeable(symbols, entries);
}

function namesItsType({ node, token }: Lookup): boolean {
  const hasTypeArgument = ts.isCallExpression(node) && node.typeArguments !== undefined;
  return token?.cls !== undefined || hasTypeArgument || ts.isAssertionExpression(wrapped(node));
}

/** `Record<string, Printer>` or `{ [kind: string]: Printer }`, as the store's type or as a cast of its first value. */
function isDeclaredAsTable(symbols: Symbols, store: Origin): boolean {
  const declaration = nodeOf(store);
  if (!declaration || !(ts.isVariableDeclaration(declaration) || ts.isPropertyDeclaration(declaration))) return false;
  const { type, initializer } = declaration;
  const isCast = initializer && (ts.isAssertionExpression(initializer) || ts.isSatisfiesExpression(initializer));
  const written = type ?? (isCast ? initializer.type : undefined);
  const entry = written && entryTypeOf(symbols, written);
  return entry !== undefined && ts.isTypeReferenceNode(entry);
}

function entryTypeOf(symbols: Symbols, type: ts.Node, depth = 0): ts.TypeNode | undefined {
  if (depth > 4) return undefined;
  if (ts.isMappedTypeNode(type)) return type.type;
  if (ts.isTypeLiteralNode(type) || ts.isInterfaceDeclaration(type))
    return type.members.find(ts.isIndexSignatureDeclaration)?.type;
  if (ts.isTypeAliasDeclaration(type)) return entryTypeOf(symbols, type.type, depth + 1);
  if (!ts.isTypeReferenceNode(type)) return undefined;
  const declared = nodeOf(symbols.origins.ofType(unwrap(type.typeName)));
  if (declared) return entryTypeOf(symbols, declared, depth + 1);
  const [first, second] = type.typeArguments ?? [];
  return nameOf(type.typeName) === 'Record' ? second : first && entryTypeOf(symbols, first, depth + 1);
}
