import type { ts } from '../compiler';
import { nameOf } from '../syntax/nodes';
import { guardOf, memberOf } from '../syntax/scopes';
import { familyOf } from '../survey/symbols/classes';
import { parameterHolding } from './held';
import type { Carrier, Demand, Need, Request } from './model';
import { passedArgument, type Context } from './propagation';
import { because, type FactoryCode, type Reason } from './reasons';
import { labelOf } from './requests';
import { asInheritedBy } from './requests/generics';
import { isSameAsInjected, reasonForFactory } from './rules';
import { isSingle } from './rules/lifetime';
import type { Question } from './rules/rule';
import { functionByNature } from './rules/shape';
import { namesOtherThanLookups } from './shape/names';
import { wiringOf } from './wiring/style';

interface Timed {
  demand: Demand;
  runsAtStart: boolean;
}

/** Chooses a plain parameter or a factory for each demand of one carrier, and merges those that one parameter can serve. */
export class NeedsOfCarrier {
  readonly all: Need[] = [];
  readonly held = new Map<ts.ParameterDeclaration, Need>();
  private readonly shared = new Map<string, Need>();
  private readonly lifted = new Set<ts.Node>();
  private readonly built: Question['built'];
  private readonly namesTaken: Set<string>;
  private earlierEffect: ts.Node | undefined;

  constructor(
    private readonly context: Context,
    private readonly carrier: Carrier,
    keepsSignature: boolean,
  ) {
    const { survey } = context;
    const family = carrier.kind === 'constructor' && !keepsSignature ? familyOf(carrier.cls) : [];
    this.built = family.flatMap((cls) =>
      [survey.building.of(cls).container ?? []].flat().map((build) => ({ cls, build, wiring: wiringOf(survey, cls) })),
    );
    const byName = this.built.filter(({ wiring }) => wiring === 'names');
    const injected = byName
      .flatMap(({ cls }) => survey.building.injectedInto.get(cls) ?? [])
      .flatMap(({ token }) => token?.text ?? []);
    this.namesTaken = new Set([
      ...injected,
      ...byName
        .filter(({ build }) => build.parameters === 'list')
        .flatMap(({ cls }) => [...namesOtherThanLookups(survey, cls)]),
    ]);
  }

  /** Returns the `super` argument that stands for a container, if it can't be passed on. */
  collect(inherited: readonly Need[], demands: readonly Timed[]): ts.Node | undefined {
    const { superCall, ctor } = this.carrier.cls;
    // Parameters are evaluated in order, so they follow the order in which the lookups ran.
    const stage = ({ demand: { node, adopts, wants }, runsAtStart }: Timed): number =>
      adopts
        ? 0
        : wants === 'function' || (guardOf(node) && memberOf(node) !== ctor)
          ? 5
          : !runsAtStart
            ? 4
            : memberOf(node) !== ctor
              ? 2
              : superCall && node.end <= superCall.end
                ? 1
                : 3;
    const ordered = demands.toSorted((a, b) => stage(a) - stage(b) || a.demand.node.end - b.demand.node.end);
    for (const timed of ordered.filter((it) => stage(it) < 2)) this.add(timed);

    for (const [index, need] of inherited.entries()) {
      if (superCall && passedArgument(superCall, need)) continue;
      const typed = asInheritedBy(this.context.survey, this.carrier.cls, need.request);
      const request = superCall ? this.context.requests.at(typed, superCall, this.carrier.cls) : typed;
      if (!request) return superCall;
      const own = this.needFor(request, need.mode, need.reason, need.isShareable, superCall ? undefined : need.adopts);
      own.passedUp.push(index);
      if (need.mode === 'plain') this.notePlain(request);
    }
    for (const timed of ordered.filter((it) => stage(it) >= 2)) this.add(timed);
    return undefined;
  }

