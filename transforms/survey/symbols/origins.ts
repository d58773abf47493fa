import { ts } from '../../compiler';
import type { Project } from '../../project/project';
import { baseOf, thawed, initializerOf, objectOf, isExport } from '../../syntax/declarations';
import { commonJsExportName, isModuleExports, loadedSpecifier, specifierOf } from '../../syntax/modules';
import {
  hasModifier,
  isAccess,
  isAssignment,
  isStatic,
  isSuper,
  isThis,
  nameOf,
  stringOf,
  unwrap,
} from '../../syntax/nodes';
import { thisOwnerOf } from '../../syntax/scopes';
import { firstOf, memo, memoRecursive } from '../../util/collections';
import { DeclaredTypes } from './declared-types';
import { GLOBAL, isExternal, nodeOf, type External, type Origin } from './externals';
import { membersOf } from './members';
import { NameScopes } from './name-scopes';

export * from './externals';

const GLOBAL_OBJECTS: ReadonlySet<string> = new Set(['globalThis', 'global', 'window', 'self']);

export class Origins {
  private readonly externals = new Map<string, External>();
  private readonly inferred = new Map<ts.Node, ts.Symbol>();
  private readonly scopes: NameScopes;
  readonly membersOf = memo(membersOf);
  readonly declaredTypes = new DeclaredTypes(this);

  /** The origin of a name or a property read, without asking for any expression's type. */
  readonly byName = memoRecursive<ts.Node, Origin | undefined>(undefined, (node) => this.resolveByName(unwrap(node)));

  /** Like `byName`, and also finds a member through the type of its object. */
  readonly of = memo((node: ts.Node): Origin | undefined => this.byName(node) ?? this.resolveByType(unwrap(node)));

  private readonly behind = memoRecursive<ts.Node, Origin | undefined>(undefined, (declaration) =>
    this.follow(declaration),
  );

  readonly parentOf = memo((cls: ts.ClassLikeDeclaration): ts.ClassLikeDeclaration | undefined => {
    const base = baseOf(cls);
    const parent = base && nodeOf(this.of(base));
    return parent &&
      ts.isClassLike(parent) &&
      parent !== cls &&
      this.project.owns(parent) &&
      !parent.getSourceFile().isDeclarationFile
      ? parent
      : undefined;
  });

  constructor(private readonly project: Project) {
    this.scopes = new NameScopes(project.checker);
  }

  /** The origin of what a declaration names, which for an import is in another file. */
  ofDeclaration(declaration: ts.Node): Origin | undefined {
    return this.behind(declaration);
  }

  /** The member that `of` found for a use, where no annotation said and the checker had to infer its object's type. */
  inferredFor(use: ts.Node): ts.Symbol | undefined {
    return this.inferred.get(unwrap(use));
  }

  /** The declaration in this file that an identifier refers to. For an import, that is the import. */
  localDeclarationOf(name: ts.Identifier): ts.Declaration | undefined {
    const symbol = this.scopes.symbolOf(name);
    return symbol?.valueDeclaration ?? symbol?.declarations?.[0];
  }

  /** Where a name is both a value and a type, the type. */
  ofType(name: ts.Node): Origin | undefined {
    const origin = this.of(name);
    const own = nodeOf(origin) && (origin as ts.NamedDeclaration).name;
    const declarations =
      own && ts.isVariableDeclaration(origin as ts.Node)
        ? this.project.checker.getSymbolAtLocation(own)?.declarations
        : undefined;
    return declarations?.find((it) => ts.isInterfaceDeclaration(it) || ts.isTypeAliasDeclaration(it)) ?? origin;
  }

  /** The class and its ancestors in the project, nearest first. */
  lineageOf(cls: ts.ClassLikeDeclaration): ts.ClassLikeDeclaration[] {
    const lineage = new Set([cls]);
    for (const member of lineage) if (this.parentOf(member)) lineage.add(this.parentOf(member)!);
    return [...lineage];
  }

  instanceMember(cls: ts.ClassLikeDeclaration, name: string): ts.Node | undefined {
    const tables = this.lineageOf(cls).map(this.membersOf);
    return (
      firstOf(tables, (table) => table.instance.get(name)) ??
      firstOf(tables.reverse(), (table) => table.assigned.get(name))
    );
  }

  member(holder: Origin, name: string): Origin | undefined {
    if (isExternal(holder)) return this.external(holder.module, [...holder.path, name]);
    if (ts.isSourceFile(holder)) return this.exportOf(holder, name);
    if (ts.isClassLike(holder)) return firstOf(this.lineageOf(holder), (cls) => this.membersOf(cls).statics.get(name));
    if (ts.isEnumDeclaration(holder)) return holder.members.find((member) => nameOf(member) === name);
    if (ts.isModuleDeclaration(holder)) return this.fromSymbol(this.exportSymbol(holder.name, name));
    const value = thawed(initializerOf(holder) ?? holder);
    const property = ts.isObjectLiteralExpression(value) ? this.propertiesOf(value).get(name) : undefined;
    return property && this.behind(property);
  }

