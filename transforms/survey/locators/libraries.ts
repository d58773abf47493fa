// Recognises the containers of the libraries that a project imports, wherever an expression gives one.
import { ts } from '../../compiler';
import { adaptersFor } from '../../containers';
import { ANY_EXPORT, namesWithRole, UNKNOWN, type LibraryExport } from '../../containers/surface';
import { versionOf, type Version } from '../../project/packages';
import { isRelative, packageNameOf, specifierOf } from '../../syntax/modules';
import { isAccess, isInvocation, isThis, stringOf } from '../../syntax/nodes';
import type { ContainerDescription } from '../../types';
import { entryOf, firstOf, memoRecursive } from '../../util/collections';
import type { Symbols } from '../symbols';
import { isExternal, nodeOf, type Origin } from '../symbols/origins';
import type { Container, Locator } from './facts';
import { containerGivenTo } from './given-containers';
import { LibraryDecorators } from './library-decorators';
import { belongsTo, readerFor } from './library-reader';
import { MadeContainers } from './made-containers';

export type LibraryLocator = Locator & Required<Pick<Locator, 'library'>>;

/** Something that a container library exports, with its role there. */
export interface Exported {
  locator: LibraryLocator;
  name: string;
  is: LibraryExport;
}

export class Libraries {
  readonly locators: readonly LibraryLocator[];
  /** Containers that are registered under a name, for classes that take their dependencies by name. */
  readonly byName = new Map<string, Container>();
  readonly decorators: LibraryDecorators;
  readonly made: MadeContainers;
  private found = this.newCache();

  constructor(
    private readonly symbols: Symbols,
    descriptions: readonly ContainerDescription[],
  ) {
    this.decorators = new LibraryDecorators(symbols, this);
    this.made = new MadeContainers(symbols, this);
    const importers = importersOfPackages(symbols);
    const version = (name: string): Version | undefined => {
      const importer = importers.get(name);
      return importer && versionOf(symbols.project.packageOf(importer), name);
    };
    this.locators = adaptersFor(new Set(importers.keys()), descriptions, version).map((adapter) => ({
      name: adapter.name,
      library: { adapter, reader: readerFor(symbols, this.decorators, adapter) },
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
  exportOf(origin: Origin | undefined): Exported | undefined {
    if (!isExternal(origin)) return undefined;
    const locator = this.locators.find(({ library }) => belongsTo(library.adapter, origin.module));
    if (!locator) return undefined;
    const name = origin.path.at(-1) ?? 'default';
    const { exports } = locator.library.adapter;
    return { locator, name, is: entryOf(exports, name) ?? entryOf(exports, ANY_EXPORT) ?? UNKNOWN };
  }

  /** The exports of every library that have this role. */
  namesWithRole(role: LibraryExport['role']): string[] {
    return this.locators.flatMap(({ library }) => namesWithRole(library.adapter.exports, role));
  }

  private newCache(): (node: ts.Node) => Container | undefined {
    return memoRecursive<ts.Node, Container | undefined>(undefined, (node) => {
      const { ends, holders } = this.symbols.values.trace(node);
      const found = ends.flatMap((end) => this.madeBy(end) ?? []);
      if (found.length === 0)
        return (
          firstOf(ends, (end) => this.made.adoptedAs(end)) ??
          firstOf([...holders, ...ends], (holder) => this.declaredAs(holder, node))
        );
      const isOne = found.every(({ id }) => id === found[0].id);
      return isOne ? found[0] : { locator: found[0].locator, isChild: found.some(({ isChild }) => isChild) };
    });
  }

  private madeBy(end: Origin): Container | undefined {
    if (isExternal(end)) return this.made.exportedAs(end);
    if (isInvocation(end)) return this.made.returnedBy(end);
    if (isAccess(end)) return this.made.readBy(end);
    return isThis(end) ? this.made.meantByThis(end) : containerGivenTo(this.symbols, this, end);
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

  /** A container of which only the type is known. */
  ofType(origin: Origin | undefined): Container | undefined {
    const exported = this.exportOf(origin);
    return exported?.is.role === 'container' && exported.is.isType ? { locator: exported.locator } : undefined;
  }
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
