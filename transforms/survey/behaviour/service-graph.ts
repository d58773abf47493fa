// What it takes to supply each service: the tokens that it resolves, the classes that it builds and the functions that
// it runs, with what each of those does.
import { ts } from '../../compiler';
import { callOf, isFunction, returnsOf, type FunctionNode } from '../../syntax/nodes';
import { firstOf, lazy, memo } from '../../util/collections';
import { foldReachable } from '../../util/graphs';
import type { Building } from '../building';
import { keysAskedBy } from '../building/factory-arguments';
import { hookOn } from '../building/injections';
import type { Locators } from '../locators';
import {
  defaultsOf,
  lifetimeOf,
  providerListsOf,
  type Container,
  type Lookup,
  type Registration,
  type Token,
} from '../locators/facts';
import { INTACT, type Events } from '../order/events';
import type { Symbols } from '../symbols';
import { instanceFieldsOf, lineageOf, type ClassInfo } from '../symbols/classes';
import { nodeOf } from '../symbols/origins';
import { replacingDecoratorOf } from './decorators';
import type { Effect, Work } from './effects/frame';
import { mayBeRejected, unsuppliedParameterOf } from './failures';
import { effectsOf, merge, unknownAt, type FirstUse, type Run, type Step, type Supply } from './supply';
import { WorkReader } from './work';

export type { Step, Supply };

/** What resolving each token builds and runs. */
export class ServiceGraph {
  private readonly reader: WorkReader;
  private readonly containers = new Map<Token, Container>();
  private readonly runs = memo((fn: FunctionNode) =>
    memo((building: ClassInfo | undefined): Run => ({ kind: 'run', fn, building })),
  );

  private readonly workOf = memo((step: ClassInfo | Run | FirstUse): Work => {
    if (step.kind === 'code') return this.reader.read(step.roots, {});
    if (step.kind === 'run')
      return this.reader.read([...step.fn.parameters, step.fn.body ?? []].flat(), { building: step.building });
    const fields = instanceFieldsOf(step).flatMap(({ initializer }) => initializer ?? []);
    const code = [...(step.ctor?.parameters ?? []), ...fields, step.ctor?.body ?? []].flat();
    const work = this.reader.read(code, { building: step });
    const base = step.foreignBase && !this.isInertBase(step.foreignBase) ? step.foreignBase : undefined;
    const added = this.hookOf(step) ?? replacingDecoratorOf(this.symbols, step);
    return { ...work, effects: [...unknownAt(base), ...work.effects, ...unknownAt(added)] };
  });

  /** The token that a container resolves for each injected parameter and property. */
  private readonly injectedAt = lazy(() => {
    const built = [...this.building.builds.keys()];
    const injected = built.flatMap((cls) => this.building.injectedInto.get(cls) ?? []);
    return new Map<ts.Node, Token | undefined>(injected.map(({ node, token }) => [node, token]));
  });

