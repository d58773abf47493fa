// Gives each carrier its needs, and passes them up through everything that calls it.
import { ts } from '../compiler';
import type { Lookup } from '../survey/locators/facts';
import { isStatic, isSuper, type Invocation } from '../syntax/nodes';
import { memberOf } from '../syntax/scopes';
import { memo, pushTo } from '../util/collections';
import { components } from '../util/graphs';
import { Carriers, type Destination } from './carriers';
import type { Context } from './context';
import { doubtfulArgument, givenArgument, passedArgument } from './given-arguments';
import {
  servingNeeds,
  type AnyLift,
  type Carrier,
  type Demand,
  type Need,
  type Owner,
  type Site,
  type Source,
} from './model';
import { needsOf } from './needs';
import { reasonOf } from './needs/list';
import { because, type LeftCode, type Reason } from './reasons';
import { isReason } from './requests';

// Needs settle in a few rounds even in a cycle of classes that build each other.
const MAX_ROUNDS = 50;

export class Propagation {
  readonly left = new Map<Lookup, Reason<LeftCode>>();
  /** What turned out not to be liftable. The caller restricts it and starts again. */
  readonly failed = new Map<Owner, Reason<LeftCode>>();
  private readonly carriers: Carriers;
  private readonly lifts = new Map<Carrier, AnyLift>();
  /** For each carrier, the lookups inside it. */
  private readonly ownDemands = new Map<Carrier, Demand[]>();
  /** For each carrier, the calls inside it of other carriers. */
  private readonly callsIn = new Map<Carrier, { call: Invocation; callee: Carrier }[]>();

  constructor(private readonly context: Context) {
    this.carriers = new Carriers(context);
  }

  run(): { lifts: AnyLift[]; sites: Site[] } {
    this.collectOwnDemands();
    const dependentsOf = memo((carrier: Carrier) => this.dependentsOf(carrier));
    for (const component of components([...this.ownDemands.keys()], dependentsOf).reverse()) this.settle(component);
    const needing = [...this.lifts.values()].filter(servesLookups);
    const lifts = [...needing, ...this.holdingContainerFor(needing)];
    return { lifts, sites: lifts.flatMap((lift) => lift.carrier.calls().map((call) => this.siteOf(call, lift))) };
  }

  private collectOwnDemands(): void {
    const { requests, options } = this.context;
    const functions = options.functions ? requests.functions : [];
    const owners = [
      ...requests.classes,
      ...functions.filter(({ node }) => this.carriers.around(node.body ?? node).length > 0),
    ];
    const selected = owners.filter(({ file }) => options.isSelected(file));
    for (const { lookups, result } of selected.flatMap(requests.of)) {
      const leave = (reason: Reason<LeftCode>): void => lookups.forEach((lookup) => this.left.set(lookup, reason));
      if (isReason(result)) {
        leave(this.carriers.reasonToStay(lookups[0].node, result));
        continue;
      }
      const destination = this.carriers.destinationOf(result);
      if (isReason(destination)) leave(destination);
      else pushTo(this.ownDemands, destination, result);
    }
  }

  /** The carriers that may have to take on this one's needs. */
  private dependentsOf(callee: Carrier): Carrier[] {
    const calls = callee.calls().filter((call) => !isSuper(call.expression));
    const callers = calls.flatMap((call) => {
      const carriers = this.carriers.around(call);
      for (const carrier of carriers) pushTo(this.callsIn, carrier, { call, callee });
      return carriers;
    });
    return [...(callee.heirs?.() ?? []), ...callers];
  }

