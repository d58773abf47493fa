import { plan } from '../dist/transforms';
import { parseSource } from '../dist/transforms/project/sources';
import { signaturesOf } from '../dist/transforms/syntax/signatures';
import { scratchFolder } from './support/scratch-folder';
import { tsyringeApp } from './support/tsyringe-app';

const signatures = (text: string, name = '/a.ts') => signaturesOf(parseSource(name, text, true));

test('bodies go where the result type is stated', () => {
  expect(
    signatures('function f(): number { return 1; } class A { n = 1; constructor() { f(); } get g(): 1 { return 1; } }'),
  ).toBe('function f(): number{} class A { n = 1; constructor(){} get g(): 1{} }');
});

test.each([
  ['an inferred result', 'class A { m() { return 1; } }', '/a.ts'],
  ['a field typed by its first value', 'class A { n; constructor() { this.n = 1; } }', '/a.ts'],
  ['an import', "function f(): unknown { return import('globals'); }", '/a.ts'],
  ['JavaScript', 'class A { constructor() { this.n = 1; } }', '/a.js'],
])('a body stays for %s', (_, text, name) => {
  expect(signatures(text, name)).toBe(text);
});

test('a new error is found in the body of a file that was not edited', async () => {
  const cwd = scratchFolder(
    tsyringeApp({
      'src/shop.ts': `export class Shop { title() { return container.resolve<string>('name'); } }`,
      'src/draft.ts': `import type { Shop } from './shop';
export function draft(): Shop { return { title: () => '' }; }`,
    }),
  );
  expect((await plan({ cwd })).lookups.map(({ reason }) => reason?.code)).toEqual(['would-not-compile']);
});
