// Emits a case's TypeScript with Babel, by the settings in its package.json.
import fs from 'node:fs';
import path from 'node:path';
import { transformFileSync } from '@babel/core';
import { REPOSITORY } from './case-file.mjs';
import { Shortfall } from './shortfall.mjs';

const PLUGINS = [
  ['@babel/plugin-proposal-decorators', { legacy: true }],
  '@babel/plugin-transform-class-properties',
  '@babel/plugin-transform-modules-commonjs',
];
const PRESETS = ['@babel/preset-typescript'];

/** The `babel` key of package.json for each of the toolchains. */
export const BABEL_SETTINGS = {
  babel: { presets: PRESETS, plugins: PLUGINS },
  'babel-metadata': { presets: PRESETS, plugins: ['babel-plugin-transform-typescript-metadata', ...PLUGINS] },
};

/** Returns the emitted file of each source file, by absolute path. */
export function emitWithBabel(root, toolchain) {
  const sources = fs
    .readdirSync(path.join(root, 'src'), { recursive: true })
    .filter((name) => /(?<!\.d)\.ts$/.test(name));
  const options = { ...BABEL_SETTINGS[toolchain], cwd: REPOSITORY, babelrc: false, configFile: false };
  return new Map(
    sources.map((name) => {
      const [source, output] = [path.join(root, 'src', name), path.join(root, 'out/babel', name.replace(/ts$/, 'js'))];
      fs.mkdirSync(path.dirname(output), { recursive: true });
      try {
        fs.writeFileSync(output, transformFileSync(source, options).code);
      } catch (error) {
        throw new Shortfall(`Babel rejects it\n${error.message}`);
      }
      return [source, output];
    }),
  );
}
