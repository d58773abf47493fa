// Works out which of a framework's modules import which, and which of them a program or a test may start from.
import { ts } from '../../compiler';
import type { Reader } from '../../containers/adapter';
import { optionOf } from '../../containers/options';
import type { CallRole, Module, Modules, ProviderLists } from '../../containers/providers';
import { accessOn, callOf, nameOf, propertyOf, wrapped } from '../../syntax/nodes';
import { isDefined, lazy, memo, unique } from '../../util/collections';
import { reachableFrom } from '../../util/graphs';
import type { Locators } from '../locators';
import type { Locator } from '../locators/facts';
import { entriesOfList, type ListEntry } from '../locators/list-entries';
import { injectorCalls, objectsWith } from '../locators/provider-lists';
import type { Symbols } from '../symbols';

type Sources = Symbols & { locators: Locators };

const graphs = new WeakMap<Locator, ModuleGraph>();

/** Nothing for a container that has no modules. */
export function moduleGraphOf(sources: Sources, locator: Locator): ModuleGraph | undefined {
  const { adapter, reader } = locator.library ?? {};
  if (!adapter?.providers || !reader) return undefined;
  if (!graphs.has(locator)) graphs.set(locator, new ModuleGraph(sources, adapter.providers, reader));
  return graphs.get(locator);
}

export class ModuleGraph implements Modules {
  /** The options of each class that has the framework's decorator for a module, or for a component. */
  private readonly decorated = lazy(() => {
    const names = [this.lists.moduleDecorator, ...Object.keys(this.lists.ownInjectors ?? {})];
    const pairs = this.sources.classes.all.flatMap(({ node }) =>
      names.flatMap((name) => this.optionsOf(node, name) ?? []).map((options) => [options as Module, node] as const),
    );
    return new Map(pairs);
  });

  private readonly all = lazy((): Module[] => {
    const { sources, lists } = this;
    const properties = [lists.property, ...lists.closedProperties, lists.moduleProperty, 'imports'];
    const listing = properties.flatMap((name) => objectsWith(sources, name));
    return unique([...this.decorated().keys(), ...listing, ...this.bareInjectors()]);
  });

  /** The lists and options that an injector is made from with no application round it. */
  readonly bareInjectors = lazy((): Module[] =>
    injectorCalls(this.sources, this.sources.locators.libraries, this.lists)
      .flatMap((call) => call.arguments.slice(0, 1).map(this.reader.valueOf))
      .filter(isModule),
  );

  private readonly imported = memo((module: Module): (ListEntry & { module: Module })[] =>
    this.partsOf(module)
      .flatMap((part) => [...this.listOf(part, 'imports'), ...this.listOf(part, this.lists.property)])
      .flatMap((entry) => {
        const found = this.moduleAt(entry.node);
        const isReplaced =
          found && this.argumentsOfCalls('replaces').some((it) => this.reader.valueOf(it) === this.classOf(found));
        return found ? [{ ...entry, module: found, isCertain: entry.isCertain && !isReplaced }] : [];
      }),
  );

  readonly loadedBy = memo((root: Module): ReadonlySet<Module> =>
    reachableFrom([root], (it) => [...this.partsOf(it), ...this.importsOf(it)]),
  );

  readonly mayBeLoadedBy = memo((root: Module): ReadonlySet<Module> =>
    reachableFrom([root], (it) => [...this.partsOf(it), ...this.imported(it).map(({ module }) => module)]),
  );

  readonly roots = lazy((): readonly Module[] => {
    const entries = this.all().flatMap(this.imported);
    const inner = new Set([
      ...entries.map(({ module }) => module),
      ...this.all().flatMap((it) => this.partsOf(it).slice(1)),
    ]);
    const read = new Set<ts.Node>(entries.map(({ node }) => wrapped(node)));
    // A module that goes anywhere but into a list of imports may be started, or loaded, on its own.
    const goesElsewhere = (use: ts.Node): boolean => {
      const { parent } = wrapped(use);
      const property = nameOf(ts.isArrayLiteralExpression(parent) ? parent.parent : parent);
      return (
        !read.has(wrapped(use)) && !accessOn(use) && property !== 'exports' && property !== this.lists.moduleProperty
      );
    };
    const escapes = (module: Module): boolean => {
      const cls = this.decorated().get(module);
      return cls !== undefined && this.sources.references.to(cls).some(goesElsewhere);
    };
    return this.all().filter((module) => !inner.has(module) || escapes(module) || this.isStarted(module));
  });

  private readonly started = lazy(() => {
    const given = this.argumentsOfCalls('starts').map(this.reader.valueOf);
    return new Set([...given.map((it) => this.moduleAt(it) ?? it), ...objectsWith(this.sources, 'bootstrap')]);
  });

  private readonly callsOf = memo((role: CallRole): ts.CallExpression[] =>
    Object.keys(this.lists.calls)
      .filter((name) => this.lists.calls[name] === role)
      .flatMap((name) => this.sources.index.usesOf(name))
      .map(callOf)
      .filter(isDefined),
  );

