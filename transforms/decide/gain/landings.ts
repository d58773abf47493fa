// Follows each need up through its callers, to the places where its lookup is written in the end.
import type { ts } from '../../compiler';
import { groupBy, pushTo, union } from '../../util/collections';
import { foldReachable } from '../../util/graphs';
import { constructorLifts, type AnyLift, type Need, type Owner, type Site } from '../model';
import type { LeftCode, Reason } from '../reasons';

/** A call that makes a lookup in order to pass its result. */
export interface Landing {
  call: ts.Node;
  /** The call is in a class, which can't take a parameter for this reason. */
  keptBy?: Reason<LeftCode>;
}

export class Landings {
  private readonly suppliers = new Map<Need, Need[]>();
  private readonly written = new Map<Need, Landing[]>();
  private readonly owners = new Map<Need, Owner>();

  /** The calls of the need's own carrier that make its lookup. */
  readonly at = (need: Need): readonly Landing[] => this.written.get(need) ?? [];

  /** Where a need's lookup ends up, leaving out the calls for which `counts` is false. */
  readonly of = foldReachable<Need, readonly Landing[]>((need) => this.suppliersOf(need), this.at, union);

  constructor(lifts: readonly AnyLift[], sites: readonly Site[], counts: (call: ts.Node) => boolean) {
    for (const { carrier, needs, held } of lifts)
      for (const need of [...needs, ...held]) this.owners.set(need, carrier.owner);
    for (const { call, callee, sources } of sites) {
      sources.forEach((source, index) => {
        const need = callee.needs[index];
        if (source.kind === 'need') pushTo(this.suppliers, need, source.need);
        else if (source.kind === 'written' && (source.keptBy || counts(call)))
          pushTo(this.written, need, { call, keptBy: source.keptBy });
      });
    }
    // A subclass with no constructor has no `super(...)` to be a site.
    const constructors = constructorLifts(lifts);
    for (const [cls, { needs }] of constructors) {
      const inherited = cls.parent && !cls.ctor ? constructors.get(cls.parent)?.needs : undefined;
      for (const need of inherited ? needs : [])
        for (const index of need.passedUp) if (inherited) pushTo(this.suppliers, inherited[index], need);
    }
  }

  /** The needs of the callers that pass this one its value. */
  suppliersOf(need: Need): readonly Need[] {
    return this.suppliers.get(need) ?? [];
  }

  ownerOf(need: Need): Owner | undefined {
    return this.owners.get(need);
  }

  /** Each owner's needs that stand for lookups of its own. */
  ownNeeds(): Map<Owner | undefined, Need[]> {
    const own = [...this.owners.keys()].filter(({ demands }) => demands.some(({ lookups }) => lookups.length > 0));
    return groupBy(own, (need) => this.ownerOf(need));
  }
}