  /** Every export of a module, by name. */
  exportsOf(file: ts.SourceFile): Map<string, Origin> {
    const symbol = moduleSymbolOf(file);
    const names = symbol ? this.project.checker.getExportsOfModule(symbol).map(({ name }) => name) : [];
    const whole = this.wholeModule(file);
    const literal = nodeOf(whole) && thawed(initializerOf(whole as ts.Node) ?? (whole as ts.Node));
    if (literal && ts.isObjectLiteralExpression(literal)) names.push(...this.propertiesOf(literal).keys());
    const entries = names.flatMap((name) =>
      [this.exportOf(file, name) ?? []].flat().map((origin) => [name, origin] as const),
    );
    return new Map(whole && whole !== file ? [...entries, ['default', whole]] : entries);
  }

  private readonly propertiesOf = memo(
    (literal: ts.ObjectLiteralExpression) =>
      new Map(literal.properties.map((property) => [nameOf(property) ?? '', property])),
  );

  external(module: string, path: readonly string[]): External {
    const isDefaultOfCommonJs = module !== GLOBAL && path.length > 1 && path[0] === 'default';
    const steps = isDefaultOfCommonJs || (module === GLOBAL && GLOBAL_OBJECTS.has(path[0])) ? path.slice(1) : path;
    const key = [module, ...steps].join('\0');
    if (!this.externals.has(key)) this.externals.set(key, { kind: 'external', module, path: steps });
    return this.externals.get(key)!;
  }

  private resolveByName(node: ts.Node): Origin | undefined {
    const specifier = loadedSpecifier(node);
    if (specifier !== undefined)
      return this.moduleAt(specifier, node, ts.isAwaitExpression(node) ? undefined : 'whole');
    if (ts.isClassExpression(node)) return node;
    if (ts.isIdentifier(node)) {
      const declaration = this.localDeclarationOf(node);
      return declaration && !this.isGlobalDeclaration(declaration)
        ? this.behind(declaration)
        : this.external(GLOBAL, [node.text]);
    }
    if (isThis(node)) {
      const owner = thisOwnerOf(node);
      return owner && (isStatic(owner) || ts.isObjectLiteralExpression(owner.parent)) ? owner.parent : undefined;
    }
    const name = nameOf(ts.isBindingElement(node) ? (node.propertyName ?? node.name) : node);
    const object = objectOf(node);
    if (name === undefined || !object) return undefined;
    if (isThis(object) || isSuper(object)) {
      const owner = thisOwnerOf(object);
      if (owner && ts.isClassLike(owner.parent) && !isStatic(owner)) {
        const cls = isSuper(object) ? this.parentOf(owner.parent) : owner.parent;
        return cls && this.instanceMember(cls, name);
      }
    }
    if (isModuleExports(object) || commonJsExportName(node)) return this.exportOf(node.getSourceFile(), name);
    const holder = this.byName(object);
    return holder && this.member(holder, name);
  }

  private resolveByType(node: ts.Node): Origin | undefined {
    const { checker } = this.project;
    const name = nameOf(ts.isBindingElement(node) ? (node.propertyName ?? node.name) : node);
    const object = ts.isBindingElement(node) ? node.parent : isAccess(node) ? node.expression : undefined;
    if (name === undefined || !object) return undefined;
    if (this.declaredTypes.isUntyped(object)) return undefined;
    const declared = this.declaredTypes.of(objectOf(node) ?? object) ?? this.declaredTypes.returnedInto(object);
    const member =
      declared && !isExternal(declared)
        ? ts.isClassLike(declared)
          ? this.instanceMember(declared, name)
          : declared.members.findLast((it) => nameOf(it) === name)
        : undefined;
    if (member ?? isExternal(declared)) return member;
    const type = checker.getNonNullableType(checker.getTypeAtLocation(object));
    const symbol =
      ts.isPropertyAccessExpression(node) && ts.isPrivateIdentifier(node.name)
        ? checker.getSymbolAtLocation(node.name)
        : checker.getApparentType(type).getProperty(name);
    if (symbol) this.inferred.set(node, symbol);
    const declaration = symbol?.valueDeclaration ?? symbol?.declarations?.[0];
    const assigned = declaration && (isAssignment(declaration) ? declaration.left : declaration);
    return assigned && isAccess(assigned) && isThis(assigned.expression)
      ? this.byName(assigned)
      : this.fromSymbol(symbol);
  }

  private isGlobalDeclaration(declaration: ts.Declaration): boolean {
    if (!this.project.owns(declaration)) return true;
    if (isAccess(declaration) || ts.isIdentifier(declaration) || isAssignment(declaration)) return true;
    if (!ts.isVariableDeclaration(declaration)) return false;
    const statement = declaration.parent.parent;
    return (
      hasModifier(statement, ts.SyntaxKind.DeclareKeyword) ||
      (statement.parent?.parent !== undefined &&
        (statement.parent.parent.flags & ts.NodeFlags.GlobalAugmentation) !== 0)
    );
  }

