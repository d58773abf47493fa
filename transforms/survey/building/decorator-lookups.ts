// Finds the classes that a decorator of the project's fetches by their type, which no code names as a value:
//
//   const Wired = (target, name) => define(target, name, () => container.resolve(Reflect.getMetadata('design:type', target, name)));
//   class Shop { @Wired sign!: Sign; }
import { ts } from '../../compiler';
import { contains, decoratorsOf, isFunction } from '../../syntax/nodes';
import type { Locators } from '../locators';
import type { Container, Lookup } from '../locators/facts';
import type { Symbols } from '../symbols';
import { nodeOf } from '../symbols/origins';
import type { ClassInfo } from '../symbols/classes';

type Typed = ts.ParameterDeclaration | ts.PropertyDeclaration;

const found = new WeakMap<Locators, readonly Lookup[]>();

/** The lookups with a run-time key, in files that read the types in metadata. */
function lookupsByMetadata(locators: Locators): readonly Lookup[] {
  const readsTypes = ({ token, node }: Lookup): boolean => !token && node.getSourceFile().text.includes('design:');
  const lookups = found.get(locators) ?? locators.lookups.filter(readsTypes);
  found.set(locators, lookups);
  return lookups;
}

export function typesFetchedByDecorators(
  { values }: Symbols,
  locators: Locators,
  { node, ctor }: ClassInfo,
): { node: Typed; container: Container }[] {
  const byMetadata = lookupsByMetadata(locators);
  if (byMetadata.length === 0) return [];
  const containerOf = (decorated: ts.Node): Container | undefined => {
    const functions = decoratorsOf(decorated).flatMap(({ expression }) =>
      values.trace(expression).ends.flatMap((end) => nodeOf(end) ?? []),
    );
    return byMetadata.find((lookup) => functions.some((fn) => isFunction(fn) && contains(fn, lookup.node)))?.container;
  };
  const parametersOf = (member: ts.Node | undefined): readonly Typed[] =>
    member && isFunction(member) ? member.parameters : [];
  const described: [ts.Node, readonly Typed[]][] = [
    [node, parametersOf(ctor)],
    ...node.members.map((it): [ts.Node, readonly Typed[]] => [
      it,
      ts.isPropertyDeclaration(it) ? [it] : parametersOf(it),
    ]),
    ...node.members.flatMap(parametersOf).map((it): [ts.Node, Typed[]] => [it, [it]]),
  ];
  return described.flatMap(([decorated, typed]) => {
    const container = containerOf(decorated);
    return container ? typed.map((it) => ({ node: it, container })) : [];
  });
}
