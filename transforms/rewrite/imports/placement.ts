// Puts new import statements into a file: among the imports at its top, in its own order. One that loads a module goes
// no higher than is safe, since the place of an import is also the time at which its module runs.
import { ts } from '../../compiler';
import { POLYFILLS } from '../../containers';
import { importedBy, packageNameOf } from '../../syntax/modules';
import { isAccess, nameOf } from '../../syntax/nodes';
import type { Survey } from '../../survey';
import { groupBy, lazy } from '../../util/collections';
import { GAP } from '../text/edits';
import type { Layout } from '../text/layout';
import type { ImportHabits } from './habits';
import { entryOf, Group, groupOf, slotFor, type Entry, type Slot } from './order';
import type { NewStatement } from './spelling';

const HEADER =
  /licen[cs]e|copyright|\(c\)|@ts-(no)?check|@flow|@jest-|@vitest-|@jsx|eslint-(disable|env)\s|<reference|@file|@module/i;
const STYLESHEET = /\.\w*(css|less)$/;
/** The test runners move these calls above every import. */
const HOISTED_CALLS: readonly string[] = ['jest.mock', 'jest.unmock', 'vi.mock', 'vi.unmock'];

export interface PlacementRules {
  habits: ImportHabits;
  /** No new import may stand below this position. */
  firstUse: number;
  /** The file's own order has changed the order in which modules run, so new imports of files go last. */
  loadsLast: boolean;
}

interface Placed extends Slot {
  text: string;
  entry: Entry;
}

function isImport(statement: ts.Statement): boolean {
  return importedBy(statement) !== undefined;
}

function isHoisted(statement: ts.Statement): boolean {
  const call = ts.isExpressionStatement(statement) ? statement.expression : undefined;
  const callee = call && ts.isCallExpression(call) ? call.expression : undefined;
  return (
    callee !== undefined && isAccess(callee) && HOISTED_CALLS.includes(`${nameOf(callee.expression)}.${nameOf(callee)}`)
  );
}

export class Placement {
  /** Whether some module now loads ahead of an import that was there. */
  loadsEarly = false;
  private readonly file: ts.SourceFile;
  /** The first imports, up to the first other statement. */
  private readonly block: ts.Statement[];
  private readonly late: ts.Statement[];
  private readonly entries = lazy(() => this.block.map((it) => entryOf(this.survey.project, it)));

  constructor(
    private readonly survey: Survey,
    private readonly layout: Layout<unknown>,
    private readonly rules: PlacementRules,
  ) {
    this.file = layout.file;
    const { statements } = this.file;
    const imports = statements.filter((it) => isImport(it) && it.end <= rules.firstUse);
    const first = statements.indexOf(imports[0]);
    this.block = imports.filter((it, index) => statements[first + index] === it);
    this.late = imports.slice(this.block.length);
  }

  /** Whether the file's imports load this module anyway. */
  isLoaded(specifier: string, by: readonly ts.Statement[] = [...this.block, ...this.late]): boolean {
    const target = this.targetOf(specifier);
    return by.some((it) => this.loadedBy(it).has(target));
  }

  /** Whether a statement that loaded nothing may come to load its module where it stands. */
  mayStartLoading(statement: ts.Statement, specifier: string): boolean {
    const index = this.block.indexOf(statement);
    if (index < 0 || this.lateImportBefore(specifier)) return index < 0;
    const earliest = this.earliestFor(specifier);
    this.loadsEarly ||= index + 1 >= earliest && index + 1 < this.block.length;
    return index + 1 >= earliest;
  }

  /** `last` are lines that go below all the others, or above them in a new file. */
  add(statements: readonly NewStatement[], last: readonly string[]): void {
    const { elidesImports } = this.survey.project.toolchainOf(this.file);
    const placed: Placed[] = [];
    for (const { text, imports, isType } of statements) {
      const [{ specifier, local }] = imports;
      const loads = !isType && !(elidesImports && imports.every(({ typeOnly }) => typeOnly));
      const entry = { specifier, name: local, isType, group: groupOf(this.survey.project, specifier, this.file) };
      const below = loads ? this.lateImportBefore(specifier) : undefined;
      if (below) this.insertAfter(below, [text]);
      else placed.push({ text, entry, ...this.slotOf(entry, loads) });
    }
    const inOrder = placed.toSorted(
      (a, b) => a.index - b.index || this.rankOf(a) - this.rankOf(b) || (a.order?.(a.entry, b.entry) ?? 0),
    );
    if (this.block.length === 0)
      return this.startImports(
        inOrder.map(({ text }) => text),
        last,
      );
    for (const group of groupBy(inOrder, (it) => `${it.index} ${it.joins} ${it.entry.group}`).values())
      this.fill(group);
    this.insertAfter(this.late.findLast(ts.isImportDeclaration) ?? this.block[this.block.length - 1], last);
  }

  insertAfter(statement: ts.Node, lines: readonly string[]): void {
    if (lines.length > 0)
      this.layout.insertLinesAfter(statement.end, lines, this.layout.indentAt(statement.getStart()));
  }

  insertBefore(statement: ts.Node, lines: readonly string[]): void {
    const start = this.layout.startWithComments(statement);
    const isHeader =
      statement === this.file.statements[0] && HEADER.test(this.file.text.slice(start, statement.getStart()));
    this.layout.insertLinesBefore(statement, lines, isHeader ? statement.getStart() : start);
  }

