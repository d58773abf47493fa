import { ts } from '../../compiler';
import { adaptersFor } from '../../containers';
import type { Adapter, Reader } from '../../containers/adapter';
import { ANY_EXPORT } from '../../containers/described';
import { versionOf } from '../../project/packages';
import { isRelative, packageNameOf, specifierOf } from '../../syntax/modules';
import {
  argumentsOf,
  findFirst,
  isAccess,
  isFunction,
  isInvocation,
  isJavaScript,
  isPlainAssignment,
  isThis,
  nameOf,
  propertyOf,
  receiverOfArgument,
  stringOf,
  type Invocation,
} from '../../syntax/nodes';
import type { ContainerDescription } from '../../types';
import { entryOf, firstOf, memoRecursive } from '../../util/collections';
import type { Symbols } from '../symbols';
import { foreignBaseOf } from '../symbols/classes';
import { isExternal, nodeOf, type Origin } from '../symbols/origins';
import { objectOf } from '../../syntax/declarations';
import type { Container, Locator } from './facts';

export type LibraryLocator = Locator & Required<Pick<Locator, 'library'>>;

/** Recognises the containers of the libraries that a project imports. */
export class Libraries {
  readonly locators: readonly LibraryLocator[];
  /** Containers that are registered under a name, for classes that take their dependencies by name. */
  readonly byName = new Map<string, Container>();
  private found = this.newCache();

  constructor(
    private readonly symbols: Symbols,
    descriptions: readonly ContainerDescription[],
  ) {
    const importers = importersOfPackages(symbols);
    const version = (name: string): ReturnType<typeof versionOf> =>
      versionOf(symbols.project.packageOf(importers.get(name)!), name);
    this.locators = adaptersFor(new Set(importers.keys()), descriptions, version).map((adapter) => ({
      name: adapter.name,
      library: { adapter, reader: this.readerFor(adapter) },
      implementation: new Set(),
    }));
  }

  /** The library container that an expression evaluates to. */
  containerOf(node: ts.Node): Container | undefined {
    return this.locators.length === 0 ? undefined : this.found(node);
  }

  /** Makes later questions see what was added to `byName`. */
  forget(): void {
    this.found = this.newCache();
  }

  /** The library that exports this, and the export's name. */
  exportOf(origin: Origin | undefined): { locator: LibraryLocator; name: string } | undefined {
    if (!isExternal(origin)) return undefined;
    const locator = this.locators.find(({ library }) => belongsTo(library.adapter, origin.module));
    return locator && { locator, name: origin.path.at(-1) ?? 'default' };
  }

  private newCache(): (node: ts.Node) => Container | undefined {
    return memoRecursive<ts.Node, Container | undefined>(undefined, (node) => {
      const { ends, holders } = this.symbols.values.trace(node);
      const found = ends.flatMap((end) => this.madeBy(end) ?? []);
      if (found.length === 0) return firstOf([...holders, ...ends], (holder) => this.declaredAs(holder, node));
      const isOne = found.every(({ id }) => id === found[0].id);
      return isOne ? found[0] : { locator: found[0].locator, isChild: found.some(({ isChild }) => isChild) };
    });
  }

  private madeBy(end: Origin): Container | undefined {
    if (isExternal(end)) {
      const exported = end.path.length <= 1 ? this.exportOf(end) : undefined;
      return exported && lists(exported.locator.library.adapter.roots, exported.name)
        ? { locator: exported.locator, id: 'root' }
        : undefined;
    }
    if (isInvocation(end)) return this.returnedBy(end);
    if (ts.isParameter(end)) return this.givenToCallback(end) ?? this.givenByName(end) ?? this.givenFirst(end);
    if (ts.isBindingElement(end) && ts.isParameter(end.parent.parent))
      return this.givenToCallback(end.parent.parent) ?? this.givenByName(end);
    // A factory's context holds the container that is resolving.
    const context = isAccess(end) && nameOf(end) === 'container' ? objectOf(end) : undefined;
    return (context && this.containerOf(context)) ?? (isAccess(end) ? this.scopeKeptAs(nameOf(end)) : undefined);
  }

