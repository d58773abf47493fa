import { ts } from '../../compiler';
import { sliceOfNode } from './edits';
import type { Layout } from './layout';

export interface ListChange {
  /** The new elements, each as its lines, and the place of the old element that they go before. */
  add: readonly (readonly string[])[];
  index: number;
  remove?: ReadonlySet<ts.Node>;
  /** Put each element on its own line even if they would fit on one. */
  breaks?: boolean;
}

/** Adds to and removes from a list in brackets: parameters, arguments, properties or imports. */
export function editList<Owner>(layout: Layout<Owner>, list: ts.NodeArray<ts.Node>, change: ListChange): void {
  if (change.add.length > 0 || list.some((element) => change.remove?.has(element)))
    new ListEditor(layout, list, change).apply();
}

class ListEditor<Owner> {
  private readonly close: number;
  private readonly before: ts.Node[];
  private readonly after: ts.Node[];
  private readonly isInBraces: boolean;

  constructor(
    private readonly layout: Layout<Owner>,
    private readonly list: ts.NodeArray<ts.Node>,
    private readonly change: ListChange,
  ) {
    const isKept = (element: ts.Node): boolean => !change.remove?.has(element);
    this.close = layout.nextToken(list.end);
    this.before = list.slice(0, change.index).filter(isKept);
    this.after = list.slice(change.index).filter(isKept);
    this.isInBraces = layout.text[this.close] === '}';
  }

  apply(): void {
    const { layout, list, change, before, after } = this;
    if (this.needsNewLayout()) return this.layOutAgain();
    const last = after.at(-1) ?? (change.add.length === 0 ? before.at(-1) : undefined);
    for (const element of list) {
      const comma = this.commaAfter(element);
      if (change.remove?.has(element)) layout.remove(element, comma === undefined ? element.end : comma + 1);
      else if (element === last && comma !== undefined && !list.hasTrailingComma)
        layout.edits.replace(
          comma,
          comma + (layout.text[comma + 1] === ' ' && layout.lineEndAfter(comma + 1) === undefined ? 2 : 1),
          this.isInBraces && layout.lineEndAfter(comma + 1) === undefined ? layout.style.bracePadding : '',
        );
    }
    if (change.add.length === 0) return;
    if (after.length > 0) this.insertBefore(after[0]);
    else this.append();
  }

  private commaAfter(element: ts.Node): number | undefined {
    const next = this.layout.nextToken(element.end);
    return this.layout.text[next] === ',' ? next : undefined;
  }

  private get elements(): (readonly string[])[] {
    return [
      ...this.before.map((it) => [sliceOfNode(it)]),
      ...this.change.add,
      ...this.after.map((it) => [sliceOfNode(it)]),
    ];
  }

  /** A list on one line, with no comment in it, that no longer fits there or has lost an element. */
  private needsNewLayout(): boolean {
    const inside = this.layout.text.slice(this.list.pos, this.close);
    const gaps = [this.list.pos, ...this.list.map(({ end }) => end)].map((start, index) =>
      this.layout.text.slice(start, this.list[index]?.getStart() ?? this.close),
    );
    const isPlain = !inside.includes('\n') && gaps.every((gap) => !gap.includes('/'));
    return (
      isPlain &&
      (this.list.length === 0 || this.list.some((it) => this.change.remove?.has(it)) || !this.fitsOnItsLine())
    );
  }

  private fitsOnItsLine(): boolean {
    const { layout, elements } = this;
    const rest = layout.text.slice(this.close, this.close + 200).match(/^.*?(?=\s\/\/|$)/m)![0];
    const line = layout.text.slice(layout.lineStart(this.list.pos), this.list.pos) + elements.join(', ') + rest;
    // A line that its author left too long is not ours to break.
    const written = layout.text.slice(layout.lineStart(this.list.pos), this.close) + rest;
    const room = layout.measure(written) > layout.style.width && elements.length < 3 ? Infinity : layout.style.width;
    return (
      !this.change.breaks &&
      elements.every((lines) => lines.length === 1) &&
      layout.measure(line) + (this.isInBraces ? 2 : 0) <= room
    );
  }

  private layOutAgain(): void {
    const { layout, elements, list } = this;
    const { style } = layout;
    const padding = this.isInBraces && elements.length > 0 ? style.bracePadding : '';
    if (elements.length === 0 || this.fitsOnItsLine())
      return layout.edits.replace(list.pos, this.close, padding + elements.join(', ') + padding);
    const outer = layout.indentAt(list.pos);
    const isRest = (this.after.at(-1) as ts.ParameterDeclaration | undefined)?.dotDotDotToken !== undefined;
    const trailing = isRest
      ? ''
      : layout.text[this.close] === ')'
        ? style.trailingComma
        : style.trailingCommaInLiterals;
    layout.edits.replace(
      list.pos,
      this.close,
      layout.lines(withCommas(elements, trailing), outer + style.indent, list.pos) + layout.eolAt(list.pos) + outer,
    );
  }

  private insertBefore(next: ts.Node): void {
    const { layout, change } = this;
    const start = layout.startWithComments(next);
    if (layout.startsLine(start)) return layout.insertLinesBefore(next, withCommas(change.add, ','));
    // A comment on the element's own line, as in `/* width */ 40`, belongs to it.
    const leading = layout.text.slice(next.pos, start);
    layout.edits.insert(
      leading.includes('\n') ? start : next.pos + leading.match(/^ */)![0].length,
      `${this.inline()}, `,
    );
  }

  private append(): void {
    const { layout, list, change, close } = this;
    const last = list.at(-1);
    const previous = this.before.at(-1);
    const needsComma = previous !== undefined && this.commaAfter(previous) === undefined;
    const end = last ? (this.commaAfter(last) ?? last.end - 1) + 1 : list.pos;
    if (layout.lineEndAfter(end) !== undefined) {
      if (needsComma) layout.edits.insert(previous.end, ',');
      const indent =
        last && layout.startsLine(last.getStart())
          ? layout.indentAt(last.getStart())
          : layout.indentAt(list.pos) + layout.style.indent;
      return layout.insertLinesAfter(end, withCommas(change.add, list.hasTrailingComma ? ',' : ''), indent);
    }
    // Elements aligned one to a line, with the bracket after the last, stay so.
    if (last && last === previous && needsComma && layout.startsLine(last.getStart()) && end === close) {
      return layout.edits.insert(
        end,
        `,${layout.lines(withCommas(change.add, ''), layout.indentAt(last.getStart()), end)}`,
      );
    }
    const isLastRemoved = last !== undefined && last !== previous;
    const position = isLastRemoved
      ? last.getStart()
      : close - layout.text.slice(end, close).match(/[ \t]*$/)![0].length;
    layout.edits.insert(position, `${needsComma ? ', ' : previous && !isLastRemoved ? ' ' : ''}${this.inline()}`);
  }

  private inline(): string {
    const next = this.layout.eolAt(this.list.pos) + this.layout.indentAt(this.list.pos) + this.layout.style.indent;
    return this.change.add.map((lines) => lines.join(next)).join(', ');
  }
}

function withCommas(elements: readonly (readonly string[])[], trailing: string): string[] {
  return elements.flatMap((lines, index) => [
    ...lines.slice(0, -1),
    lines.at(-1) + (index < elements.length - 1 ? ',' : trailing),
  ]);
}
