import type { ts } from '../../compiler';

// An edit's text can hold marks, written between NUL characters, which quoted text never contains.
const MARK = /\0([^\0]*)\0/;

/** Stands for a range of the original text, with the edits inside it. */
export function slice(start: number, end: number): string {
  return `\0${start},${end}\0`;
}

export function sliceOfNode(node: ts.Node): string {
  return slice(node.getStart(), node.end);
}

/** Where something was taken out. A line with nothing else on it goes too. */
export const REMOVED = '\0removed\0';

/** A line that is blank, unless that would double a blank line or pad a block. */
export const GAP = '\0gap\0';

/** The text that marks stand for, leaving aside the edits inside them. */
export function expand(text: string, original: string): string {
  return text
    .split(MARK)
    .map((part, index) => (index % 2 === 0 ? part : original.slice(...(rangeOf(part) ?? [0, 0]))))
    .join('');
}

function rangeOf(mark: string): [number, number] | undefined {
  return /^\d/.test(mark) ? (mark.split(',').map(Number) as [number, number]) : undefined;
}

interface Edit<Owner> {
  start: number;
  end: number;
  text: string;
  owner: Owner | undefined;
  serial: number;
}

/** Most lines have none, and a set each would outweigh the text. */
const NO_OWNERS: ReadonlySet<never> = new Set();

interface Line<Owner> {
  text: string;
  owners: ReadonlySet<Owner>;
  isEmptied?: boolean;
  isGap?: boolean;
}

export interface EditedText<Owner> {
  text: string;
  /** For each line, counted from 0, whose edits it holds. */
  owners: ReadonlySet<Owner>[];
}

/** Changes to one text, as ranges of the original. An edit inside a replaced range counts only where a slice shows it. */
export class Edits<Owner> {
  /** Whom the next edits are made for. */
  owner: Owner | undefined;
  private readonly edits: Edit<Owner>[] = [];
  private readonly removedTails = new Map<number, number>();

  constructor(private readonly original: string) {}

  get isEmpty(): boolean {
    return this.edits.length === 0;
  }

  get owners(): Set<Owner> {
    return new Set(this.edits.flatMap(({ owner }) => owner ?? []));
  }

  /** Whether any replaced range holds this text. */
  removes(text: string): boolean {
    return this.edits.some(({ start, end }) => this.original.slice(start, end).includes(text));
  }

  /** Whether any replaced range overlaps this node. */
  replaces({ pos, end }: ts.Node): boolean {
    return this.edits.some((edit) => edit.start < end && edit.end > pos);
  }

  replace(start: number, end: number, text: string): void {
    this.edits.push({ start, end, text, owner: this.owner, serial: this.edits.length });
  }

  /** Takes out a range whose node ends at `nodeEnd`. What is inserted after that node still shows. */
  remove(start: number, nodeEnd: number, end: number, kept = ''): void {
    this.replace(start, end, kept + REMOVED);
    for (let position = nodeEnd; position < end; position++) this.removedTails.set(position, end);
  }

  insert(position: number, text: string): void {
    this.replace(position, position, text);
  }

  apply(): EditedText<Owner> {
    const isInsertion = ({ start, end }: Edit<Owner>): number => Number(start === end);
    const moved = (edit: Edit<Owner>, to = this.removedTails.get(edit.start)): Edit<Owner> =>
      isInsertion(edit) && to !== undefined ? { ...edit, start: to, end: to } : edit;
    const sorted = this.edits
      .map((edit) => moved(edit))
      .sort(
        (a, b) =>
          a.start - b.start ||
          isInsertion(b) - isInsertion(a) ||
          b.end - a.end ||
          (isInsertion(a) ? a.serial - b.serial : b.serial - a.serial),
      );
    const lines: Line<Owner>[] = [{ text: '', owners: NO_OWNERS }];
    const write = (text: string, owner: Owner | undefined): void => {
      for (const piece of text.match(/[^\n]*\n|[^\n]+/g) ?? ['']) {
        const line = lines.at(-1)!;
        line.text += piece;
        if (owner !== undefined && !line.owners.has(owner)) line.owners = new Set([...line.owners, owner]);
        if (piece.endsWith('\n')) lines.push({ text: '', owners: NO_OWNERS });
      }
    };

    const render = (from: number, to: number, active: readonly Edit<Owner>[]): void => {
      // Where a slice has moved to a deeper line, the lines that edits add inside it move with it.
      const wasAt = indentOf(this.original.slice(this.original.lastIndexOf('\n', from - 1) + 1, from));
      const shift = active.length > 0 ? indentOf(lines.at(-1)!.text).slice(wasAt.length) : '';
      let position = from;
      for (const edit of sorted) {
        const isAtEdge = active.length > 0 && edit.start === edit.end && (edit.start === from || edit.start === to);
        if (edit.start > to) break;
        if (edit.start < position || edit.end > to || isAtEdge || active.includes(edit)) continue;
        write(this.original.slice(position, edit.start), undefined);
        edit.text
          .replace(/\n(?!\0gap|\r?\n)/g, `\n${shift}`)
          .split(MARK)
          .forEach((part, index) => {
            const range = index % 2 === 1 ? rangeOf(part) : undefined;
            write(index % 2 === 0 ? part : '', edit.owner);
            if (range) render(range[0], range[1], [...active, edit]);
            else if (index % 2 === 1) lines.at(-1)![part === 'gap' ? 'isGap' : 'isEmptied'] = true;
          });
        position = edit.end;
      }
      write(this.original.slice(position, to), undefined);
    };
    render(0, this.original.length, []);

    const kept = tidy(lines);
    return { text: kept.map(({ text }) => text).join(''), owners: kept.map(({ owners }) => owners) };
  }
}

function indentOf(line: string): string {
  return line.match(/^[ \t]*/)![0];
}

/** Drops the lines that edits emptied, and the blank lines that this would leave doubled or at a block's edge. */
function tidy<Owner>(lines: readonly Line<Owner>[]): Line<Owner>[] {
  const isBlank = (line: Line<Owner>): boolean => line.text.trim() === '';
  const kept: Line<Owner>[] = [];
  let isAtSeam = false;
  for (const line of lines) {
    const previous = kept.at(-1);
    const isOpen = !previous || isBlank(previous) || /[{([]$/.test(previous.text.trimEnd());
    if (isBlank(line) && line.text.endsWith('\n') && (line.isEmptied || ((isAtSeam || line.isGap) && isOpen))) {
      isAtSeam = true;
      continue;
    }
    if (isAtSeam && previous && isBlank(previous) && (line.text === '' || /^\s*[})\]]/.test(line.text))) kept.pop();
    kept.push(line);
    isAtSeam = isBlank(line) && (isAtSeam || line.isGap === true);
  }
  return kept;
}
