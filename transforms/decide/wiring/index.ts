import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { decoratorsOf } from '../../syntax/nodes';
import { familyOf, lineageOf, type ClassInfo } from '../../survey/symbols/classes';
import { groupBy } from '../../util/collections';
import type { Addition, Lift, Restrictions } from '../model';
import type { Requests } from '../requests';
import type { LiftOf } from '../shape/constructors';
import { Builders } from './builders';
import { FactoryRegistrations } from './factories';
import { FactoryKeys, type FactoryKey } from './factory-keys';
import { Placer } from './placer';
import { ProvidedFactories } from './provider-lists';
import { fillSeam } from './seams';
import { wiringOf } from './style';

/** Tells the containers, and the seams, about the new parameters. */
export class Wirer {
  /** Classes that can't be wired after all. */
  readonly failed = new Set<ClassInfo>();
  readonly failedSeams = new Set<ClassInfo>();
  private readonly own: Addition[] = [];
  private readonly placer: Placer;
  private readonly keys: FactoryKeys;
  private readonly factories: FactoryRegistrations;
  private readonly provided: ProvidedFactories;
  private readonly keysByName = new Map<string, FactoryKey>();

  constructor(
    private readonly survey: Survey,
    requests: Requests,
    private readonly restrictions: Restrictions,
    private readonly liftOf: LiftOf,
  ) {
    this.placer = new Placer(survey, restrictions);
    this.keys = new FactoryKeys(survey);
    this.factories = new FactoryRegistrations(survey, requests, this.placer, this.keys);
    this.provided = new ProvidedFactories(survey, this.keys);
  }

  get additions(): Addition[] {
    return [
      ...this.keys.additions,
      ...this.factories.additions,
      ...this.provided.additions,
      ...this.own,
      ...this.placer.file.additions,
    ];
  }

  /** Containers that go by name fix the parameters' names, so this comes before naming. Parents come first. */
  wireByName(lift: Lift): void {
    const { survey } = this;
    const { cls } = lift.carrier;
    const inherited = this.liftOf(cls.parent)?.needs;
    const users = [cls, ...heirsSharingConstructor(cls)].filter((it) => wiringOf(survey, it) === 'names');
    for (const need of lift.needs) {
      const parents = inherited?.[need.passedUp[0]]?.nameInContainer;
      if (users.length === 0 || need.mode === 'plain') {
        need.nameInContainer = parents ?? (need.mode === 'plain' ? need.request.lookup.token?.text : undefined);
        continue;
      }
      const key = this.factories.keyFor(
        need,
        cls,
        users,
        survey.building.of(users[0]).container!,
        this.keysByName.get(parents ?? ''),
      );
      if (key) this.keysByName.set(key.name, key);
      else this.failed.add(cls);
      need.nameInContainer = key?.name;
    }
  }

  wireOthers(lifts: readonly Lift[], unused: ReadonlyMap<ts.Node, unknown>): void {
    const { survey } = this;
    const built = lifts.filter(
      ({ carrier, needs, keepsSignature }) =>
        carrier.kind === 'constructor' &&
        needs.length > 0 &&
        !keepsSignature &&
        survey.building.of(carrier.cls).container,
    );
    const decorated = built.map(({ carrier }) => carrier.cls).filter((cls) => wiringOf(survey, cls) === 'decorators');
    for (const [owner, classes] of groupBy(decorated, (cls) =>
      lineageOf(cls).find((it) => it.ctor ?? this.liftOf(it)?.writesConstructor)!,
    ))
      this.decorate(this.liftOf(owner)!, classes, unused);

    for (const lift of built.filter(({ carrier }) => wiringOf(survey, carrier.cls) === 'builder')) {
      const additions = new Builders(
        survey,
        this.placer,
        lift,
        survey.building.of(lift.carrier.cls).container!,
        unused,
      ).additions();
      if (additions) this.own.push(...additions);
      else this.failed.add(lift.carrier.cls);
    }
    for (const lift of lifts.filter(({ carrier }) => carrier.kind === 'seam')) {
      const addition = fillSeam(survey, this.placer, this.restrictions, lift);
      if (addition) this.own.push(addition);
      else this.failedSeams.add(lift.carrier.cls);
    }
  }

  /** A container that reads a parent's parameters wants a token on each, though it never builds that parent. */
  private decorateParents(heir: Lift): void {
    const lift = this.liftOf(heir.carrier.cls.parent);
    if (!lift || lift.decoratedFor || lift.keepsSignature) return;
    lift.decoratedFor = heir.decoratedFor;
    lift.needs.forEach((need, index) => {
      need.injection = heir.needs.find(({ passedUp }) => passedUp.includes(index))?.injection;
    });
    this.decorateParents(lift);
  }

  private decorate(lift: Lift, classes: readonly ClassInfo[], unused: ReadonlyMap<ts.Node, unknown>): void {
    const { cls } = lift.carrier;
    const build = this.survey.building.of(classes[0]).container!;
    const source = build.locator.library!.adapter.providers ? this.provided : this.factories;
    lift.decoratedFor = build.locator;
    // A type alone is enough only where the project shows that its types are read.
    const goesByTypes =
      this.survey.project.toolchainOf(cls.node).readsTypes ||
      (cls.ctor?.parameters.some((it) => decoratorsOf(it).length === 0) ?? false);
    if (!ts.isClassDeclaration(cls.node) || /jsx?$/.test(cls.file.fileName)) this.failed.add(cls);
    for (const need of lift.needs) {
      const key = need.mode === 'factory' ? source.keyFor(need, cls, classes, build) : undefined;
      need.injection =
        need.mode === 'plain'
          ? need.request.injection && {
              ...need.request.injection,
              isOwnType: need.request.injection.isOwnType && goesByTypes,
            }
          : key && { token: key.code, kind: 'one', isClass: false, isOwnType: false };
      if (!need.injection) this.failed.add(cls);
    }
    const { adapter } = build.locator.library!;
    const readsParents = (it: ClassInfo): boolean =>
      Boolean(adapter.inheritsTokens?.(this.survey.building.decoratorsOf(it.node).map(({ name }) => name))) &&
      !adapter.inheritsTokens!([]);
    if (classes.some(readsParents)) this.decorateParents(lift);
    const addsTokens = lift.needs.some(({ injection }) => injection && adapter.decorate?.(injection)?.length);
    const goesByType = ({ ctor }: ClassInfo): boolean =>
      ctor?.parameters.some(
        (it, index) =>
          index >= (cls.ctor?.parameters.length ?? 1) - 1 && decoratorsOf(it).length === 0 && !unused.has(it),
      ) ?? false;
    if (adapter.parentTokensWin === 'over-types' && addsTokens && familyOf(cls).slice(1).some(goesByType))
      this.failed.add(cls);
  }
}

function heirsSharingConstructor(cls: ClassInfo): ClassInfo[] {
  return cls.children.filter(({ ctor }) => !ctor).flatMap((child) => [child, ...heirsSharingConstructor(child)]);
}
