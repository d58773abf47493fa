// What Babel takes away. Without a plugin for them, it drops parameter decorators in silence:
//
//   presets: ['module:@react-native/babel-preset']
//   constructor(@inject('log') log: Log) {}     // compiles, and `log` is undefined
import { posix as path } from 'node:path';
import { ts } from '../../compiler';
import { findAll, findFirst, nameOf, stringOf } from '../../syntax/nodes';
import { isAtLeast, versionOf } from '../packages';
import { propertiesNamed, type SettingsFile } from '../settings';
import type { BuildSetup, Limits } from './limits';
import { isAngular } from './tsc';

/** Babel names presets and plugins by strings, with or without their prefixes. Any other preset may read TypeScript. */
const NAMES = {
  javaScriptPreset: /^(@babel\/(preset-)?|babel-preset-)?(env|react|flow|minify|es20\d\d|stage-\d)$|preset-css-prop$/,
  typeScriptPlugin: /(transform-|preset-|@babel\/)typescript$/,
  metadataPlugin: /transform-typescript-metadata$/,
  parameterPlugin: /parameter-decorator$/,
  decoratorsPlugin: /proposal-decorators$/,
  classFieldsPlugin: /class-properties$/,
  /** These hold the legacy decorators plugin, and the metadata plugin unless the tsconfig turns metadata off. */
  nxPreset: /^@(nx|nrwl)\/(js|web|react)\/babel$/,
  legacyDecoratorsPreset: /^(babel-preset-)?expo$/,
};

/** Packages that compile TypeScript with Babel, even where we find no settings. */
const TYPESCRIPT_THROUGH_BABEL = [
  '@babel/preset-typescript',
  '@babel/plugin-transform-typescript',
  'react-scripts',
  'react-native',
  'expo',
  'gatsby',
];

/** Apart from jest, which does so only when it is given no other transformer. */
const RUNNING_BABEL = [
  ...['@babel/cli', '@babel/node', '@babel/register', 'babel-loader', 'babelify', 'gulp-babel', '@rollup/plugin-babel'],
  ...['rollup-plugin-babel', 'next', 'parcel', 'react-scripts', 'react-native', 'expo', 'gatsby'],
];

/** Options under these keys hold only for some files or some runs. */
const CONDITIONAL_KEYS: ReadonlySet<string | undefined> = new Set(['env', 'overrides']);

function isBabelConfig(file: SettingsFile): boolean {
  return /^(\.babelrc|babel\.config\.)/.test(path.basename(file.path));
}

/** Babel's own config files, and the options that package.json or another tool's settings give it. */
function babelOptionsIn(file: SettingsFile): ts.Node[] {
  if (isBabelConfig(file)) return [file.tree()];
  if (!/babel/i.test(file.text)) return [];
  if (file.path.endsWith('/package.json')) return propertiesNamed(file.tree(), 'babel');
  return propertiesNamed(file.tree(), 'presets').map(({ parent }) => parent);
}

function stringsMatching(options: ts.Node, name: RegExp): ts.StringLiteralLike[] {
  return findAll(options, ts.isStringLiteralLike).filter(({ text }) => name.test(text));
}

function isConditional(node: ts.Node, options: ts.Node): boolean {
  for (let outer = node; outer !== options; outer = outer.parent) {
    if (ts.isPropertyAssignment(outer) && CONDITIONAL_KEYS.has(nameOf(outer))) return true;
    if (ts.isConditionalExpression(outer) || ts.isIfStatement(outer)) return true;
    if (ts.isBinaryExpression(outer) && outer.operatorToken.kind !== ts.SyntaxKind.EqualsToken) return true;
  }
  return false;
}

function isKnownPreset(entry: ts.Expression): boolean {
  const preset = ts.isArrayLiteralExpression(entry) ? entry.elements.at(0) : entry;
  // `require('x')` and `require.resolve('x')` name it as well.
  const name = preset && stringOf(ts.isCallExpression(preset) ? preset.arguments.at(0) : preset);
  return name !== undefined && (NAMES.javaScriptPreset.test(name) || NAMES.typeScriptPlugin.test(name));
}

function hasUnknownParts(options: ts.Node): boolean {
  const lists = propertiesNamed(options, 'presets').map(({ initializer }) => initializer);
  // Settings that list nothing themselves take their lists from a place that we have not read.
  const listsElsewhere = lists.length + propertiesNamed(options, 'plugins').length === 0;
  return (
    listsElsewhere ||
    propertiesNamed(options, 'extends').length > 0 ||
    !lists.every((list) => ts.isArrayLiteralExpression(list) && list.elements.every(isKnownPreset))
  );
}

