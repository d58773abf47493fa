// A variable that only points at a container which is filled elsewhere. Setting it bears on the lookups that read it,
// and not on the locator as a whole:
//
//   let current: Container;
//   export function use(container: Container) { current = container; }
import { ts } from '../../compiler';
import { isInvocation, isPlainAssignment, unwrap } from '../../syntax/nodes';
import { groupBy } from '../../util/collections';
import type { Locators } from '../locators';
import type { Lookup, Registration, Reset, Token } from '../locators/facts';
import type { Symbols } from '../symbols';
import { nodeOf } from '../symbols/origins';

/** Turns the swaps that set such a variable into registrations of a token that only its readers need. */
export function withPointers({ origins, values, project }: Symbols, locators: Locators): Locators {
  const variableOf = ({ node, drops }: Reset): ts.Node | undefined =>
    drops === 'swap' && isPlainAssignment(node) && !project.inTest(node)
      ? nodeOf(origins.byName(node.left))
      : undefined;
  const makesContainer = ({ node }: Reset): boolean => isPlainAssignment(node) && isInvocation(unwrap(node.right));
  const pointers: Registration[] = [];

  for (const [variable, swaps] of groupBy(locators.resets, variableOf)) {
    if (!variable || !startsEmpty(variable) || swaps.some(makesContainer)) continue;
    const readsIt = ({ receiver }: Lookup | Registration): boolean =>
      receiver !== undefined && values.trace(receiver).holders.includes(variable);
    const readers = locators.lookups.filter(readsIt);
    if (readers.length === 0 || readers.some(({ holder }) => holder) || locators.registrations.some(readsIt)) continue;

    const [{ container }] = swaps;
    const token: Token = { kind: 'token', locator: container.locator, label: container.locator.name };
    for (const lookup of readers) lookup.holder = token;
    for (const { node } of swaps)
      pointers.push({ node, container, token, key: undefined, provides: 'value', by: 'holder' });
  }
  const resets = locators.resets.filter((reset) => !pointers.some(({ node }) => node === reset.node));
  return { ...locators, resets, holders: [...locators.holders, ...pointers] };
}

function startsEmpty(variable: ts.Node): boolean {
  return (ts.isVariableDeclaration(variable) || ts.isPropertyDeclaration(variable)) && !variable.initializer;
}
