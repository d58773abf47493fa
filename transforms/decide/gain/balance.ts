// Chooses which lifts to make so that no group of them leaves more files making lookups than there were.
// It knows files and lookups only as names and counts.
import { groupBy, pushTo, unique } from '../../util/collections';
import { reachableFrom } from '../../util/graphs';

/** What lifting one class or function does to the files outside the bootstrap. */
export interface Change {
  file: string;
  /** How many of that file's counted lookups go. */
  removes: number;
  /** How many lookups it lifts, which is what is lost without it. */
  worth: number;
  writesTo: ReadonlySet<string>;
  /** What else it edits. Changes that share a file or one of these stand or fall together. */
  touches: readonly unknown[];
}

/** For each file, how many lookups it makes. */
type Counts = ReadonlyMap<string, number>;

/** The changes to do without. What is left is as much as a second run would accept too. */
export function losingChanges<C extends Change>(changes: readonly C[], before: Counts): C[] {
  let [rest, counts] = [[...changes], before];
  for (;;) {
    const accepted = new Set(groupsOf(rest).flatMap((group) => bestPartOf(group, counts)));
    if (accepted.size === 0) return rest;
    rest = rest.filter((change) => !accepted.has(change));
    counts = new Map([...counts, ...countsAfter([...accepted], counts)]);
  }
}

/** A function's file, and the files that would make its lookups if it passed its needs on. */
export interface Route {
  from: string;
  to: readonly string[];
}

/** The routes that fill more files than stopping would. `knowing` are the files that make lookups in any case. */
export function costlyRoutes<R extends Route>(routes: readonly R[], knowing: ReadonlySet<string>): R[] {
  const filled = new Set(knowing);
  for (let rest = [...routes]; ;) {
    const startsOf = new Map<string, string[]>();
    for (const { from, to } of rest) for (const file of to) pushTo(startsOf, file, from);
    // A file that several others lead to is the cost of them all.
    const shareOf = (file: string): number => (filled.has(file) ? 0 : 1 / unique(startsOf.get(file) ?? []).length);
    const pays = ({ from, to }: R): boolean =>
      to.reduce((sum, it) => sum + shareOf(it), 0) <= (filled.has(from) ? 0 : 1);
    const taken = new Set(rest.filter(pays));
    if (taken.size === 0) return rest;
    for (const { to } of taken) for (const file of to) filled.add(file);
    rest = rest.filter((route) => !taken.has(route));
  }
}

function bestPartOf<C extends Change>(group: readonly C[], counts: Counts): C[] {
  let kept = [...group];
  while (filesGained(kept, counts) > 0) {
    const gained = unique(kept.flatMap(({ writesTo }) => [...writesTo])).filter((file) => !counts.get(file));
    const options = gained.map((file) => kept.filter(({ writesTo }) => !writesTo.has(file)));
    const [present, worth] = [filesGained(kept, counts), worthOf(kept)];
    const rate = (option: readonly C[]): number => (present - filesGained(option, counts)) / (worth - worthOf(option));
    kept = options.map((option) => ({ option, rate: rate(option) })).reduce((a, b) => (b.rate > a.rate ? b : a)).option;
  }
  // What held the group together may be gone, and each part must then stand by itself.
  const parts = groupsOf(kept);
  return parts.length > 1 ? parts.flatMap((part) => bestPartOf(part, counts)) : kept;
}

function worthOf(changes: readonly Change[]): number {
  return changes.reduce((sum, { worth }) => sum + worth, 0);
}

/** The new count of each file that the changes bear on. */
function countsAfter(changes: readonly Change[], counts: Counts): Map<string, number> {
  const after = new Map<string, number>();
  const add = (file: string, lookups: number): void =>
    void after.set(file, (after.get(file) ?? counts.get(file) ?? 0) + lookups);
  for (const { file, removes, writesTo } of changes) {
    add(file, -removes);
    for (const target of writesTo) add(target, 1);
  }
  return after;
}

function filesGained(changes: readonly Change[], counts: Counts): number {
  const differences = [...countsAfter(changes, counts)].map(
    ([file, count]) => Math.sign(count) - Math.sign(counts.get(file) ?? 0),
  );
  return differences.reduce((sum, it) => sum + it, 0);
}

function groupsOf<C extends Change>(changes: readonly C[]): C[][] {
  const linksOf = ({ file, writesTo, touches }: C): unknown[] => [file, ...writesTo, ...touches];
  const byLink = new Map<unknown, C[]>();
  for (const change of changes) for (const link of linksOf(change)) pushTo(byLink, link, change);
  const takeLinked = (link: unknown): C[] => {
    const linked = byLink.get(link) ?? [];
    byLink.delete(link);
    return linked;
  };
  const firstOfGroup = new Map<C, C>();
  for (const first of changes) {
    if (firstOfGroup.has(first)) continue;
    for (const member of reachableFrom([first], (it) => linksOf(it).flatMap(takeLinked)))
      firstOfGroup.set(member, first);
  }
  return [...groupBy(changes, (change) => firstOfGroup.get(change)).values()];
}
