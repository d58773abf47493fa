// Finds the classes whose lifting fails the tests, in few runs of them.
import type { Extent } from '../../transforms/planning/session';

export interface Search {
  /** Runs the tests on a plan. It is asked again about plans that it has seen, so it should remember. */
  passes(extents: readonly Extent[]): Promise<boolean>;
  onBlame(member: number, extent: Extent): void;
}

/**
 * Gives extents with which the tests have passed. They must pass when every member is left.
 * A trial lifts the first so many members, so a failure that takes two of them is blamed on the later one.
 */
export async function holdBackFailing(memberCount: number, { passes, onBlame }: Search): Promise<Extent[]> {
  const extents = Array<Extent>(memberCount).fill('full');
  const passesUpTo = (count: number): Promise<boolean> =>
    passes(extents.map((extent, member) => (member < count ? extent : 'left')));
  let passing = 0;
  let stride = memberCount;
  while (passing < memberCount && !(await passesUpTo(memberCount))) {
    const blamed = await firstFailing(passing, memberCount, stride, passesUpTo);
    extents[blamed] = 'factories';
    if (!(await passesUpTo(memberCount)) && !(await passesUpTo(blamed + 1))) extents[blamed] = 'left';
    onBlame(blamed, extents[blamed]);
    // Where one is found at once, many may be to blame, and halving the rest each time would take longer than walking.
    stride = blamed === passing ? 1 : memberCount;
    passing = blamed + 1;
  }
  return extents;
}

/** Halves the range between a count that passes and one that fails, in steps of at most `stride`, which grows. */
async function firstFailing(
  passing: number,
  failing: number,
  stride: number,
  passesUpTo: (count: number) => Promise<boolean>,
): Promise<number> {
  for (let step = stride; failing - passing > 1; step *= 2) {
    const count = passing + Math.min(step, Math.floor((failing - passing) / 2));
    if (await passesUpTo(count)) passing = count;
    else failing = count;
  }
  return passing;
}
