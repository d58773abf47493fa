import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { applyTransform, runInlineTest } from 'jscodeshift/dist/testUtils';
import * as addRegistrations from '../dist/transforms/add-registrations';
import * as liftLookups from '../dist/transforms/lift-lookups';
import { TSC } from './support/quick-tsc';
import { preloading, unlocate } from './support/run-cli';
import { scratchFolder } from './support/scratch-folder';
import { treeOf } from './support/scratch-project';

const REPOSITORY = path.join(__dirname, '..');
const FIXTURES = path.join(REPOSITORY, '__testfixtures__/jscodeshift');
// jscodeshift starts one worker fewer than there are cores, which on a small machine is one.
const FOUR_CORES = preloading('import os from "node:os"; os.cpus = () => Array(4).fill({});');

const read = (...parts: string[]): string => readFileSync(path.join(...parts), 'utf8');
const node = (cwd: string, args: string[], env = {}): string =>
  execFileSync(process.execPath, args, { cwd, env: { ...process.env, ...env }, encoding: 'utf8', stdio: 'pipe' });
const sourcesOf = (root: string): Record<string, string> => treeOf(path.join(root, 'src'));

/** A fixture's sources, with the demo app's settings and the real container. */
function project(name: string): string {
  const demo = path.join(FIXTURES, '../demo');
  const root = scratchFolder({
    'package.json': read(demo, 'package.json'),
    'tsconfig.json': read(demo, 'tsconfig.json'),
  });
  cpSync(path.join(FIXTURES, name), root, { recursive: true });
  symlinkSync(path.join(REPOSITORY, 'node_modules'), path.join(root, 'node_modules'), 'junction');
  return root;
}

function compileAndRun(root: string): string {
  node(root, [TSC]);
  return node(root, ['dist/main.js']);
}

function jscodeshift(root: string, transform: string, args: string[]): string {
  const shim = path.join(REPOSITORY, 'transforms', `${transform}.js`);
  return node(
    root,
    [require.resolve('jscodeshift/bin/jscodeshift.js'), '-t', shim, '--extensions=ts', '--fail-on-error', ...args],
    FOUR_CORES,
  );
}

function changedSince(fixture: string, root: string): string[] {
  const before = sourcesOf(path.join(FIXTURES, fixture));
  return Object.entries(sourcesOf(root)).flatMap(([name, text]) => (text === before[name] ? [] : [name]));
}

describe("through jscodeshift's test utilities", () => {
  const fileIn = (root: string, name: string) => ({ path: path.join(root, name), source: read(root, name) });

  it.each([
    ['lifts in full a class that only its own file can build', 'private'],
    ['keeps the signature of an exported class, whose callers it cannot see', 'exported'],
  ])('lift-lookups %s', (_, name) => {
    runInlineTest(liftLookups, {}, { source: read(FIXTURES, `${name}.input.ts`) }, read(FIXTURES, `${name}.output.ts`));
  });

  it('lift-lookups leaves its own output as it is', () => {
    const source = read(FIXTURES, 'exported.output.ts');
    expect(applyTransform(liftLookups, {}, { source })).toBe(source.trim());
  });

  it('lift-lookups keeps CRLF line ends', () => {
    const [input, output] = ['input', 'output'].map((side) =>
      read(FIXTURES, `exported.${side}.ts`).replaceAll('\n', '\r\n'),
    );
    runInlineTest(liftLookups, {}, { source: input }, output);
  });

  it('lift-lookups reads the project round a file, and writes nothing itself', () => {
    const root = project('shop');
    expect(applyTransform(liftLookups, {}, fileIn(root, 'src/alarm.ts'))).toContain(
      'constructor(@inject(Clock) private readonly clock: Clock) {}',
    );
    expect(changedSince('shop', root)).toEqual([]);
  });

  it('add-registrations adds the only implementation to the bootstrap', () => {
    const root = project('unregistered');
    expect(applyTransform(addRegistrations, {}, fileIn(root, 'src/bootstrap.ts'))).toMatch(
      /\ncontainer\.register\('Log', \{ useClass: ConsoleLog \}\);$/,
    );
  });

  it.each([
    ['a syntax error', 'class Broken {', /^left as it is: syntax error on line 1/],
    ['bytes that are not UTF-8', '// caf\ufffd\n', /^left as it is: not UTF-8/],
  ])('a file with %s is handed back with a note', (_, source, note) => {
    const report = jest.fn();
    expect(liftLookups.default({ source }, { report })).toBe(source);
    expect(report.mock.calls).toEqual([[expect.stringMatching(note)]]);
  });
});

