import { ts } from '../../compiler';
import { isFunction } from '../../syntax/nodes';
import { scopeOf, statementOf } from '../../syntax/scopes';
import { expand, GAP, slice, sliceOfNode, type Edits } from './edits';
import type { Style } from './style';
import { wrap } from './wrapping';

const COMMENT = /\/\*[^]*?\*\/|\/\/.*/g;
const TO_LINE_END = /(?:[ \t]|\/\*[^]*?\*\/|\/\/.*)*/y;
const TRIVIA = /(?:\s|\/\*[^]*?\*\/|\/\/.*)*/y;

function itemsOf(block: ts.Block | ts.ClassLikeDeclaration): ts.NodeArray<ts.Node> {
  return ts.isBlock(block) ? block.statements : block.members;
}

/** Puts lines into a file and takes them out, minding its comments, indentation and line ends. */
export class Layout<Owner> {
  readonly text: string;
  private removedUpTo = 0;
  private readonly moved = new Set<ts.Node>();
  /** The blocks that were on one line and have been opened up, each with the indentation inside it. */
  private readonly opened = new Map<ts.Node, string>();

  constructor(
    readonly file: ts.SourceFile,
    readonly style: Style,
    readonly edits: Edits<Owner>,
  ) {
    this.text = file.text;
  }

  lineStart(position: number): number {
    return position === 0 ? 0 : this.text.lastIndexOf('\n', position - 1) + 1;
  }

  indentAt(position: number): string {
    return this.text.slice(this.lineStart(position), position).match(/^[ \t]*/)![0];
  }

  startsLine(position: number): boolean {
    return this.text.slice(this.lineStart(position), position).trim() === '';
  }

  /** The line end in use here, since a file may mix them. */
  eolAt(position: number): string {
    const next = this.text.indexOf('\n', position);
    return next < 0 ? this.style.eol : this.text[next - 1] === '\r' ? '\r\n' : '\n';
  }

  /** The end of the line, if only comments follow `position` on it. */
  lineEndAfter(position: number): number | undefined {
    const end = this.skip(TO_LINE_END, position);
    return end === this.text.length || /[\r\n]/.test(this.text[end]) ? end : undefined;
  }

  nextToken(position: number): number {
    return this.skip(TRIVIA, position);
  }

  measure(text: string): number {
    return expand(text, this.text).replaceAll('\t', '    ').length;
  }

