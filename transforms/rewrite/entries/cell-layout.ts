// Puts longer text in the cells of a table. A list that no longer fits on its line gets one line for each item.
import { ts } from '../../compiler';
import type { Owner } from '../../decide/model';
import { contains, isInvocation, isObjectMember, unwrap } from '../../syntax/nodes';
import type { FileWriter } from '../file-writer';
import { wrap } from '../text/wrapping';
import type { Lines } from './texts';

/** Runs an edit, for a class, in the file that holds a node. */
export type Edit = (owner: Owner, where: ts.Node, write: (writer: FileWriter) => void) => void;

/** A node and its new text. */
export interface Cell {
  node: ts.Node;
  owner: Owner;
  lines: Lines;
}

type Items = ts.NodeArray<ts.Node>;

function itemsOf(node: ts.Node): Items | undefined {
  if (ts.isArrayLiteralExpression(node)) return node.elements;
  if (ts.isObjectLiteralExpression(node)) return node.properties;
  return isInvocation(node) ? node.arguments : undefined;
}

export class CellLayout {
  /** The lists that have been opened, each with the indentation of its items. */
  private readonly opened = new Map<ts.Node, string>();

  constructor(private readonly cells: ReadonlyMap<ts.Node, Lines>) {}

  write(writer: FileWriter, cell: ts.Node, lines: Lines): void {
    const { layout } = writer;
    const start = cell.getStart();
    let indent = layout.indentAt(start);
    let lineStart = layout.lineStart(start) + indent.length;
    for (const { list, items, item } of listsOnLineOf(cell)) {
      const lead = indent + layout.text.slice(lineStart, list.getStart());
      if (!this.opened.has(list) && !this.fits(writer, list, lead))
        this.opened.set(list, open(writer, list, items, indent));
      const inner = this.opened.get(list);
      if (inner !== undefined) [indent, lineStart] = [inner, item.getStart()];
    }
    const room = layout.style.width - layout.measure(`${indent},`);
    const key = layout.measure(layout.text.slice(lineStart, start));
    const isTooLong = lines.length === 1 && key + layout.measure(lines[0]) > room;
    const [first, ...others] = isTooLong ? breakBuilder(writer, lines[0], room) : lines;
    layout.edits.replace(start, cell.end, first + layout.lines(others, indent, start));
  }

  private fits({ layout }: FileWriter, list: ts.Node, lead: string): boolean {
    const inside = [...this.cells].filter(([cell]) => contains(list, cell));
    const growth = inside.reduce((sum, [cell, [text]]) => sum + layout.measure(text) - cell.getWidth(), 0);
    const width = layout.measure(lead) + list.getWidth() + growth;
    return inside.every(([, lines]) => lines.length === 1) && width < layout.style.width;
  }
}

/** The lists round a cell that stand on its one line, the outermost first. A call hugs a literal that is its last argument. */
function listsOnLineOf(cell: ts.Node): { list: ts.Node; items: Items; item: ts.Node }[] {
  const found: ReturnType<typeof listsOnLineOf> = [];
  for (let item = cell; ts.isExpression(item.parent) || isObjectMember(item.parent); item = item.parent) {
    const list = item.parent;
    const items = itemsOf(list);
    if (!items?.includes(item)) continue;
    if (/\n|\/[/*]/.test(list.getSourceFile().text.slice(items.pos, list.end))) break;
    const isHugged =
      isInvocation(list) && item === items.at(-1) && unwrap(item) === found[0]?.list && !isInvocation(unwrap(item));
    if (!isHugged) found.unshift({ list, items, item });
  }
  return found;
}

/** Gives the indentation of the items. */
function open({ layout }: FileWriter, list: ts.Node, items: Items, outer: string): string {
  const { indent, trailingComma, trailingCommaInLiterals } = layout.style;
  const eol = layout.eolAt(list.end);
  let end = items.pos;
  for (const item of items) {
    layout.edits.replace(end, item.getStart(), `${end === items.pos ? '' : ','}${eol}${outer}${indent}`);
    end = item.end;
  }
  layout.edits.replace(end, list.end - 1, (isInvocation(list) ? trailingComma : trailingCommaInLiterals) + eol + outer);
  return outer + indent;
}

/** After its arrow, if it has one; the body is broken further if it must be. */
function breakBuilder({ layout }: FileWriter, text: string, room: number): Lines {
  const [head, body] = text.split(/(?<=\) =>) (?=new )(.*)/);
  return body === undefined
    ? wrap(text, room, layout.style, (it) => layout.measure(it))
    : [head, layout.style.indent + body];
}
