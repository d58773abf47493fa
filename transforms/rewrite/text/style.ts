import { posix as path } from 'node:path';
import { ts } from '../../compiler';
import { readText } from '../../project/packages';
import type { Project } from '../../project/project';
import { isInvocation, walk } from '../../syntax/nodes';
import { firstOf, lazy, memo } from '../../util/collections';

/** How a file is written. */
export interface Style {
  eol: string;
  indent: string;
  quote: string;
  semicolon: string;
  /** What follows the last of several parameters or arguments on their own lines. */
  trailingComma: string;
  /** The same, for objects and arrays. */
  trailingCommaInLiterals: string;
  /** What stands inside the braces of an import. */
  bracePadding: string;
  width: number;
}

const DEFAULT: Style = {
  eol: '\n',
  indent: '  ',
  quote: "'",
  semicolon: ';',
  trailingComma: ',',
  trailingCommaInLiterals: ',',
  bracePadding: ' ',
  width: 100,
};
const SAMPLE_SIZE = 40;

function mostCommon(votes: readonly string[]): string | undefined {
  const counts = new Map<string, number>();
  for (const vote of votes) counts.set(vote, (counts.get(vote) ?? 0) + 1);
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0];
}

/** What a file itself shows. It may show nothing about some habits. */
function observe(file: ts.SourceFile): Partial<Style> {
  const { text } = file;
  const votes: Record<
    'indent' | 'quote' | 'semicolon' | 'trailingComma' | 'trailingCommaInLiterals' | 'bracePadding',
    string[]
  > = {
    indent: [],
    quote: [],
    semicolon: [],
    trailingComma: [],
    trailingCommaInLiterals: [],
    bracePadding: [],
  };
  const endsItsLine = (list: ts.NodeArray<ts.Node> | undefined): list is ts.NodeArray<ts.Node> =>
    Boolean(list?.length) && /^[ \t]*\r?\n\s*[)\]}]/.test(text.slice(list!.end, list!.end + 80));
  walk(file, (node) => {
    if (ts.isStringLiteral(node) && !ts.isJsxAttribute(node.parent)) votes.quote.push(text[node.end - 1]);
    if (
      ts.isExpressionStatement(node) ||
      ts.isVariableStatement(node) ||
      ts.isReturnStatement(node) ||
      ts.isImportDeclaration(node)
    )
      votes.semicolon.push(text[node.end - 1] === ';' ? ';' : '');
    if ((ts.isNamedImports(node) || ts.isObjectBindingPattern(node)) && node.elements.length > 0)
      votes.bracePadding.push(/\s/.test(text[node.elements.pos]) ? ' ' : '');
    const list = isInvocation(node) ? node.arguments : ts.isFunctionLike(node) ? node.parameters : undefined;
    if (endsItsLine(list)) votes.trailingComma.push(list.hasTrailingComma ? ',' : '');
    const items = ts.isObjectLiteralExpression(node)
      ? node.properties
      : ts.isArrayLiteralExpression(node) || ts.isNamedImports(node)
        ? node.elements
        : undefined;
    if (endsItsLine(items)) votes.trailingCommaInLiterals.push(items.hasTrailingComma ? ',' : '');
  });
  for (const [, indent] of text.matchAll(/^\S.*[{([]\r?\n(?:[ \t]*\r?\n)*([ \t]+)\S/gm)) votes.indent.push(indent);
  const seen = {
    eol: text.match(/\r?\n/)?.[0],
    ...Object.fromEntries(Object.entries(votes).map(([habit, all]) => [habit, mostCommon(all)])),
  };
  return Object.fromEntries(Object.entries(seen).filter(([, value]) => value !== undefined));
}

/** The line width that the project's formatter is set to. */
function configuredWidth({ listing, root, packages }: Project): number | undefined {
  const settings = listing
    .filter(
      (file) => path.dirname(file) === root && /^(\.prettierrc|prettier\.config|biome\.json)/.test(path.basename(file)),
    )
    .map(readText);
  const manifest = packages.of(`${root}/package.json`).manifest;
  const width = firstOf(
    [...settings, JSON.stringify(manifest.prettier ?? '')],
    (text) => text.match(/(?:printWidth|lineWidth)["']?\s*[:=]\s*(\d+)/)?.[1],
  );
  return width
    ? Number(width)
    : settings.length > 0 || manifest.prettier || manifest.devDependencies?.prettier
      ? 80
      : undefined;
}

/** Each file's style: its own habits, and the project's where it shows none. */
export function styleReader(project: Project): (file: ts.SourceFile) => Style {
  const observed = memo(observe);
  const ofProject = lazy((): Style => {
    const step = Math.ceil(project.files.length / SAMPLE_SIZE);
    const sample = project.files.filter((file, index) => index % step === 0 && file.text.length < 50_000).map(observed);
    const habit = (key: keyof Style): string | undefined =>
      mostCommon(sample.flatMap((it) => (it[key] === undefined ? [] : [String(it[key])])));
    const habits = Object.fromEntries(
      Object.entries(DEFAULT).map(([key, fallback]) => [key, habit(key as keyof Style) ?? fallback]),
    ) as unknown as Style;
    return {
      ...habits,
      trailingComma: habit('trailingComma') ?? habits.trailingCommaInLiterals,
      width: configuredWidth(project) ?? DEFAULT.width,
    };
  });
  return memo((file) => ({ ...ofProject(), ...observed(file) }));
}

/** Any text as a string literal. What is not printable is escaped, so that it can't end the line or the file's encoding. */
export function stringLiteral(text: string, quote: string): string {
  const escaped = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\(.)/g, (match, character: string) => (character === '"' ? '"' : match));
  return (
    quote +
    escaped.replaceAll(quote, `\\${quote}`).replace(/[\u2028\u2029]/g, (it) => `\\u${it.charCodeAt(0).toString(16)}`) +
    quote
  );
}
