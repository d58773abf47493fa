import { ts } from '../../compiler';
import type { NamedParameters } from '../../containers/adapter';
import type { UnreadableFile } from '../../project/sources';
import {
  accessOn,
  argumentsOfDecorator,
  decoratorsOf,
  hasModifier,
  isAccess,
  isStatic,
  isThis,
  nameOf,
  unwrap,
  wrapped,
} from '../../syntax/nodes';
import { isInType, usesOfThis } from '../../syntax/scopes';
import { entryOf, firstOf, groupBy, lazy, memo, pushTo } from '../../util/collections';
import type { Locators } from '../locators';
import { libraryDecorators, type LibraryDecorator } from '../locators/declarations';
import {
  defaultsOf,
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
import { foreignBaseOf, lineageOf, type ClassInfo } from '../symbols/classes';
import { followClass } from './class-flow';
import type { ClassUses, KnownArguments, Path, Place } from './class-step';
import { injectionsOf } from './injections';
import { OutsideBuilders } from './outside-builders';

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
  news: readonly ts.NewExpression[];
  container?: ContainerBuild;
  dynamicLookups: readonly Lookup[];
  prototypes: readonly ts.Node[];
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
  private readonly outside: OutsideBuilders;
  private readonly known = lazy(() => this.knownArguments());
  private readonly usesOf = memo((cls: ClassInfo) => this.follow(cls));

  readonly of = memo((cls: ClassInfo): Builders => {
    const uses = this.usesOf(cls);
    const container = this.builds.get(cls);
    const isListed = this.locators.libraries.locators.some((locator) =>
      this.registrationsOf.get(this.locators.tokens.of(locator, cls.node))?.some(({ by }) => by === 'list'),
    );
    const isFrameworks = isListed || container?.locator.library?.adapter.providers !== undefined;
    const isBuilt =
      container !== undefined || cls.children.length > 0 || uses.news.some((it) => !this.symbols.project.inTest(it));
    const isLoadedByPattern = container?.registrations.some(({ files }) => files) ?? false;
    const loader = isLoadedByPattern || isFrameworks ? undefined : this.outside.loaderOf(cls, isBuilt);
    const escape = isFrameworks ? uses.unfollowed : (uses.escape ?? this.outside.unresolvedUse(cls));
    return {
      news: uses.news,
      container,
      dynamicLookups: uses.lookups,
      prototypes: uses.prototypes,
      elsewhere:
        uses.indirectNew ??
        escape ??
        loader ??
        this.outside.declaredApart(cls) ??
        this.builtByOwnLocator(cls) ??
        [foreignBaseOf(cls)].find((base) => BUILDS_ITS_OWN_KIND.test(base?.getText() ?? '')) ??
        (isBuilt || uses.news.length > 0 ? undefined : this.outside.foundByConvention(cls)),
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
    this.findContainerBuilds();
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
      const [decorator] = this.decoratorsOf(cls.node).filter((it) =>
        entryOf(it.locator.library.adapter.classDecorators, it.name),
      );
      if (decorator && !this.builds.has(cls) && !hasModifier(cls.node, ts.SyntaxKind.AbstractKeyword)) {
        const { locator } = decorator;
        // A decorated class that nothing builds by hand is there for the container, even if we never see it asked for.
        if (locator.library.adapter.providers) add(cls, { locator }, false);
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
      ...this.symbols.classes.all
        .flatMap(({ node, ctor }) => [...node.members, ...(ctor?.parameters ?? [])])
        .flatMap((it) => this.decoratorsOf(it).flatMap(({ node }) => argumentsOfDecorator(node))),
    ].filter((it): it is ts.Node => typeof it === 'object');
    const dynamic = lookups.filter((it): it is Lookup & { key: ts.Node } => !it.token && typeof it.key === 'object');
    return {
      operands: new Set(written.flatMap((node) => [wrapped(node), wrapped(undeferred(node))])),
      dynamicLookups: new Map(dynamic.map((lookup) => [wrapped(lookup.key), lookup])),
    };
  }

  private follow(cls: ClassInfo): ClassUses {
    const starts: Place[] = [];
    const start = (node: ts.Node, path: Path, isDirect: boolean): void => void starts.push({ node, path, isDirect });
    const members = lineageOf(cls).flatMap((owner) =>
      owner.node.members.map((member) => ({ member, isOwn: owner === cls && cls.children.length === 0 })),
    );
    for (const use of this.symbols.references.to(cls.node)) start(use, [], true);
    if (ts.isClassExpression(cls.node) && this.symbols.origins.ofDeclaration(wrapped(cls.node).parent) !== cls.node)
      start(cls.node, [], true);
    for (const { node, name } of this.outside.namespaceUses(cls))
      start(node, name === 'default' && nameOf(node) === undefined ? [] : [name], false);

    // `this` in a static member, and `this.constructor` elsewhere, may be any class of the family.
    for (const { member, isOwn } of members) {
      for (const use of usesOfThis(member).filter((it) => isThis(it) && !isInType(it))) {
        const access = accessOn(use);
        if (isStatic(member)) start(use, [], isOwn);
        else if (access && nameOf(access) === 'constructor') start(access, [], false);
      }
    }
    const isLibrarys = (decorator: ts.Decorator): boolean =>
      this.decoratorsOf(cls.node).some(
        (it) => it.node === decorator && !it.locator.library.adapter.wrappingDecorators?.includes(it.name),
      );
    const uses = followClass(
      this.symbols,
      this.known(),
      starts,
      decoratorsOf(cls.node).filter((it) => !isLibrarys(it)),
    );
    return { ...uses, indirectNew: uses.indirectNew ?? this.rebuiltFromInstance().get(cls.node) };
  }

  /** `new instance.constructor()`. */
  private readonly rebuiltFromInstance = lazy(() => {
    const { index, project } = this.symbols;
    const rebuilt = index
      .usesOf('constructor')
      .filter((use) => isAccess(use) && !isThis(use.expression) && ts.isNewExpression(wrapped(use).parent));
    return new Map(
      rebuilt.map((use) => [
        project.checker.getTypeAtLocation(unwrap((use as ts.PropertyAccessExpression).expression)).symbol
          ?.valueDeclaration,
        use,
      ]),
    );
  });

  private builtByOwnLocator(cls: ClassInfo): ts.Node | undefined {
    return firstOf(this.locators.all, (locator) => {
      const token = locator.own?.buildsKeys ? this.locators.tokens.of(locator, cls.node) : undefined;
      return token && !this.registrationsOf.has(token) ? this.lookupsOf.get(token)?.[0]?.node : undefined;
    });
  }
}
