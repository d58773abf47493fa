import { ts } from '../compiler';
import type { ClassInfo } from '../survey/symbols/classes';
import { groupBy, pushTo, unique } from '../util/collections';
import { foldReachable } from '../util/graphs';
import type { Lift, Need, Site } from './model';
import type { LeftCode, Reason } from './reasons';

/** A lookup that is now written in a class which builds another and can't take a parameter itself. */
interface Kept {
  reason: Reason<LeftCode>;
  call: ts.Node;
}

/** For each need, the places up its chain of builders where its lookup ends up inside a class. */
export function keptInClasses(lifts: readonly Lift[], sites: readonly Site[]): (need: Need) => readonly Kept[] {
  const suppliers = new Map<Need, Need[]>();
  const kept = new Map<Need, Kept[]>();
  for (const { call, callee, sources } of sites) {
    sources.forEach((source, index) => {
      if (source.kind === 'need') pushTo(suppliers, callee.needs[index], source.need);
      else if (source.kind === 'written' && source.keptBy)
        pushTo(kept, callee.needs[index], { reason: source.keptBy, call });
    });
  }
  const constructors = new Map(
    lifts.filter(({ carrier }) => carrier.kind === 'constructor').map((lift) => [lift.carrier.cls, lift]),
  );
  for (const [cls, { needs }] of constructors) {
    for (const need of cls.ctor ? [] : needs)
      for (const index of need.passedUp) pushTo(suppliers, constructors.get(cls.parent!)!.needs[index], need);
  }
  return foldReachable<Need, readonly Kept[]>(
    (need) => suppliers.get(need) ?? [],
    (need) => kept.get(need) ?? [],
    (a, b) => (b.length === 0 ? a : unique([...a, ...b])),
  );
}

/** The classes whose lifting would put more lookups into other classes than it takes out of them. */
export function multiplied(lifts: readonly Lift[], sites: readonly Site[]): Map<ClassInfo, Reason<LeftCode>> {
  const keptAbove = keptInClasses(lifts, sites);
  const own = lifts.flatMap(({ carrier, needs }) =>
    needs.map((need) => ({
      cls: carrier.cls,
      need,
      count: need.demands.filter(({ lookups }) => lookups.length > 0).length,
    })),
  );
  const worse = [
    ...groupBy(
      own.filter(({ count }) => count > 0),
      ({ cls }) => cls,
    ),
  ].flatMap(([cls, needs]) => {
    const kept = needs.flatMap(({ need }) => keptAbove(need));
    // Whether one call takes a service twice depends on other classes, and a second run must judge this one the same.
    const copies = needs.flatMap(({ need }) => unique(keptAbove(need).map(({ call }) => call)));
    return copies.length > needs.reduce((sum, { count }) => sum + count, 0) ? [[cls, kept[0].reason] as const] : [];
  });
  return new Map(worse);
}
