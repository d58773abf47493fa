import { parseSource } from '../dist/transforms/project/sources';
import { outlineFor } from '../dist/transforms/syntax/outline';

const outline = (words: string[], before: string, after: string) =>
  outlineFor(words, parseSource('/a.ts', before), after);

test('an outline keeps edited bodies, bodies that hold a word, and every signature', () => {
  const members = (edited: string) =>
    `class A { a(x: Wanted) { return 1; } b() { return ${edited}; } c() { run(() => { two(); }); return Wanted; } }`;
  expect(outline(['Wanted'], members('old'), members('fresh'))).toBe(
    'class A { a(x: Wanted){} b() { return fresh; } c() { run(() =>{}); return Wanted; } }',
  );
});

test('an edited function is kept when its twin is not', () => {
  const pair = (first: string) => `class A { m() { return ${first}; } } class B { m() { return 1; } }`;
  expect(outline([], pair('1'), pair('added'))).toBe('class A { m() { return added; } } class B { m(){} }');
});