function mayReadTypeScript(options: ts.Node): boolean {
  return hasUnknownParts(options) || stringsMatching(options, NAMES.typeScriptPlugin).length > 0;
}

class BabelSettings {
  readonly all: ts.Node[];
  /** Babel merges its own config files into every run. */
  private readonly merged: ts.Node[];

  constructor({ settings }: BuildSetup) {
    const isSwitchedOff = settings.some(({ text }) => /\b(babelrc|configFile)["']?:\s*false/.test(text));
    const own = settings.filter((file) => isBabelConfig(file) || file.path.endsWith('/package.json'));
    this.all = settings.flatMap(babelOptionsIn);
    this.merged = isSwitchedOff ? [] : own.flatMap(babelOptionsIn);
  }

  mentions(name: RegExp): boolean {
    return this.all.some((options) => stringsMatching(options, name).length > 0);
  }

  /** Whether every run of Babel has this preset or plugin, in an entry that `accepts`. */
  alwaysHas(name: RegExp, accepts: (entry: ts.Node) => boolean = () => true): boolean {
    const hasIt = (options: ts.Node): boolean =>
      stringsMatching(options, name).some((it) => !isConditional(it, options) && accepts(it.parent));
    return this.merged.some(hasIt) || (this.all.length > 0 && this.all.every(hasIt));
  }

  get hasLegacyDecorators(): boolean {
    const isLegacy = (entry: ts.Node): boolean =>
      propertiesNamed(entry, 'legacy').some(({ initializer }) => initializer.kind === ts.SyntaxKind.TrueKeyword) ||
      propertiesNamed(entry, 'version').some(({ initializer }) => stringOf(initializer) === 'legacy');
    return (
      this.alwaysHas(NAMES.decoratorsPlugin, isLegacy) ||
      this.alwaysHas(NAMES.legacyDecoratorsPreset) ||
      this.alwaysHas(NAMES.nxPreset)
    );
  }
}

/** Before 7.14, Babel parses `#name` only with a plugin. */
function parsesPrivateNames({ pkg, uses }: BuildSetup, babel: BabelSettings): boolean {
  const version = versionOf(pkg, '@babel/core');
  if (!version) return !uses('babel-core');
  return isAtLeast(version, 7, 14) || (isAtLeast(version, 7, 2) && babel.alwaysHas(NAMES.classFieldsPlugin));
}

/** A config that was left behind: nothing runs it, and it could not even parse the package's decorators. */
function isLeftOver({ uses, settings, sources }: BuildSetup, babel: BabelSettings): boolean {
  const testsWithTsJest = settings.some(({ text }) => text.includes('ts-jest'));
  const isRun = RUNNING_BABEL.some(uses) || settings.some(({ text }) => /babel-(jest|loader)/.test(text));
  if (!testsWithTsJest || isRun || babel.mentions(/decorator/) || babel.all.some(hasUnknownParts)) return false;
  return sources().some((file) => findFirst(file, ts.isDecorator));
}

export function limitsOfBabel(setup: BuildSetup): Limits {
  const babel = new BabelSettings(setup);
  if (!babel.all.some(mayReadTypeScript) && !TYPESCRIPT_THROUGH_BABEL.some(setup.uses)) return {};
  if (isLeftOver(setup, babel)) return {};

  const wantsMetadata = setup.options.every((options) => options.emitDecoratorMetadata);
  const metadata = babel.alwaysHas(NAMES.metadataPlugin) || (wantsMetadata && babel.alwaysHas(NAMES.nxPreset));
  const parameterDecorators = metadata || babel.alwaysHas(NAMES.parameterPlugin) || isAngular(setup.pkg);
  return {
    fieldsRunFirst: true,
    namesDecoratedClass: false,
    ...(!metadata && { metadata: false }),
    ...(!parameterDecorators && { parameterDecorators: false }),
    ...(!babel.hasLegacyDecorators && { legacyDecorators: false }),
    ...(!parsesPrivateNames(setup, babel) && { privateNames: false }),
    ...((babel.mentions(NAMES.metadataPlugin) || babel.mentions(NAMES.nxPreset)) && { someMetadata: true }),
    ...(babel.all.some((options) => propertiesNamed(options, 'onlyRemoveTypeImports').length > 0) && {
      elidesImports: false,
      needsTypeImports: true,
    }),
  };
}

/** What Babel makes of a package's JavaScript. */
export function babelOnJavaScript(setup: BuildSetup): { legacyDecorators: boolean; privateNames: boolean } {
  const babel = new BabelSettings(setup);
  return { legacyDecorators: babel.hasLegacyDecorators, privateNames: parsesPrivateNames(setup, babel) };
}
