// Where the instances of a class go: from each `new`, lookup and `this`, through everything that holds them.
import { ts } from '../../compiler';
import { declaredRange } from '../../project/packages';
import { isJavaScript, isStatic, isThis, nameOf, stringOf, wrapped } from '../../syntax/nodes';
import { isInType, usesOfThis } from '../../syntax/scopes';
import { firstOf, groupBy, lazy, memo } from '../../util/collections';
import { reachableFrom } from '../../util/graphs';
import { valuesRead } from '../behaviour/field-readers';
import type { Building } from '../building';
import { mixedInto } from '../building/mixins';
import { isUnwritten } from '../entries/entry';
import type { Locators } from '../locators';
import type { Token } from '../locators/facts';
import type { Symbols } from '../symbols';
import { familyOf, foreignBaseOf, kinOf, lineageOf, type ClassInfo } from '../symbols/classes';
import { typeAt } from '../symbols/types';
import { InstanceStep, isPlainMemberRead, type Landmarks, type Outcome, type Spot } from './instance-step';
import { findReflection } from './reflection';
import { serviceTest } from './services';
import { REACTIVE_PACKAGES, type Sighting, type SightingKind } from './sightings';

type Journey = Omit<Outcome, 'next'>;

/** Past this an instance counts as lost. Steps are shared between classes, so each is worked out once. */
const MAX_STEPS = 30_000;

/** `console.log` prints the fields of nothing that lies deeper. */
const PRINTED_DEPTH = 2;

export class Instances {
  private readonly landmarks = lazy((): Landmarks => {
    const { registrations } = this.locators;
    const byValue = groupBy(registrations, ({ value }) => value && wrapped(value));
    const calls = this.locators.lookups.map(({ node }) => node).filter(ts.isCallExpression);
    const answering = lazy(() => new Set<ts.Node>(calls.flatMap((call) => this.symbols.values.calleesOf(call))));
    return {
      answersLookups: (fn) => answering().has(fn),
      read: new Map(valuesRead(this.symbols).map(({ value, reach }) => [wrapped(value), reach])),
      receiversOfService: (value) => byValue.get(value)?.flatMap(({ token }) => this.placesGiven(token)),
    };
  });

  private readonly reflection = lazy(() => findReflection(this.symbols));
  private readonly stepsAt = memo((_: ts.Node) => new Map<string, Outcome>());
  private readonly isServiceByShape = lazy(() => serviceTest(this.symbols, this.locators, this.building));
  private readonly isService = memo(
    (cls: ClassInfo) => this.isServiceByShape()(cls) || this.journeyOf(cls).isRegistered,
  );
  private readonly journeyOf = memo((cls: ClassInfo) => this.follow(cls));

  /** What happens to the instances of this very class, and to the objects that keep them in a field. */
  private readonly sightingsOf = memo((cls: ClassInfo): readonly Sighting[] => {
    const keepersOf = (it: ClassInfo): ClassInfo[] => this.journeyOf(it).keepers.flatMap(familyOf);
    const seenWith = (keepers: Iterable<ClassInfo>): Sighting[] =>
      [...keepers].flatMap((it) => this.ownSightings(it).filter(({ isDeep }) => isDeep));
    if (!this.isService(cls)) return [...this.ownSightings(cls), ...seenWith(reachableFrom(keepersOf(cls), keepersOf))];
    // Services hold each other, and every error may hold anything, so a long chain would reach them all.
    const otherKeepersOf = (it: ClassInfo): ClassInfo[] => keepersOf(it).filter((keeper) => !errorBaseOf(keeper));
    const nearKeepers = otherKeepersOf(cls);
    const isNear = ({ kind, depth, at }: Sighting, hops: number): boolean =>
      this.symbols.project.inTest(at) ? depth + hops === 0 : kind !== 'listed' || depth + hops <= PRINTED_DEPTH;
    return [
      ...this.ownSightings(cls).filter((it) => isNear(it, 0)),
      ...seenWith(nearKeepers).filter((it) => !isVague(it) && isNear(it, 1)),
      // What is serialised has no limit of depth.
      ...seenWith(reachableFrom(nearKeepers, otherKeepersOf)).filter(
        ({ kind, at }) => kind === 'serialised' && !this.symbols.project.inTest(at),
      ),
    ];
  });

