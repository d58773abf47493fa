// Brings a file's imports in line with its edited code: adds what is new, to the statement that already imports its
// module if there is one, and removes only what the edits left unused.
import { ts } from '../../compiler';
import { importedBy, isCommonJs, WHOLE_MODULE, type ImportBinding } from '../../syntax/modules';
import { isJavaScript } from '../../syntax/nodes';
import type { Survey } from '../../survey';
import { nodeOf } from '../../survey/symbols/origins';
import type { Layout } from '../text/layout';
import { changeStatement, type StatementChange } from './existing';
import { isTypeStatement, type ImportHabits } from './habits';
import type { Names, NewImport } from './names';
import { Placement } from './placement';
import { Spelling } from './spelling';
import { Uses } from './uses';

export interface ImportRequests {
  /** Imports for their effect alone, each before a statement or after the last import. */
  bare: { specifier: string; before?: ts.Node; after?: ts.Node }[];
  /** Imported names, by their declarations, that are to come from another module. */
  moved: Map<ts.Node, { specifier: string; imported: string }>;
  /** A decorated constructor now names types, which metadata must not mistake for values. */
  hasNewMetadata: boolean;
  habits: ImportHabits;
  /** New imports of files go below the others, since the file's own order changed the order in which modules run. */
  loadsLast: boolean;
}

export class ImportStatements {
  private readonly file: ts.SourceFile;
  private readonly pending: NewImport[];
  private readonly dropped = new Set<ImportBinding>();
  private readonly uses: Uses;
  private readonly placement: Placement;
  private readonly spelling: Spelling;

  constructor(
    private readonly survey: Survey,
    private readonly layout: Layout<unknown>,
    private readonly names: Names,
    private readonly requests: ImportRequests,
    isRequiring: boolean,
  ) {
    const { habits, loadsLast } = requests;
    this.file = layout.file;
    this.pending = names.added.toSorted((a, b) => a.position - b.position);
    this.uses = new Uses(this.file, layout.edits);
    this.placement = new Placement(survey, layout, { habits, loadsLast, firstUse: names.firstUse });
    const { elidesImports } = survey.project.toolchainOf(this.file);
    this.spelling = new Spelling(
      layout.style,
      habits,
      isRequiring,
      (it) => elidesImports || this.placement.isLoaded(it),
    );
  }

  /** Returns whether a module now loads ahead of an import that was there. */
  update(): boolean {
    const { names, placement, spelling, requests } = this;
    for (const binding of names.bindings) {
      const to = requests.moved.get(binding.node);
      if (to) this.importAgain({ ...binding, ...to }, binding, false);
      else if (!names.used.has(binding) && this.uses.isLeftUnused(binding)) this.dropped.add(binding);
    }
    // A name goes to the statement of its own kind, where a module has one for types and one for values.
    const statements = this.file.statements.filter((it) => importedBy(it) !== undefined);
    const changes = statements.map((it) => this.changeOf(it));
    for (const isAlike of [true, false]) for (const change of changes) this.join(change, isAlike);
    for (const change of changes) this.joinUnmarked(change);
    for (const change of changes) this.settleTypes(change);
    for (const change of changes) changeStatement(this.layout, spelling, change);

    for (const { specifier, before, after } of requests.bare) {
      if (after) placement.insertAfter(after, [spelling.bare(specifier)]);
      else if (before) placement.insertBefore(before, [spelling.bare(specifier)]);
    }
    const last = requests.bare.filter(({ before, after }) => !before && !after);
    placement.add(
      spelling.statements(this.pending),
      last.map(({ specifier }) => spelling.bare(specifier)),
    );
    return placement.loadsEarly;
  }

  private importAgain(
    { local, imported, specifier }: Pick<NewImport, 'local' | 'imported' | 'specifier'>,
    binding: ImportBinding,
    typeOnly: boolean,
  ): void {
    this.dropped.add(binding);
    this.pending.push({ local, imported, specifier, typeOnly, isEquals: false, position: 0 });
  }

  private changeOf(statement: ts.Statement): StatementChange {
    const own = this.names.bindings.filter((it) => it.statement === statement);
    const types = new Set(own.filter((it) => !this.dropped.has(it) && this.isToBeType(it)));
    return { statement, own, dropped: this.dropped, joining: [], types, isType: isTypeStatement(statement) };
  }

