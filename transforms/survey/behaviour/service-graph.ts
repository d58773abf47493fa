import { ts } from '../../compiler';
import { argumentsOfDecorator, callOf, decoratorsOf, isFunction, nameOf, type FunctionNode } from '../../syntax/nodes';
import { firstOf, memo } from '../../util/collections';
import { foldReachable } from '../../util/graphs';
import type { Building } from '../building';
import { namesReadFrom } from '../building/named-reads';
import type { Locators } from '../locators';
import { defaultsOf, lifetimeOf, type Container, type Lookup, type Registration, type Token } from '../locators/facts';
import { INTACT, type Bits, type Events } from '../order/events';
import type { Symbols } from '../symbols';
import { instanceFieldsOf, type ClassInfo } from '../symbols/classes';
import { nodeOf } from '../symbols/origins';
import { replacingDecoratorOf } from './decorators';
import { mayBeRejected, unsuppliedParameterOf } from './failures';
import { WorkReader, type Work } from './work';

/** A function that runs, with the class under construction if `this` is its new instance. */
interface Run {
  kind: 'run';
  fn: FunctionNode;
  building?: ClassInfo;
}

/** A step in supplying a service: a token that is resolved, a class that is built, or a function that runs. */
export type Step = Token | ClassInfo | Run;

/** What it takes to supply a service, down its whole graph. */
export interface Supply {
  effect?: ts.Node;
  visible?: ts.Node;
  reads?: ts.Node;
  /** A token whose registration we can't find or can't read. */
  unknown?: { token: Token; at?: ts.Node };
  /** A lookup whose key is known only at run time. */
  dynamic?: ts.Node;
  /** A registration whose lifetime is a scope or a single resolution. */
  scoped?: Registration;
  async?: Registration;
  /** A registration that only some modules can see. */
  listed?: Registration;
  /** A registration whose answer depends on who asks. */
  constrained?: Registration;
  /** A registration that a child container makes. */
  inChild?: Registration;
  /** What must be registered. */
  requires: Bits;
  /** What must not change. */
  involves: Bits;
}

const NOTHING: Supply = { requires: 0n, involves: 0n };
const INERT_BASES = /^(EventEmitter\d?|Emitter|EventTarget|\w*Error|Map|Set|Array|Object|\w*Subject|(Pure)?Component)$/;

function merge(a: Supply, b: Supply): Supply {
  return {
    effect: a.effect ?? b.effect,
    visible: a.visible ?? b.visible,
    reads: a.reads ?? b.reads,
    unknown: a.unknown ?? b.unknown,
    dynamic: a.dynamic ?? b.dynamic,
    scoped: a.scoped ?? b.scoped,
    async: a.async ?? b.async,
    listed: a.listed ?? b.listed,
    constrained: a.constrained ?? b.constrained,
    inChild: a.inChild ?? b.inChild,
    requires: a.requires | b.requires,
    involves: a.involves | b.involves,
  };
}

export function isInertBase(base: ts.Expression): boolean {
  return INERT_BASES.test(nameOf(base) ?? '');
}

/** What resolving each token builds and runs. */
export class ServiceGraph {
  private readonly reader: WorkReader;
  private readonly containers = new Map<Token, Container>();
  private readonly runs = memo((fn: FunctionNode) =>
    memo((building: ClassInfo | undefined): Run => ({ kind: 'run', fn, building })),
  );

  private readonly workOf = memo((step: ClassInfo | Run): Work => {
    if (step.kind === 'run') return this.reader.read([...step.fn.parameters, step.fn.body ?? []].flat(), step.building);
    const fields = instanceFieldsOf(step).flatMap(({ initializer }) => initializer ?? []);
    const work = this.reader.read([...(step.ctor?.parameters ?? []), ...fields, step.ctor?.body ?? []].flat(), step);
    return {
      ...work,
      effect:
        (step.foreignBase && !isInertBase(step.foreignBase) ? step.foreignBase : undefined) ??
        work.effect ??
        this.hookOf(step) ??
        replacingDecoratorOf(this.symbols, step),
    };
  });

