// Turns a series of ever fuller plans into the changes that lead from each to the next.
import { keyOf } from '../report/outcomes';
import type { FileChange, LookupReport } from '../types';

export interface Step {
  /** `before` is the file as the step before this one leaves it. */
  files: Pick<FileChange, 'path' | 'before' | 'after'>[];
  /** The lookups that this step lifts. */
  lookups: LookupReport[];
}

export class StepList {
  readonly all: Step[] = [];
  private written = new Map<string, Buffer>();
  private readonly lifted = new Set<string>();

  constructor(private readonly final: readonly FileChange[]) {}

  /** Adds the step to a fuller plan. One that is not on the way to the final plan becomes part of the next step. */
  reach(changes: readonly FileChange[], lookups: readonly LookupReport[]): void {
    const next = new Map(changes.map(({ path, after }) => [path, after]));
    const isOnTheWay =
      [...this.written.keys()].every((path) => next.has(path)) &&
      changes.every(({ path }) => this.final.some((file) => file.path === path));
    const files = changes
      .map(({ path, before, after }) => ({ path, before: this.written.get(path) ?? before, after }))
      .filter(({ before, after }) => !before?.equals(after));
    if (!isOnTheWay || files.length === 0) return;

    const lifted = lookups.filter((lookup) => lookup.outcome !== 'left' && !this.lifted.has(keyOf(lookup)));
    this.all.push({ files, lookups: lifted });
    this.written = next;
    for (const lookup of lifted) this.lifted.add(keyOf(lookup));
  }
}
