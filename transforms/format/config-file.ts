// Finds the Prettier config that applies to a file, without running it. Prettier's own search runs what it finds.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import ignore from 'ignore';
import { parse as parseYaml } from 'yaml';
import { readText } from '../project/packages';
import { firstOf } from '../util/collections';
import { foldersFrom } from './installed';

export interface ConfigFile {
  path: string;
  /** Reading it would run the project's code, or a package's. */
  isCode: boolean;
}

const CODE_EXTENSIONS = ['js', 'ts', 'mjs', 'mts', 'cjs', 'cts'];
const MANIFESTS = ['package.json', 'package.yaml'];

/** In Prettier's order of precedence. */
const NAMES: readonly string[] = [
  ...MANIFESTS,
  '.prettierrc',
  ...['json', 'yaml', 'yml', 'json5', ...CODE_EXTENSIONS].map((it) => `.prettierrc.${it}`),
  ...CODE_EXTENSIONS.map((it) => `prettier.config.${it}`),
  '.prettierrc.toml',
];

export function configFileFor(file: string): ConfigFile | undefined {
  const candidates = foldersFrom(path.dirname(file)).flatMap((folder) => NAMES.map((name) => path.join(folder, name)));
  return firstOf(candidates, (it) => (fs.statSync(it, { throwIfNoEntry: false })?.isFile() ? describe(it) : undefined));
}

function describe(file: string): ConfigFile | undefined {
  const extension = path.extname(file).slice(1);
  if (CODE_EXTENSIONS.includes(extension)) return { path: file, isCode: true };
  if (extension === 'toml') return { path: file, isCode: false };
  const text = readText(file);
  if (extension === 'json5')
    return {
      path: file,
      isCode: !text
        .replace(/\/\/.*|\/\*[^]*?\*\//g, '')
        .trimStart()
        .startsWith('{'),
    };

  const isManifest = MANIFESTS.includes(path.basename(file));
  const data = parsed(text, extension);
  const settings = isManifest ? (data as { prettier?: unknown } | undefined)?.prettier : data;
  if (isManifest && !settings) return undefined;
  return typeof settings === 'string' ? sharedConfig(settings, file) : { path: file, isCode: false };
}

/** Prettier reports a file that does not parse, in its own words. */
function parsed(text: string, extension: string): unknown {
  try {
    return extension === 'json' ? JSON.parse(text) : parseYaml(text, { logLevel: 'error' });
  } catch {
    return undefined;
  }
}

/** A config that is only a name stands for a module, which is data only if it is a JSON object. */
function sharedConfig(name: string, from: string): ConfigFile {
  try {
    const target = createRequire(from).resolve(name);
    if (target.endsWith('.json') && typeof parsed(readText(target), 'json') === 'object')
      return { path: target, isCode: false };
  } catch {
    // It may still be a module that only `import` can find.
  }
  return { path: from, isCode: true };
}

/** Whether a `.prettierignore` between the file and `top` lists it. */
export function isIgnored(file: string, top: string): boolean {
  return foldersFrom(path.dirname(file))
    .filter((folder) => folder.length >= top.length)
    .some((folder) => {
      const list = path.join(folder, '.prettierignore');
      return (
        fs.existsSync(list) && ignore().add(readText(list)).ignores(path.relative(folder, file).replaceAll('\\', '/'))
      );
    });
}
