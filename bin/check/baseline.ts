import { EDITION } from '../../transforms/check/detection';
import type { Finding } from '../../transforms/types';
import { groupBy } from '../../transforms/util/collections';

/** Accepted findings. An entry holds no line, so it survives lines moving; `count` keeps a repeat from hiding behind it. */
export interface BaselineEntry {
  file: string;
  rule: string;
  subject: string;
  count: number;
}

export interface Baseline {
  /** The edition of the search that wrote it. */
  edition: number;
  entries: BaselineEntry[];
}

export const NO_BASELINE: Baseline = { edition: EDITION, entries: [] };

export interface Comparison {
  /** The findings that the baseline does not cover, in their order. */
  fresh: Finding[];
  /** How many of the baseline's findings were not found again. */
  fixed: number;
}

export function identityOf({ file, rule, subject }: BaselineEntry | Finding): string {
  return JSON.stringify([file, rule, subject]);
}

export function toEntries(findings: Finding[]): BaselineEntry[] {
  return [...groupBy(findings, identityOf).values()].map((repeats) => {
    const [{ file, rule, subject }] = repeats;
    return { file, rule, subject, count: repeats.length };
  });
}

/** Of more repeats than the baseline counts, the last ones are taken to be the new ones. */
export function compareWithBaseline(findings: Finding[], entries: BaselineEntry[]): Comparison {
  const unused = new Map<string, number>();
  for (const entry of entries) unused.set(identityOf(entry), (unused.get(identityOf(entry)) ?? 0) + entry.count);
  const fresh = findings.filter((finding) => {
    const allowance = unused.get(identityOf(finding));
    if (allowance) unused.set(identityOf(finding), allowance - 1);
    return !allowance;
  });
  return { fresh, fixed: [...unused.values()].reduce((sum, count) => sum + count, 0) };
}
