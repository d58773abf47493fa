// Follows a parameter down through the classes that it is passed to, as far as the lookups that it stands for.
import type { ts } from '../../compiler';
import { isInvocation, type Invocation } from '../../syntax/nodes';
import { memo, unique } from '../../util/collections';
import { reachableFrom } from '../../util/graphs';
import { servingNeeds, type AnyLift, type Carrier, type Demand, type Need, type Site } from '../model';

export interface Chain {
  /** The nearest demands whose service is now fetched sooner than it was. As factories, they would wait again. */
  early: readonly Demand[];
  /** The carriers of those demands. */
  earlyIn: readonly Carrier[];
  /** The user's lookups at its ends. */
  lookups: readonly Demand[];
  /** The calls on the way down. */
  builds: readonly Invocation[];
  /** The service was already fetched whenever the top of the chain ran. */
  isAskedAtStart: boolean;
}

export function chainsOf(lifts: readonly AnyLift[], sites: readonly Site[]): (need: Need) => Chain {
  const liftOf = new Map(lifts.flatMap((lift) => servingNeeds(lift).map((need) => [need, lift] as const)));
  const byCarrier = new Map(lifts.map((lift) => [lift.carrier, lift]));
  const siteAt = new Map<ts.Node, Site>(sites.map((site) => [site.call, site]));

  const runsAtStart = (need: Need, { adopts, wants, node }: Demand): boolean =>
    adopts !== undefined || (wants === 'value' && (liftOf.get(need)?.carrier.alwaysRuns(node) ?? false));
  const servedBy = ({ node, serves }: Demand): Need[] =>
    serves === undefined ? [] : [siteAt.get(node)?.callee.needs[serves] ?? []].flat();
  const inherited = (need: Need): Need[] => {
    const parent = liftOf.get(need)?.carrier.parent?.();
    const needs = (parent && byCarrier.get(parent)?.needs) ?? [];
    return need.passedUp.flatMap((index) => needs[index] ?? []);
  };
  const below = (need: Need): Need[] => [...inherited(need), ...need.demands.flatMap(servedBy)];
  const belowAtStart = (need: Need): Need[] => [
    ...inherited(need),
    ...need.demands.filter((it) => runsAtStart(need, it)).flatMap(servedBy),
  ];

  return memo((top: Need): Chain => {
    const demands = [...reachableFrom([top], below)].flatMap((need) => need.demands);
    const atStart = [...reachableFrom([top], belowAtStart)];
    const plain = top.mode === 'plain' ? atStart : [];
    return {
      early: plain.flatMap((need) => need.demands.filter((it) => !runsAtStart(need, it))),
      earlyIn: plain.flatMap((need) =>
        need.demands.every((it) => runsAtStart(need, it)) ? [] : (liftOf.get(need)?.carrier ?? []),
      ),
      lookups: demands.filter(({ lookups }) => lookups.length > 0),
      builds: unique(demands.flatMap(({ node, serves }) => (serves !== undefined && isInvocation(node) ? node : []))),
      isAskedAtStart: plain.some((need) => need.demands.some((it) => it.lookups.length > 0 && runsAtStart(need, it))),
    };
  });
}
