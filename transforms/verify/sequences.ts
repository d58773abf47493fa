import type { LoadOrder, OrderFacts } from '../survey/order/load-order';

/** A module finishes, or has run some of its own code and stops to load another. */
export interface Mark {
  module: string;
  isEnd: boolean;
}

export type ModuleTest = (module: string) => boolean;

export function marksOf(order: LoadOrder<OrderFacts>, roots: readonly string[]): Mark[] {
  return order.from(roots).flatMap(({ path: module, from, to }) => {
    const { firstCodeEnd = Infinity } = order.factsOf(module) ?? {};
    return to === Infinity || (from < firstCodeEnd && firstCodeEnd <= to) ? { module, isEnd: to === Infinity } : [];
  });
}

export function endsOf(marks: readonly Mark[]): string[] {
  return marks.filter(({ isEnd }) => isEnd).map(({ module }) => module);
}

function keyOf({ module, isEnd }: Mark): string {
  return isEnd ? module : `${module}\0`;
}

/** The part in which two sequences differ, with only the marks that both have. */
export function differingPart(old: readonly Mark[], now: readonly Mark[]): [Mark[], Mark[]] {
  const within = (marks: readonly Mark[], others: readonly Mark[]): Mark[] => {
    const keys = new Set(others.map(keyOf));
    return marks.filter((mark) => keys.has(keyOf(mark)));
  };
  const [first, second] = [within(old, now), within(now, old)];
  const differs = (mark: Mark, index: number): boolean => keyOf(mark) !== keyOf(second[index]);
  const [start, end] = [first.findIndex(differs), first.findLastIndex(differs) + 1];
  return [first.slice(start, end), second.slice(start, end)];
}

/** The first module of each sequence that has changed sides with one that `acts`. Only those that act or `observe` count. */
export function crossings(sequences: readonly [Mark[], Mark[]], acts: ModuleTest, observes: ModuleTest): string[] {
  const ranksOf = (marks: readonly Mark[]): Map<string, number> => {
    let rank = 0;
    return new Map(marks.map((mark) => [keyOf(mark), acts(mark.module) ? rank++ : rank]));
  };
  const [old, now] = sequences.map(ranksOf);
  const hasCrossed = (mark: Mark): boolean =>
    old.get(keyOf(mark)) !== now.get(keyOf(mark)) && (acts(mark.module) || observes(mark.module));
  return sequences.flatMap((marks) => marks.find(hasCrossed)?.module ?? []);
}
