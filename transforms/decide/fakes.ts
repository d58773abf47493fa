import { ts } from '../compiler';
import { piecesOf } from '../syntax/code';
import { chainOf, findFirst, isConst, isFunction, isPrimitive } from '../syntax/nodes';
import { alwaysRunsIn, dominates, scopeOf } from '../syntax/scopes';
import type { Survey } from '../survey';
import type { Lookup, Registration, Token } from '../survey/locators/facts';
import { hooksBefore, testBlockOf, testBlocksReader } from '../survey/order/test-blocks';
import { groupBy, lazy } from '../util/collections';
import type { Addition, Lift, Need, Restrictions, Site } from './model';
import { replacedPart } from './requests';

/** Has tests pass the fakes that they register straight to the constructor. Returns the registrations that this makes needless. */
export function passFakes(
  survey: Survey,
  restrictions: Restrictions,
  lifts: readonly Lift[],
  sites: readonly Site[],
): Addition[] {
  const { project } = survey;
  const blocksOf = testBlocksReader();
  const registrationAt = lazy(() => groupBy(survey.locators.registrations, ({ node }) => chainOf(node)));

  const lastRegistration = (call: ts.Node, token: Token): Registration | undefined => {
    const scope = scopeOf(call);
    const block = testBlockOf(scope);
    const events = survey.events();
    const bit = events.bitOf(token);
    const { certain, pending } = survey.timing().at(call);
    const outer = block
      ? [call.getSourceFile(), ...hooksBefore(block, blocksOf(call.getSourceFile())).map(({ fn }) => fn)]
      : [];
    const own =
      isFunction(scope) || ts.isSourceFile(scope) ? events.of(scope).filter(({ node }) => node.end <= call.pos) : [];
    const last = [...outer.flatMap((unit) => events.of(unit)), ...own].findLast(({ may }) => may & bit)?.node;
    const isSure = last && (scopeOf(last) === scope ? dominates(last, call) : alwaysRunsIn(last, scopeOf(last)));
    return isSure && certain & bit && !(pending & bit)
      ? registrationAt()
          .get(last)
          ?.find((it) => it.token === token)
      : undefined;
  };

  for (const { call, callee, sources } of sites) {
    if (!project.inTest(call) || restrictions.withoutFakes.has(call.getSourceFile())) continue;
    callee.needs.forEach((need, index) => {
      const registration =
        sources[index].kind === 'written' && isOneService(need)
          ? lastRegistration(call, need.request.lookup.token!)
          : undefined;
      const fake = registration?.provides === 'value' ? (registration.value as ts.Expression) : undefined;
      if (fake && isSameValueAt(survey, fake, call) && fits(survey, fake, need.request.lookup))
        sources[index] = { kind: 'fake', fake, registration: registration! };
    });
  }
  return needlessRegistrations(survey, lifts, sites);
}

function isOneService({ request: { lookup, call, presence, runtimeArguments } }: Need): boolean {
  return (
    lookup.token !== undefined &&
    lookup.kind === 'one' &&
    !lookup.name &&
    !lookup.tag &&
    !lookup.isAsync &&
    !lookup.extraWork &&
    !presence &&
    runtimeArguments.length + piecesOf(call, 'hole').length === 0
  );
}

/** Whether the fake's name still means the registered value at the call. */
function isSameValueAt({ origins, references, project }: Survey, fake: ts.Expression, call: ts.Node): boolean {
  if (!ts.isIdentifier(fake)) return isPrimitive(fake);
  const declaration = origins.localDeclarationOf(fake);
  if (
    !declaration ||
    !project.checker.resolveName(fake.text, call, ts.SymbolFlags.Value, false)?.declarations?.includes(declaration)
  )
    return false;
  return (
    isConst(declaration) ||
    references.writesTo(declaration).every((write) => scopeOf(write) === scopeOf(fake) && write.end <= fake.pos)
  );
}

/** A partial fake may be registered where it could not be passed. */
function fits({ project: { checker } }: Survey, fake: ts.Expression, { node, token }: Lookup): boolean {
  const written = ts.isCallExpression(node) ? node.typeArguments?.[0] : undefined;
  const wanted = written
    ? checker.getTypeFromTypeNode(written)
    : checker.getTypeAtLocation(token?.cls?.node ?? replacedPart(node));
  return checker.isTypeAssignableTo(checker.getTypeAtLocation(fake), wanted);
}

/** Part of a chain, whose other links do their own work. */
function isCallOnCall(node: ts.Node): boolean {
  return (
    ts.isCallExpression(node) &&
    findFirst(node.expression, (it) => ts.isCallExpression(it) && it.arguments.length > 0) !== undefined
  );
}

function needlessRegistrations(survey: Survey, lifts: readonly Lift[], sites: readonly Site[]): Addition[] {
  const { building, programs } = survey;
  const passed = sites.flatMap(({ sources, callee }) =>
    sources.flatMap((source) =>
      source.kind === 'fake' ? [{ registration: source.registration, owner: callee.carrier.cls }] : [],
    ),
  );
  if (passed.length === 0) return [];
  const lifted = new Set(
    lifts
      .filter(({ carrier, keepsSignature }) => carrier.kind !== 'seam' && !keepsSignature)
      .flatMap(({ needs }) => needs.flatMap(({ demands }) => demands.flatMap((it) => it.lookups))),
  );
  const written = sites.flatMap(({ call, sources, callee }) =>
    callee.needs
      .filter((_, index) => sources[index].kind === 'written')
      .map(({ request }) => ({ node: call as ts.Node, token: request.lookup.token })),
  );
  const supplied = lifts
    .filter(({ carrier }) => building.builds.has(carrier.cls))
    .flatMap(({ carrier, needs }) =>
      needs.map(({ request }) => ({ node: carrier.cls.node, token: request.lookup.token })),
    );
  const askers = groupBy(
    [
      ...survey.locators.lookups.filter((it) => !lifted.has(it)),
      ...written,
      ...supplied,
      ...[...building.injectionsOf.values()].flat(),
    ],
    ({ token }) => token,
  );

  return [...groupBy(passed, ({ registration }) => registration)].flatMap(
    ([{ node, token }, [{ owner }]]): Addition[] => {
      const file = node.getSourceFile().fileName;
      const loaded = programs.order.closureOf(file);
      const isAlone =
        programs.loading(file).every(({ entry }) => entry === file) &&
        [...loaded].every((it) => !programs.order.factsOf(it)?.lazyLoads.length);
      const isAsked = [...(askers.get(token) ?? []), ...(askers.get(undefined) ?? [])].some((it) =>
        loaded.has(it.node.getSourceFile().fileName),
      );
      const isOnlyOneThere = survey.locators.registrations.filter((it) => it.node === node).length === 1;
      return isAlone &&
        !isAsked &&
        isOnlyOneThere &&
        ts.isExpressionStatement(node.parent) &&
        ts.isBlock(node.parent.parent) &&
        !isCallOnCall(node)
        ? [{ kind: 'removal', owner, registrations: 0, node: node.parent }]
        : [];
    },
  );
}
