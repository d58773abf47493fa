// Chooses a plain parameter or a factory for each demand of one carrier, and merges those that one parameter can serve.
import type { ts } from '../../compiler';
import type { Token } from '../../survey/locators/facts';
import type { ClassInfo } from '../../survey/symbols/classes';
import { guardOf } from '../../syntax/scopes';
import type { Context } from '../context';
import { givenArgument, passedArgument } from '../given-arguments';
import type { Carrier, Demand, Need } from '../model';
import { because, type FactoryCode, type LeftCode, type Reason } from '../reasons';
import { labelOf } from '../requests';
import { asInheritedBy } from '../requests/generics';
import { isSameAsInjected, reasonForFactory } from '../rules';
import { isSingle } from '../rules/lifetime';
import { functionByNature } from '../rules/shape';
import { parameterOfFunction } from '../tests/parameter-holding';
import { factsOf } from '../wiring/class-facts';
import { AdoptedParameters } from './adopted';
import { canRead, parameterHolding } from './held';
import { NeedList, newNeed } from './list';
import { inRunningOrder, Stage, type Timed } from './order';
import { Questions } from './questions';

/** `fault` says why a parent's need can't be passed on, if one can't. */
export function needsOf(
  context: Context,
  carrier: Carrier,
  inherited: readonly Need[],
  demands: readonly Demand[],
): { list: NeedList; fault?: Reason<LeftCode> } {
  const first = new NeedsOfCarrier(context, carrier);
  const fault = first.collect(inherited, demands);
  const takenTwice = first.list.takenTwice();
  if (fault || takenTwice.size === 0) return { list: first.list, fault };
  // Later answers rest on earlier ones, so all are asked again.
  const second = new NeedsOfCarrier(context, carrier, takenTwice);
  return { fault: second.collect(inherited, demands), list: second.list };
}

class NeedsOfCarrier {
  readonly list: NeedList;
  /** The class whose constructor the carrier is. */
  private readonly cls: ClassInfo | undefined;
  private readonly questions: Questions;
  private readonly adopted: AdoptedParameters | undefined;

  constructor(
    private readonly context: Context,
    private readonly carrier: Carrier,
    /** The services that need a factory in any case, which then serves all their lookups. */
    private readonly factories: ReadonlyMap<string, Reason<FactoryCode>> = new Map(),
  ) {
    this.cls = carrier.kind === 'constructor' ? carrier.cls : undefined;
    this.list = new NeedList(context.requests);
    this.questions = new Questions(context, carrier, this.cls, this.list);
    this.adopted = this.cls && new AdoptedParameters(context, carrier, this.cls, this.list, this.questions);
  }

  collect(inherited: readonly Need[], demands: readonly Demand[]): Reason<LeftCode> | undefined {
    const ordered = inRunningOrder(this.carrier, this.adopted?.adopt(inherited, demands) ?? demands);
    for (const timed of ordered.filter(({ stage }) => stage <= Stage.BeforeSuper)) this.meet(timed);
    for (const [index, need] of inherited.entries()) {
      const fault = this.cls && this.inherit(this.cls, need, index);
      if (fault) return fault;
    }
    for (const timed of ordered.filter(({ stage }) => stage > Stage.BeforeSuper)) this.meet(timed);
    this.list.putFactoriesLast();
    return undefined;
  }

  private inherit(cls: ClassInfo, need: Need, index: number): Reason<LeftCode> | undefined {
    const { superCall } = cls;
    const { survey, requests } = this.context;
    if (superCall && passedArgument(survey, superCall, need)) return undefined;
    const given = superCall && givenArgument(superCall, need);
    const holding = need.mode === 'plain' ? this.adopted?.holding(need.request) : undefined;
    const existing = given ? this.adopted?.handedOnFor(need) : holding;
    if (existing) return void existing.passedUp.push(index);
    if (given) return because('unusual-call', given, cls.name);

    const typed = asInheritedBy(survey, cls, need.request);
    const request = superCall ? requests.at(typed, superCall, cls) : typed;
    if (!request) return because('local-container', superCall ?? cls.node, cls.name);
    const injected =
      superCall && this.injectedForParent(cls, { node: superCall, request, wants: 'value', lookups: [] });
    if (injected) return void this.list.heldIn(injected, request).passedUp.push(index);

    // A subclass with no constructor has its parent's parameters, the adopted ones too.
    const { mode, reason, isShareable, adopts, absence } = need;
    const own = this.list.add(newNeed(request, mode, { reason, isShareable, ...(!superCall && { adopts, absence }) }));
    own.passedUp.push(index);
    if (mode === 'plain') this.questions.notePlain(request, !own.adopts);
    return undefined;
  }

