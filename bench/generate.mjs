// Writes a tsyringe app to measure on. The same arguments give the same files.
//
//   node bench/generate.mjs FOLDER [--files N | --chain N]
import { existsSync, mkdirSync, readdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chainApp } from './app/chain.mjs';
import { layeredApp } from './app/layered.mjs';
import { countFlag, fail, parseFlags, SIZE_FLAGS } from './flags.mjs';

const MANIFEST = {
  name: 'bench-app',
  private: true,
  main: 'dist/main.js',
  dependencies: { 'reflect-metadata': '^0.2.2', tsyringe: '^4.10.0' },
};

const TSCONFIG = {
  compilerOptions: {
    target: 'es2022',
    module: 'node16',
    lib: ['es2022'],
    types: ['node'],
    strict: true,
    skipLibCheck: true,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    rootDir: 'src',
    outDir: 'dist',
  },
  include: ['src'],
};

/** Takes the flags `--files` and `--chain` as they were typed. */
export function generateProject(folder, { files = '1000', chain }) {
  const sources = chain === undefined ? layeredApp(countFlag('files', files)) : chainApp(countFlag('chain', chain));
  const contents = {
    'package.json': `${JSON.stringify(MANIFEST, null, 2)}\n`,
    'tsconfig.json': `${JSON.stringify(TSCONFIG, null, 2)}\n`,
    '.gitignore': 'node_modules\ndist\n',
    ...sources,
  };
  for (const [file, text] of Object.entries(contents)) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text);
  }
  symlinkSync(fileURLToPath(new URL('../node_modules', import.meta.url)), join(folder, 'node_modules'), 'junction');
}

if (realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) {
  const { values, positionals } = parseFlags(SIZE_FLAGS);
  const [folder] = positionals;
  if (positionals.length !== 1) fail('usage: node bench/generate.mjs FOLDER [--files N | --chain N]');
  if (existsSync(folder) && readdirSync(folder).length > 0) fail(`${folder} is not empty`);
  generateProject(folder, values);
}
