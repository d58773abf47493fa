import { ts } from '../../compiler';
import { wrapped, writeTo } from '../../syntax/nodes';
import { guardOf, memberOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import type { Demand } from '../model';
import { because, type FactoryCode, type Reason } from '../reasons';
import { labelOf } from '../requests';
import type { Question, Rule } from './rule';
import { providerListsOf } from '../../survey/locators/facts';
import { isRead } from '../../survey/behaviour/constants';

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

/** `try { container.resolve(X) } catch { ... }` must still be able to catch, unless the lookup can't fail. */
export const inTry: Rule = (question) => {
  const guard = question.isHeld ? undefined : guardOf(question.demand.node);
  return guard && mayFail(question) ? because('in-try', guard, question.label) : undefined;
};

/** A constructor that may throw has an effect, which other rules find. No flag vouches for a missing registration. */
function mayFail({ survey, demand, lookup, supply, token }: Question): boolean {
  if (supply.unknown ?? supply.dynamic ?? supply.listed ?? supply.constrained ?? supply.inChild) return true;
  if (providerListsOf(token.locator)) return true;
  const requires = supply.requires | (lookup.holder ? survey.events().bitOf(lookup.holder) : 0n);
  return (requires & ~survey.programTiming().at(demand.node).certain) !== 0n;
}

/** The expressions that stand for a lookup's result: itself, or the uses of the variable that holds it. */
export function resultsOf({ references }: Survey, node: ts.Node): readonly ts.Node[] {
  const { parent } = wrapped(node);
  return ts.isVariableDeclaration(parent) && ts.isIdentifier(parent.name)
    ? references.to(parent).filter((use) => !writeTo(use))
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
  const kept =
    demand.lookups.length > 0 ? resultsOf(survey, demand.node).find((use) => !isRead(survey, use)) : undefined;
  const unseen = survey.building.registrationsOf
    .get(undefined)
    ?.find(({ container }) => container.locator === lookup.container.locator);
  return kept ? because('fresh-array', kept, label) : unseen && because('unknown-registration', unseen.node, label);
};