  /** The class's own injected parameter, where it can be handed to `super` for a parent's need. */
  private injectedForParent(cls: ClassInfo, demand: Demand): ts.ParameterDeclaration | undefined {
    const { survey } = this.context;
    const { token } = demand.request.lookup;
    const parameter = this.injectedAt(demand);
    if (!parameter || !token || functionByNature(demand)) return undefined;
    // Such a container reads the parent's tokens, which are written along with a subclass's new ones.
    const injector = survey.building.of(cls).container?.locator.library?.adapter.injector;
    if (injector?.inheritance(factsOf(survey, cls)).checksParents) return undefined;
    return isSameAsInjected({ ...this.questions.about(demand, token, false), isHeld: true }) ? parameter : undefined;
  }

  private injectedAt({ request, node, adopts }: Demand): ts.ParameterDeclaration | undefined {
    const { survey, restrictions } = this.context;
    const { cls, questions } = this;
    const isDecorated = questions.built.length > 0 && questions.built.every(({ wiring }) => wiring === 'decorators');
    const parameter = cls && isDecorated && !adopts && parameterHolding(survey, restrictions, cls, request);
    return parameter && canRead(survey, cls, parameter, node) ? parameter : undefined;
  }

  private meet(timed: Timed): void {
    const { demand } = timed;
    const { token } = demand.request.lookup;
    const byNature = functionByNature(demand);
    const existing = token && !byNature && !demand.fallback?.isThroughHelper && this.holding(timed, token);
    if (existing) existing.demands.push(demand);
    else this.addParameter(timed, byNature ?? (token && this.reasonForFactory(timed, token)));
  }

  /** A parameter that holds the very same object already. One service is not passed in twice. */
  private holding({ demand, runsAtStart }: Timed, token: Token): Need | undefined {
    const { survey } = this.context;
    const question = { ...this.questions.about(demand, token, false), isHeld: true };
    const mayChange = runsAtStart && survey.events().changesAny(this.carrier.unit);
    const parameter =
      this.adopted?.readableAt(demand) ??
      this.injectedAt(demand) ??
      parameterOfFunction(this.context, this.carrier, demand);
    if (parameter && !mayChange && isSameAsInjected(question)) return this.list.heldIn(parameter, demand.request);

    const plain = this.list.plainFor(demand.request);
    if (!plain || demand.adopts) return undefined;
    if (!mayChange && !demand.request.lookup.extraWork && isSameAsInjected(question)) return plain;
    const wouldBeFactory = this.isFunction(demand) || guardOf(demand.node) !== undefined;
    return wouldBeFactory && !reasonForFactory(question) ? plain : undefined;
  }

  private isFunction({ wants, adopts }: Demand): boolean {
    return this.carrier.takesOnlyFunctions || (wants === 'function' && !adopts);
  }

  private reasonForFactory({ demand, runsAtStart }: Timed, token: Token): Reason<FactoryCode> | undefined {
    const { node, wants, fallback, request } = demand;
    if (this.isFunction(demand)) return undefined;
    const objection = reasonForFactory(this.questions.about(demand, token, runsAtStart && wants === 'value'));
    if (objection) return objection;
    // A helper that is not adopted still chooses at run time, so its lookup must wait for that.
    if (fallback?.isThroughHelper) return because('wrapper-does-work', node);
    if (wants === 'function') return because('unknown-registration', node, labelOf(request.lookup));
    const { restrictions, requests } = this.context;
    const shared = demand.adopts ? undefined : this.factories.get(requests.identityOf(request));
    return shared ?? restrictions.factories.get(this.carrier.owner);
  }

  private addParameter({ demand, runsAtStart }: Timed, reason: Reason<FactoryCode> | undefined): void {
    const { request, wants } = demand;
    const mode = reason || this.isFunction(demand) ? 'factory' : 'plain';
    // A default that is the lookup stays a value; where no container could supply it, it is a demand like any other.
    const adopts = mode === 'plain' || wants === 'function' ? demand.adopts : undefined;
    const isShareable = !adopts && (mode === 'factory' || !runsAtStart || this.givesOneObject(demand));
    this.list.add(newNeed(request, mode, { reason, isShareable, adopts })).demands.push(demand);

    if (mode === 'factory') {
      if (runsAtStart && wants === 'value') this.questions.noteStaying(demand);
      return;
    }
    this.questions.notePlain(request, !adopts);
    if (runsAtStart) this.questions.noteAtStart(demand);
    if (this.cls && request.lookup.token) this.context.cycles.add(this.cls, request.lookup.token);
  }

  private givesOneObject({ request: { lookup } }: Demand): boolean {
    const { survey } = this.context;
    const { token, extraWork, kind } = lookup;
    if (!token || extraWork || kind === 'all') return false;
    return isSingle(survey, token);
  }
}
