// Emits a case's TypeScript with the real Babel, SWC, Node's type stripper or the case's own build script.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { REPOSITORY } from './case-file.mjs';
import { Shortfall } from './shortfall.mjs';

const require = createRequire(import.meta.url);

const PLUGINS = [
  ['@babel/plugin-proposal-decorators', { legacy: true }],
  '@babel/plugin-transform-class-properties',
  '@babel/plugin-transform-modules-commonjs',
];
const PRESETS = ['@babel/preset-typescript'];

/** The `babel` key of package.json for the toolchains that have one. */
export const BABEL_SETTINGS = {
  babel: { presets: PRESETS, plugins: PLUGINS },
  'babel-metadata': { presets: PRESETS, plugins: ['babel-plugin-transform-typescript-metadata', ...PLUGINS] },
};

const babel = (source, options) => require('@babel/core').transformFileSync(source, options).code;
const babelWith = (settings) => (source) =>
  babel(source, { ...settings, cwd: REPOSITORY, babelrc: false, configFile: false });

/** Node 20 can't load a `.ts` file, so imports are pointed at the stripped copies. */
function strip(source) {
  const { code } = require('amaro').transformSync(fs.readFileSync(source, 'utf8'), { mode: 'strip-only' });
  return code.replace(/(['"]\.[^'"]*)\.ts(['"])/g, '$1.js$2');
}

const FILE_BY_FILE = {
  babel: babelWith(BABEL_SETTINGS.babel),
  'babel-metadata': babelWith(BABEL_SETTINGS['babel-metadata']),
  'babel-config': (source, root) => babel(source, { cwd: root }),
  swc: (source, root) => require('@swc/core').transformFileSync(source, { cwd: root }).code,
  strip,
};

export const isOtherCompiler = (toolchain) => toolchain === 'script' || toolchain in FILE_BY_FILE;

/** Returns the emitted file of each source file, by absolute path. */
export function emitWith(toolchain, root) {
  const names = fs
    .readdirSync(path.join(root, 'src'), { recursive: true })
    .filter((name) => /(?<!\.d)\.ts$/.test(name));
  const outputOf = (name) => path.join(root, 'out', toolchain, name.replace(/ts$/, 'js'));
  const outputs = new Map(names.map((name) => [path.join(root, 'src', name), outputOf(name)]));
  try {
    if (toolchain === 'script') execFileSync(process.execPath, ['build.mjs'], { cwd: root, stdio: 'pipe' });
    else {
      for (const [source, output] of outputs) {
        fs.mkdirSync(path.dirname(output), { recursive: true });
        fs.writeFileSync(output, FILE_BY_FILE[toolchain](source, root));
      }
    }
  } catch (error) {
    throw new Shortfall(`${toolchain} rejects it\n${error.message ?? error}`);
  }
  return outputs;
}
