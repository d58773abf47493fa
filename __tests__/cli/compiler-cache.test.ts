import { chmodSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { spawnUnlocate } from '../support/run-cli';
import { scratchFolder } from '../support/scratch-folder';
import { treeOf } from '../support/scratch-project';
import { APP } from './sample-app';

const root = scratchFolder(APP);
const diffWith = (cacheHome: string, disabled = '') =>
  spawnUnlocate(root, ['--dry-run', '--no-verify'], {
    env: { XDG_CACHE_HOME: cacheHome, NODE_DISABLE_COMPILE_CACHE: disabled },
  }).stdout;

test('the cache is made once, reused, and replaced when it is damaged', () => {
  const home = scratchFolder();
  const diff = diffWith(home);
  expect(diff).toContain('constructor(');
  const entry = path.join(home, 'unlocate', readdirSync(path.join(home, 'unlocate'))[0]);
  const made = statSync(entry).mtimeMs;
  expect(diffWith(home)).toBe(diff);
  expect(statSync(entry).mtimeMs).toBe(made);

  const damaged = readFileSync(entry).fill(0xff, 1000, 100_000);
  writeFileSync(entry, damaged);
  expect(diffWith(home)).toBe(diff);
  expect(readFileSync(entry).equals(damaged)).toBe(false);
});

test('it is not used when turned off, or where others could write to it', () => {
  const home = scratchFolder();
  expect(diffWith(home, '1')).toContain('constructor(');
  mkdirSync(path.join(home, 'unlocate'));
  chmodSync(path.join(home, 'unlocate'), 0o777);
  expect(diffWith(home)).toContain('constructor(');
  expect(treeOf(home)).toEqual({ 'unlocate/': '' });
});
