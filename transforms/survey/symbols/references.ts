import { ts } from '../../compiler';
import { commonJsExportName, isRequire } from '../../syntax/modules';
import { hasModifier, isAccess, isAssignment, isJavaScript, nameOf, walkToward, writeTo } from '../../syntax/nodes';
import { isInType, isReference, scopeOf } from '../../syntax/scopes';
import { groupBy, lazy, memo, pushTo, unique } from '../../util/collections';
import type { DoubtfulImports } from './doubtful-imports';
import type { NameIndex } from './name-index';
import { isExternal, type External, type Origin, type Origins } from './origins';
import type { Rivals } from './rivals';
import { isExport, objectOf } from '../../syntax/declarations';

/** Where each declaration is used, from the name index and with no search of the project. */
export class References {
  private readonly byNameAlone = memo((name: string) =>
    groupBy(this.index.usesOf(name), (use) => this.origins.byName(use)),
  );
  private readonly byType = memo((name: string) => {
    const uses = new Map<Origin | undefined, ts.Node[]>();
    for (const use of this.index.usesOf(name))
      for (const meaning of [this.origins.of(use), ...this.rivals.of(use)]) pushTo(uses, meaning, use);
    return uses;
  });

  private readonly usesByFile = memo((name: string) => groupBy(this.index.usesOf(name), (use) => use.getSourceFile()));

  private readonly ignoresPrivacy = memo((file: ts.SourceFile) => isJavaScript(file) || file.text.includes('@ts-'));

  /** `require('./x')`, by what it gives, where that is not a plain module. */
  private readonly loadedInPlace = lazy(() =>
    groupBy(this.index.loads.filter(isRequire), (call) =>
      [this.origins.byName(call)].find((it) => !isExternal(it) && it && !ts.isSourceFile(it)),
    ),
  );

  private readonly aliases = lazy(() => {
    const aliases = new Map<Origin | undefined, string[]>();
    for (const renaming of this.index.renamings) {
      const name = nameOf(renaming);
      if (name !== undefined) pushTo(aliases, this.origins.ofDeclaration(renaming), name);
    }
    for (const { left, right } of this.index.propertyWrites.filter(isExport)) {
      const exports = ts.isObjectLiteralExpression(right)
        ? right.properties.map((it) => [it, nameOf(it)] as const)
        : [[left, commonJsExportName(left)] as const];
      for (const [declaration, name] of exports)
        if (name !== undefined) pushTo(aliases, this.origins.ofDeclaration(declaration), name);
    }
    return aliases;
  });

  /** What other modules export, by its name there, where it is imported under another. */
  private readonly renamedExternals = lazy(() =>
    groupBy([...this.aliases().keys()].filter(isExternal), ({ path }) => path.at(-1)),
  );

  /**
   * Every use of an origin as a value. Imports and exports of it are not uses,
   * but the specifier of a doubtful import stands for whatever its file may do with the origin.
   */
  readonly to = memo((origin: Origin): readonly ts.Node[] => {
    if (!isExternal(origin) && isLocal(origin)) return this.inScope(origin);
    const needsTypes = !isExternal(origin) && !ts.isVariableDeclaration(origin) && !ts.isFunctionDeclaration(origin);
    const named = this.namesOf(origin).flatMap((name) =>
      needsTypes ? this.typedUses(origin, name) : (this.byNameAlone(name).get(origin) ?? []),
    );
    const uses = [...named, ...(this.loadedInPlace().get(origin) ?? [])].filter((use) => this.isValueUse(use));
    return isExternal(origin)
      ? uses
      : [...uses, ...this.doubtfulImports.naming(origin, () => this.namesakesOf(origin))];
  });

  /** The assignments and other writes to a variable or a member. */
  readonly writesTo = memo((origin: Origin): readonly ts.Node[] => {
    const uses =
      !isExternal(origin) && isLocal(origin)
        ? this.to(origin)
        : this.namesOf(origin).flatMap((name) => this.writesNamed(name));
    return uses.flatMap((use) => (this.origins.of(use) === origin && writeTo(use)) || []);
  });

  /** Uses of a name, on any object, that are written to. */
  readonly writesNamed = memo((name: string): readonly ts.Node[] =>
    this.index.usesOf(name).filter((use) => writeTo(use)),
  );

