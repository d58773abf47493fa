import type { Facets } from '../page-data';

/** An empty member lets everything through. */
export interface Filter {
  /** In lower case. All of them must be found. */
  words: string[];
  outcome: string;
  reason: string;
  onlyCycles: boolean;
}

export function isActive({ words, outcome, reason, onlyCycles }: Filter): boolean {
  return words.length > 0 || outcome !== '' || reason !== '' || onlyCycles;
}

export function matches(filter: Filter, facets: Facets): boolean {
  if (filter.onlyCycles && !facets.inCycle) return false;
  if (filter.outcome && !facets.outcomes.some((outcome) => outcome === filter.outcome)) return false;
  if (filter.reason && !facets.reasons.includes(filter.reason)) return false;
  const text = facets.text.toLowerCase();
  return filter.words.every((word) => text.includes(word));
}
