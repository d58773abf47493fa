import { chmodSync, rmSync } from 'node:fs';
import path from 'node:path';
import { withWorkTree } from '../../bin/apply/work-tree';
import { commitSteps } from '../../bin/commit';
import { commitMessage } from '../../bin/commit/message';
import type { Step } from '../../transforms/planning/steps';
import type { LookupReport } from '../../transforms/types';
import { spawnUnlocate, unlocate } from '../support/run-cli';
import { scratchFolder } from '../support/scratch-folder';
import { git, treeOf, writeFiles } from '../support/scratch-project';
import { openingHours, repositoryOf, shopsApp } from './shops-app';

const APP = shopsApp(['Bakery', 'Dairy']);
const SUBJECTS = ['Inject clock into Bakery', 'Inject clock into Dairy', 'Inject rules, clock into Market, Stall'];

const subjectsIn = (root: string): string[] =>
  git(root, ['log', '--reverse', '--format=%s']).trim().split('\n').slice(1);
const statusOf = (root: string): string => git(root, ['status', '--porcelain', '--ignored']);

/** In the script, `$n` is the number of commits so far, and `$run` is the command's process. */
function addHook(root: string, name: string, script: string): void {
  const head =
    '#!/bin/sh\nn=$(($(git rev-list --count HEAD) - 1))\nrun=$(ls .unlocate | sed -n "s/^lock\\.\\([0-9]*\\).*/\\1/p")';
  writeFiles(root, { [`.git/hooks/${name}`]: `${head}\n${script}\n` });
  chmodSync(path.join(root, '.git/hooks', name), 0o755);
}

/** A staged change, a further one that is not staged, a staged new file and an untracked one. */
function startOwnWork(root: string): string {
  writeFiles(root, { 'notes.txt': 'two\n', 'staged.txt': 'new\n' });
  git(root, ['add', '.']);
  writeFiles(root, { 'notes.txt': 'three\n', 'untracked.txt': 'loose\n' });
  return statusOf(root);
}

let migrated: Record<string, string>;

beforeAll(() => {
  const root = repositoryOf(APP);
  unlocate(root, []);
  migrated = treeOf(root);
});

test('each group gets a commit that runs, and together they equal a plain run', () => {
  const root = repositoryOf(APP);
  expect(unlocate(root, ['--commit', '--dry-run']).stderr).toContain('would change, in 3 commits');
  expect(unlocate(root, ['--commit'])).toMatchObject({ status: 0, stderr: expect.stringContaining('in 3 commits.') });
  expect(subjectsIn(root)).toEqual(SUBJECTS);
  expect(git(root, ['log', '-1', '--format=%b'])).toContain('- Market: rules\n- Stall: clock\n');
  expect(treeOf(root)).toEqual(migrated);
  expect(statusOf(root)).toBe('');
  expect(unlocate(root, ['--commit']).stderr).toContain('Nothing to change');
  for (const [index, changed] of ['main.js market.js stall.js', 'dairy.js main.js', 'bakery.js main.js'].entries()) {
    if (index > 0) git(root, ['checkout', '--quiet', 'HEAD~']);
    expect(git(root, ['show', '--name-only', '--format=']).trim().split('\n').join(' ')).toBe(changed);
    expect(openingHours(root)).toBe('9,9,10');
  }
});

test('groups that gain only together still get a commit each', () => {
  const imports = "const { Market } = require('./market');\nconst { Dairy } = require('./dairy');\n";
  const root = repositoryOf({
    ...APP,
    'route.js': `${imports}\nmodule.exports = { get: () => [new Market().opens(), new Dairy().opens()] };\n`,
    'dairy.js': `${APP['dairy.js']}module.exports.late = () => Services.get('rules');\n`,
  });
  expect(unlocate(root, ['--commit']).status).toBe(0);
  expect(subjectsIn(root)).toEqual(SUBJECTS);
});

