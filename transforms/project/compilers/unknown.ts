// What may be written when nothing tells which compiler builds a package: only what every compiler accepts.
//
//   tsconfig.json  { "compilerOptions": { "noEmit": true } }
//   package.json   { "scripts": { "build": "make" } }
import { ts } from '../../compiler';
import { findFirst, nameOf } from '../../syntax/nodes';
import { stringsIn } from '../packages';
import { propertiesNamed, type SettingsFile } from '../settings';
import type { BuildSetup, Limits } from './limits';
import { canBeStripped } from './type-stripping';

/** These build or run a program as its tsconfig says, whether or not that lets `tsc` emit. */
const FOLLOWING_TSCONFIG = [
  ...['ts-node', 'ts-node-dev', 'ts-loader', 'awesome-typescript-loader', 'gulp-typescript', '@swc-node/register'],
  ...['@rollup/plugin-typescript', 'rollup-plugin-typescript2', '@angular/compiler-cli', '@nestjs/cli'],
  ...['next', 'vite', 'bun-types', '@types/bun'],
];

/** We have not checked what these make of decorators and fields. */
const UNCHECKED_COMPILERS = ['sucrase', '@sucrase/jest-plugin', 'tsm', 'tsdown', 'rolldown', '@rsbuild/core'];
const KNOWN_JEST_TRANSFORMER = /ts-jest|babel|swc|esbuild|jest-preset-angular/;

/** Whether jest hands TypeScript to a transformer that we don't know. */
function hasOwnTransformer(file: SettingsFile): boolean {
  if (!/jest/.test(file.path + file.text) || !file.text.includes('transform')) return false;
  const tables = propertiesNamed(file.tree(), 'transform').map(({ initializer }) => initializer);
  const entries = tables.filter(ts.isObjectLiteralExpression).flatMap(({ properties }) => [...properties]);
  return entries.some((entry) => {
    const pattern = nameOf(entry) ?? '';
    const isForTypeScript = /\bts|\[[jt]{2}\]s|\([jt]\|[jt]\)s/.test(pattern) && !pattern.includes('?!');
    return isForTypeScript && !KNOWN_JEST_TRANSFORMER.test(entry.getText());
  });
}

export function usesUnknownCompiler({ uses, settings }: BuildSetup): boolean {
  return UNCHECKED_COMPILERS.some(uses) || settings.some(hasOwnTransformer);
}

export function isBuiltByTsConfig({ options, uses, pkg }: BuildSetup): boolean {
  return (
    options.some(({ noEmit, emitDeclarationOnly }) => !noEmit && !emitDeclarationOnly) ||
    FOLLOWING_TSCONFIG.some(uses) ||
    stringsIn(pkg.manifest.scripts).some((script) => /\b(ts-node|deno run|bun (run |build )?\S+\.ts)\b/.test(script))
  );
}

/** Syntax that the package has already is known to compile. */
export function limitsOfUnknownCompiler({ sources }: BuildSetup): Limits {
  const isParameterDecorator = (node: ts.Node): boolean => ts.isDecorator(node) && ts.isParameter(node.parent);
  const hasParameterDecorators = sources().some((file) => findFirst(file, isParameterDecorator));
  return {
    metadata: false,
    fieldsRunFirst: true,
    namesDecoratedClass: false,
    privateNames: false,
    needsTypeImports: true,
    ...(!hasParameterDecorators && { parameterDecorators: false, legacyDecorators: false }),
    ...(sources().every(canBeStripped) && { parameterProperties: false }),
  };
}
