import type { Style } from './style';

interface Group {
  open: number;
  close: number;
  commas: number[];
}

const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}', '<': '>' };

/** The outermost bracket pairs of generated code, which holds no comparisons and no comments. */
function groupsOf(text: string): Group[] {
  const groups: Group[] = [];
  const stack: string[] = [];
  for (const { 0: token, index } of text.matchAll(
    /'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`(?:\\.|[^`\\])*`|\0[^\0]*\0|=>|[()[\]{}<>,]/g,
  )) {
    if (Object.hasOwn(CLOSERS, token)) {
      if (stack.push(CLOSERS[token]) === 1) groups.push({ open: index, close: index, commas: [] });
    } else if (token === stack.at(-1)) {
      stack.pop();
      groups.at(-1)!.close = index;
    } else if (token === ',' && stack.length === 1) {
      groups.at(-1)!.commas.push(index);
    }
  }
  return groups.filter(({ open, close }) => text[open] !== '<' && text.slice(open + 1, close).trim() !== '');
}

/** Users' own expressions may hold line ends, comments, patterns and comparisons, whose commas and brackets we would misread. */
function isPlainCode(text: string): boolean {
  return !/[\n/]|, *[)\]}]| <=? /.test(text.replace(/'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"/g, ''));
}

/** Breaks a generated line that is too long, as a formatter would. The lines after the first are indented relative to it. */
export function wrap(text: string, room: number, style: Style, measure: (text: string) => number): string[] {
  const group =
    measure(text) > room && isPlainCode(text)
      ? groupsOf(text).reduce<Group | undefined>(
          (best, it) => (best && best.close - best.open > it.close - it.open ? best : it),
          undefined,
        )
      : undefined;
  if (!group) return [text];
  // A decorated parameter breaks after its decorators, and nowhere else.
  if (text.startsWith('@'))
    return (
      text
        .match(/^((?:@[\w$.]+\((?:[^()]|\([^()]*\))*\) )+)(.*)$/)
        ?.slice(1)
        .map((part) => part.trim()) ?? [text]
    );
  const [head, tail] = [text.slice(0, group.open + 1), text.slice(group.close)];
  const items = [group.open, ...group.commas].map((start, index) =>
    text.slice(start + 1, group.commas[index] ?? group.close).trim(),
  );

  // A last argument that is an object opens on the same line.
  const last = items.at(-1)!;
  if (text[group.open] === '(' && last.startsWith('{') && last.endsWith('}')) {
    const lines =
      wrap(last, 2, style, measure).length > 1
        ? ['{', ...itemLines(splitItems(last), room, style.trailingCommaInLiterals), '}']
        : [last];
    const first = head + [...items.slice(0, -1), lines[0]].join(', ');
    if (measure(first) <= room) return [first, ...lines.slice(1, -1), lines.at(-1) + tail];
  }
  const isCall = /[\w$>)\]\0]\($/.test(head);
  return [
    head,
    ...itemLines(
      items,
      room,
      text[group.open] !== '(' ? style.trailingCommaInLiterals : isCall ? style.trailingComma : '',
    ),
    tail,
  ];

  function itemLines(all: readonly string[], outerRoom: number, trailing: string): string[] {
    const lines = all.flatMap((item, index) =>
      wrap(
        item + (index < all.length - 1 || item.startsWith('...') ? ',' : trailing),
        outerRoom - style.indent.length,
        style,
        measure,
      ),
    );
    return lines.map((line) => style.indent + line);
  }
}

function splitItems(literal: string): string[] {
  const [{ open, close, commas }] = groupsOf(literal);
  return [open, ...commas].map((start, index) => literal.slice(start + 1, commas[index] ?? close).trim());
}