  /** The parameters from which constructors and factories read their services by name. */
  private readonly cradles = lazy(() => {
    const constructors = [...this.building.builds]
      .filter(([, { parameters }]) => parameters === 'object')
      .flatMap(([cls]) => lineageOf(cls).map(({ ctor }) => ctor));
    const factories = this.locators.registrations
      .filter((it) => (it.parameters ?? defaultsOf(it.container).parameters) === 'object')
      .map((it) => this.factoryOf(it));
    return new Set<ts.Node | undefined>([...constructors, ...factories].map((fn) => fn?.parameters[0]));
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
    return [...own, ...this.stepsOfWork(this.workOf(step))];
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
    const lookupAt = new Map([...locators.lookups, ...injectCalls(symbols, locators)].map((it) => [it.node, it]));
    const valuesOf = (node: ts.Node): ts.Node[] | undefined => {
      const token = lookupAt.get(node)?.token ?? this.injectedAt().get(node);
      return token && this.valuesOf(token);
    };
    const supplied = { valuesOf, isCradle: (parameter: ts.Node) => this.cradles().has(parameter) };
    this.reader = new WorkReader(symbols, { libraries: locators.libraries, lookupAt, changes, supplied });
    for (const { token, container } of locators.lookups) if (token) this.containers.set(token, container);
  }

  /** What evaluating some code takes. `building` is the class under construction, if `this` is its new instance. */
  supplyOfCode(roots: readonly ts.Node[], building?: ClassInfo, without?: ReadonlySet<ts.Node>): Supply {
    return this.supplyOfWork(this.workOfCode(roots, building, without));
  }

  /** The same for a module's top level, which may fill and read what the module itself declares. */
  supplyOfLoading(file: ts.SourceFile, roots: readonly ts.Node[]): Supply {
    return this.supplyOfWork(this.reader.read(roots, { loading: file }));
  }

  /** What some code does by itself, but for the lookups in `without`. */
  workOfCode(roots: readonly ts.Node[], building?: ClassInfo, without?: ReadonlySet<ts.Node>): Work {
    const work = this.reader.read(roots, { building });
    return { ...work, lookups: work.lookups.filter(({ node }) => !without?.has(node)) };
  }

  stepsOfCode(roots: readonly ts.Node[]): Step[] {
    return this.stepsOfWork(this.workOfCode(roots));
  }

  stepsOfWork({ lookups, builds, calls }: Work): Step[] {
    return [
      ...lookups.flatMap(({ token }) => token ?? []),
      ...builds,
      ...calls.map(({ fn, building }) => this.runs(fn)(building)),
    ];
  }

  /** What a class's own field initialisers and constructor do, without what they call. */
  ownWorkOf(cls: ClassInfo): Work & Pick<Supply, 'effect' | 'visible'> {
    const work = this.workOf(cls);
    const { visible } = this.ownSupplyOfWork(work);
    return { ...work, effect: work.effects.at(0)?.at, visible };
  }

  /** What one step does, without the steps after it. */
  ownEffectsOf(step: Step): Effect[] {
    return step.kind === 'token' ? unknownAt(this.activationOf(step)) : effectsOf(this.workOf(step));
  }

  /** Whether a parent from a library does nothing while it is built. */
  isInertBase(base: ts.Expression): boolean {
    return this.reader.known.isInertBase(base);
  }

  /** The registrations that may answer for a token. A test's count only where the program has no answer of its own. */
  providersOf(token: Token): readonly Registration[] {
    const dynamic = (this.building.registrationsOf.get(undefined) ?? []).filter(
      (it) => it.container.locator === token.locator && !it.isMulti && !this.symbols.project.inTest(it.node),
    );
    const all = this.building.registrationsOf.get(token) ?? [];
    const own = all.filter(({ node }) => !this.symbols.project.inTest(node));
    return [...(own.length > 0 || this.isAutomatic(token) ? own : all), ...dynamic];
  }

  isAutomatic(token: Token): boolean {
    return this.building.isAutomatic(token, this.containers.get(token) ?? { locator: token.locator });
  }

  /** Whether the container keeps the one instance of a class that nobody registered. A decorator's argument may say otherwise. */
  isAutomaticSingleton(token: Token): boolean {
    return (
      this.isAutomatic(token) &&
      defaultsOf(this.containers.get(token) ?? { locator: token.locator }).lifetime === 'singleton' &&
      this.locators.libraries.decorators.ofClass(token.cls!.node).every(({ args }) => args.length === 0)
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

  /** The code that makes what a token gives: values, classes, and the results of factories. */
  private valuesOf(token: Token): ts.Node[] {
    const provided = this.providersOf(token).flatMap((registration): ts.Node[] => {
      const factory = this.factoryOf(registration);
      return factory ? returnsOf(factory) : [registration.cls?.node ?? registration.value ?? []].flat();
    });
    return token.cls ? [token.cls.node, ...provided] : provided;
  }

  /** A registration that runs more code whenever it answers. */
  private activationOf(token: Token): ts.Node | undefined {
    return this.providersOf(token).find(({ hasHooks }) => hasHooks)?.node;
  }

  private supplyOfWork(work: Work): Supply {
    return this.stepsOfWork(work).map(this.supplyOf).reduce(merge, this.ownSupplyOfWork(work));
  }

  private stepsOfToken(token: Token): Step[] {
    const provided = this.providersOf(token).flatMap((registration): Step[] => {
      if (registration.firstUse) return [{ kind: 'code', roots: registration.firstUse.code }];
      const factory = this.factoryOf(registration);
      const keys = keysAskedBy(this.symbols, registration);
      return [
        ...(factory ? [this.runs(factory)(undefined)] : [registration.cls ?? []].flat()),
        ...keys.flatMap((key) => this.asked(this.locators.tokens.of(token.locator, key), registration.container)),
      ];
    });
    return this.isAutomatic(token) ? [token.cls!, ...provided] : provided;
  }

  /** A member that the container calls once it has built the class, or before it lets go of it. */
  private hookOf(cls: ClassInfo): ts.Node | undefined {
    const container = this.building.builds.get(cls)?.container;
    const isDisposed =
      container &&
      (providerListsOf(container.locator) ?? this.locators.resets.some(({ drops }) => drops === 'disposal'));
    const name = isDisposed ? defaultsOf(container).destroyHook : undefined;
    return (
      hookOn(this.locators, cls) ??
      (name === undefined ? undefined : this.symbols.origins.instanceMember(cls.node, name))
    );
  }

  private ownSupplyOfWork(work: Work): Supply {
    const holders = work.lookups.reduce((sum, { holder }) => sum | (holder ? this.events().bitOf(holder) : 0n), 0n);
    return {
      requires: holders,
      involves: holders,
      effect: effectsOf(work).at(0)?.at,
      visible: work.effects.find(({ kind }) => kind === 'visible')?.at,
      dynamic: work.lookups.find(({ token }) => !token)?.node,
    };
  }

  private ownSupplyOfToken(token: Token): Supply {
    const providers = this.providersOf(token);
    const own = providers.filter((it) => it.token && !this.symbols.project.inTest(it.node));
    const isUnread = (it: Registration): boolean =>
      it.provides === 'unknown' ||
      mayBeRejected(this.symbols, it) ||
      (it.provides === 'class' && !it.cls) ||
      (it.provides === 'factory' && !it.firstUse && !this.factoryOf(it));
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
      effect: this.activationOf(token),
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
  return libraries
    .namesWithRole('inject-function')
    .flatMap((name) => index.usesOf(name))
    .flatMap((use) => {
      const node = callOf(use);
      const locator = node?.arguments.length === 1 ? libraries.exportOf(origins.byName(use))?.locator : undefined;
      const key = node?.arguments[0];
      return node && locator ? { node, key, kind: 'one', container: { locator }, token: tokens.of(locator, key) } : [];
    });
}
