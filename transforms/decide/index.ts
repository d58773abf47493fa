import type { ts } from '../compiler';
import type { Survey } from '../survey';
import { lineageOf, type ClassInfo } from '../survey/symbols/classes';
import { inSourceOrder } from '../syntax/nodes';
import type { Context } from './context';
import { Gain } from './gain';
import {
  constructorLifts,
  isClassLift,
  type DecideOptions,
  type Decision,
  type Lift,
  type Owner,
  type Restrictions,
  type Site,
} from './model';
import { parametersSameInCalls } from './needs/same-in-calls';
import { Obstacles } from './obstacles';
import { lookUpOnceAtRoots } from './once-at-roots';
import { Propagation } from './propagation';
import { because, type LeftCode, type Reason } from './reasons';
import { isReason, Requests } from './requests';
import { restrict } from './restrictions';
import { ConstructionCycles, possibleCycles } from './rules/construction-cycle';
import { ConstructorShape, type LiftOf } from './shape/constructors';
import { candidateNames } from './shape/names';
import { nameOtherCarrier } from './shape/other-carriers';
import { findUnused } from './shape/unused';
import { Following, Tests } from './tests';
import { Wirer } from './wiring';

type Faults = Map<Owner, Reason<LeftCode>>;

/** Chooses an outcome for every lookup in a class. It can be asked again as later stages add restrictions. */
export class Decider {
  private readonly requests: Requests;
  private readonly obstacles: Obstacles;
  private readonly gain: Gain;
  private readonly tests: Tests;
  private readonly possibleCycles: ReturnType<typeof possibleCycles>;

  constructor(
    private readonly survey: Survey,
    private readonly options: DecideOptions,
  ) {
    this.requests = new Requests(survey);
    this.obstacles = new Obstacles(survey, options);
    this.gain = new Gain(survey);
    this.tests = new Tests(survey, options);
    this.possibleCycles = possibleCycles(survey, options);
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
    const { survey, options, requests, obstacles, gain } = this;
    const cycles = new ConstructionCycles(survey, this.possibleCycles);
    const context: Context = { survey, options, restrictions, requests, obstacles, cycles };
    const holdsBack = (faults: Faults): boolean => {
      for (const [owner, reason] of faults) restrict(restrictions, owner, reason);
      return faults.size > 0;
    };

    const propagation = new Propagation(context);
    const { lifts, sites } = propagation.run();
    if (holdsBack(propagation.failed)) return undefined;
    const landings = gain.landingsOf(lifts, sites);
    if (holdsBack(gain.betterAsRoots(lifts, landings)) || holdsBack(gain.onlyMoved(landings))) return undefined;
    const following = new Following(this.tests, restrictions, lifts, sites);
    if (!following.chooseArguments()) return undefined;
    const sameInCalls = parametersSameInCalls(survey, lifts, sites).filter((it) => !restrictions.sameInCalls.has(it));
    for (const parameter of sameInCalls) restrictions.sameInCalls.add(parameter);
    if (sameInCalls.length > 0) return undefined;

    const constructors = constructorLifts(lifts);
    const liftOf: LiftOf = (cls) => cls && constructors.get(cls);
    const wirer = new Wirer(
      survey,
      requests,
      restrictions,
      liftOf,
      sites.filter(makesLookup).map(({ call }) => call),
    );
    if (holdsBack(this.shapeConstructors([...constructors.values()], liftOf, wirer))) return undefined;
    for (const lift of lifts) if (lift.carrier.kind !== 'constructor') nameOtherCarrier(survey, lift, lifts);

    const unused = findUnused(survey, lifts, sites);
    wirer.wireOthers(lifts.filter(isClassLift).sort(parentsFirst), unused);
    for (const cls of wirer.failedSeams) restrictions.withoutSeams.add(cls);
    if (holdsBack(this.unwired(wirer)) || wirer.failedSeams.size > 0) return undefined;
    if (!options.isPart && holdsBack(gain.spreading(lifts, landings, wirer.additions))) return undefined;

    const additions = [...wirer.additions, ...lookUpOnceAtRoots(context, sites)];
    return { lifts, sites, unused, left: propagation.left, additions, tests: following.edits(unused) };
  }

  private shapeConstructors(lifts: readonly Lift[], liftOf: LiftOf, wirer: Wirer): Faults {
    const faults: Faults = new Map();
    for (const lift of lifts.toSorted(parentsFirst)) {
      const { cls } = lift.carrier;
      const shape = new ConstructorShape(this.survey, this.obstacles, lift, liftOf);
      const storageFault = shape.decideStorage();
      if (!lift.keepsSignature) wirer.wireByName(lift);
      const fault = storageFault ?? shape.decideNames(this.namesThatParentsMayTake(cls));
      if (fault) faults.set(cls, fault);
    }
    return faults;
  }

  private unwired({ failed }: Wirer): Faults {
    const placeOf = (cls: ClassInfo): ts.Node =>
      this.survey.building.of(cls).container?.registrations[0]?.node ?? cls.node;
    return new Map([...failed].map((cls) => [cls, because('no-wiring', placeOf(cls), cls.name)]));
  }
}

function makesLookup({ callee, sources }: Site): boolean {
  return sources.some(({ kind }, index) => kind === 'written' && callee.needs[index].mode === 'plain');
}

function parentsFirst({ carrier: a }: Lift, { carrier: b }: Lift): number {
  return lineageOf(a.cls).length - lineageOf(b.cls).length || inSourceOrder(a.cls.node, b.cls.node);
}
