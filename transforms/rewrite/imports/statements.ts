import { ts } from '../../compiler';
import { POLYFILLS } from '../../containers';
import { parseSource } from '../../project/sources';
import { importedBy, isCommonJs, WHOLE_MODULE, type ImportBinding } from '../../syntax/modules';
import { isJavaScript, walkToward } from '../../syntax/nodes';
import { outlineOf } from '../../syntax/outline';
import { isInType, isReference, isShadowed } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import { nodeOf } from '../../survey/symbols/origins';
import { groupBy } from '../../util/collections';
import { GAP } from '../text/edits';
import type { Layout } from '../text/layout';
import { editList } from '../text/lists';
import { stringLiteral } from '../text/style';
import type { Names, NewImport } from './names';

const HEADER =
  /licen[cs]e|copyright|\(c\)|@ts-(no)?check|@flow|@jest-|@vitest-|@jsx|eslint-(disable|env)\s|<reference|@file|@module/i;

type Use = 'value' | 'type';

/** How a file's code uses an imported name, if it does. */
function useIn(file: ts.SourceFile, name: string, counts: (use: ts.Node) => boolean = () => true): Use | undefined {
  let use: Use | undefined;
  walkToward(name, file, (node) => {
    if (ts.isIdentifier(node) && node.text === name && isReference(node) && !isShadowed(node) && counts(node))
      use = isInType(node) ? (use ?? 'type') : 'value';
    return use !== 'value' && !ts.isImportDeclaration(node);
  });
  const documented = isJavaScript(file) ? [...file.text.matchAll(/@\w+\s+\{([^}]*)\}/g)] : [];
  const isDocumented = documented.some(([, type]) => occurrences(type.replace(/import\(.*?\)\.\w+/g, ''), name) > 0);
  return use ?? (isDocumented ? 'type' : undefined);
}

function occurrences(text: string, name: string): number {
  return text.match(new RegExp(`(?<![\\w$])${name.replaceAll('$', '\\$')}(?![\\w$])`, 'g'))?.length ?? 0;
}

export interface ImportRequests {
  /** Imports for their effect alone, each before a statement or after the last import. */
  bare: { specifier: string; before?: ts.Node; after?: ts.Node }[];
  /** A decorated constructor now names types, which metadata must not mistake for values. */
  hasNewMetadata: boolean;
  usesTypeImports: boolean;
}

/** Brings a file's imports in line with its edited code: adds what is new, and removes only what the edits left unused. */
export class ImportStatements<Owner> {
  private readonly file: ts.SourceFile;
  private readonly pending: NewImport[];

  constructor(
    private readonly survey: Survey,
    private readonly layout: Layout<Owner>,
    private readonly names: Names,
    private readonly requests: ImportRequests,
    private readonly isRequiring: boolean,
  ) {
    this.file = layout.file;
    this.pending = names.added.toSorted((a, b) => a.position - b.position);
  }

  update(): void {
    const { file, names, layout } = this;
    const { text } = layout.edits.apply();
    const usedAfter = (name: string): Use | undefined =>
      useIn(file, name, (use) => !layout.edits.replaces(use)) === 'value'
        ? 'value'
        : useIn(parseSource(file.fileName, outlineOf(file, text, name).text, true), name);
    // Counting the name's occurrences settles most imports, with no need to parse the edited text.
    const isDropped = ({ local, statement }: ImportBinding): boolean => {
      if (!layout.edits.removes(local)) return false;
      const left = occurrences(text, local);
      if (left === occurrences(statement.getText(), local)) return left < occurrences(file.text, local);
      return useIn(file, local) !== undefined && usedAfter(local) === undefined;
    };
    const dropped = new Set(names.bindings.filter((binding) => !names.used.has(binding) && isDropped(binding)));
    for (const [binding, asValue] of names.used) if (asValue && binding.typeOnly) this.makeValue(binding, dropped);
    for (const [statement, own] of groupBy(names.bindings, (binding) => binding.statement))
      this.updateStatement(statement, own, dropped);
    // Last, so that `type` follows any new name that is inserted at the same place.
    for (const binding of names.used.keys())
      if (this.requests.hasNewMetadata && !binding.typeOnly && usedAfter(binding.local) !== 'value')
        this.markAsType(binding);
    this.addStatements();
  }

  private makeValue(binding: ImportBinding, dropped: Set<ImportBinding>): void {
    const { node, statement, local, imported, specifier } = binding;
    const isAlone = this.names.bindings.filter((it) => it.statement === statement).length === 1;
    const holder =
      ts.isImportSpecifier(node) && node.isTypeOnly
        ? node
        : isAlone && ts.isImportDeclaration(statement)
          ? statement.importClause
          : undefined;
    if (holder)
      return this.layout.edits.replace(holder.getStart(), this.layout.nextToken(holder.getStart() + 'type'.length), '');
    dropped.add(binding);
    this.pending.push({
      local,
      imported,
      specifier,
      typeOnly: false,
      isPackage: !this.survey.project.resolve(specifier, node),
      isEquals: false,
      position: 0,
    });
  }

