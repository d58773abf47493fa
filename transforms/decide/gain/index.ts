// Never worse: finds the lifts that would only move lookups, or spread them over more files.
//   class Toast { show() { container.resolve(Screen).draw(); } }   // one file
//   new Toast();                                                    // in five others, which nothing can pass a parameter
import type { Survey } from '../../survey';
import type { Lookup } from '../../survey/locators/facts';
import { groupBy, isDefined, lazy, union, unique } from '../../util/collections';
import { foldReachable } from '../../util/graphs';
import { servingNeeds, type Addition, type AnyLift, type Need, type Owner, type Site } from '../model';
import { because, type LeftCode, type Reason } from '../reasons';
import { pathOf } from '../wiring/additions';
import { costlyRoutes, losingChanges, type Change } from './balance';
import { Landings, type Landing } from './landings';

type Losers = Map<Owner, Reason<LeftCode>>;

interface OwnersChange extends Change {
  owner: Owner;
  /** The owners that pass its needs on, however indirectly. */
  touches: readonly Owner[];
  /** One place that would gain a lookup. */
  example: Reason['at'];
}

export class Gain {
  /** How many lookups each file outside the bootstrap makes today. */
  private readonly counts = lazy(() => {
    const { locators, roots } = this.survey;
    const outside = locators.lookups.filter(({ node }) => !roots.hold(node));
    const byFile = groupBy(outside, ({ node }) => node.getSourceFile().fileName);
    return new Map([...byFile].map(([file, lookups]) => [file, lookups.length]));
  });

  constructor(private readonly survey: Survey) {}

  landingsOf(lifts: readonly AnyLift[], sites: readonly Site[]): Landings {
    return new Landings(lifts, sites, (call) => !this.survey.roots.hold(call));
  }

  /** Functions that had better make the lookups themselves, since their callers would spread them wider or put them in classes. */
  betterAsRoots(lifts: readonly AnyLift[], landings: Landings): Losers {
    const functions = lifts.filter(({ carrier }) => !carrier.cls);
    if (functions.length === 0) return new Map();
    const lifted = lifts.flatMap(servingNeeds).flatMap(lookupsOf);
    const liftedIn = groupBy(lifted, ({ node }) => node.getSourceFile().fileName);
    const staying = [...this.counts()].filter(([file, count]) => count > (liftedIn.get(file)?.length ?? 0));
    const passedToClasses = lifts
      .filter(({ carrier }) => carrier.cls)
      .flatMap(({ needs }) => needs.flatMap(landings.at));
    const knowing = new Set([...staying.map(([file]) => file), ...passedToClasses.map(fileOf)]);

    const routes = functions.map(({ carrier: { owner }, needs }) => {
      const ends = needs.flatMap(landings.of);
      const isKept = ends.some(({ keptBy }) => keptBy);
      return { owner, needs, isKept, from: owner.file.fileName, to: unique(ends.map(fileOf)) };
    });
    const worse = [
      ...routes.filter((it) => it.isKept),
      ...costlyRoutes(
        routes.filter((it) => !it.isKept),
        knowing,
      ),
    ];
    // Once the callers above have stopped, those below may be worth it after all.
    const above = ownersAbove(landings);
    const owners = topmost(worse.map(({ owner, needs }) => ({ owner, touches: needs.flatMap(above) })));
    return new Map(owners.map(({ owner }) => [owner, because('no-gain', owner.node, owner.name)]));
  }

  /** Those whose lookups would end up in other classes, no fewer than they are now. */
  onlyMoved(landings: Landings): Losers {
    const losers: Losers = new Map();
    for (const [owner, needs] of landings.ownNeeds()) {
      const kept = needs.map((need) => landings.of(need).filter(({ keptBy }) => keptBy));
      // Whether one call takes a service twice depends on other classes, and a second run must judge this one the same.
      const copies = kept.flatMap((ends) => unique(ends.map(({ call }) => call)));
      const reason = kept.flat().at(0)?.keptBy;
      if (owner && reason && copies.length >= needs.flatMap(lookupsOf).length) losers.set(owner, reason);
    }
    return losers;
  }

  /** Those that make their group leave more files with lookups than it frees. */
  spreading(lifts: readonly AnyLift[], landings: Landings, additions: readonly Addition[]): Losers {
    const { roots, project } = this.survey;
    const above = ownersAbove(landings);
    const isOutside = (path: string): boolean => {
      const file = project.file(path);
      return file !== undefined && !roots.hold(file);
    };
    const registrations = groupBy(
      additions.filter((it) => it.registrations > 0 && isOutside(pathOf(it))),
      ({ owner }) => owner,
    );
    // A parameter's default keeps the lookup where it was.
    const withDefaults = new Set(lifts.filter((it) => it.keepsSignature).map(({ carrier }) => carrier.owner));

    const changes = [...landings.ownNeeds()].flatMap(([owner, needs]): OwnersChange[] => {
      if (!owner || withDefaults.has(owner)) return [];
      const touches = unique([owner, ...needs.flatMap(above)]);
      const calls = needs.flatMap(landings.of).flatMap(({ call }) => (roots.hold(call) ? [] : [call]));
      const wiredIn = touches.flatMap((it) => registrations.get(it) ?? []).map(pathOf);
      const lookups = needs.flatMap(lookupsOf);
      const newPlace = calls.find((call) => !this.counts().has(call.getSourceFile().fileName));
      return [
        {
          owner,
          touches,
          file: owner.file.fileName,
          removes: lookups.filter(({ node }) => !roots.hold(node)).length,
          worth: lookups.length,
          writesTo: new Set([...calls.map((call) => call.getSourceFile().fileName), ...wiredIn]),
          example: newPlace ?? touches.find((it) => it !== owner && registrations.has(it))?.node ?? owner.node,
        },
      ];
    });
    const losers = topmost(losingChanges(changes, this.counts()));
    return new Map(losers.map(({ owner, example }) => [owner, because('no-gain', example, owner.name)]));
  }
}

function fileOf({ call }: Landing): string {
  return call.getSourceFile().fileName;
}

/** With the presence tests that they have absorbed. */
function lookupsOf({ demands }: Need): Lookup[] {
  const own = demands.filter(({ lookups }) => lookups.length > 0);
  return own.flatMap(({ lookups, request }) => [...lookups, request.presence]).filter(isDefined);
}

function ownersAbove(landings: Landings): (need: Need) => readonly Owner[] {
  return foldReachable<Need, readonly Owner[]>(
    (need) => landings.suppliersOf(need),
    (need) => [landings.ownerOf(need)].filter(isDefined),
    union,
  );
}

/** Those that pass their needs through none of the others. In a cycle there may be none, and then all count. */
function topmost<T extends { owner: Owner; touches: readonly Owner[] }>(items: readonly T[]): readonly T[] {
  const owners = new Set(items.map(({ owner }) => owner));
  const top = items.filter(({ owner, touches }) => touches.every((it) => it === owner || !owners.has(it)));
  return top.length > 0 ? top : items;
}
