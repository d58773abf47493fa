import { ts } from '../../compiler';
import type { NamedParameters } from '../../containers/adapter';
import type { UnreadableFile } from '../../project/sources';
import {
  accessOn,
  argumentsOf,
  decoratorsOf,
  hasModifier,
  isAccess,
  isStatic,
  isThis,
  nameOf,
  wrapped,
  type Invocation,
} from '../../syntax/nodes';
import { isInType, usesOfThis } from '../../syntax/scopes';
import { firstOf, groupBy, isDefined, lazy, memo, pushTo } from '../../util/collections';
import { Entries, type AsValue } from '../entries';
import { entryInHeir, isUnwritten, type Entry } from '../entries/entry';
import { exportsBehind, gatheringBy } from '../entries/loaders';
import type { Locators } from '../locators';
import { libraryDecorators, wrapsClass, type LibraryDecorator } from '../locators/declarations';
import {
  defaultsOf,
  providerListsOf,
  topmost,
  type Container,
  type Injected,
  type Locator,
  type Lookup,
  type Registration,
  type Token,
} from '../locators/facts';
import { undeferred } from '../locators/tokens';
import type { Symbols } from '../symbols';
import {
  effectiveConstructor,
  familyOf,
  foreignBaseOf,
  lineageOf,
  superCallsTo,
  type ClassInfo,
} from '../symbols/classes';
import { followClass } from './class-flow';
import type { ClassUses, KnownArguments, Place } from './class-step';
import { decoratorOperandsOf, injectionsOf, lazyInjectionsOf } from './injections';
import { mixedInto } from './mixins';
import { OutsideBuilders, type Loader } from './outside-builders';
import { locatorListedBy } from './token-lists';
import { newTargetsHandedOn, rebuildFinder } from './rebuilt';

/** How a container builds a class. */
export interface ContainerBuild {
  locator: Locator;
  registrations: readonly Registration[];
  /** It is also asked for by its own name, with no registration. */
  isAutomatic: boolean;
  container: Container;
  parameters?: NamedParameters;
}

/** Everything that builds one class, leaving aside its subclasses. */
export interface Builders {
  /** Each `new` of it, with the one that each entry will get. */
  news: readonly ts.NewExpression[];
  entries: readonly Entry[];
  /** The calls that build it without naming it, as `new table[kind]()` does. */
  indirectNews: readonly Invocation[];
  container?: ContainerBuild;
  dynamicLookups: readonly Lookup[];
  prototypes: readonly ts.Node[];
  /** Where `X.length` tells how many parameters it has. */
  arityRead?: ts.Node;
  /** Where a test lists the arguments that it was built with. */
  assertions: readonly ts.CallExpression[];
  /** A use that may construct it where we can't add an argument. */
  elsewhere?: ts.Node;
  unreadable?: UnreadableFile;
  publishedBy?: ts.SourceFile;
}

/** Methods such as `map` and `then` make a new instance of whatever subclass they are called on. */
const BUILDS_ITS_OWN_KIND = /^(Promise|RegExp|ArrayBuffer|((Big)?(Int|Uint|Float)\w+)?Array)$/;

/** Who builds each class, and what the container passes to those that it builds. */
export class Building {
  readonly registrationsOf: ReadonlyMap<Token | undefined, readonly Registration[]>;
  readonly lookupsOf: ReadonlyMap<Token | undefined, readonly Lookup[]>;
  readonly injectedInto = new Map<ClassInfo, readonly Injected[]>();
  readonly injectionsOf = new Map<Token | undefined, Injected[]>();
  readonly builds = new Map<ClassInfo, ContainerBuild>();
  readonly decoratorsOf = memo((node: ts.Node): readonly LibraryDecorator[] =>
    libraryDecorators(this.symbols, this.locators.libraries, node),
  );
  private readonly registrationsOfClass: ReadonlyMap<ClassInfo | undefined, readonly Registration[]>;
  readonly outside: OutsideBuilders;
  private readonly rebuiltAt: ReturnType<typeof rebuildFinder>;
  private readonly known = lazy(() => this.knownArguments());
  private readonly usesOf = memo((cls: ClassInfo) =>
    this.follow(cls, [...this.mentionsOf(cls), ...this.wholeModulesWith(cls)]),
  );

