// Writes what a decision adds beside the new parameters: registrations, tokens, decorators and imports.
import { ts } from '../compiler';
import { landmarkOf, placeOf, type Addition, type Placement } from '../decide/wiring/additions';
import { importedBy } from '../syntax/modules';
import { decoratorsOf } from '../syntax/nodes';
import { groupBy } from '../util/collections';
import type { FileWriter } from './file-writer';
import type { Specifiers } from './imports/specifiers';
import { GAP } from './text/edits';
import { editList } from './text/lists';

/** The additions in groups that are written together, because they go to the same place. */
export function groupByPlace(additions: readonly Addition[]): Addition[][] {
  const sharedPlace = (it: Addition): unknown => {
    if (it.kind === 'statement') return landmarkOf(it.at);
    if (it.kind === 'decorator') return it.on;
    return it.kind === 'in-function' ? it.head : it.kind === 'element' ? it.list : it;
  };
  const goesBefore = (it: Addition): boolean => it.kind === 'statement' && 'before' in it.at;
  return [...groupBy(additions, sharedPlace).values()].flatMap((group) => [...groupBy(group, goesBefore).values()]);
}

export function writeAdditions(writer: FileWriter, specifiers: Specifiers, group: readonly Addition[]): void {
  const { layout, file, imports } = writer;
  const [first] = group;
  const place = placeOf(first);
  const at = typeof place === 'string' ? file : place;
  const texts = group.flatMap((it) =>
    'code' in it ? [padded(writer.write(it.code, at), layout.style.bracePadding)] : [],
  );
  const statements = texts.map((it) => writer.statement(it));
  const specifierOf = (module: string): string => specifiers.to(module, file) ?? specifiers.relative(module, file);
  switch (first.kind) {
    case 'statement':
      return insertStatements(writer, first.at, statements, first.standsApart ?? false);
    case 'in-function': {
      const body = statements.map((it) => layout.style.indent + it);
      const head = `${writer.write(first.head, at)} {`;
      const exporting = writer.statement(`exports.${first.name} = ${first.name}`);
      return append(
        writer,
        writer.usesRequire ? [head, ...body, '}', GAP, exporting] : [`export ${head}`, ...body, '}'],
      );
    }
    case 'declaration':
      return first.side === 'after'
        ? layout.insertStatementsAfter(first.beside, statements)
        : layout.insertLinesBefore(first.beside, [...statements, GAP]);
    case 'element':
      return appendElements(writer, first.list, texts);
    case 'decorator':
      return addDecorators(writer, first.on, texts);
    case 'replacement':
      return layout.replaceRange(first.start, first.end, texts[0]);
    case 'removal':
      return layout.remove(first.node);
    case 'import':
      return void imports.bare.push({ specifier: specifierOf(first.module), before: first.before });
    case 'direct-import':
      return void imports.moved.set(first.binding.node, {
        specifier: specifierOf(first.module),
        imported: first.exportedAs,
      });
  }
}

/** Adapters write `{ a: 1 }`, where some projects write `{a: 1}`. */
function padded(text: string, padding: string): string {
  const quotedOrBrace = /'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`(?:\\.|[^`\\])*`|\{ |(?<=\S) \}/g;
  return padding === '' ? text.replace(quotedOrBrace, (it) => it.trim()) : text;
}

function insertStatements(writer: FileWriter, at: Placement, statements: string[], standsApart: boolean): void {
  const { layout } = writer;
  if ('atEndOf' in at) return append(writer, standsApart ? statements.flatMap((it) => [GAP, it]).slice(1) : statements);
  if ('before' in at) return layout.insertLinesBefore(at.before, standsApart ? [GAP, ...statements, GAP] : statements);
  const followsDeclaration = ts.isClassDeclaration(at.after) || importedBy(at.after as ts.Statement) !== undefined;
  const [above, below] = [standsApart || followsDeclaration ? [GAP] : [], standsApart ? [GAP] : []];
  layout.insertStatementsAfter(at.after, [...above, ...statements, ...below]);
}

/** Adds lines at the end of the file, which may be new. */
function append({ layout, file }: FileWriter, lines: readonly string[]): void {
  const last = file.statements.at(-1);
  if (last) layout.insertStatementsAfter(last, [GAP, ...lines]);
  else if (layout.edits.isEmpty)
    layout.edits.replace(0, file.end, layout.lines(lines, '', file.end) + layout.style.eol);
  else layout.edits.insert(file.end, layout.lines(lines, '', file.end) + layout.style.eol);
}

function appendElements({ layout }: FileWriter, list: (Addition & { kind: 'element' })['list'], texts: string[]): void {
  const items = ts.isArrayLiteralExpression(list)
    ? list.elements
    : ts.isEnumDeclaration(list)
      ? list.members
      : list.properties;
  editList(layout, items, { add: texts.map((it) => [it]), index: items.length });
}

function addDecorators({ layout }: FileWriter, cls: ts.ClassLikeDeclaration, decorators: string[]): void {
  const last = decoratorsOf(cls).at(-1);
  const lines = decorators.flatMap((it) => withListBroken(layout, it));
  if (!last) return layout.insertLinesBefore(cls, lines, cls.getStart());
  if (layout.lineEndAfter(last.end) === undefined) return layout.edits.insert(last.end, ` ${decorators.join(' ')}`);
  layout.insertLinesAfter(last.end, lines, layout.indentAt(last.getStart()));
}

/** A decorator that is too long gives each name of its last argument a line, as a formatter would. */
function withListBroken(layout: FileWriter['layout'], decorator: string): string[] {
  const { width, indent, trailingCommaInLiterals } = layout.style;
  const parts = decorator.match(/^(.*\[)([\w$., ]+)(\]\))$/);
  if (!parts || layout.measure(decorator) <= width) return [decorator];
  const [, head, list, tail] = parts;
  const names = list.split(', ');
  const lines = names.map((name, index) => indent + name + (index < names.length - 1 ? ',' : trailingCommaInLiterals));
  return [head, ...lines, tail];
}
