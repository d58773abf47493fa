import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { APP } from '../cli/sample-app';
import { unlocate } from '../support/run-cli';
import { scratchFolder } from '../support/scratch-folder';
import { treeOf, writeFiles, type Files } from '../support/scratch-project';

const VERSIONS = { prettier2: 'bin-prettier.js', prettier: 'bin/prettier.cjs' };
type Version = keyof typeof VERSIONS;

// So narrow that the lifted lookup, which is shorter, fits on a line where the original did not.
const SETTINGS = '{ "printWidth": 64, "singleQuote": true, "tabWidth": 4 }';
const LEAVES_A_MARK = `require('fs').writeFileSync(require('path').join(__dirname, 'ran'), '');`;
const UNTIDY = APP['src/greeter.ts'].replace('Greeter', 'Untidy').replace('greet()', 'greet ( )');

function prettier(root: string, version: Version, ...args: string[]): number | null {
  const command = path.join(root, 'node_modules/prettier', VERSIONS[version]);
  return spawnSync(process.execPath, [command, ...args], { cwd: root }).status;
}

/** A project whose sources pass its Prettier, and which then gains `files`. */
function tidyProject(version: Version, files: Files = {}): string {
  const root = scratchFolder({ ...APP, 'settings.json': SETTINGS });
  mkdirSync(path.join(root, 'node_modules'));
  symlinkSync(
    path.join(__dirname, '../../node_modules', version),
    path.join(root, 'node_modules/prettier'),
    'junction',
  );
  expect(prettier(root, version, '--config', 'settings.json', '--write', 'src')).toBe(0);
  writeFiles(root, files);
  return root;
}

const migrate = (root: string, ...flags: string[]) => unlocate(root, ['--force', '--no-verify', ...flags]);
const passes = (root: string, version: Version): boolean =>
  prettier(root, version, '--config', 'settings.json', '--check', 'src/greeter.ts', 'src/main.ts') === 0;
const read = (root: string, file: string): string => readFileSync(path.join(root, file), 'utf8');

describe.each(Object.keys(VERSIONS) as Version[])('with %s', (version) => {
  test('a file that passed still passes, in the dry run too, and any other keeps its layout', () => {
    const root = tidyProject(version, { '.prettierrc': SETTINGS, 'src/untidy.ts': UNTIDY });
    const diff = migrate(root, '--dry-run').stdout;
    expect(migrate(root).status).toBe(0);
    expect(passes(root, version)).toBe(true);
    expect(read(root, 'src/untidy.ts')).toMatch(/constructor\([^]*\n {2}greet \( \): string/);
    const after = Object.values(treeOf(path.join(root, 'src')))
      .join('\n')
      .split('\n');
    const added = diff.split('\n').filter((line) => /^\+[^+]/.test(line) && !line.includes('Gr'));
    expect(after).toEqual(expect.arrayContaining(added.map((line) => line.slice(1))));
  });

  test('a config that is code runs only with --format', () => {
    const config = { 'prettier.config.js': `${LEAVES_A_MARK} module.exports = ${SETTINGS};` };
    const [plain, formatted] = [tidyProject(version, config), tidyProject(version, config)];
    expect(migrate(plain).stderr).toContain('prettier.config.js: this Prettier config is code');
    expect(existsSync(path.join(plain, 'ran'))).toBe(false);
    expect(passes(plain, version)).toBe(false);
    expect(migrate(formatted, '--format').status).toBe(0);
    expect(passes(formatted, version)).toBe(true);
  });

  test('so does a plugin, and a shared config', () => {
    const root = tidyProject(version, {
      '.prettierrc.json': JSON.stringify({ ...(JSON.parse(SETTINGS) as object), plugins: ['./plugin.cjs'] }),
      'plugin.cjs': LEAVES_A_MARK,
    });
    expect(migrate(root, '--dry-run').stderr).toContain("Prettier's plugins are code");
    writeFiles(root, { 'src/.prettierrc': '"../plugin.cjs"' });
    expect(migrate(root, '--dry-run').stderr).toContain('src/.prettierrc: this Prettier config is code');
    expect(existsSync(path.join(root, 'ran'))).toBe(false);
    migrate(root, '--dry-run', '--format');
    expect(existsSync(path.join(root, 'ran'))).toBe(true);
  });
});

test('a plugin that version 2 would find by itself does not run', () => {
  const root = tidyProject('prettier2', {
    '.prettierrc': SETTINGS,
    'node_modules/prettier-plugin-marks/package.json': '{}',
    'node_modules/prettier-plugin-marks/index.js': LEAVES_A_MARK,
  });
  expect(migrate(root).stderr).toContain("Prettier's plugins are code");
  expect(existsSync(path.join(root, 'node_modules/prettier-plugin-marks/ran'))).toBe(false);
});

test('a file that .prettierignore lists is not formatted', () => {
  const root = tidyProject('prettier', { '.prettierrc': SETTINGS, '.prettierignore': 'src/greeter.ts\n' });
  expect(migrate(root).status).toBe(0);
  expect(read(root, 'src/greeter.ts')).toContain('< 12\n');
});

test('a line that a @ts- comment covers is not broken', () => {
  const covered = '// @ts-ignore\nexport const greeting = new Greeter().greet();';
  const root = tidyProject('prettier', { '.prettierrc': SETTINGS });
  writeFiles(root, { 'src/main.ts': read(root, 'src/main.ts').replace(/export const greeting.*/, covered) });
  const change = { path: path.join(root, 'src/main.ts'), before: read(root, 'src/main.ts') };
  const text = change.before.replace('new Greeter()', "new Greeter(Services.get<Clock>('clock'))");
  const script = `require(process.argv[1]).formatChanges(process.cwd(), [JSON.parse(process.argv[2])], {}).then((it) => console.log(JSON.stringify(it)))`;
  const format = path.join(__dirname, '../../dist/transforms/format');
  const { stdout } = spawnSync(process.execPath, ['-e', script, format, JSON.stringify({ ...change, text })], {
    cwd: root,
  });
  expect(JSON.parse(String(stdout))).toMatchObject({
    changes: [{ text }],
    warnings: [expect.stringContaining('@ts-')],
  });
});

test('a broken config is named, and the migration goes on', () => {
  const root = tidyProject('prettier', { '.prettierrc': '{ "printWidth": "wide" }' });
  const { status, stderr } = migrate(root);
  expect(status).toBe(0);
  expect(stderr).toMatch(/\.prettierrc: Prettier failed.*printWidth/);
  expect(read(root, 'src/greeter.ts')).toContain('constructor(');
});
