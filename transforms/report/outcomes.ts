import { servingNeeds, type Decision, type Lift, type Need } from '../decide/model';
import { keptInClasses } from '../decide/moved-lookups';
import { wordingOf, type Reason } from '../decide/reasons';
import { labelOf } from '../decide/requests';
import type { Survey } from '../survey';
import type { Lookup } from '../survey/locators/facts';
import { inSourceOrder, positionOf } from '../syntax/nodes';
import type { LookupReport, Outcome, ReasonReport, Summary } from '../types';

export type Outcomes = ReadonlyMap<Lookup, { outcome: Outcome; reason?: Reason }>;

/** What became of each lookup. One that only moved into a class that is left counts as left. */
export function outcomesOf({ lifts, sites, left }: Decision): Outcomes {
  const keptAbove = keptInClasses(lifts, sites);
  const outcomeOf = ({ carrier }: Lift, need: Need): { outcome: Outcome; reason?: Reason } => {
    if (carrier.kind === 'seam') return { outcome: 'seam' };
    const reason = keptAbove(need)[0]?.reason;
    return reason
      ? { outcome: 'left', reason }
      : need.mode === 'plain'
        ? { outcome: 'injected' }
        : { outcome: 'factory', reason: need.reason };
  };
  return new Map([
    ...lifts.flatMap((lift) =>
      servingNeeds(lift).flatMap((need) =>
        need.demands.flatMap(({ lookups }) => lookups.map((lookup) => [lookup, outcomeOf(lift, need)] as const)),
      ),
    ),
    ...[...left].map(([lookup, reason]) => [lookup, { outcome: 'left', reason }] as const),
  ]);
}

export function describeReason({ project }: Survey, reason: Reason): ReasonReport {
  return {
    code: reason.code,
    ...wordingOf(reason),
    at: typeof reason.at === 'string' ? reason.at : project.placeOf(reason.at),
  };
}

export function reportLookups(survey: Survey, outcomes: Outcomes): LookupReport[] {
  const reported = survey.classLookups
    .filter(({ lookup }) => outcomes.has(lookup) && lookup.kind !== 'release')
    .sort((a, b) => inSourceOrder(a.lookup.node, b.lookup.node));
  return reported.map(({ lookup, cls }) => {
    const { outcome, reason } = outcomes.get(lookup)!;
    const place = { file: survey.project.relative(cls.file.fileName), ...positionOf(lookup.node) };
    return {
      ...place,
      class: cls.name,
      token: labelOf(lookup),
      outcome,
      ...(reason && { reason: describeReason(survey, reason) }),
    };
  });
}

export function summarise(
  lookups: readonly LookupReport[],
  { sites, additions }: Decision,
  files: number,
  withSeams: boolean,
): Summary {
  const count = (outcome: Outcome): number => lookups.filter((it) => it.outcome === outcome).length;
  return {
    lookups: lookups.length,
    injected: count('injected'),
    factory: count('factory'),
    left: count('left'),
    ...(withSeams && { seams: count('seam') }),
    movedToCallers: sites.flatMap(({ sources }) => sources).filter((it) => it.kind === 'written' && !it.keptBy).length,
    registrations: additions.reduce((sum, { registrations }) => sum + registrations, 0),
    files,
  };
}
