// An import that does not resolve, or resolves two ways, counts as a use of everything that it could name.
//
//   import { Signup } from '#signup';     // unresolved
//   new Signup();                         // so any exported `Signup` may be built here
import { ts } from '../../compiler';
import type { Doubt } from '../../project/import-doubts';
import type { Project } from '../../project/project';
import { nameOf, wrapped } from '../../syntax/nodes';
import { lazy, memo, pushTo, unique } from '../../util/collections';
import type { NameIndex } from './name-index';
import { isExternal, type External, type Origin, type Origins } from './origins';

interface DoubtfulImport extends Doubt {
  specifier: ts.StringLiteralLike;
}

/** The names that an import or a `require` picks. Nothing comes back where it takes the default or the whole module. */
function namesPickedBy(specifier: ts.StringLiteralLike): string[] | undefined {
  const { parent } = specifier;
  const picked = (parts: readonly (ts.ImportSpecifier | ts.ExportSpecifier)[]): string[] =>
    parts.filter(({ isTypeOnly }) => !isTypeOnly).map(({ propertyName, name }) => (propertyName ?? name).text);

  if (ts.isImportDeclaration(parent)) {
    const clause = parent.importClause;
    if (!clause || clause.phaseModifier === ts.SyntaxKind.TypeKeyword) return [];
    const bindings = clause.name ? undefined : clause.namedBindings;
    return bindings && ts.isNamedImports(bindings) ? picked(bindings.elements) : undefined;
  }
  if (ts.isExportDeclaration(parent)) {
    const clause = parent.exportClause;
    if (parent.isTypeOnly) return [];
    return clause && ts.isNamedExports(clause) ? picked(clause.elements) : undefined;
  }
  const holder = wrapped(parent).parent;
  const givesValue = ts.isCallExpression(parent) || ts.isExternalModuleReference(parent);
  if (!givesValue || ts.isExpressionStatement(holder)) return [];
  if (!ts.isVariableDeclaration(holder) || !ts.isObjectBindingPattern(holder.name)) return undefined;
  const names = holder.name.elements.map((it) => (it.dotDotDotToken ? undefined : nameOf(it.propertyName ?? it.name)));
  return names.every((name) => name !== undefined) ? names : undefined;
}

export class DoubtfulImports {
  private readonly exportsOf = memo((file: ts.SourceFile) => this.origins.exportsOf(file));

  private readonly all = lazy((): DoubtfulImport[] => {
    const { project, index } = this;
    const loaded = index.loads.flatMap(({ arguments: [first] }) =>
      first && ts.isStringLiteralLike(first) ? first : [],
    );
    const specifiers = unique([...project.files.flatMap((file) => project.importsOf(file)), ...loaded]);
    return specifiers.flatMap((specifier) => {
      const file = specifier.getSourceFile();
      const doubt = file.isDeclarationFile ? undefined : project.doubts.about(specifier.text, file.fileName);
      return doubt ? [{ ...doubt, specifier }] : [];
    });
  });

  /** The imports whose path suggests a file, by what they would take from it. */
  private readonly byPath = lazy(() => {
    const imports = new Map<Origin, ts.Node[]>();
    for (const doubtful of this.all())
      for (const origin of this.takenBy(doubtful)) pushTo(imports, origin, doubtful.specifier);
    return imports;
  });

  /** The imports that may lead to any file, by their specifier. */
  private readonly unplaced = lazy(
    () => new Map(this.all().flatMap((it) => (it.elsewhere ? [[it.specifier.text, it] as const] : []))),
  );

  constructor(
    private readonly project: Project,
    private readonly index: NameIndex,
    private readonly origins: Origins,
  ) {}

  /** The specifiers of the imports that may name a declaration. `namesakes` gives the outside things used by its names. */
  naming(declaration: ts.Node, namesakes: () => External[]): ts.Node[] {
    const byPath = this.byPath().get(declaration) ?? [];
    if (byPath.length > 0 || this.unplaced().size === 0 || !mayBeExported(declaration)) return byPath;
    // Packages export values under everyday names, and only a class or a function would come to harm.
    const isCalled = ts.isClassLike(declaration) || ts.isFunctionDeclaration(declaration);
    const imports = namesakes()
      .flatMap(({ module }) => this.unplaced().get(module) ?? [])
      .filter(({ elsewhere }) => isCalled || elsewhere === 'alias');
    const isExported = (): boolean => [...this.exportsOf(declaration.getSourceFile()).values()].includes(declaration);
    return imports.length > 0 && isExported() ? unique(imports.map(({ specifier }) => specifier)) : [];
  }

  private takenBy({ specifier, candidates, elsewhere }: DoubtfulImport): Origin[] {
    const { project, origins } = this;
    const names = namesPickedBy(specifier);
    const files = candidates.flatMap((name) => project.file(name) ?? []);
    if (names) return files.flatMap((file) => names.flatMap((name) => origins.member(file, name) ?? []));
    if (files.length > 0 || elsewhere !== 'alias') return files.flatMap((file) => [...this.exportsOf(file).values()]);
    // A default export can be imported under any name, so nothing narrows it down.
    const inPackage = project.files.filter((file) => project.packageOf(file) === project.packageOf(specifier));
    return inPackage.flatMap((file) => this.exportsOf(file).get('default') ?? []).filter((it) => !isExternal(it));
  }
}

function mayBeExported(node: ts.Node): boolean {
  return ts.isClassLike(node) || ts.isFunctionDeclaration(node) || ts.isVariableDeclaration(node);
}
