// Reads the properties that a decorator turns into lookups on one container, whoever built their object:
//
//   const { lazyInject } = getDecorators(container);
//   class Invoice { @lazyInject(Printer) private printer!: Printer; }
import { ts } from '../../compiler';
import type { Query } from '../../containers/adapter';
import { entryAs } from '../../containers/surface';
import { objectOf } from '../../syntax/declarations';
import { decoratorsOf, isAccess, isStatic, isThis, nameOf } from '../../syntax/nodes';
import { entryOf } from '../../util/collections';
import type { Symbols } from '../symbols';
import { isExternal, nodeOf } from '../symbols/origins';
import { lifetimeOf, type Container, type Lookup, type Operations, type Token } from './facts';
import type { Libraries } from './libraries';
import type { Tokens } from './tokens';

export interface LazyProperty {
  node: ts.PropertyDeclaration;
  container: Container;
  /** The container as it was given to the decorators' maker. */
  receiver: ts.Expression;
  /** The container's method that a read calls, and what it passes. */
  method: string;
  args: readonly ts.Expression[];
  query: Query;
  /** Each object keeps what its first read gave. */
  isCached: boolean;
}

export function lazyPropertyAt(symbols: Symbols, libraries: Libraries, node: ts.Node): LazyProperty | undefined {
  const { values } = symbols;
  const [decorator] = decoratorsOf(node);
  if (!decorator || !ts.isPropertyDeclaration(node) || !ts.isCallExpression(decorator.expression)) return undefined;
  const { expression: callee, arguments: args } = decorator.expression;

  const picked = nodeOf(values.constant(callee));
  const table = picked && objectOf(picked);
  const making = table && nodeOf(values.constant(table));
  if (!picked || !making || !ts.isCallExpression(making)) return undefined;
  const [receiver, caches] = making.arguments;
  const container = receiver && libraries.containerOf(receiver);
  const library = container?.locator.library;
  const maker = values.constant(making.expression);
  const offered = library?.adapter.lazyProperties;
  if (!container || !library || !isExternal(maker) || maker.module !== offered?.package) return undefined;

  const method = entryOf(
    offered.decorators,
    nameOf(ts.isBindingElement(picked) ? (picked.propertyName ?? picked) : picked),
  );
  const query = entryAs(library.adapter.members, method, 'lookup')?.read(args, library.reader);
  const isCached = caches?.kind !== ts.SyntaxKind.FalseKeyword;
  return method && query && args.length > 0 ? { node, container, receiver, method, args, query, isCached } : undefined;
}

/** Each read of such a property by its own class is a lookup, where a lookup in its place would give the same. */
export function readLazyProperties(
  symbols: Symbols,
  libraries: Libraries,
  tokens: Tokens,
  known: Operations,
): Lookup[] {
  if (!libraries.locators.some(({ library }) => library.adapter.lazyProperties)) return [];
  const properties = symbols.classes.all
    .flatMap(({ node }) => node.members)
    .flatMap((member) => lazyPropertyAt(symbols, libraries, member) ?? []);
  return properties.flatMap((property) => {
    const { node, container, receiver, query, args, isCached } = property;
    const token = tokens.of(container.locator, args[0]);
    const isSet = symbols.references.writesNamed(nameOf(node) ?? '').some((use) => mayBe(symbols, use, node));
    const isPlain = !isStatic(node) && !node.initializer && decoratorsOf(node).length === 1 && !isSet;
    if (!token || !isPlain || (isCached && (query.kind === 'all' || !alwaysGivesSame(symbols, token, known))))
      return [];
    return symbols.references
      .to(node)
      .filter((use) => isAccess(use) && isThis(use.expression))
      .map((use): Lookup => ({ ...query, node: use, container, receiver, key: args[0], token, property }));
  });
}

function mayBe({ origins }: Symbols, use: ts.Node, property: ts.Node): boolean {
  return isAccess(use) && (origins.of(use) ?? property) === property;
}

/** Only then does it not matter that an object keeps its first answer. */
function alwaysGivesSame({ project }: Symbols, token: Token, { registrations, resets }: Operations): boolean {
  const bearsOnIt = (it: { container: Container; token?: Token; node: ts.Node }): boolean =>
    it.container.locator === token.locator && (it.token ?? token) === token && !project.inTest(it.node);
  const [only, ...others] = registrations.filter(bearsOnIt);
  return only?.token === token && lifetimeOf(only) === 'singleton' && others.length === 0 && !resets.some(bearsOnIt);
}
