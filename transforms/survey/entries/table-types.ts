// The written types that say a table holds classes, and that must say it holds functions once it does.
import { ts } from '../../compiler';
import { contains, findAll, isFunction, nameOf, walk } from '../../syntax/nodes';
import { isInType } from '../../syntax/scopes';
import { unique } from '../../util/collections';
import type { Symbols } from '../symbols';
import { nodeOf } from '../symbols/origins';

/** The annotations of what holds the classes, and the casts and type arguments on the way. */
export function typesWrittenOn(holders: Iterable<ts.Node>, places: Iterable<ts.Node>): ts.TypeNode[] {
  const onHolder = (holder: ts.Node): readonly ts.TypeNode[] => {
    const { type, initializer } = holder as Partial<ts.VariableDeclaration>;
    const returned = initializer && isFunction(initializer) ? initializer.type : undefined;
    return [type ?? [], returned ?? [], initializer ? onValue(initializer) : []].flat();
  };
  return unique([...[...holders].flatMap(onHolder), ...[...places].flatMap(onValue)]);
}

function onValue(value: ts.Node): ts.TypeNode[] {
  const types = ts.isNewExpression(value) ? [...(value.typeArguments?.slice(-1) ?? [])] : [];
  const isCast = (it: ts.Node): it is ts.AssertionExpression | ts.SatisfiesExpression =>
    ts.isAssertionExpression(it) || ts.isSatisfiesExpression(it);
  for (let node = value; isCast(node.parent) || ts.isParenthesizedExpression(node.parent); node = node.parent)
    if (isCast(node.parent) && !ts.isConstTypeReference(node.parent.type)) types.push(node.parent.type);
  return types;
}

/** The one `new (...) => T` behind each written type. Nothing comes back if one has none, or shares it with other code. */
export function constructorTypesIn(
  symbols: Symbols,
  written: readonly ts.TypeNode[],
): ts.ConstructorTypeNode[] | undefined {
  const spelledOut = written.map((type) => [type, ...declarationsBehind(symbols, type)]);
  const found = spelledOut.map((parts) => parts.flatMap((part) => findAll(part, ts.isConstructorTypeNode)));
  if (found.some((types) => types.length !== 1 || types[0].modifiers)) return undefined;

  const parts = unique(spelledOut.flat());
  const named = parts.filter((part) => !ts.isTypeNode(part));
  const isOnlyOurs = (declaration: ts.Node): boolean =>
    symbols.index
      .usesOf(nameOf(declaration) ?? '')
      .filter((use) => isInType(use) && symbols.origins.ofType(use) === declaration)
      .every((use) => parts.some((part) => contains(part, use)));
  return named.every(isOnlyOurs) ? unique(found.flat()) : undefined;
}

/** The aliases and interfaces through which a type reaches a constructor type. */
function declarationsBehind(symbols: Symbols, type: ts.Node, seen = new Set<ts.Node>()): ts.Node[] {
  const found: ts.Node[] = [];
  walk(type, (node) => {
    const declaration = ts.isTypeReferenceNode(node) ? nodeOf(symbols.origins.ofType(node.typeName)) : undefined;
    const isNamedType =
      declaration && (ts.isTypeAliasDeclaration(declaration) || ts.isInterfaceDeclaration(declaration));
    if (isNamedType && symbols.project.owns(declaration) && !seen.has(declaration)) {
      const further = declarationsBehind(symbols, declaration, seen.add(declaration));
      if (further.length + findAll(declaration, ts.isConstructorTypeNode).length > 0)
        found.push(declaration, ...further);
    }
    return !ts.isConstructorTypeNode(node);
  });
  return found;
}

/** `InstanceType<(typeof KINDS)[Kind]>` needs classes. The keys alone stay as they are. */
export function isReadAsType({ index, origins }: Symbols, holder: ts.Node): boolean {
  const isKeyOf = (query: ts.Node): boolean =>
    ts.isTypeOperatorNode(query.parent) && query.parent.operator === ts.SyntaxKind.KeyOfKeyword;
  return index
    .usesOf(nameOf(holder) ?? '')
    .some((use) => isInType(use) && !isKeyOf(use.parent) && origins.byName(use) === holder);
}
