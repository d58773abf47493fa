// Installs and builds whatever is missing or out of date, so that a new clone needs no first step.
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { npm, ROOT, run } from './run.mjs';

const BUILT = 'dist/.built';

const modified = (file) => statSync(join(ROOT, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
const filesIn = (folder) => [
  folder,
  ...readdirSync(join(ROOT, folder), { recursive: true }).map((file) => join(folder, file)),
];

const { dependencies, devDependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
if (
  Object.keys({ ...dependencies, ...devDependencies }).some((name) => !existsSync(join(ROOT, 'node_modules', name)))
) {
  console.error('Installing dependencies...');
  npm(['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error']);
}

const inputs = ['package-lock.json', 'tsconfig.json', ...['bin', 'transforms', 'schema', 'scripts'].flatMap(filesIn)];
if (inputs.some((file) => modified(file) > modified(BUILT))) {
  console.error('Building unlocate...');
  run(process.execPath, ['scripts/build.mjs']);
  writeFileSync(join(ROOT, BUILT), '');
}