  /** A child container that some code keeps under this name, as on a request. */
  private scopeKeptAs(name: string | undefined): Container | undefined {
    const writes =
      name !== undefined && /container|scope|injector/i.test(name) ? this.symbols.references.writesNamed(name) : [];
    const kept = writes.flatMap(
      ({ parent }) =>
        (isPlainAssignment(parent) && !isThis(objectOf(parent.left) ?? parent) && this.containerOf(parent.right)) || [],
    );
    return kept.find(({ isChild }) => isChild);
  }

  private returnedBy(call: Invocation): Container | undefined {
    const { origins, classes } = this.symbols;
    const callee = origins.of(call.expression);
    const subclass = classes.at(callee);
    const base = subclass && foreignBaseOf(subclass);
    const exported = this.exportOf(base ? origins.of(base) : callee);
    const adapter = exported?.locator.library.adapter;
    const isMethod = isExternal(callee) && callee.path.length > 1 && adapter?.makers?.includes(ANY_EXPORT);
    if (exported && adapter && lists(adapter.makers, exported.name) && !isMethod) {
      const given = propertyOf(argumentsOf(call)[0], 'parent');
      return {
        locator: exported.locator,
        id: call,
        creation: argumentsOf(call).length === 0 ? (subclass?.superCall ?? call) : call,
        isChild: given !== undefined,
        parent: given && this.containerOf(given),
      };
    }
    const [token] = argumentsOf(call);
    if (exported && token && adapter?.injectFunctions?.includes(exported.name)) return this.ofType(origins.of(token));
    const parent = isAccess(call.expression) ? this.containerOf(call.expression.expression) : undefined;
    const method = nameOf(call.expression) ?? '';
    const library = parent?.locator.library;
    if (library?.adapter.children?.includes(method)) return { ...parent!, id: call, isChild: true, parent };
    // Registering returns the container, except where it starts a chain of settings.
    return entryOf(library?.adapter.registrars, method) && !/bind/i.test(method) ? parent : undefined;
  }

  /** The first parameter of a factory or a module, which the library calls with a container or its context. */
  private givenToCallback(parameter: ts.ParameterDeclaration): Container | undefined {
    const callback = parameter.parent;
    const call = isFunction(callback)
      ? ts.findAncestor(callback.parent, (it) => (isInvocation(it) ? true : isFunction(it) && 'quit'))
      : undefined;
    if (!call || !isInvocation(call)) return undefined;
    const exported = this.exportOf(this.symbols.origins.byName(call.expression));
    if (exported?.locator.library.adapter.modules?.includes(exported.name))
      return this.loaderOf(call) ?? { locator: exported.locator };
    if (callback.parameters[0] !== parameter) return undefined;
    const registrar =
      findFirst(receiverOfArgument(call)?.call ?? ts.findAncestor(call, ts.isStatement) ?? call, (it) =>
        this.isRegistrar(it),
      ) ?? findFirst(ts.findAncestor(call, ts.isStatement) ?? call, (it) => this.isRegistrar(it));
    const container = registrar && this.containerOf(objectOf(registrar) ?? registrar);
    const isCradle = container?.locator.library?.adapter.lookupProperty !== undefined;
    return container && !isCradle && !nameOf(call.expression)?.match(/^(forEach|map|then)$/)
      ? { locator: container.locator, creation: container.creation }
      : undefined;
  }

  private isRegistrar(node: ts.Node): boolean {
    const isCallee = node.parent !== undefined && ts.isCallExpression(node.parent) && node.parent.expression === node;
    return (
      isCallee && this.locators.some(({ library }) => entryOf(library.adapter.registrars, nameOf(node)) !== undefined)
    );
  }

  /** The one container that loads a module. */
  private loaderOf(module: Invocation): Container | undefined {
    const uses = ts.isVariableDeclaration(module.parent) ? this.symbols.references.to(module.parent) : [module];
    const loaders = uses
      .map((use) => objectOf(receiverOfArgument(use)?.call.expression ?? use))
      .map((it) => it && this.containerOf(it));
    return loaders.every((loader) => loader?.id === loaders[0]?.id) ? loaders[0] : undefined;
  }