  private markAsType({ node, statement }: ImportBinding): void {
    const declaration = nodeOf(this.survey.origins.ofDeclaration(node));
    if (
      (declaration && (ts.isClassLike(declaration) || ts.isEnumDeclaration(declaration))) ||
      !ts.isImportDeclaration(statement)
    )
      return;
    if (ts.isImportSpecifier(node) || (ts.isImportClause(node) && !node.namedBindings))
      this.layout.edits.insert(node.getStart(), 'type ');
  }

  private isTypeImport({ typeOnly }: NewImport): boolean {
    const { needsTypeImports, allowsTypeImports } = this.survey.project.toolchainOf(this.file);
    return typeOnly && allowsTypeImports && (needsTypeImports || this.requests.usesTypeImports);
  }

  private updateStatement(
    statement: ts.Statement,
    own: readonly ImportBinding[],
    dropped: ReadonlySet<ImportBinding>,
  ): void {
    const { layout } = this;
    const clause = ts.isImportDeclaration(statement) ? statement.importClause : undefined;
    const named = own.find(({ node }) => ts.isImportSpecifier(node) || ts.isBindingElement(node));
    const list = named && (named.node.parent as ts.NamedImports | ts.ObjectBindingPattern).elements;
    const isTypeStatement =
      clause?.phaseModifier === ts.SyntaxKind.TypeKeyword && !own.some((it) => this.names.used.get(it));
    const joins = (it: NewImport): boolean =>
      it.specifier === named?.specifier &&
      it.imported !== 'default' &&
      it.imported !== WHOLE_MODULE &&
      this.isTypeImport(it) === isTypeStatement;
    const joining =
      named && (clause?.phaseModifier === undefined || isTypeStatement) && statement.end <= this.names.firstUse
        ? this.take(joins)
        : [];
    const gone = new Set<ts.Node>(own.filter((it) => dropped.has(it)).map(({ node }) => node));
    const declarations = ts.isVariableStatement(statement) ? statement.declarationList.declarations : undefined;
    const isWhollyImports = !declarations || (declarations.length === 1 && (!list || list.length === own.length));
    if (gone.size === own.length && joining.length === 0 && isWhollyImports) return layout.remove(statement);

    const isListGone = list?.every((it) => gone.has(it)) && joining.length === 0;
    const isDefaultGone = clause?.name && gone.has(clause);
    const isRestGone = clause?.name && clause.namedBindings && (isListGone || gone.has(clause.namedBindings));
    if (isDefaultGone && clause.namedBindings)
      layout.edits.replace(clause.name.getStart(), clause.namedBindings.getStart(), '');
    if (isRestGone) return layout.edits.replace(clause.name.end, clause.namedBindings.end, '');
    if (list) {
      const kept = [...list].filter((it) => !gone.has(it)).map((it) => it.getText().toLowerCase());
      const add = joining.map((it) => this.elementOf(it)).sort((a, b) => a.localeCompare(b, 'en'));
      const isSorted = kept.every((it, index) => index === 0 || kept[index - 1] <= it);
      const places = add.map((name) =>
        [...list].findIndex((it) => !gone.has(it) && it.getText().toLowerCase() > name.toLowerCase()),
      );
      const index = isSorted && new Set(places).size === 1 ? places[0] : -1;
      editList(layout, list, { add: add.map((it) => [it]), index: index < 0 ? list.length : index, remove: gone });
    }
  }

  private take(test: (added: NewImport) => boolean): NewImport[] {
    const taken = this.pending.filter(test);
    for (const added of taken) this.pending.splice(this.pending.indexOf(added), 1);
    return taken;
  }

  private elementOf({ local, imported }: NewImport): string {
    return local === imported ? local : this.isRequiring ? `${imported}: ${local}` : `${imported} as ${local}`;
  }

  private statementsFor(imports: readonly NewImport[]): string[] {
    const { quote, semicolon, bracePadding } = this.layout.style;
    const isNamed = ({ imported }: NewImport): boolean =>
      imported !== WHOLE_MODULE && (imported !== 'default' || this.isRequiring);
    return [
      ...groupBy(imports, (it) => `${it.specifier} ${this.isTypeImport(it)} ${isNamed(it) || it.local}`).values(),
    ].map((group) => {
      const [first] = group;
      const specifier = stringLiteral(first.specifier, quote);
      const names = isNamed(first)
        ? `{${bracePadding}${group
            .map((it) => this.elementOf(it))
            .sort()
            .join(', ')}${bracePadding}}`
        : first.local;
      if (this.isRequiring) return `const ${names} = require(${specifier})${semicolon}`;
      if (first.isEquals) return `import ${names} = require(${specifier})${semicolon}`;
      return `import ${this.isTypeImport(first) ? 'type ' : ''}${first.imported === WHOLE_MODULE ? '* as ' : ''}${names} from ${specifier}${semicolon}`;
    });
  }

