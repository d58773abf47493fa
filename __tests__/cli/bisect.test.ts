import { readFileSync } from 'node:fs';
import path from 'node:path';
import { holdBackFailing } from '../../bin/migrate/blame';
import type { Extent } from '../../transforms/planning/session';
import { spawnUnlocate, unlocate } from '../support/run-cli';
import { scratchFolder } from '../support/scratch-folder';
import { git, treeOf, writeFiles } from '../support/scratch-project';
import { openingHours, repositoryOf, shopsApp } from './shops-app';

/** The tests lie outside the project, where the analysis can't see what they depend on. */
function testsOutside(checks: string): { command: string; runs: () => number } {
  const folder = scratchFolder({
    runs: '',
    'test.cjs': `const assert = require('assert');
const fs = require('fs');
fs.appendFileSync(__dirname + '/runs', '.');
const run = fs.readFileSync(__dirname + '/runs').length;
const load = (name) => require(process.cwd() + '/' + name);
const { opening } = load('main');
load('services').Services.register('clock', { hour: 7 });
${checks}`,
  });
  return {
    command: `exec node ${folder}/test.cjs`,
    runs: () => readFileSync(path.join(folder, 'runs')).length,
  };
}

const SEES_NEW_CLOCK = 'assert.equal(opening.Dairy(), 7);';
const TAKES_NO_ARGUMENTS = "assert.equal(load('jeweller').Jeweller.length, 0);";

const heldBackIn = (json: string): string[] =>
  JSON.parse(json)
    .lookups.filter(({ outcome }) => outcome !== 'injected')
    .map((lookup) => `${lookup.class} ${lookup.outcome} ${lookup.reason.code}`);

test('the classes to blame take factories if that passes, are left if not, and the rest are lifted', () => {
  const root = repositoryOf(shopsApp());
  const hours = openingHours(root);
  const tests = testsOutside(SEES_NEW_CLOCK + TAKES_NO_ARGUMENTS);
  const { status, stdout, stderr } = unlocate(root, ['--json', '--test', tests.command, '--bisect']);
  expect(status).toBe(0);
  expect(heldBackIn(stdout)).toEqual(['Dairy factory fails-tests', 'Jeweller left fails-tests']);
  expect(JSON.parse(stdout).summary.injected).toBe(8);
  expect(stderr).toMatch(/Test run 1, before any change.*\n {2}passed\nTest run 2, 10 of 10 lifted.*\n {2}failed/);
  expect(stderr).toContain('Dairy fails the tests, so it takes factories.');
  expect(tests.runs()).toBeLessThanOrEqual(14);
  expect(openingHours(root)).toBe(hours);
  expect(git(root, ['status', '--porcelain', '--ignored'])).not.toMatch(/jeweller|unlocate/);
});

test('passing tests run twice, and the result is that of a plain run', () => {
  const [bisected, plain] = [repositoryOf(shopsApp()), repositoryOf(shopsApp())];
  const tests = testsOutside('');
  expect(unlocate(bisected, ['--json', '--test', tests.command, '--bisect']).stdout).toBe(
    unlocate(plain, ['--json']).stdout,
  );
  expect(treeOf(bisected)).toEqual(treeOf(plain));
  expect(tests.runs()).toBe(2);
});

test('tests that fail already stop the run, with the end of their output', () => {
  const root = repositoryOf(shopsApp());
  const before = treeOf(root);
  const { status, stderr } = unlocate(root, ['--test', 'echo no database; exit 3', '--bisect']);
  expect(status).toBe(2);
  expect(stderr).toMatch(/\| no database\nunlocate: the tests fail before any change \(exit 3\)/);
  expect(treeOf(root)).toEqual(before);
});

test('where any change fails, everything is left and the run still succeeds', () => {
  const root = repositoryOf(shopsApp(['Bakery']));
  const before = treeOf(root);
  const { status, stdout } = unlocate(root, ['--json', '--test', 'git diff --quiet', '--bisect']);
  expect(status).toBe(0);
  expect(heldBackIn(stdout)).toEqual(['Bakery', 'Market', 'Stall'].map((name) => `${name} left fails-tests`));
  expect(treeOf(root)).toEqual(before);
});

test('it needs --test, and refuses uncommitted changes before it runs any', () => {
  const root = repositoryOf(shopsApp());
  expect(unlocate(root, ['--bisect'])).toMatchObject({
    status: 2,
    stderr: 'unlocate: --bisect needs --test COMMAND\n',
  });
  writeFiles(root, { 'dairy.js': `${shopsApp()['dairy.js']}// mine\n` });
  const tests = testsOutside('');
  expect(unlocate(root, ['--test', tests.command, '--bisect']).stderr).toContain('dairy.js: uncommitted changes');
  expect(tests.runs()).toBe(0);
});

describe.each([1, 2, 3, 4, 5])('stopped in test run %i', (run) => {
  const app = shopsApp(['Bakery', 'Dairy']);
  const stoppedBy = (signal: string): string[] => {
    const stop = `if (run === ${run}) process.kill(process.ppid, '${signal}');`;
    return ['--json', '--bisect', '--test', testsOutside(stop + SEES_NEW_CLOCK).command];
  };

  test('by Ctrl-C, it restores every file', () => {
    const root = repositoryOf(app);
    const before = treeOf(root);
    expect(spawnUnlocate(root, stoppedBy('SIGINT'))).toMatchObject({ status: 2, stdout: '' });
    expect(treeOf(root)).toEqual(before);
  });

  test('by a kill, the program still runs, and the next run finishes the job', () => {
    const root = repositoryOf(app);
    const args = stoppedBy('SIGKILL');
    expect(spawnUnlocate(root, args).signal).toBe('SIGKILL');
    expect(openingHours(root)).toBe('9,9,10');
    expect(heldBackIn(unlocate(root, args).stdout)).toEqual(['Dairy factory fails-tests']);
    expect(treeOf(root)).not.toHaveProperty(['.unlocate/']);
  });
});

describe('the search', () => {
  async function search(count: number, passes: (extents: readonly Extent[]) => boolean) {
    const tried = new Set<string>();
    const extents = await holdBackFailing(count, {
      passes: async (trial) => tried.add(trial.join()) && passes(trial),
      onBlame: () => undefined,
    });
    const held = extents.flatMap((extent, member) => (extent === 'full' ? [] : `${member} ${extent}`));
    return { held, runs: tried.size, wasTested: tried.has(extents.join()) && passes(extents) };
  }

  test('finds any one of 128 in at most 11 runs', async () => {
    for (let blamed = 0; blamed < 128; blamed++) {
      const { held, runs, wasTested } = await search(128, (extents) => extents[blamed] === 'left');
      expect({ held, wasTested }).toEqual({ held: [`${blamed} left`], wasTested: true });
      expect(runs).toBeLessThanOrEqual(11);
    }
  });

  test('holds back one of two that fail only together', async () => {
    const result = await search(20, (extents) => extents[3] !== 'full' || extents[15] !== 'full');
    expect(result).toMatchObject({ held: ['15 factories'], wasTested: true });
  });

  test('takes four runs each when all are to blame', async () => {
    const { held, runs } = await search(64, (extents) => extents.every((extent) => extent === 'left'));
    expect(held).toHaveLength(64);
    expect(runs).toBeLessThanOrEqual(4 * 64 + 7);
  });
});