  /** Packages come first. Where files go last they keep the order of their first use, in which they were found safe. */
  private rankOf({ entry: { group } }: Placed): number {
    return this.rules.loadsLast ? Math.min(group, Group.Alias) : group;
  }

  private slotOf(entry: Entry, loads: boolean): Slot {
    const slot = slotFor(entry, this.entries(), this.rules.habits.usualOrder);
    const earliest = loads ? this.earliestFor(entry.specifier) : 0;
    const keepsOrder = loads && this.rules.loadsLast;
    if (slot.index < earliest) return { index: earliest, joins: 'above' };
    this.loadsEarly ||= loads && !keepsOrder && (slot.index < this.block.length || slot.order !== undefined);
    return keepsOrder ? { ...slot, order: undefined } : slot;
  }

  /** The first place in the block where a module may load. */
  private earliestFor(specifier: string): number {
    const { block, survey } = this;
    const loader = block.findIndex((it) => this.isLoaded(specifier, [it]));
    const bringsPolyfill = (it: ts.Statement): boolean => POLYFILLS.some((name) => this.loadedBy(it).has(name));
    // An import that gives no name is there to prepare something, perhaps for the modules below it.
    const lastBare = this.entries().findLastIndex((it) => it.name === undefined && !STYLESHEET.test(it.specifier));
    const isFile = survey.project.file(this.targetOf(specifier)) !== undefined || specifier.startsWith('.');
    const prepared = Math.max(lastBare, block.findIndex(bringsPolyfill)) + 1;
    const earliest = this.rules.loadsLast && isFile ? block.length : prepared;
    return loader < 0 ? earliest : Math.min(earliest, loader + 1);
  }

  /** A module that first loads below some of the file's own code may need that code to have run. */
  private lateImportBefore(specifier: string): ts.Statement | undefined {
    const { project, programs } = this.survey;
    const { block, late, file } = this;
    if (late.length === 0 || this.isLoaded(specifier, block)) return undefined;
    const isInert = (it: ts.Statement): boolean =>
      isImport(it) || isHoisted(it) || ts.isInterfaceDeclaration(it) || ts.isTypeAliasDeclaration(it);
    const lastLate = late[late.length - 1];
    const between = file.statements.filter((it) => it.pos >= block[block.length - 1].end && it.end <= lastLate.pos);
    const isHoisting = project.toolchainOf(file).hoistsImports && late.every(ts.isImportDeclaration);
    if (!this.rules.loadsLast && (isHoisting || between.every(isInert))) {
      this.loadsEarly = true;
      return undefined;
    }
    const isNew = (name: string): boolean => !block.some((it) => this.loadedBy(it).has(name));
    const advanced = [...programs.order.closureOf(this.targetOf(specifier))].filter(isNew);
    const shares = (it: ts.Statement): boolean => advanced.some((name) => this.loadedBy(it).has(name));
    const after = late.find((it) => this.isLoaded(specifier, [it])) ?? late.findLast(shares);
    if (after ?? this.rules.loadsLast) return after ?? late.findLast(ts.isImportDeclaration);
    this.loadsEarly = true;
    return undefined;
  }

  private targetOf(specifier: string): string {
    return this.survey.project.resolve(specifier, this.file)?.fileName ?? packageNameOf(specifier);
  }

  /** Nothing for an import that the compiler drops. */
  private loadedBy(statement: ts.Statement): ReadonlySet<string> {
    const { order } = this.survey.programs;
    const load = order
      .factsOf(this.file.fileName)
      ?.loads.find(({ node }) => node.pos >= statement.pos && node.end <= statement.end);
    return load ? order.closureOf(load.target) : new Set();
  }

  private fill(group: readonly Placed[]): void {
    const [{ index, joins }] = group;
    const lines = group.map(({ text }) => text);
    const [above, below] = [this.block[index - 1] as ts.Statement | undefined, this.block.at(index)];
    const gap = joins === 'neither' && this.partsGroups() ? [GAP] : [];
    if (below && (!above || joins === 'below' || (joins === 'neither' && this.entries()[index - 1].name === undefined)))
      this.insertBefore(below, [...lines, ...gap]);
    else if (above) this.insertAfter(above, [...gap, ...lines]);
  }

  /** Whether a blank line stands wherever one group of imports gives way to the next. */
  private partsGroups(): boolean {
    const entries = this.entries();
    const starts = this.block.filter((_, index) => index > 0 && entries[index].group !== entries[index - 1].group);
    return starts.length > 0 && starts.every((it) => /\n\s*\n/.test(this.file.text.slice(it.pos, it.getStart())));
  }

  private startImports(lines: readonly string[], last: readonly string[]): void {
    const { statements } = this.file;
    const { edits, style } = this.layout;
    const all = statements.length === 0 ? [...last, ...lines] : [...lines, ...last];
    const isDirective = (it: ts.Statement): boolean =>
      ts.isExpressionStatement(it) && ts.isStringLiteral(it.expression);
    const directive = statements.findLast((_, index) => statements.slice(0, index + 1).every(isDirective));
    if (all.length === 0) return;
    if (directive) this.insertAfter(directive, [GAP, ...all, GAP]);
    else if (statements.length > 0) this.insertBefore(statements[0], [...all, GAP]);
    else edits.insert(0, all.map((line) => line + style.eol).join(''));
  }
}
