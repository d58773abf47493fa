import fc from 'fast-check';
import ts from 'typescript';
import { APP } from '../cli/sample-app';
import { unlocate } from '../support/run-cli';
import { scratchFolder } from '../support/scratch-folder';
import { treeOf } from '../support/scratch-project';
import { scatteredSource } from './scattered-source';

const seed = Number(process.env.FORMATTING_SEED ?? 1);
const sources = fc.sample(scatteredSource, { seed, numRuns: Number(process.env.FORMATTING_RUNS ?? 100) });

/** Each source is a file of one project, so that one run serves them all. Verification would hide a bad edit. */
function migrateAll(texts: string[]): string[] {
  const root = scratchFolder({
    ...APP,
    ...Object.fromEntries(texts.map((text, index) => [`src/case${index}.ts`, text])),
  });
  expect(unlocate(root, ['--force', '--no-verify'])).toMatchObject({ status: 0 });
  const tree = treeOf(root);
  return texts.map((_, index) => tree[`src/case${index}.ts`]);
}

const syntaxErrors = (text: string) =>
  ts.transpileModule(text, { reportDiagnostics: true }).diagnostics?.map(({ messageText }) => messageText);
const comments = (text: string) => text.match(/\/\*[^]*?\*\/|\/\/.*/g)?.sort();

/** The tokens, less the commas that may be missing. */
function codeOf(text: string): string {
  const scanner = ts.createScanner(ts.ScriptTarget.Latest, true, undefined, text);
  const tokens: string[] = [];
  while (scanner.scan() !== ts.SyntaxKind.EndOfFileToken) tokens.push(scanner.getTokenText());
  return tokens.join(' ').replace(/, (?=[)\]}])/g, '');
}

let plainResults: string[];
let results: string[];

beforeAll(() => {
  plainResults = migrateAll(sources.map(({ plain }) => plain));
  results = migrateAll(sources.map(({ scattered }) => scattered));
});

test.each(sources.map((source, index) => [index, source] as const))(
  `source %i of seed ${seed} keeps its formatting`,
  (index, source) => {
    const result = results[index];
    try {
      expect(result).toMatch(/this\.#?\w*[cC]lock/);
      expect(syntaxErrors(result)).toEqual([]);
      expect(codeOf(result)).toBe(codeOf(plainResults[index]));
      expect(comments(result)).toEqual(comments(source.scattered));
      for (const text of source.untouchable) expect(result).toContain(text);
    } catch (error) {
      throw new Error(`${(error as Error).message}\n\nBefore:\n${source.scattered}\n\nAfter:\n${result}`, {
        cause: error,
      });
    }
  },
);
