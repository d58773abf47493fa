import { spawnSync } from 'node:child_process';
import { Ajv } from 'ajv';
import schema from '../../schema/migrate.schema.json';
import { CLI, preloading, spawnUnlocate, unlocate } from '../support/run-cli';
import { scratchFolder } from '../support/scratch-folder';
import { committedProject, git, treeOf, writeFiles } from '../support/scratch-project';
import { APP, greeter } from './sample-app';

const WIDER_APP = { ...APP, 'src/other.ts': greeter('Other'), 'src/helper.ts': greeter('Helper', 'static ') };

function dryRunJson(root: string, args: string[] = [], input?: string) {
  const allArgs = ['-d', '--json', ...args];
  const { stdout } = input === undefined ? unlocate(root, allArgs) : spawnUnlocate(root, allArgs, { input });
  const result = JSON.parse(stdout);
  const ajv = new Ajv();
  ajv.validate(schema, result);
  expect(ajv.errors).toBeNull();
  return result;
}

const classesIn = (result) => result.lookups.map((lookup) => lookup.class).sort();

test('a dry run writes nothing, a real run gives its patch, and a second run changes nothing', () => {
  const [patched, migrated] = [committedProject(APP), committedProject(APP)];
  const dry = unlocate(patched, ['migrate', '--dry']);
  expect(treeOf(patched)).toEqual(treeOf(migrated));
  git(patched, ['apply'], dry.bytes);

  expect(unlocate(migrated, [])).toMatchObject({
    status: 0,
    stdout: '',
    stderr: expect.stringContaining('Changed 2 files'),
  });
  expect(treeOf(migrated)['src/greeter.ts']).not.toContain('Services');
  expect(treeOf(patched)).toEqual(treeOf(migrated));
  expect(unlocate(migrated, ['--dry-run'])).toMatchObject({
    status: 0,
    stdout: '',
    stderr: expect.stringContaining('Nothing to change'),
  });
});

test('the summary gives the counts, the bootstrap, and each lookup left', () => {
  const { status, stderr } = unlocate(scratchFolder(WIDER_APP), ['-d']);
  expect(status).toBe(0);
  expect(stderr).toMatch(/3 lookups in classes: \d injected, \d factor(y|ies), 1 left/);
  expect(stderr).toContain('Bootstrap: src/main.ts');
  expect(stderr).toContain('1 lookup moved');
  expect(stderr).toMatch(/src\/helper\.ts:6 {2}1 left in Helper .*\[static-member\]\n.+\n +Remedy: .+/);
  expect(stderr).not.toMatch(/\r|\p{Cc}\[/u);
});

test('finding no locator is said, with the hint', () => {
  const result = unlocate(scratchFolder({ 'package.json': '{}', 'a.js': 'class A {}\n' }), []);
  expect(result).toMatchObject({ status: 0, stdout: '', stderr: expect.stringMatching(/No locator found.*--locator/) });
});

test('--json gives the same bytes wherever the project is, on a dry run or a real one', () => {
  const dry = unlocate(scratchFolder(WIDER_APP), ['--json', '-d']);
  expect(unlocate(committedProject(WIDER_APP), ['--json']).stdout).toBe(dry.stdout);
  expect(JSON.parse(dry.stdout).summary).toMatchObject({ lookups: 3, left: 1, files: 3 });
});

test('paths, --stdin, --ignore-pattern and the config choose the classes', () => {
  const root = scratchFolder(WIDER_APP);
  expect(classesIn(dryRunJson(root, ['--ignore-pattern', 'other.ts', '--ignore-pattern', 'helper.*', 'src']))).toEqual([
    'Greeter',
  ]);
  expect(classesIn(dryRunJson(root, ['--stdin'], '\ufeffsrc/other.ts\r\n\r\nsrc/helper.ts\r\n'))).toEqual([
    'Helper',
    'Other',
  ]);
  expect(classesIn(dryRunJson(root, ['--stdin'], 'src/other.ts\0'))).toEqual(['Other']);
  expect(classesIn(dryRunJson(root, ['--stdin'], '\n'))).toEqual([]);
  writeFiles(root, { 'unlocate.config.json': '{ "ignorePattern": ["other.ts"] }' });
  expect(classesIn(dryRunJson(root))).toEqual(['Greeter', 'Helper']);
});

test('a flag overrides the config, and an absent flag does not', () => {
  const root = scratchFolder({
    ...APP,
    'package.json': '{ "name": "lib", "types": "src/greeter.ts", "main": "src/greeter.ts" }',
  });
  writeFiles(root, { 'unlocate.config.json': '{ "breakPublicApi": true }' });
  expect(dryRunJson(root).summary.left).toBe(0);
  expect(dryRunJson(root, ['--no-break-public-api']).lookups[0].reason.code).toBe('public-api');
});

test('uncommitted changes need --force', () => {
  const root = committedProject(APP);
  writeFiles(root, { 'src/greeter.ts': `${APP['src/greeter.ts']}// mine\n` });
  expect(unlocate(root, ['--json'])).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/^unlocate: src\/greeter.ts: .*--force\n$/),
  });
  expect(unlocate(root, ['--force']).status).toBe(0);
});

