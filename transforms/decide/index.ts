import type { Survey } from '../survey';
import { lineageOf, type ClassInfo } from '../survey/symbols/classes';
import { inSourceOrder } from '../syntax/nodes';
import { passFakes } from './fakes';
import { multiplied } from './moved-lookups';
import type { DecideOptions, Decision, Lift, Restrictions } from './model';
import { Obstacles } from './obstacles';
import { Propagation } from './propagation';
import { because } from './reasons';
import { isReason, Requests } from './requests';
import { restrict } from './restrictions';
import { ConstructionCycles, possibleCycles } from './rules/construction-cycle';
import { ConstructorShape } from './shape/constructors';
import { candidateNames } from './shape/names';
import { nameOtherCarrier } from './shape/other-carriers';
import { findUnused } from './shape/unused';
import { Wirer } from './wiring';

/** Chooses an outcome for every lookup in a class. It can be asked again as later stages add restrictions. */
export class Decider {
  private readonly requests: Requests;
  private readonly obstacles: Obstacles;
  private readonly possibleCycles: ReturnType<typeof possibleCycles>;

  constructor(
    private readonly survey: Survey,
    private readonly options: DecideOptions,
  ) {
    this.requests = new Requests(survey);
    this.obstacles = new Obstacles(survey, options);
    this.possibleCycles = possibleCycles(survey);
  }

  decide(restrictions: Restrictions): Decision {
    for (;;) {
      const decision = this.attempt(restrictions);
      if (decision) return decision;
    }
  }

  /** A run that is confined to one file can't see what other runs add to the parents in theirs. */
  private namesThatParentsMayTake(cls: ClassInfo): string[] {
    const parents = this.options.confinedTo === undefined ? [] : lineageOf(cls).filter(({ file }) => file !== cls.file);
    const demands = parents
      .flatMap((parent) => this.requests.of(parent))
      .flatMap(({ result }) => (isReason(result) ? [] : [result]));
    return demands.flatMap(({ request }) =>
      (['plain', 'factory'] as const).map((mode) => candidateNames(this.survey, { request, mode, demands: [] })[0]),
    );
  }

  /** Gives nothing, and tightens the restrictions, when some class turns out not to be liftable. */
  private attempt(restrictions: Restrictions): Decision | undefined {
    const { survey, options, requests, obstacles } = this;
    const propagation = new Propagation({
      survey,
      options,
      restrictions,
      requests,
      obstacles,
      cycles: new ConstructionCycles(survey, this.possibleCycles),
    });
    const held = restrictions.left.size;
    const { lifts, sites } = propagation.run();
    const { failed } = propagation;
    const giveUp = (): undefined => void failed.forEach((reason, cls) => restrict(restrictions, cls, reason));
    for (const [cls, reason] of failed.size > 0 ? [] : multiplied(lifts, sites)) restrictions.left.set(cls, reason);
    if (failed.size > 0 || restrictions.left.size > held) return giveUp();

    const constructors = lifts.filter(({ carrier }) => carrier.kind === 'constructor').sort(parentsFirst);
    const byClass = new Map(constructors.map((lift) => [lift.carrier.cls, lift]));
    const liftOf = (cls: ClassInfo | undefined): Lift | undefined => cls && byClass.get(cls);
    const wirer = new Wirer(survey, requests, restrictions, liftOf);
    for (const lift of constructors) {
      const shape = new ConstructorShape(survey, obstacles, lift, liftOf);
      const storageFault = shape.decideStorage();
      if (!lift.keepsSignature) wirer.wireByName(lift);
      const fault = storageFault ?? shape.decideNames(this.namesThatParentsMayTake(lift.carrier.cls));
      if (fault) failed.set(lift.carrier.cls, fault);
    }
    if (failed.size > 0) return giveUp();
    for (const lift of lifts) if (lift.carrier.kind !== 'constructor') nameOtherCarrier(survey, lift);

    const unused = findUnused(survey, lifts, sites);
    wirer.wireOthers(lifts.toSorted(parentsFirst), unused);
    for (const cls of wirer.failed)
      failed.set(
        cls,
        because('no-wiring', survey.building.of(cls).container?.registrations[0]?.node ?? cls.node, cls.name),
      );
    for (const cls of wirer.failedSeams) restrictions.withoutSeams.add(cls);
    if (failed.size + wirer.failedSeams.size > 0) return giveUp();
    return {
      lifts,
      sites,
      unused,
      left: propagation.left,
      additions: [...wirer.additions, ...passFakes(survey, restrictions, lifts, sites)],
    };
  }
}

function parentsFirst({ carrier: a }: Lift, { carrier: b }: Lift): number {
  return lineageOf(a.cls).length - lineageOf(b.cls).length || inSourceOrder(a.cls.node, b.cls.node);
}