  private readonly entries = lazy(() => new Entries(this.symbols, this.known, this.usesOf));

  /** The fewest arguments that any call passes to a class's own constructor. */
  readonly fewestArgumentsTo = memo((owner: ClassInfo): number => {
    const sharing = familyOf(owner).filter((cls) => effectiveConstructor(cls) === owner.ctor);
    const calls = sharing.flatMap((cls) => [
      ...this.of(cls).news.filter((call) => !isUnwritten(call)),
      ...this.of(cls).indirectNews,
      ...superCallsTo(cls),
    ]);
    const countable = calls.map(argumentsOf).filter((given) => !given.some(ts.isSpreadElement));
    return Math.min(...countable.map(({ length }) => length));
  });

  readonly of = memo((cls: ClassInfo): Builders => {
    const uses = this.usesOf(cls);
    const container = this.builds.get(cls);
    const isListed = this.locators.libraries.locators.some((locator) =>
      this.registrationsOf.get(this.locators.tokens.of(locator, cls.node))?.some(({ by }) => by === 'list'),
    );
    const isFrameworks = isListed || (container && providerListsOf(container.locator)) !== undefined;
    const isBuilt =
      container !== undefined ||
      cls.children.length > 0 ||
      [...uses.news, ...uses.indirectNews].some((it) => !this.symbols.project.inTest(it));
    const isLoadedByPattern = container?.registrations.some(({ files }) => files) ?? false;
    const loaders = isLoadedByPattern || isFrameworks ? [] : this.outside.loadersOf(cls, isBuilt);
    const asValue = this.asValue(cls, loaders);
    const doubles = cls.children.filter((it) => !it.ctor && this.suppliesParent(it));
    const entries = [...asValue.entries, ...doubles.flatMap((it) => entryInHeir(cls, it) ?? [])];
    const escape = isFrameworks ? uses.unfollowed : (uses.escapes[0] ?? this.outside.unresolvedUse(cls));
    return {
      news: [...uses.news, ...asValue.news, ...entries.map(({ call }) => call)],
      entries,
      indirectNews: asValue.consumers,
      container,
      dynamicLookups: uses.lookups,
      prototypes: uses.prototypes,
      arityRead: this.arityReadAmong(uses.statics, cls, entries),
      assertions: uses.assertions,
      elsewhere:
        asValue.obstacle ??
        this.rebuiltAt(cls) ??
        (container && uses.assertions.at(0)) ??
        escape ??
        this.outside.declaredApart(cls) ??
        this.builtByOwnLocator(cls) ??
        [foreignBaseOf(cls)].find((base) => BUILDS_ITS_OWN_KIND.test(base?.getText() ?? '')) ??
        (isBuilt || uses.news.length + uses.indirectNews.length + loaders.length > 0
          ? undefined
          : this.outside.foundByConvention(cls)),
      unreadable: this.outside.unreadableUser(cls),
      publishedBy: this.outside.publishedBy(cls),
    };
  });

  constructor(
    private readonly symbols: Symbols,
    private readonly locators: Locators,
    /** Registered classes that may be asked for before their registration. */
    private readonly askedTooSoon: ReadonlySet<ClassInfo>,
  ) {
    this.registrationsOf = groupBy(locators.registrations, ({ token }) => token);
    this.registrationsOfClass = groupBy(locators.registrations, ({ cls }) => cls);
    this.lookupsOf = groupBy(locators.lookups, ({ token }) => token);
    this.outside = new OutsideBuilders(symbols, (name) =>
      locators.libraries.locators.some(({ library: { adapter } }) => adapter.package === name && !adapter.providers),
    );
    this.rebuiltAt = rebuildFinder(symbols);
    this.findContainerBuilds();
  }

  /** A test's subclass that is built where no argument can be added keeps its signature, and supplies its parent itself. */
  suppliesParent(cls: ClassInfo): boolean {
    const isTestDouble = this.symbols.project.inTest(cls.node) && cls.children.length === 0 && !this.builds.has(cls);
    return isTestDouble && this.of(cls).elsewhere !== undefined;
  }

