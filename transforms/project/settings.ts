// Finds the files that say how a package is built, tested and started. They are parsed, and never run.
import { posix as path } from 'node:path';
import { ts } from '../compiler';
import { findAll, nameOf } from '../syntax/nodes';
import { groupBy, lazy, memo } from '../util/collections';
import { readText, type Package } from './packages';
import { parseSource } from './sources';

export interface SettingsFile {
  path: string;
  /** The folder of the package that it belongs to. */
  packageFolder: string;
  /** Without its comment lines. */
  text: string;
  /** Empty for a file that is neither code nor JSON. */
  tree(): ts.SourceFile;
}

/** Tools find their settings by file name, so we must too. */
const TOOLS =
  'babel|jest|vite|vitest|webpack|rollup|karma|rspack|rsbuild|metro|next|nuxt|vue|craco|svelte|esbuild|tsup';
const SETTINGS_NAME = new RegExp(
  `^(\\.(babel|swc|lib\\.swc|spec\\.swc|mocha)rc.*|(${TOOLS})[.-].*|mocha\\.opts|config-overrides\\.js|` +
    `(angular|project|nest-cli|nodemon|deno)\\.jsonc?|(build|bundle|gulpfile)\\.([cm]?[jt]s|sh)|Dockerfile.*|Procfile|Makefile)$`,
);
const SETTINGS_FOLDERS = ['', '/config', '/configs', '/.config', '/build', '/scripts', '/webpack', '/test'];
const MANIFEST_KEYS = 'babel jest mocha scripts nodemonConfig alias _moduleAliases _moduleDirectories'.split(' ');
const CODE = /\.[cm]?[jt]sx?$/;

export function settingsFile(file: string, packageFolder: string, text: string): SettingsFile {
  const parse = (): ts.SourceFile => {
    if (CODE.test(file)) return parseSource(file, text, true);
    const isJson = /^\s*(\/\*[^]*?\*\/\s*)?[{[]/.test(text);
    return parseSource(`${file}.js`, isJson ? `(${text}\n)` : '', true);
  };
  return { path: file, packageFolder, text, tree: lazy(parse) };
}

/** Gives a package's own settings, then those of the packages above it. */
export function settingsFinder(listing: readonly string[]): (pkg: Package) => SettingsFile[] {
  const byFolder = lazy(() =>
    groupBy(
      listing.filter((file) => SETTINGS_NAME.test(file.slice(file.lastIndexOf('/') + 1))),
      (file) => path.dirname(file),
    ),
  );
  const settingsOf = memo(({ folder, manifest, parent }: Package): SettingsFile[] => {
    const inManifest = JSON.stringify(Object.fromEntries(MANIFEST_KEYS.map((key) => [key, manifest[key]])));
    const files = SETTINGS_FOLDERS.flatMap((inner) => byFolder().get(folder + inner) ?? []);
    return [
      settingsFile(`${folder}/package.json`, folder, inManifest),
      ...files.map((file) => settingsFile(file, folder, textWithoutComments(file))),
      ...(parent ? settingsOf(parent) : []),
    ];
  });
  return settingsOf;
}

function textWithoutComments(file: string): string {
  try {
    return readText(file).replace(/^\s*\/\/.*$/gm, '');
  } catch {
    // A source that can't be read is reported where the sources are loaded.
    return '';
  }
}

/** Every `name: value` under a node, at any depth. */
export function propertiesNamed(root: ts.Node, name: string): ts.PropertyAssignment[] {
  return findAll(root, ts.isPropertyAssignment).filter((property) => nameOf(property) === name);
}
