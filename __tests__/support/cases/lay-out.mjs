// Writes a case into a folder as a project, with the real packages linked in.
import fs from 'node:fs';
import path from 'node:path';
import { REPOSITORY } from './case-file.mjs';
import { BABEL_SETTINGS, isOtherCompiler } from './other-compilers.mjs';

/** For each word of `uses`: the names a project imports, and what they are installed as here. */
const PACKAGES = {
  tsyringe: ['tsyringe', 'reflect-metadata'],
  inversify5: ['inversify=inversify5', 'reflect-metadata'],
  inversify6: ['inversify=inversify6', 'reflect-metadata'],
  inversify7: ['inversify=inversify7', 'reflect-metadata'],
  inversify8: ['inversify=inversify8', 'reflect-metadata'],
  typedi08: ['typedi=typedi08', 'reflect-metadata'],
  typedi: ['typedi', 'reflect-metadata'],
  awilix: ['awilix'],
  awilix8: ['awilix=awilix8'],
  'typescript-ioc': ['typescript-ioc', 'reflect-metadata'],
  bottlejs: ['bottlejs'],
  typemoq: ['typemoq'],
  'ts-mockito': ['ts-mockito'],
  aurelia: ['aurelia-dependency-injection', 'aurelia-polyfills'],
  'inversify-binding-decorators': ['inversify-binding-decorators'],
  'inversify-inject-decorators': ['inversify-inject-decorators'],
  nest: ['@nestjs/common', '@nestjs/core', 'reflect-metadata', 'rxjs'],
  angular: ['@angular/core', '@angular/compiler', 'reflect-metadata', 'rxjs'],
  'nest-testing': ['@nestjs/testing'],
  'angular-server': ['@angular/common', '@angular/platform-browser', '@angular/platform-server'],
  'module-alias': ['module-alias'],
  'jest-matchers': ['expect', 'jest-mock'],
  'react-native-preset': ['@react-native/babel-preset', '@babel/plugin-proposal-decorators'],
  esbuild: ['esbuild'],
  typescript38: ['typescript=typescript38'],
};

/** These import `inversify`, which a link would look for beside the original and not in the case. */
const COPIED_PACKAGES = new Set(['inversify-binding-decorators', 'inversify-inject-decorators']);

const COMPILER_OPTIONS = {
  target: 'es2020',
  module: 'node16',
  lib: ['es2020'],
  types: ['host'],
  strict: true,
  noUnusedLocals: true,
  skipLibCheck: true,
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  rootDir: 'src',
  outDir: 'out',
};

const SAVED = {
  windows: (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
  'no-last-newline': (text) => text.trimEnd(),
};

export function writeFile(root, name, content) {
  fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
  fs.writeFileSync(path.join(root, name), content);
}

function link(root, name, target) {
  const place = path.join(root, 'node_modules', name);
  fs.mkdirSync(path.dirname(place), { recursive: true });
  fs.symlinkSync(target, place, 'junction');
}

function copyPackage(root, name, source) {
  for (const part of ['package.json', 'lib', 'dts'])
    fs.cpSync(path.join(source, part), path.join(root, 'node_modules', name, part), { recursive: true });
}

/** Links the packages and returns them as `dependencies`. */
function install(root, packages) {
  const installedAs = new Map(packages.map((entry) => entry.split('=')).map(([name, alias]) => [name, alias ?? name]));
  const dependencies = {};
  for (const [name, alias] of installedAs) {
    const target = path.join(REPOSITORY, 'node_modules', alias);
    if (COPIED_PACKAGES.has(name)) copyPackage(root, name, target);
    else link(root, name, target);
    dependencies[name] = `^${JSON.parse(fs.readFileSync(path.join(target, 'package.json'), 'utf8')).version}`;
  }
  return dependencies;
}

/** What a real project's manifest would say, since that is how the toolchain is recognised. */
function describeToolchain({ toolchains, entries }, isTypeScript) {
  const babel = toolchains.map((name) => BABEL_SETTINGS[name]).find(Boolean);
  if (babel) return { scripts: { build: 'tsc' }, babel };
  if (toolchains.some(isOtherCompiler)) return {};
  if (!toolchains.includes('esbuild')) return isTypeScript ? { scripts: { build: 'tsc' } } : {};
  if (toolchains.includes('tsc')) {
    return { scripts: { build: 'tsc', test: 'tsx --test src/*.test.ts' }, devDependencies: { tsx: '^4.20.0' } };
  }
  return {
    scripts: { build: `esbuild ${entries[0]} --bundle --platform=node --outdir=out` },
    devDependencies: { esbuild: '^0.28.0' },
  };
}

export function layOut(root, spec) {
  const names = Object.keys(spec.files);
  const isTypeScript = names.some((name) => /(?<!\.d)\.tsx?$/.test(name));
  const packages = [...(isTypeScript ? ['typescript'] : []), ...spec.uses.flatMap((word) => PACKAGES[word])];
  const dependencies = install(root, packages);
  link(root, '@types/host', path.join(REPOSITORY, '__testfixtures__/host-types'));

  const manifest = { name: 'app', private: true, ...describeToolchain(spec, isTypeScript), ...spec.manifest };
  manifest.dependencies = { ...dependencies, ...spec.manifest.dependencies };
  writeFile(root, 'package.json', JSON.stringify(manifest, null, 2));
  writeFile(root, '.gitignore', 'node_modules\nout\n');
  if (isTypeScript && !spec.builds) {
    const compilerOptions = { ...COMPILER_OPTIONS, ...spec.options };
    writeFile(root, 'tsconfig.json', JSON.stringify({ compilerOptions, include: ['src'] }, null, 2));
  }

  for (const [name, text] of Object.entries(spec.files)) {
    writeFile(root, name, spec.saved ? SAVED[spec.saved](text) : text);
    if (/^packages\/[^/]+\/package\.json$/.test(name))
      link(root, JSON.parse(text).name, path.join(root, path.dirname(name)));
  }
}