  readonly stepsAfter = memo((step: Step): readonly Step[] => {
    if (step.kind === 'token') return this.stepsOfToken(step);
    const own =
      step.kind === 'class'
        ? [
            step.parent ?? [],
            (this.building.injectedInto.get(step) ?? []).flatMap(({ token }) =>
              this.asked(token, this.building.builds.get(step)!.container),
            ),
          ].flat()
        : [];
    return [...own, ...this.stepsOfWork(this.workOf(step), step.kind === 'class' ? step : step.building)];
  });

  readonly supplyOf = foldReachable<Step, Supply>(
    this.stepsAfter,
    (step) => (step.kind === 'token' ? this.ownSupplyOfToken(step) : this.ownSupplyOfWork(this.workOf(step))),
    merge,
  );

  constructor(
    private readonly symbols: Symbols,
    private readonly locators: Locators,
    private readonly building: Building,
    private readonly events: () => Events,
  ) {
    const changes = new Set([...locators.registrations, ...locators.resets].map(({ node }) => node));
    this.reader = new WorkReader(
      symbols,
      new Map([...locators.lookups, ...injectCalls(symbols, locators)].map((lookup) => [lookup.node, lookup])),
      changes,
    );
    for (const { token, container } of locators.lookups) if (token) this.containers.set(token, container);
  }

  /** What evaluating some code takes. `building` is the class under construction, if `this` is its new instance. */
  supplyOfCode(roots: readonly ts.Node[], building?: ClassInfo, without?: ReadonlySet<ts.Node>): Supply {
    const read = this.reader.read(roots, building);
    const work = { ...read, lookups: read.lookups.filter(({ node }) => !without?.has(node)) };
    return this.stepsOfWork(work, building).map(this.supplyOf).reduce(merge, this.ownSupplyOfWork(work));
  }

  stepsOfCode(roots: readonly ts.Node[]): Step[] {
    return this.stepsOfWork(this.reader.read(roots, undefined), undefined);
  }

  /** What a class's own field initialisers and constructor do, without what they call. */
  ownWorkOf(cls: ClassInfo): Work {
    return this.workOf(cls);
  }

  /** The registrations that may answer for a token. */
  providersOf(token: Token): readonly Registration[] {
    const dynamic = (this.building.registrationsOf.get(undefined) ?? []).filter(
      (it) => it.container.locator === token.locator && !it.isMulti && !this.symbols.project.inTest(it.node),
    );
    return [...(this.building.registrationsOf.get(token) ?? []), ...dynamic];
  }

  isAutomatic(token: Token): boolean {
    return this.building.isAutomatic(token, this.containers.get(token) ?? { locator: token.locator });
  }

  /** Whether the container keeps the one instance of a class that nobody registered. A decorator's argument may say otherwise. */
  isAutomaticSingleton(token: Token): boolean {
    return (
      this.isAutomatic(token) &&
      defaultsOf(this.containers.get(token) ?? { locator: token.locator }).lifetime === 'singleton' &&
      this.building.decoratorsOf(token.cls!.node).every(({ node }) => argumentsOfDecorator(node).length === 0)
    );
  }

  factoryOf({ provides, value }: Registration): FunctionNode | undefined {
    const ends = provides === 'factory' && value ? this.symbols.values.trace(value).ends.map(nodeOf) : [];
    return ends.length === 1 && ends[0] && isFunction(ends[0]) ? ends[0] : undefined;
  }

  private asked(token: Token | undefined, container: Container): Token[] {
    if (token && !this.containers.has(token)) this.containers.set(token, container);
    return token ? [token] : [];
  }

  private stepsOfWork({ lookups, builds, calls }: Work, building: ClassInfo | undefined): Step[] {
    return [
      ...lookups.flatMap(({ token }) => token ?? []),
      ...builds,
      ...calls.map(({ fn, onOwnInstance }) => this.runs(fn)(onOwnInstance ? building : undefined)),
    ];
  }

  private stepsOfToken(token: Token): Step[] {
    const provided = this.providersOf(token).flatMap((registration): Step[] => {
      const factory = this.factoryOf(registration);
      if (registration.provides === 'alias')
        return this.asked(this.locators.tokens.of(token.locator, registration.value), registration.container);
      const keys = [
        ...(registration.listedArguments ?? []),
        ...(factory ? this.namesTakenBy(factory, registration) : []),
      ];
      return [
        ...(factory ? [this.runs(factory)(undefined)] : [registration.cls ?? []].flat()),
        ...keys.flatMap((key) => this.asked(this.locators.tokens.of(token.locator, key), registration.container)),
      ];
    });
    return this.isAutomatic(token) ? [token.cls!, ...provided] : provided;
  }