test("the user's own work stays as it was, staged or not", () => {
  const root = repositoryOf(APP);
  const status = startOwnWork(root);
  expect(unlocate(root, ['--commit']).status).toBe(0);
  expect(statusOf(root)).toBe(status);
  expect(['HEAD:notes.txt', ':notes.txt'].map((version) => git(root, ['show', version]))).toEqual(['one\n', 'two\n']);
});

test('a project in a folder of the repository, whose name looks like a pattern', () => {
  const root = repositoryOf(Object.fromEntries(Object.entries(APP).map(([name, text]) => [`[a] *é/${name}`, text])));
  expect(unlocate(path.join(root, '[a] *é'), ['--commit']).status).toBe(0);
  expect([subjectsIn(root), statusOf(root)]).toEqual([SUBJECTS, '']);
});

test('with --test, nothing is committed unless the whole passes; with --bisect, what passes is', () => {
  const root = repositoryOf(APP);
  const args = ['--commit', '--test', 'grep -q Services dairy.js'];
  expect(unlocate(root, args).status).toBe(2);
  expect([subjectsIn(root), statusOf(root)]).toEqual([[], '']);
  expect(unlocate(root, [...args, '--bisect']).status).toBe(0);
  expect([subjectsIn(root), statusOf(root)]).toEqual([[SUBJECTS[0], SUBJECTS[2]], '']);
});

describe('refuses before it writes', () => {
  test('a file with uncommitted changes, even with --force', () => {
    const root = repositoryOf(APP);
    writeFiles(root, { 'stall.js': `${APP['stall.js']}// mine\n` });
    expect(unlocate(root, ['--commit', '--force']).stderr).toMatch(/^unlocate: stall.js: uncommitted .* --commit\n$/);
    expect([subjectsIn(root), statusOf(root)]).toEqual([[], ' M stall.js\n']);
  });

  test('a folder that is not in git', () => {
    const { status, stderr } = unlocate(scratchFolder(APP), ['--commit', '--force']);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/--commit: .*not a git repository/)]);
  });

  test('a merge that is under way', () => {
    const root = repositoryOf(APP);
    writeFiles(root, { '.git/MERGE_HEAD': git(root, ['rev-parse', 'HEAD']) });
    expect(unlocate(root, ['--commit']).stderr).toBe('unlocate: --commit: a merge is under way; finish it first\n');
  });
});

describe('hooks', () => {
  test.each([
    ['pre-commit', 0],
    ['commit-msg', 1],
  ])('when %s fails after %i commits, those stay and the rest is in the files', (hook, commits) => {
    const root = repositoryOf(APP);
    const status = startOwnWork(root);
    addHook(root, hook, `[ $n -lt ${commits} ] || { echo not today; exit 1; }`);
    const result = unlocate(root, ['--commit']);
    expect(result).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/not today\n.*git refused.*uncommitted\n$/),
    });
    expect(subjectsIn(root)).toEqual(SUBJECTS.slice(0, commits));
    expect(treeOf(root)).toMatchObject({ ...migrated, 'notes.txt': 'three\n' });
    expect(statusOf(root).replace(/^ M .*\.js\n/gm, '')).toBe(status);
  });

  test('one that formats the files has its edits committed', () => {
    const root = repositoryOf(APP);
    addHook(root, 'pre-commit', "echo '// checked' >> main.js; git add main.js");
    expect(unlocate(root, ['--commit']).status).toBe(0);
    expect([subjectsIn(root), statusOf(root)]).toEqual([SUBJECTS, '']);
    expect(treeOf(root)['main.js']).toBe(`${migrated['main.js']}// checked\n`);
  });

  test("one that adds the user's files has its commit taken back", () => {
    const root = repositoryOf(APP);
    const status = startOwnWork(root);
    addHook(root, 'pre-commit', 'git add --all');
    expect(unlocate(root, ['--commit']).stderr).toContain('a hook added your notes.txt');
    expect(subjectsIn(root)).toEqual([]);
    expect(statusOf(root).replace(/^ M .*\.js\n/gm, '')).toBe(status);
  });
});