  /** Reads of a member of this name, on any object. */
  readonly readsNamed = memo((name: string): readonly ts.Node[] =>
    this.index.usesOf(name).filter((use) => isAccess(use) && !writeTo(use)),
  );

  constructor(
    private readonly index: NameIndex,
    private readonly origins: Origins,
    private readonly rivals: Rivals,
    private readonly doubtfulImports: DoubtfulImports,
  ) {}

  namesOf(origin: Origin): string[] {
    const own = isExternal(origin) ? origin.path.at(-1) : declaredName(origin);
    const aliases = this.aliases().get(origin) ?? [];
    const mayBeDefault =
      !isExternal(origin) &&
      (ts.isClassLike(origin) || ts.isFunctionDeclaration(origin) || ts.isExportAssignment(origin));
    return unique(
      [
        own ?? [],
        aliases,
        mayBeDefault ? 'default' : [],
        !isExternal(origin) && ts.isClassExpression(origin) ? (nameOf(origin.parent) ?? []) : [],
      ].flat(),
    );
  }

  /** The property reads and destructurings of this name, under each thing that they may mean. */
  membersNamed(name: string): ReadonlyMap<Origin | undefined, readonly ts.Node[]> {
    return this.byType(name);
  }

  /** What is used as a value by one of a declaration's names, and comes from a module that is not among our sources. */
  private namesakesOf(declaration: ts.Node): External[] {
    return this.namesOf(declaration)
      .filter((name) => name !== 'default')
      .flatMap((name) => [...this.byNameAlone(name).keys(), ...(this.renamedExternals().get(name) ?? [])])
      .filter(isExternal)
      .filter((external) => this.to(external).length > 0);
  }

  /** Types are slow to ask for, and most files can't name a private member. */
  private typedUses(declaration: ts.Node, name: string): readonly ts.Node[] {
    if (!hasModifier(declaration, ts.SyntaxKind.PrivateKeyword) && !name.startsWith('#'))
      return this.byType(name).get(declaration) ?? [];
    const home = declaration.getSourceFile();
    return [...this.usesByFile(name)].flatMap(([file, uses]) => {
      const mayName = file === home || this.ignoresPrivacy(file) ? uses : uses.filter(ts.isElementAccessExpression);
      return mayName.filter((use) => this.origins.of(use) === declaration);
    });
  }

  private isValueUse(use: ts.Node): boolean {
    if (isInType(use) || ts.isQualifiedName(use) || ts.isExportSpecifier(use.parent)) return false;
    if (ts.isBindingElement(use)) return this.origins.ofDeclaration(use) === use;
    if (isRequire(use) && ts.isVariableDeclaration(use.parent) && !ts.isIdentifier(use.parent.name)) return false;
    const holder = isAssignment(use.parent) && use.parent.left === use ? use : use.parent;
    const passesOn =
      (ts.isVariableDeclaration(holder) && (objectOf(use) !== undefined || isRequire(use))) || isExport(holder);
    return !passesOn || (holder !== use && this.origins.ofDeclaration(holder) !== this.origins.of(use));
  }

  private inScope(declaration: ts.Node): ts.Node[] {
    const name = nameOf(declaration);
    const uses: ts.Node[] = [];
    walkToward(name ?? '', scopeOf(declaration), (node) => {
      if (
        ts.isIdentifier(node) &&
        node.text === name &&
        isReference(node) &&
        this.origins.localDeclarationOf(node) === declaration
      )
        uses.push(node);
    });
    if (ts.isParameter(declaration) && ts.isParameterPropertyDeclaration(declaration, declaration.parent)) {
      uses.push(...this.typedUses(declaration, name!).filter((use) => !ts.isIdentifier(use)));
    }
    return uses.filter((use) => !isInType(use));
  }
}

function declaredName(declaration: ts.Node): string | undefined {
  return isAssignment(declaration) ? commonJsExportName(declaration.left) : nameOf(declaration);
}

/** A parameter, or a variable inside a function. */
export function isLocal(declaration: ts.Node): boolean {
  const isVariable =
    ts.isParameter(declaration) ||
    ts.isVariableDeclaration(declaration) ||
    ts.isBindingElement(declaration) ||
    ts.isFunctionDeclaration(declaration);
  return isVariable && !ts.isSourceFile(scopeOf(declaration));
}
