import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, chownSync, existsSync, readdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { apply, hasUnfinishedWrite, recover } from '../../bin/apply';
import { scratchFolder } from '../support/scratch-folder';
import { treeOf, writeFiles } from '../support/scratch-project';
import { EDITS, ORIGINALS, planFor, TREE_AFTER, TREE_BEFORE } from './sample-plan';

const argsFor = (job: object) => [path.join(__dirname, 'faulty-run.cjs'), JSON.stringify(job)];
const run = (job: object) => spawnSync(process.execPath, argsFor(job), { encoding: 'utf8' });
const newPlan = () => planFor(scratchFolder(ORIGINALS));
const KILLS_THE_RUN = { test: 'kill -9 $PPID' };

/** Runs a new job with the fault at each of its steps in turn. */
function* atEveryStep(fault: string, newJob: () => { root: string }) {
  const steps = Number(run(newJob()).stdout);
  expect(steps).toBeGreaterThan(10);
  for (let step = 1; step <= steps; step++) {
    const job = newJob();
    yield { root: job.root, ...run({ ...job, fault, step }) };
  }
}

function killedRun() {
  const plan = newPlan();
  expect(run({ ...plan, options: KILLS_THE_RUN }).signal).toBe('SIGKILL');
  return { root: plan.root };
}

test.each([
  ['on one disk', false],
  ['across disks', true],
])('after a kill at any step %s, the next run finds or makes the tree whole', async (_, crossDevice) => {
  for (const { root, signal } of atEveryStep('SIGKILL', () => ({ ...newPlan(), crossDevice }))) {
    expect(signal).toBe('SIGKILL');
    const unfinished = hasUnfinishedWrite(root);
    expect((await recover(root)) !== undefined).toBe(unfinished);
    expect(unfinished ? [TREE_BEFORE] : [TREE_BEFORE, TREE_AFTER]).toContainEqual(treeOf(root));
  }
});

test('a kill at any step of a recovery leaves it to the next', async () => {
  for (const { root } of atEveryStep('SIGKILL', killedRun)) {
    await recover(root);
    expect(treeOf(root)).toEqual(TREE_BEFORE);
  }
});

test.each(['SIGINT', 'ENOSPC'])('after %s at any step, the exit code tells which whole tree is there', (fault) => {
  let failures = 0;
  for (const { root, status } of atEveryStep(fault, newPlan)) {
    if (status === 0) rmSync(path.join(root, '.unlocate'), { recursive: true, force: true });
    else failures++;
    expect(treeOf(root)).toEqual(status === 0 ? TREE_AFTER : TREE_BEFORE);
  }
  expect(failures).toBeGreaterThan(10);
});

test.each(Object.keys(EDITS))('nothing is written when %s exceeds the size limit', (name) => {
  const plan = planFor(scratchFolder(ORIGINALS), { ...EDITS, [name]: 'x'.repeat(5000) });
  const { stderr } = spawnSync('sh', ['-c', 'ulimit -f 4; exec "$@"', 'sh', process.execPath, ...argsFor(plan)], {
    encoding: 'utf8',
  });
  expect(stderr).toBe(`${name}: file too large; nothing was written\n`);
  expect(treeOf(plan.root)).toEqual(TREE_BEFORE);
});

test('a read-only folder undoes the files before it', () => {
  const plan = newPlan();
  // Permissions don't bind root, so the run becomes another user once its code is loaded.
  const user = process.getuid?.() === 0 ? 65534 : undefined;
  for (const name of user ? ['.', ...readdirSync(plan.root, { recursive: true, encoding: 'utf8' })] : [])
    chownSync(path.join(plan.root, name), user!, user!);
  chmodSync(path.join(plan.root, 'src'), 0o555);
  const { stderr } = run({ ...plan, user });
  chmodSync(path.join(plan.root, 'src'), 0o755);
  expect(stderr).toBe('src/b.ts: permission denied; every file was restored\n');
  expect(treeOf(plan.root)).toEqual(TREE_BEFORE);
});

test('a file edited since the kill stops the recovery until it is moved away', async () => {
  const { root } = killedRun();
  writeFiles(root, { 'src/b.ts': 'mine\n' });
  await expect(recover(root)).rejects.toThrow('src/b.ts: edited since an interrupted run');
  expect(treeOf(root)).toMatchObject({ ...TREE_AFTER, 'src/b.ts': 'mine\n' });
  rmSync(path.join(root, 'src/b.ts'));
  await recover(root);
  expect(treeOf(root)).toEqual(TREE_BEFORE);
});

test('a plan made from an unfinished tree is not applied', async () => {
  const { root } = killedRun();
  await expect(apply(planFor(root, { 'd.ts': 'd' }), { force: true })).rejects.toThrow('this plan is out of date');
  expect(treeOf(root)).toEqual(TREE_BEFORE);
});

test.each(['SIGINT', 'SIGTERM'] as const)(
  'a run in its tests shuts out others, and %s restores its files',
  async (signal) => {
    const plan = newPlan();
    const started = path.join(scratchFolder(), 'started');
    const first = spawn(
      process.execPath,
      argsFor({ ...plan, options: { test: `touch '${started}'; sleep 100; true` } }),
    );
    // Closes only when the tests, which share its standard error, have been stopped too.
    const closed = once(first, 'close');
    while (!existsSync(started) && first.exitCode === null) await sleep(20);
    await expect(recover(plan.root)).rejects.toThrow(`another run (process ${first.pid})`);
    await expect(apply(plan, { force: true })).rejects.toThrow('another run');
    first.kill(signal);
    expect(await closed).toEqual([2, null]);
    expect(treeOf(plan.root)).toEqual(TREE_BEFORE);
  },
);

test('of several runs at once, one wins', async () => {
  const root = scratchFolder(ORIGINALS);
  const plans = ['1', '2', '3', '4'].map((text) => planFor(root, { 'a.ts': text, 'src/b.ts': text }));
  const exits = await Promise.all(plans.map((plan) => once(spawn(process.execPath, argsFor(plan)), 'exit')));
  const statuses = exits.map(([status]) => status);
  const winner = String(statuses.indexOf(0) + 1);
  expect(statuses.toSorted()).toEqual([0, 2, 2, 2]);
  expect(treeOf(root)).toEqual({ 'a.ts': winner, 'src/': '', 'src/b.ts': winner });
});