  private isToBeType(binding: ImportBinding): boolean {
    const { names, requests, uses, survey } = this;
    if (binding.typeOnly) return !names.used.get(binding);
    if (!ts.isImportDeclaration(binding.statement) || !requests.habits.marksEveryType) return false;
    const declaration = nodeOf(survey.origins.ofDeclaration(binding.node));
    const isValueToo = declaration && (ts.isClassLike(declaration) || ts.isEnumDeclaration(declaration));
    if (requests.hasNewMetadata && names.used.has(binding) && !isValueToo) return uses.after(binding.local) !== 'value';
    // Metadata reads a decorated member's types as values.
    const { someMetadata, readsTypes } = survey.project.toolchainOf(this.file);
    const mayHaveMetadata = (someMetadata || readsTypes) && /(^|[(,])\s*@\w/m.test(uses.text);
    return !mayHaveMetadata && !names.used.get(binding) && uses.isLeftAsType(binding);
  }

  private join(change: StatementChange, isAlike: boolean): void {
    const { statement, own, joining } = change;
    const { pending, spelling, requests } = this;
    const specifier = importedBy(statement) ?? '';
    const kept = own.filter((it) => !this.dropped.has(it));
    const hasBraces = own.some(({ node }) => ts.isImportSpecifier(node) || ts.isBindingElement(node));
    const isClosed = ts.isImportDeclaration(statement) ? own.some((it) => it.imported === WHOLE_MODULE) : !hasBraces;
    if (isClosed || (statement.end > this.names.firstUse && !this.isHoisted(statement))) return;

    const fits = (added: NewImport): boolean => {
      const isMarked = spelling.isMarked(added);
      if (added.imported === WHOLE_MODULE || !this.isSameModule(added.specifier, specifier)) return false;
      // An import that is there for its effect must not become one that the compiler may drop.
      if (own.length === 0) return !added.typeOnly;
      // `import type A, { B }` is not allowed, and a default can't be marked by itself.
      const hasDefault = kept.some(({ node }) => ts.isImportClause(node));
      if (hasDefault && (change.isType || !spelling.isNamed(added))) return false;
      if (!spelling.isNamed(added) && (isMarked || !ts.isImportDeclaration(statement))) return false;
      if (isMarked === change.isType) return true;
      return !isAlike && (requests.habits.mixes || kept.length + joining.length === 0);
    };
    for (const added of pending.filter((it) => fits(it))) {
      if (fits(added)) joining.push(...pending.splice(pending.indexOf(added), 1));
    }
  }

  /** Where a type need not be marked, a second import of its module is the worse choice. */
  private joinUnmarked(change: StatementChange): void {
    const specifier = importedBy(change.statement) ?? '';
    if (this.requests.habits.marksEveryType || change.isType || change.own.length === 0) return;
    for (const added of this.pending) if (this.isSameModule(added.specifier, specifier)) added.isUnmarked = true;
    this.join(change, true);
  }

  /** Decides between `import type { A }` and `import { type A }`, and moves out what the statement can't hold. */
  private settleTypes(change: StatementChange): void {
    const { statement, own, joining, types } = change;
    const { habits } = this.requests;
    const kept = own.filter((it) => !this.dropped.has(it));
    const wasType = change.isType;
    const values = kept.filter((it) => !types.has(it));
    const joiningValues = joining.filter((it) => !this.spelling.isMarked(it));
    const isNamed = ({ node }: ImportBinding): boolean => ts.isImportSpecifier(node);
    if (values.length + joiningValues.length === 0) {
      const wasInline = own.every(({ typeOnly }) => typeOnly);
      const canBeInline = kept.every(isNamed);
      const canBeStatement = canBeInline || kept.length + joining.length === 1;
      change.isType = wasType || (!wasInline && canBeStatement && !(habits.prefersInline && canBeInline));
      return;
    }

    change.isType = false;
    const hasTypes = types.size > 0 || joining.length > joiningValues.length;
    const canMix = habits.mixes && [...types].every(isNamed);
    const mayLoad = (): boolean => this.placement.mayStartLoading(statement, importedBy(statement) ?? '');
    if (wasType && ((hasTypes && !canMix) || !mayLoad())) {
      // The values need a statement of their own. Where one can hold the types too, they go with it.
      for (const binding of canMix ? kept : values) this.importAgain(binding, binding, types.has(binding));
      this.pending.push(...joining.splice(0));
      change.isType = true;
    } else if (!canMix && !this.requests.hasNewMetadata) {
      for (const binding of types) if (!binding.typeOnly) this.importAgain(binding, binding, true);
    }
  }

  private isHoisted(statement: ts.Statement): boolean {
    return ts.isImportDeclaration(statement) && this.survey.project.toolchainOf(this.file).hoistsImports;
  }

  private isSameModule(a: string, b: string): boolean {
    const resolve = (specifier: string): unknown => this.survey.project.resolve(specifier, this.file) ?? specifier;
    return a === b || resolve(a) === resolve(b);
  }
}

/** Whether new imports in a file are written with `require`. */
export function usesRequire(file: ts.SourceFile, like: ts.SourceFile): boolean {
  return file.statements.length === 0 ? isCommonJs(like) && isJavaScript(file) : isCommonJs(file);
}
