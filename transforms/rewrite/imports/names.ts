// The names by which one file refers to what new code mentions.
import { ts } from '../../compiler';
import { rootsOf } from '../../containers/surface';
import { because } from '../../decide/reasons';
import { camelCase, freeName, pascalCase } from '../../decide/shape/words';
import { exported, type Export, type Reference } from '../../syntax/code';
import { importBindingsOf, isCommonJs, isScript, WHOLE_MODULE, type ImportBinding } from '../../syntax/modules';
import { contains, isJavaScript, nameOf } from '../../syntax/nodes';
import { isTopLevel, namesIn, scopeOf, statementOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import { External, GLOBAL, isExternal, nodeOf, type Origin } from '../../survey/symbols/origins';
import { lazy } from '../../util/collections';
import { Unliftable } from '../unliftable';
import type { Specifiers } from './specifiers';
import { Style, stringLiteral } from '../text/style';

export interface NewImport {
  local: string;
  imported: string;
  specifier: string;
  typeOnly: boolean;
  /** It is a type, but is written without `type`. */
  isUnmarked?: boolean;
  /** It is `import name = require(...)`. */
  isEquals: boolean;
  /** Where it is first used. */
  position: number;
}

/** One way to import something. */
interface Route {
  /** A file's path, or a package's specifier. */
  module: string;
  imported: string;
  hint?: string;
  isEquals?: boolean;
}

export interface NamingServices {
  survey: Survey;
  specifiers: Specifiers;
  /** Makes a declaration's statement an export. */
  exportStatement(statement: ts.Statement): void;
}

export function requireInPlace(specifier: string, name: string, quote: Style['quote']): string {
  return `require(${stringLiteral(specifier, quote)})${name === WHOLE_MODULE ? '' : `.${name}`}`;
}

function isPath(module: string): boolean {
  return module.startsWith('/') || /^\w:/.test(module);
}

/** Gives each thing that new code mentions a name in one file, and notes the imports that this takes. */
export class Names {
  readonly added: NewImport[] = [];
  /** Existing imports that new code uses, and whether as a value. */
  readonly used = new Map<ImportBinding, boolean>();
  /** Where the first use of a new import stands. */
  firstUse = Infinity;
  readonly bindings: readonly ImportBinding[];
  private readonly byOrigin = new Map<unknown, NewImport>();
  private readonly taken = lazy(() => namesIn(this.file));

  constructor(
    private readonly services: NamingServices,
    private readonly file: ts.SourceFile,
    private readonly quote: Style['quote'],
  ) {
    this.bindings = importBindingsOf(file);
  }

  of(piece: Reference | Export, at: ts.Node): string {
    return piece.kind === 'export' ? this.ofExport(piece, at) : this.ofReference(piece, at);
  }

  private ofExport({ module, name, typeOnly }: Export, at: ts.Node): string {
    const { project, origins } = this.services.survey;
    if (module === this.file.fileName) return name;
    const isFromThere = (binding: ImportBinding): boolean => {
      const origin = origins.ofDeclaration(binding.node);
      if (project.file(module))
        return binding.imported === name && project.resolve(binding.specifier, this.file)?.fileName === module;
      return (
        isExternal(origin) &&
        origin.module === module &&
        (this.rootNameOf(origin) ?? (origin.path.join('.') || WHOLE_MODULE)) === name
      );
    };
    const preferred =
      name === WHOLE_MODULE || name === 'default' ? camelCase(module.replace(/^.*\/|\..*$/g, '')) : name;
    return (
      this.existing(isFromThere, typeOnly, at) ??
      this.add(`${module}\0${name}`, [{ module, imported: name }], preferred, typeOnly, at)
    );
  }

  private ofReference({ node, typeOnly }: Reference, at: ts.Node): string {
    const { project, origins } = this.services.survey;
    const isName = ts.isIdentifier(node);
    const local = isName ? origins.localDeclarationOf(node) : node;
    const origin = isName ? origins.byName(node) : node;
    const name = isName ? node.text : (nameOf(node) ?? this.services.survey.classes.at(node)!.name);
    if (isExternal(origin) && origin.module === GLOBAL)
      return this.isHidden(name, undefined, at) && !typeOnly ? `globalThis.${name}` : name;

    const declaration = nodeOf(origin);
    const home = declaration?.getSourceFile();
    if (declaration && home === this.file) {
      const own = local?.getSourceFile() === home ? name : (nameOf(declaration) ?? name);
      const isInScope =
        isTopLevel(declaration) ||
        ts.isClassExpression(declaration) ||
        contains(statementOf(declaration)?.parent ?? declaration, at);
      if (isInScope && !this.isHidden(own, declaration, at)) return own;
      throw new Unliftable(because('unreachable-name', at, own));
    }
    const existing = this.existing(
      (binding) => origin !== undefined && origins.ofDeclaration(binding.node) === origin,
      typeOnly,
      at,
    );
    if (existing) return existing;
    if (home && isScript(home)) return name;
    const root = isExternal(origin) && origin.path[0] === 'default' ? this.rootNameOf(origin) : undefined;
    if (root && isExternal(origin)) return this.ofExport(exported(origin.module, root, typeOnly), at);

    const through = importBindingsOf(node.getSourceFile()).find((binding) => binding.node === local);
    const barrel = through && project.resolve(through.specifier, node);
    const asImported = through && {
      module: project.moduleNameOf(through.specifier, node),
      imported: through.imported,
      hint: through.specifier,
      isEquals: ts.isImportEqualsDeclaration(through.node),
    };
    const wouldCloseCycle =
      barrel &&
      barrel !== home &&
      this.services.survey.programs.order.closureOf(barrel.fileName).has(this.file.fileName);
    const direct = (): Route[] => (declaration ? this.routesTo(declaration, origin!) : []);
    const key = isExternal(origin) ? `${origin.module}\0${origin.path.join('.') || WHOLE_MODULE}` : (origin ?? node);
    const viaBarrel = asImported && (!wouldCloseCycle || !declaration) && this.specifierFor(asImported) !== undefined;
    return this.add(key, viaBarrel ? [asImported] : direct(), name, typeOnly, at);
  }

  /** A library may export its one container under two names, and a file needs only one. */
  private rootNameOf(origin: External): string | undefined {
    const { locator, name } = this.services.survey.locators.libraries.exportOf(origin) ?? {};
    const roots = locator && rootsOf(locator.library.adapter.exports);
    return origin.path.length === 1 && roots?.includes(name!) ? roots[0] : undefined;
  }

  /** From the declaring file, or else from its package's entry point. */
  private routesTo(declaration: ts.Node, origin: Origin): Route[] {
    const { project, origins } = this.services.survey;
    const home = declaration.getSourceFile();
    const exportedFrom = (file: ts.SourceFile): Route[] => {
      const imported =
        file === origin ? WHOLE_MODULE : [...origins.exportsOf(file)].find(([, it]) => it === origin)?.[0];
      const isWhole =
        imported === 'default' &&
        (isCommonJs(file) || file.statements.some((it) => ts.isExportAssignment(it) && it.isExportEquals));
      return imported === undefined
        ? []
        : [
            {
              module: file.fileName,
              imported: isWhole ? WHOLE_MODULE : imported,
              isEquals: isWhole && !isJavaScript(file),
            },
          ];
    };
    const entries =
      project.packageOf(home) === project.packageOf(this.file)
        ? []
        : project.resolver.entriesOf(project.packageOf(home)).map((entry) => project.file(entry)!);
    const routes = [home, ...entries].flatMap(exportedFrom);
    const statement = statementOf(declaration);
    const canExport =
      statement &&
      ts.isSourceFile(statement.parent) &&
      ts.isExternalModule(home) &&
      project.isEditable(home) &&
      entries.length === 0 &&
      nameOf(declaration);
    if (routes.length > 0 || !canExport) return routes;
    this.services.exportStatement(statement);
    return [{ module: home.fileName, imported: nameOf(declaration)! }];
  }

  private specifierFor({ module, hint }: Route): string | undefined {
    const { survey, specifiers } = this.services;
    if (!isPath(module)) return module;
    // No alias can be checked against a file that the migration is about to make.
    return survey.project.file(module)
      ? specifiers.to(module, this.file, hint)
      : specifiers.relative(module, this.file);
  }

  private existing(matches: (binding: ImportBinding) => boolean, typeOnly: boolean, at: ts.Node): string | undefined {
    // A `require` further down has not run yet.
    const isReady = ({ statement }: ImportBinding): boolean =>
      ts.isImportDeclaration(statement) || statement.end <= at.end || !ts.isSourceFile(scopeOf(at)) || at === this.file;
    const binding = this.bindings.find((it) => matches(it) && isReady(it) && !this.isHidden(it.local, it.node, at));
    if (binding) this.used.set(binding, !typeOnly || (this.used.get(binding) ?? false));
    return binding?.local;
  }

  private add(key: unknown, routes: readonly Route[], preferred: string, typeOnly: boolean, at: ts.Node): string {
    const { project } = this.services.survey;
    if (at !== this.file) this.firstUse = Math.min(this.firstUse, at.end);
    let added = this.byOrigin.get(key);
    if (!added) {
      const route = routes.find((it) => this.specifierFor(it) !== undefined);
      if (!route) throw new Unliftable(because('unreachable-name', at, preferred));
      const isPackage = !isPath(route.module);
      const specifier = this.specifierFor(route)!;
      // At the top of the file, a `require` of a module that loads this one would get its unfinished exports.
      const isInCycle =
        isCommonJs(this.file) &&
        !isPackage &&
        this.services.survey.programs.order.closureOf(route.module).has(this.file.fileName);
      if (isInCycle && at !== this.file && !ts.isSourceFile(scopeOf(at)))
        return requireInPlace(specifier, route.imported, this.quote);
      const namespace =
        route.imported === WHOLE_MODULE
          ? undefined
          : this.existing((it) => it.imported === WHOLE_MODULE && it.specifier === specifier, typeOnly, at);
      if (namespace) return `${namespace}.${route.imported}`;
      const qualified = /^[a-z]/.test(preferred)
        ? `app${pascalCase(preferred)}`
        : `${preferred}${typeOnly ? 'Type' : 'Token'}`;
      const local = freeName(
        [preferred, qualified],
        (name) => this.taken().has(name) || this.added.some((it) => it.local === name),
      );
      const isDefault =
        route.imported === WHOLE_MODULE &&
        !route.isEquals &&
        !isPackage &&
        isCommonJs(project.file(route.module)!) &&
        !isCommonJs(this.file);
      added = {
        local,
        imported: isDefault ? 'default' : route.imported,
        specifier,
        typeOnly,
        isEquals: route.isEquals ?? false,
        position: at.pos,
      };
      this.added.push(added);
      this.byOrigin.set(key, added);
    }
    added.typeOnly &&= typeOnly;
    added.position = Math.min(added.position, at.pos);
    return added.local;
  }

  /** Whether a nearer declaration takes this name at `at`. */
  private isHidden(name: string, meant: ts.Node | undefined, at: ts.Node): boolean {
    const { project } = this.services.survey;
    const nearest =
      project.owns(at) && at !== this.file
        ? project.checker.resolveName(name, at, ts.SymbolFlags.Value, true)?.valueDeclaration
        : undefined;
    return (
      nearest !== undefined &&
      nearest !== meant &&
      nearest.getSourceFile() === this.file &&
      (meant === undefined
        ? ts.isVariableDeclaration(nearest) || ts.isParameter(nearest)
        : !ts.isSourceFile(scopeOf(nearest)) && !contains(nearest, meant))
    );
  }
}