  private bareStatement(specifier: string): string {
    const { quote, semicolon } = this.layout.style;
    return this.isRequiring
      ? `require(${stringLiteral(specifier, quote)})${semicolon}`
      : `import ${stringLiteral(specifier, quote)}${semicolon}`;
  }

  /** New imports of files go last, where the modules that they load have been loaded already. */
  private addStatements(): void {
    const { layout, file, requests } = this;
    const leading = file.statements.filter((it) => importedBy(it) !== undefined && it.end <= this.names.firstUse);
    const end = leading.findIndex(
      (it, index) =>
        index > 0 &&
        !ts.isImportDeclaration(it) &&
        file.statements.indexOf(it) !== file.statements.indexOf(leading[index - 1]) + 1,
    );
    const imports = end < 0 ? leading : leading.slice(0, end);
    this.addAfterLateImports(leading, imports.length);
    const lastPackage = this.lastSafePackageImport(imports);
    if (lastPackage) this.insertAfter(lastPackage, this.statementsFor(this.take(({ isPackage }) => isPackage)));
    for (const { specifier, before, after } of requests.bare) {
      if (after) this.insertAfter(after, [this.bareStatement(specifier)]);
      else if (before)
        layout.insertLinesBefore(
          before,
          [this.bareStatement(specifier)],
          before === file.statements[0] ? this.startAfterHeader(before) : undefined,
        );
    }

    const bare = requests.bare
      .filter(({ before, after }) => !before && !after)
      .map(({ specifier }) => this.bareStatement(specifier));
    const rest = this.statementsFor(this.pending.toSorted((a, b) => Number(b.isPackage) - Number(a.isPackage)));
    const lines = file.statements.length === 0 ? [...bare, ...rest] : [...rest, ...bare];
    const directive = file.statements.findLast((_, index) =>
      file.statements
        .slice(0, index + 1)
        .every((other) => ts.isExpressionStatement(other) && ts.isStringLiteral(other.expression)),
    );
    const [first] = file.statements;
    if (lines.length === 0) return;
    if (imports.length > 0 || directive)
      this.insertAfter(imports.at(-1) ?? directive!, imports.length > 0 ? lines : [GAP, ...lines, GAP]);
    else if (first) layout.insertLinesBefore(first, [...lines, GAP], this.startAfterHeader(first));
    else layout.edits.insert(0, lines.map((line) => line + layout.style.eol).join(''));
  }

  /** A module that first loads below some of the file's own code may need that code to have run. */
  private addAfterLateImports(imports: readonly ts.Statement[], firstLate: number): void {
    const { project, programs } = this.survey;
    const pathOf = (specifier: string): string => project.resolve(specifier, this.file)?.fileName ?? specifier;
    const firstToLoad = ({ specifier }: NewImport): ts.Statement | undefined =>
      imports.find((it) => programs.order.closureOf(pathOf(importedBy(it)!)).has(pathOf(specifier)));
    for (const late of imports.slice(firstLate))
      this.insertAfter(late, this.statementsFor(this.take((it) => !it.isPackage && firstToLoad(it) === late)));
  }

  private insertAfter(statement: ts.Node, lines: readonly string[]): void {
    if (lines.length > 0)
      this.layout.insertLinesAfter(statement.end, lines, this.layout.indentAt(statement.getStart()));
  }

  private startAfterHeader(first: ts.Node): number {
    const start = this.layout.startWithComments(first);
    return HEADER.test(this.file.text.slice(start, first.getStart())) ? first.getStart() : start;
  }

  /** A container may need a polyfill before it, so it can join the other packages only if no later import brings one. */
  private lastSafePackageImport(imports: readonly ts.Statement[]): ts.Statement | undefined {
    const { project, programs } = this.survey;
    const index = imports.findLastIndex(
      (it) => !project.resolve(importedBy(it)!, it) && !importedBy(it)!.startsWith('.'),
    );
    const bringsPolyfill = (statement: ts.Statement): boolean => {
      const loaded = programs.order.closureOf(
        project.resolve(importedBy(statement)!, statement)?.fileName ?? importedBy(statement)!,
      );
      return POLYFILLS.some((polyfill) => loaded.has(polyfill));
    };
    const needsPackage = this.pending.some(({ isPackage }) => isPackage);
    return needsPackage &&
      (imports.slice(0, index + 1).some(bringsPolyfill) || !imports.slice(index + 1).some(bringsPolyfill))
      ? imports[index]
      : undefined;
  }
}

/** Whether new imports in a file are written with `require`. */
export function usesRequire(file: ts.SourceFile, like: ts.SourceFile): boolean {
  return file.statements.length === 0 ? isCommonJs(like) && isJavaScript(file) : isCommonJs(file);
}
