// Tells the containers, and the seams, about the new parameters.
import type { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { providerListsOf } from '../../survey/locators/facts';
import { lineageOf, type ClassInfo } from '../../survey/symbols/classes';
import { groupBy, lazy } from '../../util/collections';
import type { Lift, Need, Restrictions } from '../model';
import type { Addition } from './additions';
import type { Requests } from '../requests';
import type { LiftOf } from '../shape/constructors';
import { Blocks, type Entry } from './blocks';
import { Builders } from './builders';
import { decorateParameters } from './decorators';
import { FactoryRegistrations } from './factories';
import { FactoryKeys, type FactoryKey } from './factory-keys';
import { Placer } from './placer';
import { ProvidedFactories } from './provider-lists';
import { SeamFiller } from './seams';
import { takesBuilder, wiringOf } from './style';
import { listTypes } from './type-lists';

export class Wirer {
  /** Classes that can't be wired after all. */
  readonly failed = new Set<ClassInfo>();
  readonly failedSeams = new Set<ClassInfo>();
  private readonly own: Addition[] = [];
  private readonly entries: Entry[] = [];
  private readonly placer: Placer;
  private readonly keys: FactoryKeys;
  private readonly factories: FactoryRegistrations;
  private readonly provided: ProvidedFactories;
  private readonly written = lazy(() => this.write());
  private readonly keysByName = new Map<string, FactoryKey>();

  constructor(
    private readonly survey: Survey,
    requests: Requests,
    restrictions: Restrictions,
    private readonly liftOf: LiftOf,
    /** The calls that the migration gives a lookup as an argument. */
    private readonly nowAsking: readonly ts.Node[] = [],
  ) {
    this.placer = new Placer(survey, restrictions);
    this.keys = new FactoryKeys(survey);
    this.factories = new FactoryRegistrations(survey, requests, restrictions, this.placer, this.keys);
    this.provided = new ProvidedFactories(survey, requests, this.placer, this.keys);
  }

  /** To be read once all is wired. */
  get additions(): Addition[] {
    return this.written();
  }

  private write(): Addition[] {
    const factories = this.factories.write();
    return [
      ...this.keys.additions,
      ...factories.additions,
      ...new Blocks(this.survey, this.nowAsking).arrange([...factories.entries, ...this.entries]),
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
    const build = users.length > 0 ? survey.building.of(users[0]).container : undefined;
    for (const need of lift.needs) {
      const parents = inherited?.[need.passedUp[0]]?.nameInContainer;
      if (!build || need.mode === 'plain') {
        need.nameInContainer = parents ?? (need.mode === 'plain' ? need.request.lookup.token?.text : undefined);
        continue;
      }
      const key = this.factories.keyFor(need, cls, users, build, this.keysByName.get(parents ?? ''));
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
    const constructorOf = (cls: ClassInfo): Lift | undefined =>
      this.liftOf(lineageOf(cls).find((it) => it.ctor ?? this.liftOf(it)?.writesConstructor));
    for (const [lift, classes] of groupBy(decorated, constructorOf)) if (lift) this.decorate(lift, classes, unused);

    for (const lift of built.filter(({ carrier }) => wiringOf(survey, carrier.cls) === 'builder'))
      this.wireWithoutParameterDecorators(lift, unused);
    for (const lift of lifts.filter(({ carrier }) => carrier.kind === 'seam')) {
      const additions = new SeamFiller(survey, this.placer, lift).fill();
      if (additions) this.own.push(...additions);
      else this.failedSeams.add(lift.carrier.cls);
    }
  }

  private decorate(lift: Lift, classes: readonly ClassInfo[], unused: ReadonlyMap<ts.Node, unknown>): void {
    const { survey, liftOf } = this;
    const { cls } = lift.carrier;
    const build = survey.building.of(classes[0]).container;
    if (!build) return;
    const source = providerListsOf(build.locator) ? this.provided : this.factories;
    const keyFor = (need: Need): FactoryKey | undefined => source.keyFor(need, cls, classes, build);
    const additions = decorateParameters({ survey, liftOf, unused, keyFor }, lift, classes, build);
    if (additions) this.own.push(...additions);
    else this.failed.add(cls);
  }

  private wireWithoutParameterDecorators(lift: Lift, unused: ReadonlyMap<ts.Node, unknown>): void {
    const { survey, placer } = this;
    const { cls } = lift.carrier;
    const build = survey.building.of(cls).container;
    // A list names its types as the class is defined, which may be what upset the order of loading.
    const listed = build && placer.mayUseBootstrap(cls) ? listTypes(survey, lift, build, unused) : undefined;
    if (listed) return void this.own.push(...listed);
    const written =
      build && takesBuilder(survey, cls, build) && new Builders(survey, placer, lift, build, unused).write();
    if (!written) return void this.failed.add(cls);
    this.own.push(...written.additions);
    this.entries.push(...written.entries);
  }
}

function heirsSharingConstructor(cls: ClassInfo): ClassInfo[] {
  return cls.children.filter(({ ctor }) => !ctor).flatMap((child) => [child, ...heirsSharingConstructor(child)]);
}
