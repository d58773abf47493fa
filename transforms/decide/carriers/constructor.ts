// A class's constructor, which takes what its instance members need.
import { ts } from '../../compiler';
import { familyOf, superCallsTo, type ClassInfo } from '../../survey/symbols/classes';
import { isFunctionValue, type Invocation } from '../../syntax/nodes';
import { alwaysRunsIn, memberOf, runsEveryTimeIn, scopeOf } from '../../syntax/scopes';
import { firstOf, lazy } from '../../util/collections';
import type { Context } from '../context';
import type { ClassCarrier, Demand } from '../model';
import { because, type LeftCode, type Reason } from '../reasons';
import { misreadsDefaults, wiringOf } from '../wiring/style';

export class ConstructorCarrier implements ClassCarrier {
  readonly kind = 'constructor';
  readonly owner: ClassInfo;
  readonly unit: ClassInfo;
  readonly keepsSignature: boolean;

  /** Why the constructor must not change at all, because of this class or of a subclass that would change with it. */
  readonly frozenBy = lazy((): Reason<LeftCode> | undefined => {
    const affected = familyOf(this.cls).filter((it) => it === this.cls || !this.keepsSignature || !it.ctor);
    return firstOf(affected, (it) => (it === this.cls || this.takesOnNeeds(it) ? this.obstacleIn(it) : undefined));
  });

  constructor(
    private readonly context: Context,
    readonly cls: ClassInfo,
    private readonly carrierOf: (cls: ClassInfo) => ConstructorCarrier,
  ) {
    this.owner = cls;
    this.unit = cls;
    this.keepsSignature =
      context.restrictions.keepSignature.has(cls) || (context.options.keepSignatures && !this.hasNoCallers());
  }

  calls(): readonly Invocation[] {
    if (this.keepsSignature || this.frozenBy()) return [];
    const superCalls = superCallsTo(this.cls);
    return [...this.context.survey.building.of(this.cls).news, ...superCalls];
  }

  parent(): ConstructorCarrier | undefined {
    const parent = this.cls.parent && this.carrierOf(this.cls.parent);
    return parent?.keepsSignature ? undefined : parent;
  }

  heirs(): ConstructorCarrier[] {
    return this.keepsSignature || this.frozenBy()
      ? []
      : this.cls.children.filter((it) => this.takesOnNeeds(it)).map(this.carrierOf);
  }

  private takesOnNeeds(heir: ClassInfo): boolean {
    return !this.context.survey.building.suppliesParent(heir);
  }

  obstacleTo(demand: Demand): Reason<LeftCode> | undefined {
    const { restrictions, obstacles } = this.context;
    const obstacle = this.frozenBy() ?? restrictions.left.get(this.cls);
    if (obstacle) return obstacle;
    if ((demand.adopts ?? demand.fallback?.parameter) && this.keepsSignature)
      return because('needs-other-files', demand.node, this.cls.name);
    return obstacles.toDemand(this.cls, demand);
  }

  alwaysRuns(node: ts.Node): boolean {
    const member = scopeOf(node);
    if (member !== memberOf(node)) return false;
    if (ts.isConstructorDeclaration(member)) return runsEveryTimeIn(node, member);
    const initializer = ts.isPropertyDeclaration(member) ? member.initializer : undefined;
    return initializer !== undefined && !isFunctionValue(initializer) && alwaysRunsIn(node, member);
  }

  /** Where only the container builds a class, the full lift changes no caller. */
  private hasNoCallers(): boolean {
    const { survey } = this.context;
    const { news, container, publishedBy } = survey.building.of(this.cls);
    const isOnlyContainers = container !== undefined && news.length === 0 && this.cls.children.length === 0;
    return isOnlyContainers && misreadsDefaults(survey, this.cls) && !publishedBy;
  }

  private obstacleIn(member: ClassInfo): Reason<LeftCode> | undefined {
    const { survey, obstacles, restrictions } = this.context;
    const obstacle = restrictions.frozen.get(member) ?? obstacles.toConstructor(member, this.keepsSignature);
    const { container } = survey.building.of(member);
    if (obstacle || !container) return obstacle;
    if (this.keepsSignature)
      return misreadsDefaults(survey, member)
        ? because('container-misreads-default', member.node, member.name)
        : undefined;
    if (wiringOf(survey, member)) return undefined;
    return because('no-wiring', container.registrations[0]?.node ?? member.node, member.name);
  }
}