  constructor(
    private readonly sources: Sources,
    readonly lists: ProviderLists,
    private readonly reader: Reader,
  ) {}

  readonly isStarted = (module: Module): boolean => this.started().has(module);

  readonly isInTest = (module: Module): boolean => this.sources.project.inTest(module);

  /** How many instances of a module a root may have: one for its class, and one for each `forRoot()` and the like. */
  instancesOf(provider: Module, root: Module): number {
    const importers = [...this.mayBeLoadedBy(root)];
    const isProvider = ({ module }: { module: Module }): boolean => this.partsOf(module).includes(provider);
    const ownImports = (importer: Module): (ListEntry & { module: Module })[] =>
      this.imported(importer).filter(({ node }) => this.listOf(importer, 'imports').some((it) => it.node === node));
    const entries = importers.flatMap(ownImports).filter(isProvider);
    const dynamic = entries.filter(({ node }) => !ts.isClassLike(this.reader.valueOf(node)));
    return dynamic.length + (dynamic.length < entries.length ? 1 : 0);
  }

  /** Whether every application and bare injector is made from options that were read. */
  areAllStartsRead(): boolean {
    const isRead = (given: ts.Node): boolean =>
      this.all().some((it) => it === (this.moduleAt(given) ?? this.reader.valueOf(given)));
    const bare = injectorCalls(this.sources, this.sources.locators.libraries, this.lists);
    return [...this.callsOf('starts'), ...bare].every((call) => call.arguments.some(isRead));
  }

  classOf(module: Module): ts.ClassLikeDeclaration | undefined {
    const named = propertyOf(module, this.lists.moduleProperty);
    const cls = named && this.reader.valueOf(named);
    return cls && ts.isClassLike(cls) ? cls : this.decorated().get(module);
  }

  partsOf(module: Module): Module[] {
    const cls = this.classOf(module);
    return unique([module, cls && this.optionsOf(cls, this.lists.moduleDecorator)].filter(isDefined));
  }

  entriesOf(module: Module, list: string): ts.Node[] {
    return this.listOf(module, list).flatMap(({ node, isCertain }) => (isCertain ? node : []));
  }

  importsOf(module: Module): Module[] {
    return this.imported(module).flatMap((entry) => (entry.isCertain ? entry.module : []));
  }

  /** The options that a class gives to one of the framework's decorators. */
  optionsOf(cls: ts.Node, decorator: string): ts.ObjectLiteralExpression | undefined {
    const given = this.reader.decoratorsOf(cls).find(({ name }) => name === decorator)?.args[0];
    const options = given && this.reader.valueOf(given);
    return options && ts.isObjectLiteralExpression(options) ? options : undefined;
  }

  /** The lists that tests put in place of a module's providers. Nothing if one changes them in another way. */
  replacementsOf(module: Module): Module[] | undefined {
    const cls = this.decorated().get(module);
    const edits = this.callsOf('edits').filter(({ arguments: [first] }) => first && this.reader.valueOf(first) === cls);
    const changes = edits.flatMap(({ arguments: [, given] }) => {
      const options = given && this.reader.valueOf(given);
      const isWritten =
        options && ts.isObjectLiteralExpression(options) && options.properties.every(ts.isPropertyAssignment);
      return isWritten ? ['set', 'remove'].flatMap((verb) => this.changeOfProviders(options, verb)) : [undefined];
    });
    return changes.every(isDefined) ? changes : undefined;
  }

  private changeOfProviders(options: ts.Node, verb: string): (Module | undefined)[] {
    const given = propertyOf(options, verb);
    const change = given && this.reader.valueOf(given);
    if (!change) return [];
    if (!ts.isObjectLiteralExpression(change) || change.properties.some(ts.isSpreadAssignment)) return [undefined];
    return propertyOf(change, this.lists.property) ? [verb === 'set' ? change : undefined] : [];
  }

  private listOf(module: Module, list: string): ListEntry[] {
    return entriesOfList(this.sources, this.lists, optionOf(module, list, this.reader));
  }

  /** The module that a class, or the result of its `forRoot()`, stands for. */
  private moduleAt(node: ts.Node): Module | undefined {
    const value = this.reader.valueOf(node);
    if (ts.isClassLike(value)) return this.optionsOf(value, this.lists.moduleDecorator);
    if (ts.isObjectLiteralExpression(value)) return propertyOf(value, this.lists.moduleProperty) && value;
    // A `forRoot()` that a library wrote still brings the class's own options.
    const callee =
      ts.isCallExpression(value) && ts.isPropertyAccessExpression(value.expression) ? value.expression : undefined;
    return callee && this.optionsOf(this.reader.valueOf(callee.expression), this.lists.moduleDecorator);
  }

  private argumentsOfCalls(role: CallRole): ts.Expression[] {
    return this.callsOf(role).flatMap((call) => [...call.arguments]);
  }
}

function isModule(node: ts.Node): node is Module {
  return ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node);
}