  private namesTakenBy({ parameters }: FunctionNode, registration: Registration): string[] {
    const mode = registration.parameters ?? defaultsOf(registration.container).parameters;
    if (mode === 'list') return parameters.flatMap((it) => nameOf(it) ?? []);
    return mode ? namesReadFrom(this.symbols, parameters[0]).map(({ name }) => name) : [];
  }

  /** A member that the container calls once it has built the class, or before it lets go of it. */
  private hookOf(cls: ClassInfo): ts.Node | undefined {
    const { library } = this.building.builds.get(cls)?.locator ?? {};
    const isDisposed = library?.adapter.providers ?? this.locators.resets.some(({ drops }) => drops === 'disposal');
    const name = isDisposed ? library?.adapter.destroyHook : undefined;
    return (
      cls.node.members.find((member) =>
        decoratorsOf(member).some((it) => /^@(postConstruct|preDestroy)\b/.test(it.getText())),
      ) ?? (name === undefined ? undefined : this.symbols.origins.instanceMember(cls.node, name))
    );
  }

  private ownSupplyOfWork({ effect, visible, reads, lookups }: Work): Supply {
    const doesMore = firstOf(lookups, (it: Lookup) => it.extraWork);
    return {
      ...NOTHING,
      effect: effect ?? doesMore,
      visible,
      reads,
      dynamic: lookups.find(({ token }) => !token)?.node,
    };
  }

  private ownSupplyOfToken(token: Token): Supply {
    const providers = this.providersOf(token);
    const own = providers.filter((it) => it.token && !this.symbols.project.inTest(it.node));
    const isUnread = (it: Registration): boolean =>
      it.provides === 'unknown' ||
      mayBeRejected(this.symbols, it) ||
      (it.provides === 'class' && !it.cls) ||
      (it.provides === 'factory' && !this.factoryOf(it));
    const isSelfRegistered =
      own.length > 0 &&
      own.every(
        ({ by, key }) => by === 'list' || (by === 'decorator' && typeof key === 'object' && ts.isClassLike(key)),
      );
    const unread = providers.find((it) => isUnread(it) && (own.length === 0 || !this.symbols.project.inTest(it.node)));
    const bit = this.events().bitOf(token);
    const isAwaitedSomewhere = this.building.lookupsOf.get(token)?.some(({ isAsync }) => isAsync) ?? false;
    const built = [
      ...providers.filter(({ listedArguments }) => !listedArguments).map(({ cls }) => cls),
      this.isAutomatic(token) ? token.cls : undefined,
    ];
    return {
      effect: providers.find(({ hasHooks }) => hasHooks)?.node,
      unknown:
        (unread ?? (!providers.some((it) => it.token) && !this.isAutomatic(token)))
          ? { token, at: unread?.node }
          : undefined,
      scoped: providers.find((it) => lifetimeOf(it) === 'scoped' || lifetimeOf(it) === 'resolution'),
      async: providers.find(({ isAsync, provides }) => isAsync || (provides === 'factory' && isAwaitedSomewhere)),
      constrained: providers.find(({ isConstrained }) => isConstrained),
      dynamic: firstOf(built, (cls) => cls && unsuppliedParameterOf(this.building, cls)),
      listed: own.every(({ by }) => by === 'list') ? own[0] : undefined,
      inChild: providers.find(({ container }) => container.isChild),
      requires: isSelfRegistered ? (own[0].by === 'list' ? 0n : INTACT) : this.isAutomatic(token) ? 0n : bit,
      involves: bit,
    };
  }
}

/** `inject(X)` declares a dependency, and supplying it takes what a lookup would. */
function injectCalls({ index, origins }: Symbols, { libraries, tokens }: Locators): Lookup[] {
  const names = libraries.locators.flatMap(({ library }) => library.adapter.injectFunctions ?? []);
  return names
    .flatMap((name) => index.usesOf(name))
    .flatMap((use) => {
      const node = callOf(use);
      const locator = node?.arguments.length === 1 ? libraries.exportOf(origins.byName(use))?.locator : undefined;
      const key = node?.arguments[0];
      return node && locator ? { node, key, kind: 'one', container: { locator }, token: tokens.of(locator, key) } : [];
    });
}