  private fromSymbol(symbol: ts.Symbol | undefined): Origin | undefined {
    const declaration = symbol?.valueDeclaration ?? symbol?.declarations?.at(-1);
    return declaration && this.behind(declaration);
  }

  private follow(declaration: ts.Node): Origin | undefined {
    const specifier =
      ts.isImportEqualsDeclaration(declaration) || isImportOrExportPart(declaration)
        ? specifierOf(declaration)
        : undefined;
    if (specifier !== undefined) {
      if (ts.isImportEqualsDeclaration(declaration)) return this.moduleAt(specifier, declaration, 'whole');
      const module = this.moduleAt(specifier, declaration);
      if (ts.isImportClause(declaration)) return module && this.member(module, 'default');
      const isNamed = ts.isImportSpecifier(declaration) || ts.isExportSpecifier(declaration);
      return isNamed ? module && this.member(module, (declaration.propertyName ?? declaration.name).text) : module;
    }
    if (ts.isExportSpecifier(declaration)) return this.byName(declaration.propertyName ?? declaration.name);
    if (ts.isImportEqualsDeclaration(declaration)) return this.byName(declaration.moduleReference);
    if (ts.isBindingElement(declaration)) {
      const object = objectOf(declaration);
      const holder = object && this.byName(object);
      const isImport =
        object &&
        (isLoaded(object) ||
          (isExternal(holder)
            ? holder.module !== GLOBAL && holder.path.length === 0
            : holder && ts.isSourceFile(holder)));
      return (isImport && this.byName(declaration)) || declaration;
    }
    const value = initializerOf(declaration) && unwrap(initializerOf(declaration)!);
    const passesOn =
      value &&
      (isLoaded(value) ||
        (ts.isClassExpression(value) && !ts.isPropertyDeclaration(declaration)) ||
        (isExport(declaration) && (ts.isIdentifier(value) || isAccess(value))));
    return (passesOn && this.byName(value)) || declaration;
  }

  private moduleAt(specifier: string, from: ts.Node, whole?: 'whole'): Origin | undefined {
    const file = this.project.resolve(specifier, from);
    if (!file) return this.external(this.project.moduleNameOf(specifier, from), []);
    return whole ? (this.wholeModule(file) ?? file) : file;
  }

  /** What `module.exports =` or `export =` gives. */
  private wholeModule(file: ts.SourceFile): Origin | undefined {
    const symbol = moduleSymbolOf(file)?.exports?.get(ts.InternalSymbolName.ExportEquals);
    const declaration = symbol?.declarations?.find((it) => ts.isExportAssignment(it) || isAssignment(it));
    return declaration && this.behind(declaration);
  }

  private exportSymbol(module: ts.Node, name: string): ts.Symbol | undefined {
    const symbol = ts.isSourceFile(module) ? moduleSymbolOf(module) : this.project.checker.getSymbolAtLocation(module);
    return (
      symbol?.exports?.get(ts.escapeLeadingUnderscores(name)) ??
      (symbol && this.project.checker.tryGetMemberInModuleExports(name, symbol))
    );
  }

  private exportOf(file: ts.SourceFile, name: string): Origin | undefined {
    const whole = this.wholeModule(file);
    const inWhole = whole && whole !== file ? this.member(whole, name) : undefined;
    return (
      inWhole ??
      this.fromSymbol(this.exportSymbol(file, name)) ??
      (name === 'default' ? (whole ?? file) : this.throughExternalStar(file, name))
    );
  }

  private throughExternalStar(file: ts.SourceFile, name: string, seen = new Set([file])): Origin | undefined {
    const stars = file.statements.filter(
      (it): it is ts.ExportDeclaration => ts.isExportDeclaration(it) && !it.exportClause,
    );
    return firstOf(stars, (star) => {
      const specifier = stringOf(star.moduleSpecifier)!;
      const target = this.project.resolve(specifier, file);
      if (!target) return this.external(this.project.moduleNameOf(specifier, file), [name]);
      return seen.has(target) ? undefined : this.throughExternalStar(target, name, seen.add(target));
    });
  }
}

function isLoaded(node: ts.Node): boolean {
  const inner = unwrap(node);
  return loadedSpecifier(inner) !== undefined || (isAccess(inner) && isLoaded(inner.expression));
}

function isImportOrExportPart(node: ts.Node): boolean {
  return (
    ts.isImportSpecifier(node) ||
    ts.isImportClause(node) ||
    ts.isNamespaceImport(node) ||
    ts.isExportSpecifier(node) ||
    ts.isNamespaceExport(node)
  );
}

/** The checker gives no symbol for a CommonJS file, though the binder made one. */
function moduleSymbolOf(file: ts.SourceFile): ts.Symbol | undefined {
  return (file as ts.SourceFile & { symbol?: ts.Symbol }).symbol;
}