  /** The text of a node that moves, comments and all, to the line of a statement round it. */
  takeText(node: ts.Node, statement: ts.Node): string {
    this.moved.add(node);
    const [text, inner, outer] = [node.getText(), this.indentAt(node.getStart()), this.indentAt(statement.getStart())];
    return /`|\\\r?\n/.test(text) ? text : text.replaceAll(`\n${inner}`, `\n${outer}`);
  }

  /** Lines as text that starts with a line end. Each is broken if it is too long. */
  lines(lines: readonly string[], indent: string, position: number): string {
    const room = this.style.width - this.measure(indent);
    const broken = lines.flatMap((line) => {
      const own = line.match(/^[ \t]*/)![0];
      return /^\s*(\/\/|\/?\*)/.test(line)
        ? [line]
        : wrap(line.slice(own.length), room - own.length, this.style, (it) => this.measure(it)).map((it) => own + it);
    });
    return broken.map((line) => this.eolAt(position) + (line === GAP || line === '' ? line : indent + line)).join('');
  }

  /** Adds lines after whatever ends at `position`, and after its trailing comment. */
  insertLinesAfter(position: number, lines: readonly string[], indent: string, closingIndent = indent): void {
    const isInOpened = [...this.opened.keys()].some((block) => block.pos < position && position < block.end);
    const end = isInOpened ? position : this.lineEndAfter(position);
    const text = this.lines(lines, indent, position);
    if (end !== undefined) this.edits.insert(end, text);
    else
      this.edits.insert(
        position,
        text + this.eolAt(position) + closingIndent.slice(this.text[position] === ' ' ? 1 : 0),
      );
  }

  /** Adds lines before a node, and before the comments that lead into it. */
  insertLinesBefore(node: ts.Node, lines: readonly string[], start = this.startWithComments(node)): void {
    const indent = this.openUp(node.parent) ?? this.indentAt(start);
    const eol = this.eolAt(start);
    const text = this.lines(lines, indent, start).slice(eol.length) + eol;
    if (this.startsLine(start)) this.edits.insert(this.lineStart(start), text);
    else this.edits.insert(start, text.trimStart() + indent);
  }

  insertAtStartOf(block: ts.Block | ts.ClassLikeDeclaration, lines: readonly string[]): void {
    const items = itemsOf(block);
    const indent = this.openUp(block) ?? this.indentInside(block);
    this.insertLinesAfter(items.pos, lines, indent, items.length > 0 ? indent : this.indentOutside(block));
  }

  indentInside(block: ts.Block | ts.ClassLikeDeclaration): string {
    const [first] = itemsOf(block);
    return first && this.startsLine(first.getStart())
      ? this.indentAt(first.getStart())
      : this.indentOutside(block) + this.style.indent;
  }

  /** Gives each item of a block that is written on one line a line of its own, and returns their indentation. */
  openUp(block: ts.Node): string | undefined {
    if (this.opened.has(block) || !(ts.isBlock(block) || ts.isClassLike(block))) return this.opened.get(block);
    const items = itemsOf(block);
    if (items.length === 0 || /\n|\/\*/.test(this.text.slice(items.pos, block.end))) return undefined;
    const holder = ts.findAncestor(block.parent, (it) => ts.isBlock(it) || ts.isClassLike(it));
    const outer = (holder && this.openUp(holder)) ?? this.indentOutside(block);
    const eol = this.eolAt(block.end);
    for (const item of items) this.edits.replace(item.pos, item.getStart(), eol + outer + this.style.indent);
    this.edits.replace(items.end, block.end - 1, eol + outer);
    return this.opened.set(block, outer + this.style.indent).get(block);
  }

  private indentOutside(block: ts.Block | ts.ClassLikeDeclaration): string {
    return this.indentAt((ts.isBlock(block) ? block.parent : (block.name ?? block)).getStart());
  }

  /** Adds statements after the one that holds a node. An arrow function that is one expression gains a block. */
  insertStatementsAfter(node: ts.Node, lines: readonly string[]): void {
    const statement = statementOf(node);
    if (statement)
      return this.insertLinesAfter(
        this.endOf(statement),
        lines,
        this.openUp(statement.parent) ?? this.indentAt(statement.getStart()),
      );
    const arrow = scopeOf(node);
    if (!isFunction(arrow) || !arrow.body) return;
    const outer = this.indentAt(arrow.getStart());
    const body = this.lines(
      [sliceOfNode(arrow.body) + this.style.semicolon, ...lines],
      outer + this.style.indent,
      arrow.end,
    );
    this.edits.replace(arrow.body.getStart(), arrow.body.end, `{${body}${this.eolAt(arrow.end)}${outer}}`);
  }

  /** Replaces an expression. Comments inside it that the new text does not show are kept after it. */
  replace(node: ts.Node, text: string): void {
    const shown = expand(text, this.text);
    const lost = this.commentsIn(node).filter((comment) => !shown.includes(comment));
    this.edits.replace(node.getStart(), node.end, text + this.trailing(lost, node.getStart()));
  }

  /** Replaces a range with generated code, which is broken into lines if it is too long there. */
  replaceRange(start: number, end: number, text: string): void {
    const indent = this.indentAt(start);
    const lead = this.text.slice(this.lineStart(start) + indent.length, start);
    const room = this.style.width - this.measure(indent);
    const isLong = this.measure(lead + text) > room;
    const lines = wrap(text, isLong ? Math.min(room, this.measure(text) - 1) : Infinity, this.style, (it) =>
      this.measure(it),
    );
    const lost = (
      this.text
        .slice(start, end)
        .replace(/'[^']*'|"[^"]*"/g, '')
        .match(COMMENT) ?? []
    ).filter((comment) => !expand(text, this.text).includes(comment));
    this.edits.replace(start, end, lines.join(this.eolAt(end) + indent) + this.trailing(lost, end));
  }

  /** Takes out a statement, a member or a list's element. Its comments stay. */
  remove(node: ts.Node, end = this.endOf(node)): void {
    const start = node.getStart();
    const after = this.skip(/[ \t]*/y, end);
    const isLastOnLine = /^[\r\n]?$/.test(this.text.charAt(after));
    const from =
      isLastOnLine && !this.startsLine(start)
        ? start - this.text.slice(this.lineStart(start), start).match(/[ \t]*$/)![0].length
        : start;
    const comments = [...this.commentsIn(node), ...(this.text.slice(node.end, end).match(COMMENT) ?? [])];
    const next = this.eolAt(end) + this.indentAt(start);
    this.edits.remove(
      Math.max(from, this.removedUpTo <= start ? this.removedUpTo : from),
      Math.min(node.end, end),
      after,
      comments.map((comment) => comment + next).join(''),
    );
    this.removedUpTo = after;
  }

  /** Takes out a member with the comments that belong to it, and returns those so that they can go with what replaces it. */
  removeWithComments(member: ts.Node): string[] {
    const leading = (ts.getLeadingCommentRanges(this.text, member.pos) ?? []).filter(
      ({ pos }) => pos >= this.startWithComments(member),
    );
    const comments = [...leading, ...(ts.getTrailingCommentRanges(this.text, member.end) ?? [])];
    const end = Math.max(member.end, comments.at(-1)?.end ?? 0);
    this.edits.remove(this.startWithComments(member), member.end, this.skip(/[ \t]*/y, end));
    return [...comments.map(({ pos, end: to }) => slice(pos, to)), ...this.commentsIn(member)];
  }

  /** Where a node starts, with the comments on the lines straight above it. */
  startWithComments(node: ts.Node): number {
    let start = node.getStart();
    for (const { pos, end } of (ts.getLeadingCommentRanges(this.text, node.pos) ?? []).toReversed()) {
      if (/\n\s*\n/.test(this.text.slice(end, start)) || !this.startsLine(pos)) break;
      start = pos;
    }
    return start;
  }

  /** A semicolon at the start of a later line is there to guard the next statement. */
  private endOf(node: ts.Node): number {
    return node.end - (this.text.slice(node.pos, node.end).match(/\s*\n\s*;$/)?.[0].length ?? 0);
  }

  private trailing(comments: readonly string[], position: number): string {
    return comments
      .map((comment) => ` ${comment}${comment.startsWith('//') ? this.eolAt(position) + this.indentAt(position) : ''}`)
      .join('');
  }

  private commentsIn(node: ts.Node): string[] {
    if (this.moved.has(node) || !/\/[/*]/.test(this.text.slice(node.getStart(), node.end))) return [];
    const tokens = (it: ts.Node): ts.Node[] =>
      it.kind <= ts.SyntaxKind.LastToken ? [it] : ts.isJSDoc(it) ? [] : it.getChildren().flatMap(tokens);
    return tokens(node)
      .filter((token) => token.pos > node.getStart() && !ts.isJsxText(token))
      .flatMap((token) => this.text.slice(token.pos, token.getStart()).match(COMMENT) ?? []);
  }

  private skip(pattern: RegExp, position: number): number {
    pattern.lastIndex = position;
    return position + pattern.exec(this.text)![0].length;
  }
}
