import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TSC } from './support/quick-tsc';
import { scratchFolder } from './support/scratch-folder';

const node = (...args: string[]) => spawnSync(process.execPath, args, { cwd: join(__dirname, '..'), encoding: 'utf8' });

function generate(...flags: string[]) {
  const folder = scratchFolder();
  expect(node('bench/generate.mjs', folder, ...flags).stderr).toBe('');
  return folder;
}

test('the generated app has the size asked for, with lookups in one file in five', () => {
  const src = join(generate('--files', '1000'), 'src');
  const files = readdirSync(src, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.ts'));
  const withLookups = files.filter((file) =>
    /class [^]*container\.resolve/.test(readFileSync(join(src, file), 'utf8')),
  );
  expect(files).toHaveLength(1000);
  expect(withLookups.length / files.length).toBeCloseTo(0.2, 1);
});

test.each([
  ['--files', '50', '/sales-invoice/export 2024-01-01;1;10;EUR\n'],
  ['--chain', '30', '30\n'],
])('the app for %s %s compiles and runs', (flag, count, output) => {
  const folder = generate(flag, count);
  expect(node(TSC, '-p', folder).stdout).toBe('');
  expect(node(join(folder, 'dist/main.js')).stdout).toContain(output);
});

test('the benchmark has a row for each command', () => {
  const { status, stdout } = node('bench/run.mjs', '--chain', '3', '--runs', '1');
  expect(status).toBe(0);
  expect(stdout.match(/^\| .* [1-9]\d* MiB \|( +\d+\.\d\d \|){3}$/gm)).toHaveLength(6);
  expect(stdout).not.toContain('stopped early');
});

test('the benchmark can add TypeScript 7 and unrelated packages', () => {
  const flags = '--chain 3 --runs 1 --typescript7 --unrelated 2 --only verified7,tsc7,workspace';
  const { stdout } = node('bench/run.mjs', ...flags.split(' '));
  expect(stdout).toMatch(/with TypeScript 7 .*\n\| tsc --noEmit \(7.*\n.* beside 2 unrelated packages/);
  expect(stdout).not.toContain('stopped early');
});

test.each(['--runs 0', '--files 5 --chain 5', '--chain 1 --only nothing', 'no/such/folder', '--nonsense'])(
  '%s is refused in one line',
  (flags) => {
    expect(node('bench/run.mjs', ...flags.split(' '))).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^bench: .+\n$/),
    });
  },
);
