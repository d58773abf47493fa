import { parseSource } from '../dist/transforms/project/sources';
import { outlineOf } from '../dist/transforms/syntax/outline';

function outline(before: string, after: string, word?: string) {
  const { text, bodies } = outlineOf(parseSource('/a.ts', before, true), after, word);
  return [text, ...bodies.map((body) => body.getText())];
}

const members = (edited: string) =>
  `class A { a(x: Wanted) { return 1; } b() { return ${edited}; } c() { run(() => { two(); }); return Wanted; } }`;

test('an outline keeps edited bodies and every signature, and gives the other bodies apart', () => {
  expect(outline(members('old'), members('fresh'))).toEqual([
    'class A { a(x: Wanted){} b() { return fresh; } c(){} }',
    '{ return 1; }',
    '{ run(() => { two(); }); return Wanted; }',
  ]);
});

test('a body that holds the word stays', () => {
  expect(outline(members('old'), members('fresh'), 'Wanted')[0]).toBe(
    'class A { a(x: Wanted){} b() { return fresh; } c() { run(() =>{}); return Wanted; } }',
  );
});

test('an edited function is kept when its twin is not', () => {
  const pair = (first: string) => `class A { m() { return ${first}; } } class B { m() { return 1; } }`;
  expect(outline(pair('1'), pair('added'))[0]).toBe('class A { m() { return added; } } class B { m(){} }');
});
