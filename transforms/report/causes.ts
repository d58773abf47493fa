// Groups lookups by the line of code that keeps them from being plain parameters.
import type { LookupReport, Outcome, ReasonReport } from '../types';
import { groupBy } from '../util/collections';

export type ExplainedLookup = LookupReport & { reason: ReasonReport };

/** One reason at one place, with every lookup that it explains. */
export interface Cause {
  outcome: Outcome;
  /** That of most of its lookups. The others' messages name another token or class. */
  reason: ReasonReport;
  lookups: ExplainedLookup[];
  /** The files in which no class has a lookup left for any other cause. */
  filesHeldAlone: number;
}

/** The biggest first. Of two that are as big, one that leaves its lookups comes before one that makes factories. */
export function causesOf(lookups: readonly LookupReport[]): Cause[] {
  return causesBy(lookups.filter(isExplained), placeKeyOf);
}

/** The same, but the places that each explain one lookup of a class, in the same words, count as one cause. */
export function causesInBrief(lookups: readonly LookupReport[]): Cause[] {
  const explained = lookups.filter(isExplained);
  const byPlace = groupBy(explained, placeKeyOf);
  return causesBy(explained, (lookup) => {
    const isAlone = byPlace.get(placeKeyOf(lookup))?.length === 1;
    return isAlone ? `${lookup.file} ${lookup.class} ${lookup.outcome} ${lookup.reason.message}` : placeKeyOf(lookup);
  });
}

function causesBy(explained: readonly ExplainedLookup[], keyOf: (lookup: ExplainedLookup) => string): Cause[] {
  const leftByFile = groupBy(explained.filter(isLeft), ({ file }) => file);
  const groups = groupBy(explained, keyOf);
  const causes = [...groups.values()].map((own): Cause => {
    const [commonest] = largestFirst(groupBy(own, ({ reason }) => reason.message).values());
    const files = [...groupBy(own.filter(isLeft), ({ file }) => file)];
    return {
      outcome: own[0].outcome,
      reason: commonest[0].reason,
      lookups: own,
      filesHeldAlone: files.filter(([file, left]) => left.length === leftByFile.get(file)?.length).length,
    };
  });
  return causes.sort((a, b) => b.lookups.length - a.lookups.length || Number(isLeft(b)) - Number(isLeft(a)));
}

export function largestFirst<T>(groups: Iterable<T[]>): T[][] {
  return [...groups].sort((a, b) => b.length - a.length);
}

function placeKeyOf({ outcome, reason }: ExplainedLookup): string {
  return `${outcome} ${reason.code} ${reason.at}`;
}

function isExplained(lookup: LookupReport): lookup is ExplainedLookup {
  return lookup.reason !== undefined;
}

function isLeft({ outcome }: { outcome: Outcome }): boolean {
  return outcome === 'left';
}