  constructor(
    private readonly symbols: Symbols,
    private readonly locators: Locators,
    private readonly building: Building,
  ) {}

  /** Where one of these things may happen to an instance of the class or of a subclass. */
  find(cls: ClassInfo, ...kinds: SightingKind[]): ts.Node | undefined {
    return firstOf(familyOf(cls), (member) => this.sightingsOf(member).find(({ kind }) => kinds.includes(kind))?.at);
  }

  /** The members that an instance of the class or of a subclass is tested for. */
  namesTestedOn(cls: ClassInfo): string[] {
    const sightings = familyOf(cls).flatMap((it) => this.journeyOf(it).sightings);
    return sightings.filter(({ kind }) => kind === 'tested').flatMap(({ at }) => stringOf(at) ?? []);
  }

  /** Whether some instance of the class or of a subclass goes where we can't follow, though that alone hides nothing. */
  leavesSight(cls: ClassInfo): boolean {
    return familyOf(cls).some((it) => this.journeyOf(it).sightings.some(isVague));
  }

  /** Where an instance may be copied or rebuilt. One that we lose sight of may reach any code that does so to whatever it is given. */
  remadeAt(cls: ClassInfo, kind: 'copied' | 'rebuilt'): ts.Node | undefined {
    const { rebuilds, copies } = this.reflection();
    if (kind === 'rebuilt' && rebuilds.length === 0) return undefined;
    const generic = (kind === 'rebuilt' ? rebuilds : copies).find(({ takesAnything }) => takesAnything);
    return this.find(cls, kind) ?? (generic && this.find(cls, 'lost', 'given') ? generic.at : undefined);
  }

  /** Whether another object may stand in for an instance as `this`. */
  mayBeFronted(cls: ClassInfo): boolean {
    const pkg = this.symbols.project.packageOf(cls.node);
    return (
      REACTIVE_PACKAGES.some((name) => declaredRange(pkg, name) !== undefined) ||
      this.find(cls, 'fronted', 'given') !== undefined ||
      (this.reflection().makesProxies && this.find(cls, 'lost') !== undefined)
    );
  }

  /** Where the class of an instance of this very class is compared or named. */
  classifiedAt(cls: ClassInfo): ts.Node[] {
    const seen = this.journeyOf(cls).sightings.flatMap(({ kind, at }) => (kind === 'classified' ? at : []));
    const generic = this.reflection().namings.filter(({ takesAnything }) => takesAnything);
    return [...seen, ...(this.journeyOf(cls).sightings.some(isVague) ? generic.map(({ at }) => at) : [])];
  }

  private ownSightings(cls: ClassInfo): Sighting[] {
    const writesOwnJson = this.symbols.origins.instanceMember(cls.node, 'toJSON') !== undefined;
    return this.journeyOf(cls).sightings.filter(
      (it) => !(it.kind === 'serialised' && writesOwnJson) && !(isVague(it) && this.isService(cls)),
    );
  }

