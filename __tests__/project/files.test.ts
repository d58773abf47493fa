import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { findRoot, listProjectFiles, matchPatterns } from '../../transforms/project/files';
import { scratchFolder } from '../support/scratch-folder';
import { type Files } from '../support/scratch-project';

describe('findRoot', () => {
  const rootIn = (files: Files, options = {}, from = '.') => {
    const top = scratchFolder({ '.git/HEAD': '', ...files });
    return path.relative(top, findRoot({ cwd: path.join(top, from), ...options })) || '.';
  };
  const member = { 'packages/a/package.json': '{}', 'packages/a/src/a.ts': '' };

  test('takes the nearest project above the paths, or above the working folder', () => {
    expect(rootIn({ 'package.json': '{}', ...member }, { paths: ['packages/a/src/a.ts'] })).toBe('packages/a');
    expect(rootIn({ 'package.json': '{}', ...member }, {}, 'packages/a/src')).toBe('packages/a');
  });

  test('falls back on the working folder, and never leaves a repository', () => {
    expect(rootIn({ 'app/src/a.js': '' }, { paths: ['src'] }, 'app')).toBe('app');
    expect(rootIn({ 'package.json': '{}', 'inner/.git/HEAD': '', 'inner/a.js': '' }, { paths: ['inner/a.js'] })).toBe(
      'inner',
    );
  });

  test('takes a folder or a tsconfig as the project', () => {
    const files = { 'app/package.json': '{}', 'app/config/tsconfig.app.json': '{}' };
    expect(rootIn(files, { project: 'app' })).toBe('app');
    expect(rootIn(files, { project: 'app/config/tsconfig.app.json' })).toBe('app');
  });

  test("counts a folder's own tsconfig as a part of its package", () => {
    expect(rootIn({ 'package.json': '{}', 'src/tsconfig.json': '{}' }, { paths: ['src'] })).toBe('.');
  });

  test.each([
    ['package.json', '{ "workspaces": ["packages/*"] }', '.'],
    ['package.json', '\ufeff{ "workspaces": { "packages": ["./packages/a/"] } }', '.'],
    ['pnpm-workspace.yaml', "packages:\n  - 'packages/**' # all\n", '.'],
    ['lerna.json', '{}', '.'],
    ['tsconfig.json', '{ /* solution */ "references": [{ "path": "./packages/a/tsconfig.build.json" },] }', '.'],
    ['package.json', '{ "workspaces": ["packages/*", "!packages/a"] }', 'packages/a'],
    ['package.json', '{ "workspaces": ["apps/*"] }', 'packages/a'],
    ['package.json', '{ broken', 'packages/a'],
  ])('with %s as %j above a package, gives %s', (name, contents, root) => {
    expect(rootIn({ [name]: contents, ...member }, { paths: ['packages/a/src'] })).toBe(root);
  });

  test('refuses what it cannot place', () => {
    const two = { 'a/package.json': '{}', 'b/package.json': '{}', 'a/a.ts': '' };
    expect(() => rootIn(two, { paths: ['missing'] })).toThrow('missing: no such file or directory');
    expect(() => rootIn(two, { paths: ['a', 'b'] })).toThrow(/^b: not in the project at/);
    expect(() => rootIn(two, { project: 'a', paths: ['b'] })).toThrow(/^b: not in the project at/);
    expect(() => rootIn(two, { project: 'a/a.ts' })).toThrow('must be a folder or a tsconfig');
  });

  test("does not pass over a workspace member's config in silence", () => {
    const files = { 'package.json': '{ "workspaces": ["packages/*"] }', 'packages/a/unlocate.config.json': '{}' };
    expect(() => rootIn(files, {}, 'packages/a')).toThrow('a workspace has one configuration');
  });
});

describe('listProjectFiles', () => {
  const listed = (root: string) =>
    listProjectFiles(root)
      .map((file) => path.relative(root, file))
      .filter((file) => !file.endsWith('.gitignore'));
  const empty = (...names: string[]) => Object.fromEntries(names.map((name) => [name, '']));

  test('honours nested .gitignore files, the nearest first', () => {
    const root = scratchFolder({
      '.gitignore': '\ufeffbuild/\r\n*.log\r\n/top.ts\r\n',
      'lib/.gitignore': '!build/\n!keep.log\n',
      ...empty(
        'top.ts',
        'Top.ts',
        'build/a.js',
        'lib/top.ts',
        'lib/build/b.ts',
        'lib/build/b.log',
        'lib/keep.log',
        '.../c.ts',
      ),
    });
    expect(listed(root)).toEqual(['.../c.ts', 'Top.ts', 'lib/build/b.ts', 'lib/keep.log', 'lib/top.ts']);
  });

  test('honours those above the root, unless they ignore the root itself', () => {
    const top = scratchFolder({ '.gitignore': 'out\n/tmp\n', ...empty('app/a.ts', 'app/out/a.js', 'tmp/app/b.ts') });
    expect(listed(path.join(top, 'app'))).toEqual(['a.ts']);
    expect(listed(path.join(top, 'tmp/app'))).toEqual(['b.ts']);
  });

  test('skips packages, other repositories and links', () => {
    const root = scratchFolder(
      empty('src/a.ts', '.git/HEAD', 'src/node_modules/x/index.js', 'vendor/.git', 'vendor/v.ts'),
    );
    symlinkSync('a.ts', path.join(root, 'src/alias.ts'));
    symlinkSync('..', path.join(root, 'src/loop'));
    symlinkSync(scratchFolder(empty('outside.ts')), path.join(root, 'outside'));
    expect(listed(root)).toEqual(['src/a.ts']);
  });
});

test('matchPatterns reads gitignore patterns, and paths as a shell completes them', () => {
  const matches = matchPatterns(['*.spec.ts', '!keep.spec.ts', './legacy']);
  const paths = ['a/b.spec.ts', 'keep.spec.ts', 'legacy/a.ts', 'src/legacy/a.ts', '../b.spec.ts', ''];
  expect(paths.filter(matches)).toEqual(['a/b.spec.ts', 'legacy/a.ts']);
});