  private add({ demand, runsAtStart }: Timed): void {
    const { survey, cycles } = this.context;
    const { request, wants, adopts, node } = demand;
    const { lookup } = request;
    const byNature = functionByNature(demand);
    const isFunction = this.carrier.kind === 'seam' || (wants === 'function' && !adopts);
    if (!byNature && this.addToHeld(demand)) return;
    // A service that this class holds for good is not passed in a second time as a factory.
    const held =
      (isFunction || guardOf(node)) && !byNature
        ? this.shared.get(`plain ${this.context.requests.identityOf(request)}`)
        : undefined;
    if (held && !reasonForFactory({ ...this.questionOf(demand, false), isHeld: true }))
      return void held.demands.push(demand);
    const question = byNature || isFunction ? undefined : this.questionOf(demand, runsAtStart && wants === 'value');
    const reason =
      byNature ??
      (question && reasonForFactory(question)) ??
      (wants === 'function' && adopts ? because('unknown-registration', node, labelOf(lookup)) : undefined);
    const mode = reason || isFunction ? 'factory' : 'plain';
    // A default that is the lookup stays a value; where no container could supply it, it is a demand like any other.
    const keepsParameter = adopts && (mode === 'plain' || wants === 'function');
    const isShareable =
      !keepsParameter &&
      (mode === 'factory' || !runsAtStart || (isSingle(question!) && !lookup.extraWork && lookup.kind !== 'all'));

    const need = this.needFor(request, mode, reason, isShareable, keepsParameter ? adopts : undefined);
    need.demands.push(demand);
    need.reason ??= reason;
    if (mode === 'plain') {
      this.notePlain(request);
      if (this.carrier.kind === 'constructor') cycles.add(this.carrier.cls, lookup.token!);
    } else if (runsAtStart && wants === 'value' && (!lookup.token || survey.graph.supplyOf(lookup.token).effect)) {
      this.earlierEffect ??= node;
    }
  }

  /** Serves a demand from a parameter that the container already fills with the very same object. */
  private addToHeld(demand: Demand): boolean {
    const isInjected = this.built.length > 0 && this.built.every(({ wiring }) => wiring === 'decorators');
    const parameter = isInjected && parameterHolding(this.context.survey, this.carrier, demand);
    if (!parameter || !isSameAsInjected({ ...this.questionOf(demand, false), isHeld: true })) return false;
    const name = nameOf(parameter)!;
    const need = this.held.get(parameter) ?? { ...emptyNeed(demand.request, 'plain'), name, field: name };
    this.held.set(parameter, need);
    need.demands.push(demand);
    return true;
  }

  private notePlain({ lookup }: Request): void {
    this.lifted.add(lookup.node);
    if (lookup.token?.text !== undefined) this.namesTaken.add(lookup.token.text);
  }

  private needFor(
    request: Request,
    mode: Need['mode'],
    reason: Reason<FactoryCode> | undefined,
    isShareable: boolean,
    adopts: Need['adopts'],
  ): Need {
    const id = `${mode} ${this.context.requests.identityOf(request)}`;
    const existing = isShareable ? this.shared.get(id) : undefined;
    if (existing) {
      existing.request = { ...existing.request, via: [...new Set([...existing.request.via, ...request.via])] };
      return existing;
    }
    const need: Need = { ...emptyNeed(request, mode), reason, isShareable, adopts, name: nameOf(adopts) ?? '' };
    this.all.push(need);
    if (isShareable) this.shared.set(id, need);
    return need;
  }

  private questionOf(demand: Demand, runsAtStart: boolean): Question {
    const { survey, options, cycles, requests } = this.context;
    const { lookup } = demand.request;
    const token = lookup.token!;
    const { carrier, built, lifted, earlierEffect } = this;
    const isTakenByItself =
      this.shared.has(`plain ${requests.identityOf(demand.request)}`) ||
      (demand.adopts && nameOf(demand.adopts) === token.text);
    const namesTaken =
      isTakenByItself &&
      (!runsAtStart || demand.adopts || isSingle({ survey, token, supply: survey.graph.supplyOf(token) }))
        ? new Set<string>()
        : this.namesTaken;
    return {
      survey,
      options,
      carrier,
      demand,
      lookup,
      token,
      label: token.label,
      supply: survey.graph.supplyOf(token),
      runsAtStart,
      built,
      lifted,
      earlierEffect,
      namesTaken,
      cycles,
    };
  }
}

function emptyNeed(request: Request, mode: Need['mode']): Need {
  return { request, mode, demands: [], isShareable: true, passedUp: [], inlined: [], name: '' };
}