  /** Works out the needs of carriers that call each other, or of a single one. */
  private settle(component: readonly Carrier[]): void {
    const [first] = component;
    const isCycle = component.length > 1 || this.callsIn.get(first)?.some(({ callee }) => callee === first);
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const changed = component.filter((carrier) => this.update(carrier));
      if (!isCycle || changed.length === 0) return;
    }
    for (const { owner } of component) this.failed.set(owner, because('unusual-call', owner.node, owner.name));
  }

  /** Works a carrier's needs out again, and says whether they changed. */
  private update(carrier: Carrier): boolean {
    const { owner } = carrier;
    const demands = [...(this.ownDemands.get(carrier) ?? []), ...this.passedOnDemands(carrier)];
    const { list, fault } = needsOf(this.context, carrier, this.needsSoFar(carrier.parent?.()), demands);
    if (fault) this.failed.set(owner, fault);

    const before = this.needsSoFar(carrier);
    this.lifts.set(carrier, { ...unshapedLift(carrier), needs: list.all, held: [...list.held.values()] });
    return this.signatureOf(before) !== this.signatureOf(list.all);
  }

  private needsSoFar(carrier: Carrier | undefined): readonly Need[] {
    return (carrier && this.lifts.get(carrier)?.needs) ?? [];
  }

  private signatureOf(needs: readonly Need[]): string {
    return needs.map(({ mode, request }) => `${mode} ${this.context.requests.identityOf(request)}`).join('\n');
  }

  /** What a carrier must take in order to make the calls inside it. */
  private passedOnDemands(carrier: Carrier): Demand[] {
    return (this.callsIn.get(carrier) ?? []).flatMap(({ call, callee }) =>
      this.needsSoFar(callee).flatMap((need, index) => {
        if (passedArgument(this.context.survey, call, need)) return [];
        const { demand, destination } = this.derive(call, need, index);
        return demand && destination === carrier ? [demand] : [];
      }),
    );
  }

  /** The demand that a call makes for one need of what it calls, and where that goes. */
  private derive(call: Invocation, need: Need, serves: number): { demand?: Demand; destination: Destination } {
    const { requests, survey } = this.context;
    const request = requests.at(need.request, call, survey.bootstrap.consumerAt(call));
    if (!request) {
      const member = memberOf(call);
      return { destination: because(member && isStatic(member) ? 'static-member' : 'local-container', call) };
    }
    const wants = need.mode === 'factory' ? 'function' : 'value';
    const demand: Demand = { node: call, request, wants, lookups: [], serves, reason: reasonOf(need) };
    const given = givenArgument(call, need);
    if (given && need.absence) demand.fallback = { given, absence: need.absence, whole: call, isThroughHelper: false };
    return { demand, destination: this.carriers.destinationOf(demand) };
  }

  /** Parents that only keep the container for their subclasses. They gain nothing, but may lose it. */
  private holdingContainerFor(lifts: readonly AnyLift[]): AnyLift[] {
    const parameters = lifts
      .filter(({ carrier }) => !carrier.keepsSignature && !carrier.takesOnlyFunctions)
      .flatMap((lift) => servingNeeds(lift).flatMap(({ request }) => request.via))
      .filter(ts.isParameter);
    const idle = this.carriers.losing(parameters).filter((carrier) => !servesLookups(this.lifts.get(carrier)));
    return idle.map((carrier) => {
      const lift = unshapedLift(carrier);
      this.lifts.set(carrier, lift);
      return lift;
    });
  }

  private siteOf(call: Invocation, callee: AnyLift): Site {
    const { owner } = callee.carrier;
    const sources = callee.needs.map((need, index): Source => {
      const doubtful = doubtfulArgument(this.context.survey, call, need);
      if (doubtful) this.failed.set(owner, because('unusual-call', doubtful, owner.name));
      const argument = passedArgument(this.context.survey, call, need);
      if (argument) return { kind: 'argument', argument };
      return isSuper(call.expression) ? this.sourceInHeir(call, index) : this.sourceInCaller(call, need, index);
    });
    return { call, callee, sources };
  }

  private sourceInHeir(superCall: Invocation, index: number): Source {
    const heir = this.context.survey.classes.at(memberOf(superCall)?.parent);
    const lift = heir && this.lifts.get(this.carriers.constructorOf(heir));
    const need = lift && servingNeeds(lift).find(({ passedUp }) => passedUp.includes(index));
    return lift && need ? { kind: 'need', lift, need } : { kind: 'written' };
  }

  private sourceInCaller(call: Invocation, need: Need, index: number): Source {
    const caller = this.context.survey.bootstrap.consumerAt(call);
    if (!caller && this.carriers.around(call).length === 0) return { kind: 'written' };
    const { destination } = this.derive(call, need, index);
    if (isReason(destination))
      return { kind: 'written', keptBy: caller && { ...destination, builder: destination.builder ?? caller.name } };

    const lift = this.lifts.get(destination);
    for (const own of lift ? servingNeeds(lift) : []) {
      const demand = own.demands.find(({ node, serves }) => node === call && serves === index);
      if (lift && demand) return { kind: 'need', lift, need: own, demand };
    }
    return { kind: 'written' };
  }
}

function servesLookups(lift: AnyLift | undefined): boolean {
  return lift !== undefined && servingNeeds(lift).length > 0;
}

function unshapedLift(carrier: Carrier): AnyLift {
  return {
    carrier,
    needs: [],
    held: [],
    keepsSignature: carrier.keepsSignature,
    writesConstructor: false,
    takesObject: false,
    usesParameterProperties: false,
    movedFields: new Map(),
    boundInConstructor: [],
    boundWherePassed: [],
  };
}