describe("lift-lookups through jscodeshift's command", () => {
  let printed: string;
  let root: string;
  let log: string;

  beforeAll(() => {
    root = project('shop');
    printed = compileAndRun(root);
    log = jscodeshift(root, 'lift-lookups', ['src']);
  });

  it('lifts in full where no other file must change', () => {
    expect(read(root, 'src/alarm.ts')).toContain('constructor(@inject(Clock) private readonly clock: Clock) {}');
    expect(read(root, 'src/alarm.ts')).not.toContain('container');
  });

  it('keeps the signature where another file calls new', () => {
    expect(read(root, 'src/receipt.ts')).toContain(
      "private readonly shopName: string = container.resolve<string>('shopName')",
    );
  });

  it('reports a lookup that neither form can serve', () => {
    expect(log).toMatch(/checkout\.ts.* line 7: Basket is left \(container-misreads-default\)/);
    expect(changedSince('shop', root)).not.toContain('checkout.ts');
  });

  it('leaves a program that prints the same', () => {
    expect(printed).toBe('ring at 12\n1 1\nfrom Corner\nfrom Corner, wrapped at 12\n');
    expect(compileAndRun(root)).toBe(printed);
  });

  it('gives the same result in three workers as in one', () => {
    const inBand = project('shop');
    jscodeshift(inBand, 'lift-lookups', ['--run-in-band', 'src']);
    expect(log).toContain('Spawning 3 workers');
    expect(sourcesOf(inBand)).toEqual(sourcesOf(root));
  });

  it('changes only the subset that it is given, and migrate finishes the job', () => {
    const partial = project('shop');
    jscodeshift(partial, 'lift-lookups', ['src/receipt.ts', 'src/checkout.ts']);
    expect(changedSince('shop', partial)).toEqual(['receipt.ts']);
    expect(compileAndRun(partial)).toBe(printed);

    expect(unlocate(partial, ['migrate', '--force']).status).toBe(0);
    expect(unlocate(partial, ['check']).status).toBe(0);
    expect(compileAndRun(partial)).toBe(printed);
  });
});

describe("add-registrations through jscodeshift's command", () => {
  let root: string;
  let log: string;

  beforeAll(() => {
    root = project('unregistered');
    log = jscodeshift(root, 'add-registrations', ['src']);
  });

  it('registers a certain implementation once, though two classes ask for it', () => {
    expect(changedSince('unregistered', root)).toEqual(['bootstrap.ts']);
    expect(read(root, 'src/bootstrap.ts').match(/register\('\w+'/g)).toEqual(["register('shopName'", "register('Log'"]);
  });

  it('reports a token that two classes could implement', () => {
    expect(log).toMatch(/Payment is not registered, and no one class is sure to implement it\. Till needs it/);
  });

  it('makes the container able to build the class', () => {
    expect(() => compileAndRun(project('unregistered'))).toThrow(/unregistered dependency token: "Log"/);
    expect(compileAndRun(root)).toBe('Corner is open\n');
  });

  it('adds nothing on a second run', () => {
    const before = sourcesOf(root);
    jscodeshift(root, 'add-registrations', ['src/bootstrap.ts']);
    expect(sourcesOf(root)).toEqual(before);
  });
});
