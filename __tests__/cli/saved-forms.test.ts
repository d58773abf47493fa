import path from 'node:path';
import { decode } from '../../transforms/project/encoding';
import { spawnUnlocate, unlocate } from '../support/run-cli';
import { SAVED_FORMS, withMixedLineEnds } from '../support/saved-forms';
import { committedProject, type Files, git, treeOf } from '../support/scratch-project';
import { APP, greeter } from './sample-app';

/** Migrates a project in a folder of its repository, and expects its patch to give the same bytes. */
function migrated(files: Files, run = unlocate): Record<string, string> {
  const inFolder = Object.fromEntries(Object.entries(files).map(([name, contents]) => [`my app/${name}`, contents]));
  const [patched, written] = [committedProject(inFolder), committedProject(inFolder)].map((top) =>
    path.join(top, 'my app'),
  );
  git(patched, ['apply'], run(patched, ['--dry-run']).bytes);
  expect(run(written, []).status).toBe(0);
  expect(treeOf(patched)).toEqual(treeOf(written));
  return treeOf(written);
}

const textOf = (bytes: string) => decode(Buffer.from(bytes, 'latin1')).text;
const sourcesOf = (save: (text: string) => Buffer, files: Record<string, string>) =>
  Object.fromEntries(['src/greeter.ts', 'src/main.ts'].map((name) => [name, save(files[name])]));

let clean: Record<string, string>;

beforeAll(() => {
  clean = Object.fromEntries(Object.entries(migrated(APP)).map(([name, bytes]) => [name, textOf(bytes)]));
});

test.each(Object.entries(SAVED_FORMS))('files saved with %s give the same result in the same form', (_, save) => {
  const tree = migrated({ ...APP, ...sourcesOf(save, APP) });
  for (const [name, expected] of Object.entries(sourcesOf(save, clean)))
    expect(tree[name]).toBe(expected.toString('latin1'));
});

test("bytes that are not UTF-8 come whole from the engine's thread", () => {
  const files = { ...APP, ...sourcesOf(SAVED_FORMS['UTF-16 LE'], APP) };
  expect(migrated(files, spawnUnlocate)).toEqual(migrated(files));
});

test('mixed line ends stay on their lines', () => {
  const before = withMixedLineEnds(APP['src/greeter.ts']).toString();
  const after = textOf(migrated({ ...APP, 'src/greeter.ts': before })['src/greeter.ts']);
  expect(after.replaceAll('\r', '')).toBe(clean['src/greeter.ts']);
  const keptLines = before.split(/(?<=\n)/).filter((line) => !line.includes('Services'));
  expect(after.split(/(?<=\n)/)).toEqual(expect.arrayContaining(keptLines));
});

test.each(['CRLF with a BOM', 'UTF-16 LE'])(
  'a tsconfig with comments and trailing commas, saved as %s, gives the same result',
  (form) => {
    const tsconfig = SAVED_FORMS[form](
      `// settings\n${APP['tsconfig.json'].replace('["src"]', '["src",], /* all */')}`,
    );
    expect(textOf(migrated({ ...APP, 'tsconfig.json': tsconfig })['src/greeter.ts'])).toBe(clean['src/greeter.ts']);
  },
);

test('odd file names stay text', () => {
  const names = ['src/größe 日本.ts', 'src/"it\'s" `$x`.ts', 'src/new\nline.ts'];
  const tree = migrated({ ...APP, ...Object.fromEntries(names.map((name) => [name, greeter('Odd')])) });
  for (const name of names) expect(textOf(tree[name])).toContain('constructor(');
});
