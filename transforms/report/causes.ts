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
  const explained = lookups.filter((lookup): lookup is ExplainedLookup => lookup.reason !== undefined);
  const leftByFile = groupBy(explained.filter(isLeft), ({ file }) => file);
  const groups = groupBy(explained, ({ outcome, reason }) => `${outcome} ${reason.code} ${reason.at}`);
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

function isLeft({ outcome }: { outcome: Outcome }): boolean {
  return outcome === 'left';
}
