// Finds the member that only ever stood for a lookup, so that the new parameter takes its place and does not stand beside it.
import { ts } from '../../../compiler';
import type { Survey } from '../../../survey';
import { kinOf } from '../../../survey/symbols/classes';
import { decoratorsOf, hasModifier, isAccess, nameOf, wrapped } from '../../../syntax/nodes';
import { memberOf } from '../../../syntax/scopes';
import { firstOf } from '../../../util/collections';
import type { Demand, Leftovers, Lift, Need } from '../../model';
import { namesInConstruction } from '../names';
import { replacedAccessor } from './accessors';
import { fieldFilledLater } from './filled-later';
import { hasTypeOf } from './members';

export interface Replacement extends Leftovers {
  /** The member whose name the new field takes. */
  member?: Need['replaces'];
}

export function replacementFor(survey: Survey, lift: Lift, need: Need): Replacement | undefined {
  return firstOf(
    need.demands.filter(({ lookups }) => lookups.length > 0),
    (demand) => {
      const found = replacedAccessor(survey, lift, need, demand) ?? replacedField(survey, lift, need, demand);
      return found && (!found.member || canTakeName(lift, found.member)) ? found : undefined;
    },
  );
}

function replacedField(survey: Survey, lift: Lift, need: Need, demand: Demand): Replacement | undefined {
  // A field that is shown keeps its place among the others.
  if (need.mode !== 'plain' || lift.hiding) return undefined;
  const member = lift.usesParameterProperties ? fieldHolding(survey, lift, need, demand) : undefined;
  return member ? { member, gone: [], rereads: [] } : fieldFilledLater(survey, lift, need, demand);
}

/** The field that is initialised with the lookup, or that a decorator makes a lookup of. */
function fieldHolding(
  { references, entities }: Survey,
  { carrier: { cls } }: Lift,
  need: Need,
  { node, lookups }: Demand,
): ts.PropertyDeclaration | undefined {
  const lazy = lookups.at(0)?.property?.node;
  if (lazy) {
    const isAllLifted = references.to(lazy).every((use) => need.demands.some((it) => it.node === wrapped(use)));
    return isAllLifted && lazy.parent === cls.node ? lazy : undefined;
  }
  const field = memberOf(node);
  if (!field || !ts.isPropertyDeclaration(field) || field.initializer !== wrapped(node)) return undefined;
  const isOwnUse =
    need.demands.length === 1 || (references.writesTo(field).length === 0 && !entities.isMergedInto(cls));
  const isPlain = ts.isIdentifier(field.name) && !field.questionToken && decoratorsOf(field).length === 0;
  return isOwnUse && isPlain && hasTypeOf(need, field.type) ? field : undefined;
}

function canTakeName({ carrier: { cls } }: Lift, member: ts.Node): boolean {
  const name = nameOf(member) ?? '';
  const namesakes = kinOf(cls).flatMap(({ node }) => node.members.filter((it) => nameOf(it) === name));
  return (
    namesakes.length === (isAccess(member) ? 0 : 1) &&
    !namesInConstruction(cls).has(name) &&
    !hasModifier(member, ts.SyntaxKind.OverrideKeyword) &&
    !hasModifier(member, ts.SyntaxKind.AccessorKeyword)
  );
}
