import { readFileSync } from 'node:fs';
import path from 'node:path';
import { ts } from 'ts-morph';
import { bindCompactly } from '../../dist/transforms/project/compact-trees';
import { parseSource } from '../../dist/transforms/project/sources';

const OPTIONS = { allowJs: true, checkJs: true, noLib: true, strict: true, target: ts.ScriptTarget.ESNext };
const FOR_EMIT_OR_CACHE = new Set(['id', 'transformFlags', 'modifierFlagsCache', 'original', 'emitNode']);

const SOURCES = {
  '/nodes.ts': readFileSync(path.join(__dirname, '../../transforms/syntax/nodes.ts'), 'utf8'),
  '/rare.ts': `export default function* all<T>(first?: T, ...rest: T[]) { yield* rest; }
export class A { field!: number; @mark static async *m<U>() { return all<U>()?.next?.(); } }
export const text = '\\u{1F600}';
function outer() { const tagged = () => 1; tagged.label = 'x'; const plain = 2; return [tagged.label, plain]; }`,
  '/awaits.mts': `export const ready = await (start());\nawait [ready].length;`,
  '/view.tsx': `export const view = <List<string> {...{ a: 1 }}>{[1].map((n) => <b key={n} />)}</List>;`,
  '/old.js': `/** @typedef {{ size: number }} Box */
/** @param {Box} box */
function Shelf(box) { this.box = box; }
Shelf.prototype.size = function () { return this.box.size; };
exports.Shelf = Shelf;
exports['other'] = 1;
Object.defineProperty(exports, 'third', { value: 3 });
function local() { var bag = {}; bag.count = 1; return bag.count; }`,
};

/** Each node's fields, as far as they can be compared across trees, and each identifier's type. */
function described(file: ts.SourceFile, fields: string[][] = []) {
  const host = { ...ts.createCompilerHost(OPTIONS), getSourceFile: () => file };
  const checker = ts.createProgram([file.fileName], { ...OPTIONS, noResolve: true }, host).getTypeChecker();
  const nodes: ts.Node[] = [];
  const collect = (node: ts.Node) => {
    nodes.push(node);
    ts.forEachChild(node, collect);
  };
  ts.forEachChild(file, collect);
  const shapes = nodes.map((node, index) => {
    fields[index] ??= Object.keys(node).filter((name) => !FOR_EMIT_OR_CACHE.has(name));
    return fields[index].map((name) => [name, Object(node[name]) === node[name] ? 'an object' : node[name]]);
  });
  const types = nodes.filter(ts.isIdentifier).map((name) => checker.typeToString(checker.getTypeAtLocation(name)));
  return { fields, shapes, types };
}

test.each(Object.entries(SOURCES))("%s reads the same as the compiler's own tree", (name, text) => {
  const parsing = { languageVersion: ts.ScriptTarget.ESNext, jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeInfo };
  const stock = described(ts.createSourceFile(name, text, parsing));
  const compact = parseSource(name, text);
  bindCompactly(compact, OPTIONS);
  expect(stock.shapes.length).toBeGreaterThan(10);
  expect(Object.keys(compact.statements[0])).not.toContain('emitNode');
  expect(described(compact, stock.fields)).toEqual(stock);
});

test('binding ends where the compiler chains its scopes into a ring', () => {
  const text = `/**
 * @typedef {(count: number) => void} Step
 */
function run(steps) { return 'done'; }`;
  const file = parseSource('/ring.js', text);
  bindCompactly(file, OPTIONS);
  expect(described(file).types).toContain('(steps: any) => string');
});

test('a program that uses the API can still emit with the same compiler', () => {
  parseSource('/a.ts', 'const a = 1;');
  const { outputText } = ts.transpileModule('const n: number = a?.b;', {
    compilerOptions: { target: ts.ScriptTarget.ES2015 },
  });
  expect(outputText).toContain('const n = a === null || a === void 0 ? void 0 : a.b;');
});
