import { readFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { repositoryPlace } from '../../bin/git';
import { fileChange } from '../../transforms/patch/file-change';
import { gitPatch } from '../../transforms/patch/git-patch';
import { decode } from '../../transforms/project/encoding';
import type { FileChange } from '../../transforms/types';
import { SAVED_FORMS, withMixedLineEnds } from '../support/saved-forms';
import { scratchFolder } from '../support/scratch-folder';
import { committedProject, git } from '../support/scratch-project';

const TEXT = 'const old = 1; // café €\nif (a) {\n  b();\n}\nexport { old };\n';
const renamed = (name: string, before: Buffer) =>
  fileChange(name, before, decode(before).text.replaceAll('old', 'young'));
const originals = (changes: FileChange[], prefix = '') =>
  Object.fromEntries(changes.flatMap(({ path, before }) => (before ? [[prefix + path, before]] : [])));

function expectPatchToGiveAfter(changes: FileChange[], root = committedProject(originals(changes)), cwd = root) {
  git(cwd, ['apply'], gitPatch(changes, repositoryPlace(root)));
  for (const change of changes) expect(readFileSync(path.join(root, change.path))).toEqual(change.after);
}

test.each(Object.entries({ ...SAVED_FORMS, 'mixed line ends': withMixedLineEnds }))('keeps %s', (_, save) => {
  const change = renamed('a.ts', save(TEXT));
  expect(change.after).toEqual(save(TEXT.replaceAll('old', 'young')));
  expect(change.diff).toContain('+const young = 1; // café €');
  expectPatchToGiveAfter([change]);
});

test.each([
  'a b.ts',
  'größe/日本.ts',
  'say "hi".ts',
  "it's `$x`.ts",
  'back\\slash.ts',
  'new\nline.ts',
  'tab\t \x1b.ts',
  'x b/y.ts',
  '@@ -1.ts',
])('names %j, as text, as a binary and as a new file', (name) => {
  const utf16 = SAVED_FORMS['UTF-16 LE'](TEXT);
  expectPatchToGiveAfter([
    renamed(name, Buffer.from('old\n')),
    renamed(`16/${name}`, utf16),
    fileChange(`new/${name}`, undefined, TEXT),
  ]);
});

describe('a project', () => {
  const changes = [
    renamed('a.ts', Buffer.from(TEXT)),
    renamed('b.ts', SAVED_FORMS['UTF-16 BE'](TEXT)),
    fileChange('c.ts', undefined, ''),
  ];

  test.each(['.', 'my app'])('in a folder of its repository, applied from %j', (from) => {
    const top = committedProject(originals(changes, 'my app/'));
    expectPatchToGiveAfter(changes, path.join(top, 'my app'), path.join(top, from));
  });

  test('in no repository', () => expectPatchToGiveAfter(changes, scratchFolder(originals(changes))));

  test('in a SHA-256 repository', () =>
    expectPatchToGiveAfter(changes, committedProject(originals(changes), '--object-format=sha256')));
});

test('any two texts give a patch that leads from one to the other', () => {
  const text = fc.string({
    unit: fc.constantFrom('a', 'é', ' ', '\n', '\n', '\r\n', '\r', '-- ', '\\', '@@ '),
    maxLength: 40,
  });
  const pairs = fc
    .sample(fc.tuple(text, text), { seed: 1, numRuns: 300 })
    .filter(([before, after]) => before !== after);
  expectPatchToGiveAfter(pairs.map(([before, after], index) => fileChange(`${index}.ts`, Buffer.from(before), after)));
});
