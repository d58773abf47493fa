// Lets a constructor's parameters take the place of their fallbacks, and serve other demands for the same service.
import type { ts } from '../../compiler';
import { isOrdinary, type Lookup } from '../../survey/locators/facts';
import type { ClassInfo } from '../../survey/symbols/classes';
import { isParameterProperty } from '../../syntax/nodes';
import { scopeOf } from '../../syntax/scopes';
import type { Context } from '../context';
import { adoptionsIn, handedToParent, type Adoption } from '../fallbacks/adoption';
import type { Carrier, Demand, Need, Request } from '../model';
import { asInheritedBy } from '../requests/generics';
import { serviceTypeOf } from '../requests/service-type';
import { reasonForFactory } from '../rules';
import { readsItOnceStored } from './held';
import { newNeed, type NeedList } from './list';
import type { Questions } from './questions';

export class AdoptedParameters {
  private readonly needs = new Map<Adoption, Need>();

  constructor(
    private readonly context: Context,
    private readonly carrier: Carrier,
    private readonly cls: ClassInfo,
    private readonly list: NeedList,
    private readonly questions: Questions,
  ) {}

  /** Returns the demands that are left to meet. */
  adopt(inherited: readonly Need[], demands: readonly Demand[]): readonly Demand[] {
    if (this.carrier.keepsSignature) return demands;
    const { survey } = this.context;
    const handedOn = handedToParent(survey, this.cls, inherited);
    for (const adoption of adoptionsIn(survey, this.cls, demands, inherited)) {
      const { parameter, absence, isUnchanged } = adoption;
      const parents = handedOn.find((it) => it.parameter === parameter)?.need;
      const request = adoption.demands.at(0)?.request ?? (parents && this.asOwn(parents.request));
      if (!request || !adoption.demands.every((demand) => this.mayMoveToCallers(demand, adoption))) continue;
      const need =
        isUnchanged && inherited.length === 0
          ? this.list.heldIn(parameter, request)
          : this.list.add(newNeed(request, 'plain', { adopts: parameter, isShareable: false }));
      need.absence = absence;
      need.demands.push(...adoption.demands.map((demand) => ({ ...demand, adopts: parameter })));
      this.needs.set(adoption, need);
      for (const demand of adoption.demands) this.questions.notePlain(demand.request, adoption.holdsTheService);
    }
    const met = new Set([...this.needs.keys()].flatMap((adoption) => adoption.demands));
    return demands.filter((demand) => !met.has(demand));
  }

  /** The need of the parameter that `super(...)` already passes for one of the parent's. */
  handedOnFor(inherited: Need): Need | undefined {
    const parameter = handedToParent(this.context.survey, this.cls, [inherited]).at(0)?.parameter;
    return [...this.needs].find(([adoption]) => adoption.parameter === parameter)?.[1];
  }

  /** The need of the parameter that always holds what this request asks for. */
  holding(request: Request): Need | undefined {
    const adoption = this.adoptionHolding(request);
    return adoption && this.needs.get(adoption);
  }

  /** The same parameter, if the code at this demand can read it. */
  readableAt({ request, node, adopts }: Demand): ts.ParameterDeclaration | undefined {
    const parameter = adopts ? undefined : this.adoptionHolding(request)?.parameter;
    if (!parameter || scopeOf(node) === this.cls.ctor) return parameter;
    const isStored = isParameterProperty(parameter) && readsItOnceStored(this.context.survey, this.cls, node);
    return isStored ? parameter : undefined;
  }

  /** A parent's request, with what `super(...)` passes as its container. */
  private asOwn(request: Request): Request | undefined {
    const { survey, requests } = this.context;
    const { superCall } = this.cls;
    return superCall && requests.at(asInheritedBy(survey, this.cls, request), superCall, this.cls);
  }

  private adoptionHolding({ lookup, runtimeArguments }: Request): Adoption | undefined {
    if (!isOrdinary(lookup) || runtimeArguments.length > 0) return undefined;
    const isSame = ([{ token, holdsTheService }, { request }]: [Adoption, Need]): boolean =>
      holdsTheService && token === lookup.token && request.lookup.container.id === lookup.container.id;
    const adoption = [...this.needs].find(isSame)?.[0];
    return adoption && this.hasTypeFor(adoption.parameter, lookup) ? adoption : undefined;
  }

  /** A parameter may be declared with a wider type than other code asks for. */
  private hasTypeFor({ type }: ts.ParameterDeclaration, lookup: Lookup): boolean {
    const { survey } = this.context;
    const { checker } = survey.project;
    if (!type) return true;
    const declared = checker.getNonNullableType(checker.getTypeFromTypeNode(type));
    return checker.isTypeAssignableTo(declared, serviceTypeOf(survey, lookup));
  }

  /** A fallback that no call leaves to run is dead code. Any other moves to just before the call. */
  private mayMoveToCallers(demand: Demand, { omittedBy, parameter, token }: Adoption): boolean {
    if (omittedBy.length === 0) return true;
    const { survey, restrictions } = this.context;
    const runsAtStart = this.carrier.alwaysRuns(demand.fallback?.whole ?? demand.node);
    const isOnlyInTests = omittedBy.every((call) => survey.project.inTest(call));
    const asked = isOnlyInTests && runsAtStart ? { ...demand, adopts: parameter } : demand;
    // A container that builds the class passes the service already, so it has no say.
    const question = { ...this.questions.about(asked, token, runsAtStart), built: [] };
    return !restrictions.factories.has(this.carrier.owner) && !reasonForFactory(question);
  }
}
