import { ts } from '../../compiler';
import { piecesOf } from '../../syntax/code';
import { argumentsOf, isAccess, isJavaScript, isThis, nameOf, receiverOfArgument, writeTo } from '../../syntax/nodes';
import { memberOf, usesOfThis } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import { effectiveConstructor, type ClassInfo } from '../../survey/symbols/classes';
import { declarationOf, servingNeeds, type AnyLift, type Owner, type Site } from '../model';

/** The statements that set a field, which go when it does. */
export function assignmentsOf({ references }: Survey, alias: ts.Node): ts.Statement[] {
  return ts.isPropertyDeclaration(alias) || isAccess(alias)
    ? references
        .writesTo(alias)
        .map(({ parent }) => parent)
        .filter(ts.isExpressionStatement)
    : [];
}

/** The aliases of the locator, and the parameters that carried it, that no code uses once the lookups are lifted. */
export function findUnused(survey: Survey, lifts: readonly AnyLift[], sites: readonly Site[]): Map<ts.Node, Owner> {
  const { references, index } = survey;
  const demands = lifts
    .flatMap(servingNeeds)
    .flatMap((need) => need.demands)
    .filter(({ lookups }) => lookups.length > 0);
  const replaced = new Set(demands.flatMap(({ node, request }) => [node, request.presence?.node ?? []].flat()));
  for (const { node } of demands) {
    if (ts.isBindingElement(node) && [...node.parent.elements].every((it) => replaced.has(it)))
      replaced.add(node.parent.parent);
  }
  const stillEvaluated = new Set<ts.Node>(
    demands.flatMap(({ request }) => request.runtimeArguments.map(({ argument }) => argument)),
  );
  const changing = new Set(
    lifts
      .filter(({ carrier, keepsSignature }) => carrier.kind === 'constructor' && !keepsSignature)
      .map(({ carrier }) => carrier.owner.node),
  );

  const requestedAnywhere = new Set(lifts.flatMap(servingNeeds).flatMap(({ request }) => request.via));
  const unused = new Map<ts.Node, Owner>();
  for (const lift of lifts) {
    const { carrier, keepsSignature, takesObject } = lift;
    const requested = servingNeeds(lift)
      .flatMap(({ request, demands: own }) => [request, ...own.map((it) => it.request)])
      .flatMap(({ via }) => via);
    for (const alias of [...requested, ...(carrier.cls ? passedUpBy(carrier.cls, requestedAnywhere) : [])]) {
      const isParameter =
        ts.findAncestor(alias, (it) => ts.isParameter(it) || (ts.isBlock(it) && 'quit')) !== undefined;
      const canGo = isParameter
        ? !keepsSignature &&
          !(takesObject && ts.isParameter(alias)) &&
          changing.has(memberOf(alias)!.parent as ts.ClassLikeDeclaration)
        : survey.project.isEditable(alias.getSourceFile());
      if (canGo && !(carrier.cls && isReachedUntyped(alias, carrier.cls))) unused.set(alias, carrier.owner);
    }
  }

  // An argument goes with its parameter, unless lookups are now written on it.
  const parameterOf = new Map<ts.Node, ts.Node>();
  for (const { call, callee, sources } of sites) {
    const isReused = sources.some(
      (source, position) =>
        source.kind === 'written' && piecesOf(callee.needs[position].request.call, 'hole').length > 0,
    );
    const parameters = declarationOf(callee.carrier)?.parameters ?? [];
    if (!isReused)
      argumentsOf(call).forEach(
        (argument, position) => parameters[position] && parameterOf.set(argument, parameters[position]),
      );
  }
  const definedBy = new Map(
    [...unused.keys()].flatMap((alias) => [alias, ...assignmentsOf(survey, alias)].map((node) => [node, alias])),
  );
  const goes = (use: ts.Node): boolean =>
    ts.findAncestor(use, (node) =>
      stillEvaluated.has(node)
        ? 'quit'
        : replaced.has(node) || unused.has(definedBy.get(node) ?? node) || unused.has(parameterOf.get(node) ?? node),
    ) !== undefined;

  for (let isSettled = false; !isSettled;) {
    const used = [...unused.keys()].filter(
      (alias) => !references.to(alias).every((use) => goes(writeTo(use)?.parent ?? use)),
    );
    used.forEach((alias) => unused.delete(alias));
    isSettled = used.length === 0;
  }
  return unused;

  /** The parameters that a class only hands to a parent as its container. */
  function passedUpBy({ superCall, parent, ctor }: ClassInfo, containers: ReadonlySet<ts.Node>): ts.Node[] {
    const parameters = (parent && effectiveConstructor(parent)?.parameters) ?? [];
    const isContainer = (it: ts.ParameterDeclaration): boolean =>
      containers.has(it) || passedUpBy(survey.classes.at(it.parent.parent)!, containers).includes(it);
    const passed = (superCall?.arguments ?? []).filter(
      (_, position) => parameters[position] && isContainer(parameters[position]),
    );
    return (ctor?.parameters ?? []).filter((it) => passed.some((argument) => survey.origins.byName(argument) === it));
  }

  /** A test may reach a private member through `any`, and so may whatever a JavaScript class hands itself to. */
  function isReachedUntyped(alias: ts.Node, cls: ClassInfo): boolean {
    const isMember =
      ts.isClassElement(alias) ||
      isAccess(alias) ||
      (ts.isParameter(alias) && ts.isParameterPropertyDeclaration(alias, alias.parent));
    const untyped = isMember ? (references.membersNamed(nameOf(alias) ?? '').get(undefined) ?? []) : [];
    const isHandedOut =
      isJavaScript(alias) &&
      cls.node.members
        .flatMap(usesOfThis)
        .some(
          (self) => receiverOfArgument(self) && !/bind$/.test(nameOf(receiverOfArgument(self)!.call.expression) ?? ''),
        );
    if (isHandedOut && untyped.some((use) => ts.isBindingElement(use) || (isAccess(use) && !isThis(use.expression))))
      return true;
    return untyped.some(
      (use) =>
        isAccess(use) &&
        !isThis(use.expression) &&
        !survey.locators.libraries.containerOf(use.expression) &&
        index.usesOf(cls.name).some((it) => it.getSourceFile() === use.getSourceFile()),
    );
  }
}