test('--test prints to standard error, and its failure restores the files', () => {
  const root = committedProject(APP);
  const before = treeOf(root);
  const failed = unlocate(root, ['--json', '--test', 'echo red; exit 1']);
  expect(failed).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/red\n.*every file was restored/),
  });
  expect(treeOf(root)).toEqual(before);
  expect(JSON.parse(unlocate(root, ['--json', '--test', 'echo green']).stdout).summary.files).toBe(2);
});

test('after a kill, a dry run reports the journal, and a real run restores the files before it plans', () => {
  const root = committedProject(APP);
  expect(spawnUnlocate(root, ['--test', 'kill -9 $PPID']).signal).toBe('SIGKILL');
  const interrupted = treeOf(root);
  expect(unlocate(root, ['-d']).stderr).toContain('has not finished writing');
  expect(treeOf(root)).toEqual(interrupted);
  expect(unlocate(root, []).stderr).toMatch(/Restored 2 files[^]*Changed 2 files/);
});

describe('on a terminal', () => {
  const terminal = { ...preloading('process.stdout.isTTY = process.stderr.isTTY = true'), TERM: 'xterm', NO_COLOR: '' };
  const app = { ...APP, 'src/greeter.ts': APP['src/greeter.ts'].replace('Hello', '\x1b]0;title\x07') };

  test("there is colour and progress, and the source's escapes stay text", () => {
    const { stdout, stderr } = spawnUnlocate(scratchFolder(app), ['-d'], { env: terminal });
    expect(stdout).toContain('\x1b[32m+');
    expect(stdout).toContain('\\u001b]0;title\\u0007');
    expect(stderr).toContain('\r\x1b[KFinding lookups');
  });

  test('NO_COLOR is honoured', () => {
    const { stdout, stderr } = spawnUnlocate(scratchFolder(app), ['-d'], { env: { ...terminal, NO_COLOR: '1' } });
    expect(stdout).toContain('\n+');
    expect(stdout + stderr.replaceAll('\x1b[K', '')).not.toContain('\x1b');
  });
});

describe('a diff larger than a pipe', () => {
  const large = { ...APP, 'src/greeter.ts': APP['src/greeter.ts'].replace('Hello', `${'x'.repeat(200_000)}END`) };
  const pipedInto = (reader: string) =>
    spawnSync('bash', ['-o', 'pipefail', '-c', `"$0" -d | ${reader}`, CLI], {
      cwd: scratchFolder(large),
      encoding: 'utf8',
    });

  test('reaches a slow reader whole', () => {
    expect(pipedInto('{ read -r; sleep 1; cat; }').stdout.match(/xEND/g)).toHaveLength(2);
  });

  test('may be cut short by its reader', () => {
    const { status, stderr } = pipedInto('head -n 1');
    expect(status).toBe(0);
    expect(stderr).not.toMatch(/EPIPE|unlocate:/);
  });
});
