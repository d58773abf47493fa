import { chmodSync, chownSync, lstatSync, rmSync, statSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { apply, recover } from '../../bin/apply';
import { scratchFolder } from '../support/scratch-folder';
import { committedProject, git, treeOf, writeFiles } from '../support/scratch-project';
import { ORIGINALS, planFor, TREE_AFTER, TREE_BEFORE } from './sample-plan';

const force = { force: true };

async function expectRefusal(plan, message: string | RegExp, options: object = force) {
  const before = treeOf(plan.root);
  await expect(apply(plan, options)).rejects.toThrow(message);
  expect(treeOf(plan.root)).toEqual(before);
}

test('writes every file and leaves nothing else behind', async () => {
  const root = committedProject(ORIGINALS);
  expect(await apply(planFor(root))).toEqual({ written: ['a.ts', 'lib/deep/c.ts', 'src/b.ts'] });
  expect(treeOf(root)).toEqual(TREE_AFTER);
});

test('keeps modes, owners and links', async () => {
  const root = scratchFolder(ORIGINALS);
  const file = path.join(root, 'a.ts');
  if (process.getuid?.() === 0) chownSync(file, 1234, 1234);
  chmodSync(file, 0o773);
  symlinkSync('a.ts', path.join(root, 'link.ts'));
  const { mode, uid, gid } = statSync(file);
  await apply(planFor(root, { 'link.ts': 'new a\n' }), force);
  expect(treeOf(root)['a.ts']).toBe('new a\n');
  expect(statSync(file)).toMatchObject({ mode, uid, gid });
  expect(lstatSync(path.join(root, 'link.ts')).isSymbolicLink()).toBe(true);
});

describe('writes nothing', () => {
  test.each([
    ['src/b.ts', 'edited', (root) => writeFiles(root, { 'src/b.ts': 'mine\n' })],
    ['src/b.ts', 'deleted', (root) => rmSync(path.join(root, 'src/b.ts'))],
    ['lib/deep/c.ts', 'created', (root) => writeFiles(root, { 'lib/deep/c.ts': 'mine\n' })],
  ])('when %s was %s since the plan', async (name, _, interfere) => {
    const plan = planFor(scratchFolder(ORIGINALS));
    interfere(plan.root);
    await expectRefusal(plan, `${name}: changed since it was read`);
  });

  test('when one file is read-only', async () => {
    const root = scratchFolder(ORIGINALS);
    chmodSync(path.join(root, 'src/b.ts'), 0o444);
    await expectRefusal(planFor(root), 'src/b.ts: read-only');
  });

  test.each([
    ['../outside/x.ts', 'outside the project'],
    ['escape/x.ts', 'outside the project'],
    ['escape/new/y.ts', 'outside the project'],
    ['node_modules/p/index.js', 'inside node_modules'],
    ['packages/p/index.js', 'inside node_modules'],
    ['.git/config', 'inside .git'],
  ])('to %s', async (name, message) => {
    const top = scratchFolder({ 'outside/x.ts': 'x', 'app/a.ts': 'a', 'app/node_modules/p/index.js': 'p' });
    symlinkSync('../outside', path.join(top, 'app/escape'));
    symlinkSync('node_modules', path.join(top, 'app/packages'));
    await expectRefusal(planFor(path.join(top, 'app'), { 'a.ts': 'new', [name]: 'new' }), message);
    expect(treeOf(path.join(top, 'outside'))).toEqual({ 'x.ts': 'x' });
  });
});

describe('the git guard', () => {
  const inSubfolder = () =>
    path.join(committedProject({ 'my äpp/a.ts': 'old a\n', 'my äpp/src/b.ts': 'old b\n' }), 'my äpp');

  test.each([
    ['src/b.ts: uncommitted changes', () => undefined],
    ['src/b.ts: uncommitted changes', (root) => git(root, ['add', '.'])],
    ['src/b.ts: not in git', (root) => git(root, ['rm', '--cached', 'src/b.ts'])],
    ['src/b.ts: git is set to overlook', (root) => git(root, ['update-index', '--assume-unchanged', 'src/b.ts'])],
  ])('refuses with %j, unless forced', async (message, prepare) => {
    const root = inSubfolder();
    writeFiles(root, { 'src/b.ts': 'mine\n' });
    prepare(root);
    await expectRefusal(planFor(root), message, {});
    await apply(planFor(root), force);
    expect(treeOf(root)).toEqual(TREE_AFTER);
  });

  test('refuses a project that has no repository', () =>
    expectRefusal(planFor(scratchFolder(ORIGINALS)), /not a git repository.*--force/, {}));

  test('does not mind changes to other files', async () => {
    const root = inSubfolder();
    writeFiles(root, { 'a.ts': 'mine\n', 'notes.txt': 'mine\n' });
    expect(await apply(planFor(root, { 'src/b.ts': 'new b\n' }))).toEqual({ written: ['src/b.ts'] });
  });
});

describe('a test command', () => {
  test('sees the new files and none of ours in git, and keeps them by passing', async () => {
    const root = committedProject(ORIGINALS);
    await apply(planFor(root), { test: 'grep -q new src/b.ts && ! git status --porcelain | grep unlocate' });
    expect(treeOf(root)).toEqual(TREE_AFTER);
  });

  test.each(['exit 3', 'kill -9 $$', 'rm -r src; exit 1', 'git clean -qfdx; exit 1'])(
    'restores every file after %j',
    (command) =>
      expectRefusal(planFor(committedProject(ORIGINALS)), /the test command failed .*every file was restored$/, {
        test: command,
      }),
  );

  test('that fails after a file was edited has the edit put aside', async () => {
    const root = committedProject(ORIGINALS);
    await expect(apply(planFor(root), { test: 'echo mine > a.ts; exit 1' })).rejects.toThrow(
      'are in a.ts.unlocate-edited',
    );
    expect(treeOf(root)).toEqual({ ...TREE_BEFORE, 'a.ts.unlocate-edited': 'mine\n' });
  });
});

describe('a journal', () => {
  test('that is damaged is not guessed at', async () => {
    await expect(recover(scratchFolder({ '.unlocate/journal.json': '{ "files": [' }))).rejects.toThrow(
      'journal.json: damaged',
    );
  });

  test('cannot reach outside the project', async () => {
    const journal = JSON.stringify({ files: [{ path: '../x.ts', after: '' }], folders: [] });
    const top = scratchFolder({ 'x.ts': 'x', 'app/.unlocate/journal.json': journal });
    await expect(recover(path.join(top, 'app'))).rejects.toThrow('outside the project');
  });
});
