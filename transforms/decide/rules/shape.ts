import { ts } from '../../compiler';
import { accessOn, callOf, isConst, nameOf, wrapped } from '../../syntax/nodes';
import { guardOf, memberOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import type { Demand } from '../model';
import { because, type FactoryCode, type Reason } from '../reasons';
import { labelOf } from '../requests';
import type { Rule } from './rule';
import { READS_ONLY } from '../../survey/behaviour/constants';

/** `container.resolve(kind)`, `has(key)` and `getAsync(key)` are functions by nature. */
export function functionByNature({ request }: Demand): Reason<FactoryCode> | undefined {
  const { lookup, presence, runtimeArguments, typeParameters } = request;
  if (lookup.kind === 'release') return because('released', lookup.node, 'the service');
  if (presence ?? lookup.kind === 'presence')
    return because('presence-test', (presence ?? lookup).node, labelOf(lookup));
  if (!lookup.token || runtimeArguments.length > 0 || typeParameters.length > 0)
    return because('runtime-key', lookup.node);
  return lookup.isAsync ? because('async-lookup', lookup.node, labelOf(lookup)) : undefined;
}

/** `try { container.resolve(X) } catch { ... }` must still be able to catch. */
export const inTry: Rule = ({ demand, label, isHeld }) => {
  const guard = isHeld ? undefined : guardOf(demand.node);
  return guard && because('in-try', guard, label);
};

/** The expressions that stand for a lookup's result: itself, or the uses of the constant that holds it. */
export function resultsOf({ references }: Survey, node: ts.Node): readonly ts.Node[] {
  const { parent } = wrapped(node);
  return ts.isVariableDeclaration(parent) && isConst(parent) && ts.isIdentifier(parent.name)
    ? references.to(parent)
    : [node];
}

/** A service that is released after use is fetched again for the next. */
export const released: Rule = ({ survey, demand, lookup, label, runsAtStart }) => {
  if (runsAtStart) return undefined;
  const cls = memberOf(lookup.node)?.parent;
  const release = survey.building.lookupsOf
    .get(undefined)
    ?.find(
      (it) =>
        it.kind === 'release' && it.container.locator === lookup.container.locator && memberOf(it.node)?.parent === cls,
    );
  const { parent } = wrapped(demand.node);
  const isUsing = ts.isVariableDeclaration(parent) && (parent.parent.flags & ts.NodeFlags.Using) !== 0;
  return (release ?? isUsing) ? because('released', release?.node ?? parent, label) : undefined;
};

/** `resolveAll(X).sort()` would change an array that every call now shares. */
export const freshArray: Rule = ({ survey, demand, lookup, label, runsAtStart }) => {
  if (lookup.kind !== 'all' || runsAtStart) return undefined;
  const isRead = (use: ts.Node): boolean => {
    const access = accessOn(use);
    const { parent } = wrapped(use);
    return access
      ? READS_ONLY.test(nameOf(access) ?? '') && (nameOf(access) === 'length' || callOf(access) !== undefined)
      : ts.isForOfStatement(parent) || ts.isSpreadElement(parent);
  };
  const kept = demand.lookups.length > 0 ? resultsOf(survey, demand.node).find((use) => !isRead(use)) : undefined;
  const unseen = survey.building.registrationsOf
    .get(undefined)
    ?.find(({ container }) => container.locator === lookup.container.locator);
  return kept ? because('fresh-array', kept, label) : unseen && because('unknown-registration', unseen.node, label);
};