  /** A thin subclass in a table keeps the old `length`, so then only a read on the class's own name shows the new one. */
  private arityReadAmong(reads: readonly ts.Node[], cls: ClassInfo, entries: readonly Entry[]): ts.Node | undefined {
    const { classes, origins } = this.symbols;
    const hasThinSubclass = entries.some(({ form }) => form === 'subclass');
    return reads
      .filter(isAccess)
      .filter((read) => nameOf(read) === 'length' && !origins.membersOf(cls.node).statics.has('length'))
      .find((read) => !hasThinSubclass || classes.at(origins.byName(read.expression)) === cls);
  }

  /** Whether the container builds the token's class unasked by any registration in the program. */
  isAutomatic(token: Token, container: Container): boolean {
    const isRegistered = this.registrationsOf.get(token)?.some(({ node }) => !this.symbols.project.inTest(node));
    return (
      token.cls !== undefined &&
      (!isRegistered || this.askedTooSoon.has(token.cls)) &&
      (defaultsOf(container).buildsUnregistered ?? false)
    );
  }

  private findContainerBuilds(): void {
    const { registrations, lookups } = this.locators;
    const add = (cls: ClassInfo | undefined, container: Container, isAutomatic: boolean): void => {
      if (!cls || !container.locator.library) return;
      const own = this.registrationsOfClass.get(cls) ?? [];
      const parameters = own.find((it) => it.parameters)?.parameters ?? defaultsOf(container).parameters;
      const build = this.builds.get(cls) ?? {
        locator: container.locator,
        container: topmost(container),
        registrations: own,
        parameters,
        isAutomatic,
      };
      build.isAutomatic ||= isAutomatic;
      this.builds.set(cls, build);
    };
    const ask = (token: Token | undefined, container: Container): void => {
      if (token && this.isAutomatic(token, container)) add(token.cls, container, true);
    };

    for (const { cls, container, provides, value } of registrations) {
      add(cls, container, false);
      if (provides === 'alias') ask(this.locators.tokens.of(container.locator, value), container);
    }
    for (const { token, container, kind, buildsKey } of lookups) {
      if (kind !== 'presence') ask(token, container);
      if (buildsKey) add(token?.cls, container, true);
    }
    const hasDynamicKeys = lookups.some(({ token, container }) => !token && container.locator.library);
    for (const cls of this.symbols.classes.all) {
      for (const { injected, container } of lazyInjectionsOf(this.symbols, this.locators, cls)) {
        pushTo(this.injectionsOf, injected.token, injected);
        ask(injected.token, container);
      }
      const decorators = this.locators.libraries.decorators.ofClass(cls.node);
      const locator =
        decorators.find(({ is }) => is.role === 'class-decorator')?.locator ?? locatorListedBy(this.locators, cls);
      // Such a decorator has the container fill in whatever a `new` leaves out.
      for (const it of decorators.filter(wrapsClass)) add(cls, { locator: it.locator, id: 'root' }, true);
      if (locator && !this.builds.has(cls) && !hasModifier(cls.node, ts.SyntaxKind.AbstractKeyword)) {
        // A decorated class that nothing builds by hand is there for the container, even if we never see it asked for.
        if (providerListsOf(locator)) add(cls, { locator }, false);
        else if (
          cls.children.length === 0 &&
          !this.symbols.references.to(cls.node).some((use) => ts.isNewExpression(use.parent))
        )
          ask(this.locators.tokens.of(locator, cls.node), { locator, id: 'root' });
      }
      for (const { container } of hasDynamicKeys ? this.usesOf(cls).lookups : []) {
        const token = this.locators.tokens.of(container.locator, cls.node);
        ask(token, container);
      }
    }
    for (const [cls, { locator, container, parameters }] of this.builds) {
      const injections = injectionsOf(this.symbols, this.locators, cls, locator, parameters);
      this.injectedInto.set(cls, injections);
      for (const injection of injections) {
        pushTo(this.injectionsOf, injection.token, injection);
        ask(injection.token, container);
      }
    }
  }

