import type { ClassInfo } from '../survey/symbols/classes';
import type { Restrictions } from './model';
import type { LeftCode, Reason } from './reasons';

export function noRestrictions(): Restrictions {
  return {
    left: new Map(),
    frozen: new Map(),
    keepSignature: new Set(),
    wireBeside: new Set(),
    withoutSeams: new Set(),
    withoutFakes: new Set(),
  };
}

/** Holds a class back by one more step: first its own lookups, then its constructor, then its seam. */
export function restrict(restrictions: Restrictions, cls: ClassInfo, reason: Reason<LeftCode>): void {
  if (!restrictions.left.has(cls)) restrictions.left.set(cls, reason);
  else if (!restrictions.frozen.has(cls)) restrictions.frozen.set(cls, reason);
  else restrictions.withoutSeams.add(cls);
}

export function copyOf({
  left,
  frozen,
  keepSignature,
  wireBeside,
  withoutSeams,
  withoutFakes,
}: Restrictions): Restrictions {
  return {
    left: new Map(left),
    frozen: new Map(frozen),
    keepSignature: new Set(keepSignature),
    wireBeside: new Set(wireBeside),
    withoutSeams: new Set(withoutSeams),
    withoutFakes: new Set(withoutFakes),
  };
}
