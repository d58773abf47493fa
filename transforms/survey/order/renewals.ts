// A program that makes its container in a function, and runs that function again, fills a new container. What was built
// from the old one sees none of that:
//
//   function activate() {
//     const container = new Container();
//     registerTypes(container);
//   }
import { ts } from '../../compiler';
import { isFunction, isInvocation, isStatic } from '../../syntax/nodes';
import { scopeOf } from '../../syntax/scopes';
import { groupBy } from '../../util/collections';
import type { Locators } from '../locators';
import type { Locator } from '../locators/facts';
import type { Symbols } from '../symbols';
import { nodeOf } from '../symbols/origins';

/** The one place where the program makes each library's container, where that is in a function. */
export function renewalsOf(symbols: Symbols, locators: Locators): Map<Locator, ts.Node> {
  const { index, project } = symbols;
  const { libraries } = locators;
  const creations = libraries
    .namesWithRole('container')
    .flatMap((name) => index.usesOf(name))
    .filter((use) => isInvocation(use.parent) && use.parent.expression === use && !project.inTest(use))
    .flatMap(({ parent }) => [libraries.containerOf(parent) ?? []].flat().filter(({ id }) => id === parent));
  const renewals = new Map<Locator, ts.Node>();
  for (const [locator, [{ id }, another]] of groupBy(creations, (it) => it.locator)) {
    if (another || typeof id !== 'object' || !isFunction(scopeOf(id))) continue;
    if (!mayFollowRenewal(symbols, locators, locator, id)) renewals.set(locator, id);
  }
  return renewals;
}

/** Whether some other container is in use, or a lookup reads a property that may be set to the new one. */
function mayFollowRenewal(
  { values, references, project }: Symbols,
  locators: Locators,
  locator: Locator,
  made: ts.Node,
): boolean {
  const isSetAgain = (holder: ts.Node | undefined): boolean =>
    holder !== undefined &&
    !ts.isVariableDeclaration(holder) &&
    !isFunction(holder) &&
    !isStatic(holder) &&
    references.writesTo(holder).some((write) => !ts.isConstructorDeclaration(scopeOf(write)) && !project.inTest(write));
  return [...locators.lookups, ...locators.registrations]
    .filter(({ container, node }) => container.locator === locator && !project.inTest(node))
    .some(
      ({ container: { id, isChild }, receiver }) =>
        (id !== undefined && id !== made && !isChild) ||
        (receiver && values.trace(receiver).holders.map(nodeOf).some(isSetAgain)),
    );
}