  private knownArguments(): KnownArguments {
    const { lookups, registrations, resets } = this.locators;
    const isResolved = ({ cls, provides }: Registration): boolean => cls !== undefined || provides === 'alias';
    const written = [
      ...[...lookups.filter(({ token, buildsItsOwnWay }) => token && !buildsItsOwnWay), ...resets].map(
        ({ key }) => key,
      ),
      ...registrations.flatMap((it): readonly Registration['key'][] =>
        it.written
          ? isResolved(it)
            ? it.written
            : []
          : [it.provides === 'class' && !it.cls ? undefined : it.key, isResolved(it) ? it.value : undefined],
      ),
      ...this.symbols.classes.all.flatMap((cls) => decoratorOperandsOf(this.symbols, this.locators, cls)),
    ].filter((it): it is ts.Node => typeof it === 'object');
    const dynamic = lookups.filter((it): it is Lookup & { key: ts.Node } => !it.token && typeof it.key === 'object');
    return {
      operands: new Set(written.flatMap((node) => [wrapped(node), wrapped(undeferred(node))])),
      dynamicLookups: new Map(dynamic.map((lookup) => [wrapped(lookup.key), lookup])),
    };
  }

  private asValue(cls: ClassInfo, loaders: readonly Loader[]): AsValue {
    const { news, indirectNews } = this.usesOf(cls);
    if (indirectNews.length + loaders.length === 0) return { entries: [], news: [], consumers: [] };
    const exportName = this.outside.exportNameOf(cls);
    const loaded = loaders.map((loader) => gatheringBy(this.symbols, loader, cls, exportName));
    const gatherings = [
      ...this.wholeModulesWith(cls).map((place) => ({ place, members: exportsBehind(this.symbols, place.node) })),
      ...loaded.filter(isDefined),
    ];
    const isOnlyValue = news.length === 0 && cls.children.length === 0 && !this.builds.has(cls);
    const asValue = this.entries().of(cls, gatherings, this.follow(cls, []), isOnlyValue);
    const unread = loaders.find((_, index) => !loaded[index]);
    return { ...asValue, obstacle: asValue.obstacle ?? unread?.node };
  }

  private mentionsOf(cls: ClassInfo): Place[] {
    const { origins, references } = this.symbols;
    const isUnbound = ts.isClassExpression(cls.node) && origins.ofDeclaration(wrapped(cls.node).parent) !== cls.node;
    return [...references.to(cls.node), ...(isUnbound ? [cls.node] : [])].map((node) => ({
      node,
      path: [],
      isDirect: true,
    }));
  }

  private wholeModulesWith(cls: ClassInfo): Place[] {
    return this.outside.namespaceUses(cls).map(({ node, name }) => ({
      node,
      path: name === 'default' && nameOf(node) === undefined ? [] : [name],
      isDirect: false,
    }));
  }

  /** Follows the class from these places, and from wherever its own members and decorators get hold of it. */
  private follow(cls: ClassInfo, places: readonly Place[]): ClassUses {
    const starts = [...places];
    // `this` in a static member, and `this.constructor` or `new.target` elsewhere, may be any class of the family.
    for (const owner of [...lineageOf(cls), ...mixedInto(this.symbols, cls)]) {
      const isDirect = owner === cls && cls.children.length === 0;
      for (const node of newTargetsHandedOn(owner)) starts.push({ node, path: [], isDirect: false });
      for (const member of owner.node.members) {
        for (const use of usesOfThis(member).filter((it) => isThis(it) && !isInType(it))) {
          const access = accessOn(use);
          if (isStatic(member)) starts.push({ node: use, path: [], isDirect });
          else if (access && nameOf(access) === 'constructor') starts.push({ node: access, path: [], isDirect: false });
        }
      }
    }
    const isLibrarys = (decorator: ts.Decorator): boolean =>
      this.decoratorsOf(cls.node).some((it) => it.node === decorator);
    return followClass(
      this.symbols,
      this.known(),
      starts,
      decoratorsOf(cls.node).filter((it) => !isLibrarys(it)),
    );
  }

  private builtByOwnLocator(cls: ClassInfo): ts.Node | undefined {
    return firstOf(this.locators.all, (locator) => {
      const token = locator.own?.buildsKeys ? this.locators.tokens.of(locator, cls.node) : undefined;
      return token && !this.registrationsOf.has(token) ? this.lookupsOf.get(token)?.[0]?.node : undefined;
    });
  }
}
