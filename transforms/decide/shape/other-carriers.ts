import { ts } from '../../compiler';
import { nameOf } from '../../syntax/nodes';
import { namesIn } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import { kinOf } from '../../survey/symbols/classes';
import type { Lift } from '../model';
import { candidateNames } from './names';
import { camelCase, freeName } from './words';

/** A static method takes its needs as bare parameters, and a seam as the keys of one static property. */
export function nameOtherCarrier(survey: Survey, lift: Lift): void {
  const { cls, method, kind } = lift.carrier;
  const taken = method ? namesIn(method) : new Set<string>();
  for (const need of lift.needs) {
    need.name = freeName(candidateNames(survey, need), (name) => taken.has(name));
    taken.add(need.name);
  }
  if (kind !== 'seam') return;
  // A subclass's static members must fit its parent's, so each class of a family has its own name.
  const statics = new Set(
    kinOf(cls).flatMap(({ node }) =>
      node.members.filter((it) => ts.getCombinedModifierFlags(it) & ts.ModifierFlags.Static).map(nameOf),
    ),
  );
  const own = `${camelCase(cls.name)}Dependencies`;
  lift.property = freeName(cls.parent || cls.foreignBase ? [own] : ['dependencies', own], (name) => statics.has(name));
}
