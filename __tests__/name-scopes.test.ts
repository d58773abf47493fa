import { ts } from 'ts-morph';
import { NameScopes } from '../dist/transforms/survey/symbols/name-scopes';

/** Each declares `x` more than once, and passes it to `use` from several scopes. */
const SOURCES = {
  blocks: 'const x = 0; use(x); { use(x); let x; } for (const x of []) use(x); try {} catch (x) { use(x); } use(x);',
  hoisting: 'let x; function f() { use(x); { var x; } } function g() { use(x); function x() {} } use(x);',
  switches: 'let x; switch (use(x)) { case 1: let x; use(x); }',
  parameters: 'let x; function f(a = use(x), b = () => use(x)) { let x; use(x); } const g = ({ x }) => use(x);',
  'own names': 'let x; const f = function x() { use(x); }, C = class x { m() { use(x); } }; use(x);',
  members: 'let x; class A { [use(x)](x) { use(x); } @mark(use(x)) m(x) {} static { let x; use(x); } f = use(x); }',
  namespaces: 'let x; namespace N { export const x = 1; } namespace N { use(x); } enum E { x, y = use(x) } use(x);',
  types: 'let x; function f<x>() { use(x); } function g() { type x = 1; use(x); } function h(x) { use(x); }',
  exports: 'export const x = 1; use(x); export function f(x) { use(x); }',
  imports: "import { x } from 'elsewhere'; use(x); function f(x) { use(x); }",
};

test.each(Object.entries(SOURCES))('%s: a name means what the checker says', (_, text) => {
  const options = { noLib: true, target: ts.ScriptTarget.ESNext };
  const file = ts.createSourceFile('/a.ts', `${text}\nexport {};`, options.target);
  const host = { ...ts.createCompilerHost(options), getSourceFile: () => file };
  const checker = ts.createProgram([file.fileName], options, host).getTypeChecker();
  const names: ts.Node[] = [];
  const collect = (node: ts.Node) => {
    if (ts.isCallExpression(node) && node.expression.getText() === 'use') names.push(node.arguments[0]);
    ts.forEachChild(node, collect);
  };
  collect(file);

  const scopes = new NameScopes(checker);
  const expected = names.map((name) => checker.getSymbolAtLocation(name)!.declarations![0].pos);
  expect(new Set(expected).size).toBeGreaterThan(1);
  expect(names.map((name) => scopes.symbolOf(name)?.declarations?.[0].pos)).toEqual(expected);
});
