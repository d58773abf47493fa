// Finds the registrations in tests that nothing reads once the fakes are passed.
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import type { Lookup, Registration, Token } from '../../survey/locators/facts';
import { findFirst } from '../../syntax/nodes';
import { groupBy } from '../../util/collections';
import type { AnyLift, Site } from '../model';
import type { TestEdit } from './model';

export function liftedLookups(lifts: readonly AnyLift[]): Set<Lookup> {
  const changed = lifts.filter(({ carrier, keepsSignature }) => carrier.kind !== 'seam' && !keepsSignature);
  return new Set(changed.flatMap(({ needs }) => needs.flatMap(({ demands }) => demands.flatMap((it) => it.lookups))));
}

export function needlessRegistrations(survey: Survey, lifts: readonly AnyLift[], sites: readonly Site[]): TestEdit[] {
  const passed = sites
    .filter(({ call }) => survey.project.inTest(call))
    .flatMap(({ sources, callee: { carrier } }) =>
      sources
        .flatMap((source) => (source.kind === 'fake' ? (source.registrations ?? []) : []))
        .map((registration) => [registration, carrier.owner] as const),
    );
  if (passed.length === 0) return [];
  const askers = askersByToken(survey, lifts, sites);
  return [...new Map(passed.toReversed())].flatMap(([registration, owner]): TestEdit[] => {
    const statement = statementMaking(survey, registration);
    const places = [registration.token, undefined].flatMap((token) => askers.get(token) ?? []);
    return statement && !mayRead(survey, registration, places) ? [{ kind: 'remove', owner, statement }] : [];
  });
}

/** The places that still ask a container for each token. */
function askersByToken(
  { building, locators }: Survey,
  lifts: readonly AnyLift[],
  sites: readonly Site[],
): Map<Token | undefined, { node: ts.Node }[]> {
  const lifted = liftedLookups(lifts);
  const written = sites.flatMap(({ call, sources, callee }) =>
    callee.needs
      .filter((_, index) => sources[index].kind === 'written')
      .map(({ request }) => ({ node: call, token: request.lookup.token })),
  );
  const supplied = lifts
    .filter(({ carrier }) => carrier.cls && building.builds.has(carrier.cls))
    .flatMap(({ carrier, needs }) =>
      needs.map(({ request }) => ({ node: carrier.owner.node, token: request.lookup.token })),
    );
  return groupBy(
    [
      ...locators.lookups.filter((it) => !lifted.has(it)),
      ...written,
      ...supplied,
      ...[...building.injectionsOf.values()].flat(),
    ],
    ({ token }) => token,
  );
}

function mayRead({ programs }: Survey, { node }: Registration, askers: readonly { node: ts.Node }[]): boolean {
  const file = node.getSourceFile().fileName;
  const loaded = programs.order.closureOf(file);
  const isAlone =
    programs.loading(file).every(({ entry }) => entry === file) &&
    [...loaded].every((it) => !programs.order.factsOf(it)?.lazyLoads.length);
  return !isAlone || askers.some((it) => loaded.has(it.node.getSourceFile().fileName));
}

/** The statement that does nothing but make this registration. */
function statementMaking({ locators }: Survey, { node }: Registration): ts.Statement | undefined {
  const isOnlyOneThere = locators.registrations.filter((it) => it.node === node).length === 1;
  // The other links of a chain do their own work.
  const isInChain =
    ts.isCallExpression(node) &&
    findFirst(node.expression, (it) => ts.isCallExpression(it) && it.arguments.length > 0) !== undefined;
  const { parent } = node;
  return isOnlyOneThere && !isInChain && ts.isExpressionStatement(parent) && ts.isBlock(parent.parent)
    ? parent
    : undefined;
}