  private givenByName(declaration: ts.ParameterDeclaration | ts.BindingElement): Container | undefined {
    const isConstructors = ts.isConstructorDeclaration(ts.findAncestor(declaration, isFunction) ?? declaration);
    return isConstructors
      ? this.byName.get(nameOf((declaration as ts.BindingElement).propertyName ?? declaration) ?? '')
      : undefined;
  }

  /** In JavaScript, the first parameter of a constructor that no code calls. */
  private givenFirst(parameter: ts.ParameterDeclaration): Container | undefined {
    const locator = this.locators.find(({ library }) => library.adapter.passesItself);
    const isFirst = ts.isConstructorDeclaration(parameter.parent) && parameter.parent.parameters[0] === parameter;
    return locator && isFirst && isJavaScript(parameter) && /container/i.test(nameOf(parameter) ?? '')
      ? { locator }
      : undefined;
  }

  private declaredAs(holder: Origin, use: ts.Node): Container | undefined {
    const declaration = isExternal(holder)
      ? this.symbols.project.checker.resolveName(holder.path[0] ?? '', use, ts.SymbolFlags.Value, false)
          ?.valueDeclaration
      : holder;
    const type =
      declaration &&
      ((declaration as { type?: ts.TypeNode }).type ??
        (ts.isParameter(declaration) ? ts.getJSDocType(declaration) : undefined));
    return type && this.ofTypeNode(type);
  }

  private ofTypeNode(type: ts.TypeNode, depth = 0): Container | undefined {
    if (ts.isUnionTypeNode(type)) return firstOf(type.types, (member) => this.ofTypeNode(member, depth));
    const name = ts.isTypeReferenceNode(type) ? type.typeName : ts.isTypeQueryNode(type) ? type.exprName : undefined;
    if (!name || depth > 3) return undefined;
    if (ts.isTypeQueryNode(type)) return this.containerOf(name);
    const origin = this.symbols.origins.ofType(name);
    const alias = nodeOf(origin);
    if (alias && ts.isTypeAliasDeclaration(alias)) return this.ofTypeNode(alias.type, depth + 1);
    const base = this.symbols.classes.at(alias)?.foreignBase;
    return this.ofType(base ? this.symbols.origins.of(base) : origin);
  }

  private ofType(origin: Origin | undefined): Container | undefined {
    const exported = this.exportOf(origin);
    return exported && lists(exported.locator.library.adapter.types, exported.name)
      ? { locator: exported.locator }
      : undefined;
  }

  private readerFor(adapter: Adapter): Reader {
    const { origins, values } = this.symbols;
    const valueOf = (node: ts.Node): ts.Node => nodeOf(values.constant(node)) ?? node;
    return {
      valueOf,
      exportName: (node) => {
        const origin = origins.byName(node);
        return isExternal(origin) && belongsTo(adapter, origin.module) ? origin.path.at(-1) : undefined;
      },
      isClass: (node) =>
        ts.isClassLike(valueOf(node)) || (isExternal(values.constant(node)) && /^[A-Z][a-z]/.test(nameOf(node) ?? '')),
      isSame: (a, b) =>
        values.constant(a) === values.constant(b) ||
        (stringOf(valueOf(a)) !== undefined && stringOf(valueOf(a)) === stringOf(valueOf(b))),
    };
  }
}

function lists(names: readonly string[] | undefined, name: string): boolean {
  return names !== undefined && (names.includes(name) || names.includes(ANY_EXPORT));
}

function belongsTo(adapter: Adapter, specifier: string): boolean {
  const name = packageNameOf(specifier);
  return name === adapter.package || (adapter.companions?.includes(name) ?? false);
}

/** One place that imports each package. */
function importersOfPackages({ project, index }: Symbols): Map<string, ts.Node> {
  const importers = new Map<string, ts.Node>();
  const note = (specifier: string | undefined, node: ts.Node): void => {
    if (specifier !== undefined && !isRelative(specifier) && !importers.has(packageNameOf(specifier)))
      importers.set(packageNameOf(specifier), node);
  };
  for (const statement of project.files.flatMap(({ statements }) => statements))
    note(specifierOf(statement), statement);
  for (const call of index.loads) note(stringOf(call.arguments[0]), call);
  return importers;
}