  private follow(cls: ClassInfo): Journey {
    const journey: Journey = { sightings: [], keepers: [], isRegistered: false };
    const { expressions, declarations } = this.startsOf(cls);
    const starts = [...expressions, ...declarations.flatMap((it) => this.symbols.references.to(it))];
    const steps = new Set(starts.map((node) => this.stepAt({ node, path: [] })));
    const keepers = new Set(declarations.flatMap((it) => this.classAround(it) ?? []));
    for (const step of steps) {
      journey.sightings.push(
        ...step.sightings.filter(({ value, depth }) => !value || depth > 0 || this.mayBe(value, cls)),
      );
      journey.isRegistered ||= step.isRegistered;
      for (const keeper of step.keepers) keepers.add(keeper);
      if (steps.size <= MAX_STEPS) for (const spot of step.next) steps.add(this.stepAt(spot));
    }
    if (steps.size > MAX_STEPS) journey.sightings.push({ kind: 'lost', at: cls.node, depth: 0, isDeep: true });
    // Whoever catches an error is likely to log it.
    const base = errorBaseOf(cls);
    if (base) journey.sightings.push({ kind: 'listed', at: base, depth: 0, isDeep: true });
    return { ...journey, keepers: [...keepers] };
  }

  private startsOf(cls: ClassInfo): { expressions: ts.Node[]; declarations: ts.Node[] } {
    const { news, indirectNews, container, dynamicLookups } = this.building.of(cls);
    const selves = [...lineageOf(cls), ...mixedInto(this.symbols, cls)]
      .flatMap(({ node }) => node.members.filter((member) => !isStatic(member)).flatMap(usesOfThis))
      .filter((use) => isThis(use) && !isInType(use) && !isPlainMemberRead(use));
    const own = container && this.locators.tokens.of(container.locator, cls.node);
    const tokens = [own, ...(container?.registrations.map(({ token }) => token) ?? [])];
    const given = tokens.flatMap((token) => this.placesGiven(token));
    return {
      expressions: [
        ...news.filter((it) => !isUnwritten(it)),
        ...indirectNews,
        ...selves,
        ...dynamicLookups.map(({ node }) => node),
        ...given.filter((it) => ts.isExpression(it)),
      ],
      declarations: given.filter((it) => !ts.isExpression(it)),
    };
  }

  /** The lookups of a token, and the parameters that it is injected into. */
  private placesGiven(token: Token | undefined): ts.Node[] {
    if (!token) return [];
    const { lookupsOf, injectionsOf } = this.building;
    const places = [...(lookupsOf.get(token) ?? []), ...(injectionsOf.get(token) ?? [])];
    return places.filter(({ kind }) => kind !== 'presence').map(({ node }) => node);
  }

  private classAround(node: ts.Node): ClassInfo | undefined {
    return this.symbols.classes.at(ts.findAncestor(node, ts.isClassLike));
  }

  private stepAt(spot: Spot): Outcome {
    const [known, key] = [this.stepsAt(spot.node), spot.path.join()];
    const outcome = known.get(key) ?? new InstanceStep(this.symbols, this.landmarks(), spot).outcome;
    known.set(key, outcome);
    return outcome;
  }

  /** Many classes pass through one collection. What comes out is not this one if its type is another class, or a primitive. */
  private mayBe(instance: ts.Node, cls: ClassInfo): boolean {
    if (isJavaScript(instance) || isThis(instance)) return true;
    const type = typeAt(this.symbols, instance).getNonNullableType();
    return (type.isUnion() ? type.types : [type]).some(({ symbol, flags }) => {
      const declared = this.symbols.classes.at(symbol?.valueDeclaration);
      const isPrimitive = flags & (ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike | ts.TypeFlags.BooleanLike);
      return !isPrimitive && (!declared || kinOf(cls).includes(declared) || implementsClass(cls, declared));
    });
  }
}

function implementsClass(cls: ClassInfo, other: ClassInfo): boolean {
  return lineageOf(cls).some(({ node }) =>
    node.heritageClauses?.some(({ types }) => types.some(({ expression }) => nameOf(expression) === other.name)),
  );
}

function isVague({ kind }: Sighting): boolean {
  return kind === 'lost' || kind === 'given';
}

function errorBaseOf(cls: ClassInfo): ts.Node | undefined {
  const base = foreignBaseOf(cls);
  return /(Error|Exception)$/.test(nameOf(base) ?? '') ? base : undefined;
}
