// What one round of deciding hands to the next.
import type { Owner, Restrictions } from './model';
import type { LeftCode, Reason } from './reasons';

export function noRestrictions(): Restrictions {
  return copyOf({});
}

export function copyOf(from: Partial<Restrictions>): Restrictions {
  return {
    left: new Map(from.left),
    frozen: new Map(from.frozen),
    factories: new Map(from.factories),
    keepSignature: new Set(from.keepSignature),
    wireBeside: new Set(from.wireBeside),
    withoutSeams: new Set(from.withoutSeams),
    withoutFakes: new Set(from.withoutFakes),
    withoutStandIns: new Set(from.withoutStandIns),
    notHeld: new Set(from.notHeld),
    seenByTests: new Map(from.seenByTests),
    sameInCalls: new Set(from.sameInCalls),
  };
}

/** Holds a class back by one more step: first its own lookups, then its constructor, then its seam. */
export function restrict(restrictions: Restrictions, owner: Owner, reason: Reason<LeftCode>): void {
  if (!restrictions.left.has(owner)) restrictions.left.set(owner, reason);
  else if (!restrictions.frozen.has(owner)) restrictions.frozen.set(owner, reason);
  else restrictions.withoutSeams.add(owner);
}
