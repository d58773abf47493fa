import { execFileSync } from 'node:child_process';
import { version } from '../../package.json';
import { CLI, preloading, spawnUnlocate, unlocate } from '../support/run-cli';
import { scratchFolder } from '../support/scratch-folder';
import { treeOf } from '../support/scratch-project';
import { APP } from './sample-app';

test('the built command is executable', () => {
  expect(execFileSync(CLI, ['--version'], { encoding: 'utf8' })).toBe(`${version}\n`);
});

test('--help does not load the compiler', () => {
  const listModules =
    "import M from 'node:module'; process.on('exit', () => console.error(Object.keys(M._cache).join()))";
  const { status, stdout, stderr } = spawnUnlocate('.', ['--help'], { env: preloading(listModules) });
  expect(status).toBe(0);
  expect(stdout).toContain('--dry-run');
  expect(stderr).toContain('cli.js');
  expect(stderr).not.toMatch(/ts-morph|typescript\.js|ajv/);
});

test("an error in the engine's thread gets one line and exit 2", () => {
  expect(spawnUnlocate(scratchFolder(APP), ['missing'])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^unlocate: missing: no such file or directory\n$/),
  });
});

test.each([
  [['--dry-runn'], {}, 'unknown flag --dry-runn'],
  [['--dry-run=yes'], {}, '--dry-run takes no value'],
  [['--project'], {}, 'project'],
  [['--project', '.', '--project', 'src'], {}, '--project can be given only once'],
  [['--test', ''], {}, '--test needs a value'],
  [[''], {}, 'a path is empty'],
  [['missing'], {}, 'missing: no such file or directory'],
  [['--ignore-pattern', 'x', 'missing'], {}, 'missing: no such file or directory'],
  [['--', '-x\n\x1b[2J'], {}, '-x\\n\\u001b[2J: no such file'],
  [['--bootstrap', 'missing.ts'], {}, 'missing.ts'],
  [[], { 'tsconfig.json': '{ "compilerOptions": ' }, 'tsconfig.json'],
  [[], { 'unlocate.config.json': '{ "eager": 1 }' }, 'unlocate.config.json: "eager" must be a boolean'],
])('%j with %j gets one line and exit 2', (args, files, message) => {
  const root = scratchFolder({ ...APP, ...files });
  const before = treeOf(root);
  const { status, stdout, stderr } = unlocate(root, ['migrate', '--force', ...args]);
  expect(stderr).toMatch(/^unlocate: .*\n$/);
  expect(stderr).toContain(message);
  expect({ status, stdout, tree: treeOf(root) }).toEqual({ status: 2, stdout: '', tree: before });
});