describe.each([
  ['a kill before a commit', 'pre-commit', 'kill -9 $run; exit 1'],
  ['a kill during a commit that goes through', 'pre-commit', 'kill -9 $run'],
  ['a kill after a commit', 'post-commit', 'kill -9 $run'],
  ['Ctrl-C before a commit', 'pre-commit', 'kill -INT $run $PPID; exit 1'],
  ['Ctrl-C after a commit', 'post-commit', 'kill -INT $run'],
])('after %s', (_, hook, script) => {
  test('the program runs, and the next run makes the other commits', () => {
    const root = repositoryOf(APP);
    const status = startOwnWork(root);
    addHook(root, hook, `if [ $n = 1 ]; then ${script}; fi`);
    expect(spawnUnlocate(root, ['--commit']).status).not.toBe(0);
    expect(openingHours(root)).toBe('9,9,10');
    rmSync(path.join(root, '.git/hooks', hook));
    expect(unlocate(root, ['--commit']).status).toBe(0);
    expect([subjectsIn(root), statusOf(root)]).toEqual([SUBJECTS, status]);
  });
});

describe('a new file', () => {
  const step = (path: string, before: string | undefined, after: string): Step => ({
    files: [{ path, before: before === undefined ? undefined : Buffer.from(before), after: Buffer.from(after) }],
    lookups: [],
  });
  const steps = [step('notes.txt', 'one\n', 'two\n'), step('new/a.js', undefined, '1'), step('new/a.js', '1', '2')];
  const commitIn = (root: string): Promise<void> => withWorkTree(root, {}, (tree) => commitSteps(tree, steps));

  beforeAll(() => void jest.spyOn(process.stderr, 'write').mockReturnValue(true));
  afterAll(() => jest.restoreAllMocks());

  test('is committed, and changed again by a later commit', async () => {
    const root = repositoryOf(APP);
    await commitIn(root);
    expect(['HEAD~', 'HEAD'].map((commit) => git(root, ['show', `${commit}:new/a.js`]))).toEqual(['1', '2']);
    expect(statusOf(root)).toBe('');
  });

  test('is left untracked, with its last text, when a hook refuses it', async () => {
    const root = repositoryOf(APP);
    addHook(root, 'pre-commit', '[ $n = 0 ]');
    await expect(commitIn(root)).rejects.toThrow('The first commit stays');
    expect([statusOf(root), treeOf(root)['new/a.js']]).toEqual(['?? new/\n', '2']);
  });

  test('is written all the same when another git process holds the index', async () => {
    const root = repositoryOf(APP);
    writeFiles(root, { '.git/index.lock': '' });
    await expect(commitIn(root)).rejects.toThrow(/index\.lock.*Nothing was committed/);
    expect(treeOf(root)).toMatchObject({ 'notes.txt': 'two\n', 'new/a.js': '2' });
  });
});

describe('the message', () => {
  test('follows a history of Conventional Commits', () => {
    const root = repositoryOf(APP);
    git(root, ['commit', '--quiet', '--amend', '--message', 'feat(shops): open']);
    unlocate(root, ['--commit']);
    expect(subjectsIn(root)[0]).toBe('refactor: inject clock into Bakery');
  });

  test('names every class and service within 72 columns', () => {
    const lookups = Array.from({ length: 24 }, (_, index): LookupReport => ({
      ...{ file: 'shop.ts', line: index, column: 1 },
      class: `DepartmentStore${index % 3}`,
      token: `SupplierDirectory${index}`,
      outcome: index === 0 ? 'factory' : 'injected',
    }));
    const message = commitMessage(lookups, false);
    expect(message.split('\n').filter((line) => line.length > 72)).toEqual([]);
    expect(message).toMatch(
      /^Inject 24 services into DepartmentStore0 and 2 more\n\n[^]*SupplierDirectory0 \(as a factory\)/,
    );
    expect(message.match(/SupplierDirectory/g)).toHaveLength(24);
  });
});
