// What became of each lookup, as the plan reports it.
import { servingNeeds, type DecideOptions, type Decision, type AnyLift, type Need, type Owner } from '../decide/model';
import { wordingOf, type Reason } from '../decide/reasons';
import { labelOf } from '../decide/requests';
import type { Survey } from '../survey';
import type { Lookup } from '../survey/locators/facts';
import { inSourceOrder, positionOf } from '../syntax/nodes';
import type { LookupReport, Outcome, ReasonReport, Summary } from '../types';

export type Outcomes = ReadonlyMap<Lookup, { outcome: Outcome; reason?: Reason }>;

/** What became of each lookup. */
export function outcomesOf({ lifts, left }: Decision): Outcomes {
  const outcomeOf = ({ carrier }: AnyLift, need: Need): { outcome: Outcome; reason?: Reason } => {
    if (carrier.kind === 'seam') return { outcome: 'seam' };
    return need.mode === 'plain' ? { outcome: 'injected' } : { outcome: 'factory', reason: need.reason };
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
    ...(reason.trustable !== undefined && { trust: reason.trustable }),
  };
}

interface Reported {
  lookup: Lookup;
  owner: Owner;
  outcome: Outcome;
  reason?: Reason;
}

function reportedLookups(survey: Survey, outcomes: Outcomes): Reported[] {
  if (outcomes.size === 0) return [];
  const owned = [
    ...survey.classLookups.map(({ lookup, cls }) => ({ lookup, owner: cls })),
    ...survey.functionLookups().map(({ lookup, fn }) => ({ lookup, owner: fn })),
  ];
  return owned.flatMap(({ lookup, owner }) => {
    const decided = outcomes.get(lookup);
    return decided && lookup.kind !== 'release' ? [{ lookup, owner, ...decided }] : [];
  });
}

export function reportLookups(survey: Survey, outcomes: Outcomes): LookupReport[] {
  return reportedLookups(survey, outcomes)
    .sort((a, b) => inSourceOrder(a.lookup.node, b.lookup.node))
    .map(({ lookup, owner, outcome, reason }) => ({
      file: survey.project.relative(owner.file.fileName),
      ...positionOf(lookup.node),
      class: owner.name,
      token: labelOf(lookup),
      outcome,
      ...(reason && { reason: describeReason(survey, reason) }),
    }));
}

export function summarise(
  survey: Survey,
  outcomes: Outcomes,
  { sites, additions }: Decision,
  files: number,
  { seams, functions }: DecideOptions,
): Summary {
  const lookups = reportedLookups(survey, outcomes);
  const count = (outcome: Outcome): number => lookups.filter((it) => it.outcome === outcome).length;
  return {
    lookups: lookups.length,
    injected: count('injected'),
    factory: count('factory'),
    left: count('left'),
    ...(seams && { seams: count('seam') }),
    ...(functions && { inFunctions: lookups.filter(({ owner }) => owner.kind === 'function').length }),
    movedToCallers: sites.flatMap(({ sources }) => sources).filter((it) => it.kind === 'written' && !it.keptBy).length,
    registrations: additions.reduce((sum, { registrations }) => sum + registrations, 0),
    files,
  };
}

/** The same for one lookup in every plan of a project. */
export function keyOf({ file, line, column, token }: LookupReport): string {
  return `${file}:${line}:${column} ${token}`;
}
