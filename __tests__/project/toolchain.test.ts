// The cases under toolchains/ run the real compilers. These cover the other ways of naming them.
import type { Toolchain } from '../../transforms/project/toolchain';
import { loadedProject } from './loaded-project';

type Files = Record<string, string | object>;

const OPTIONS = { target: 'es2021', experimentalDecorators: true, emitDecoratorMetadata: true };
const EVERYTHING = {
  parameterDecorators: true,
  legacyDecorators: true,
  metadata: true,
  parameterProperties: true,
  privateNames: true,
  fieldsRunFirst: false,
};
const METADATA_PLUGIN = 'babel-plugin-transform-typescript-metadata';

const tsconfig = (options: object) => ({ 'tsconfig.json': { compilerOptions: { ...OPTIONS, ...options } } });
const using = (name: string, version = '1.0.0') => ({ 'package.json': { devDependencies: { [name]: version } } });
const running = (start: string) => ({ 'package.json': { scripts: { start } } });

function toolchainOf(files: Files, name = 'src/a.ts'): Toolchain {
  const project = loadedProject({ ...tsconfig({}), [name]: 'export class A {}', ...files });
  return project.toolchainOf(project.file(`${project.root}/${name}`)!);
}

test.each<[string, Files]>([
  ['tsc alone', {}],
  ['Babel on what tsc has emitted', { '.babelrc': { presets: [['@babel/preset-env', { loose: true }]] } }],
  [
    'a Babel that nothing runs and that could not parse the sources',
    {
      '.babelrc': { presets: ['@babel/preset-typescript'] },
      'package.json': { jest: { preset: 'ts-jest' } },
      'src/b.ts': '@service class B {}',
    },
  ],
  ['Node with a loader', running('node -r ts-node/register src/a.ts')],
  ['Node on the output', running('tsc && node out/a.js && eslint src/a.ts')],
  ['a tool that follows a tsconfig which emits nothing', { ...tsconfig({ noEmit: true }), ...using('ts-loader') }],
  ['Node on a script of its own', { ...running('node release.ts'), 'src/a.ts': `import './b';` }],
])('nothing is taken away by %s', (_, files) => {
  expect(toolchainOf(files)).toMatchObject(EVERYTHING);
});

test.each<[string, Files, Partial<Toolchain>]>([
  ['next/babel', { '.babelrc': { presets: ['next/babel'] } }, { parameterDecorators: false, legacyDecorators: false }],
  ['a preset that we do not know', { '.babelrc': { presets: ['acme'] } }, { parameterDecorators: false }],
  [
    'settings from elsewhere',
    { 'babel.config.js': `module.exports = require('acme');` },
    { parameterDecorators: false },
  ],
  [
    'Nx',
    { '.babelrc': { presets: ['@nx/js/babel'] } },
    { parameterDecorators: true, metadata: true, fieldsRunFirst: true },
  ],
  [
    'Nx without metadata',
    { '.babelrc': { presets: ['@nx/js/babel'] }, ...tsconfig({ emitDecoratorMetadata: false }) },
    { parameterDecorators: false },
  ],
  [
    'the metadata plugin',
    { '.babelrc': { presets: ['next/babel'], plugins: [METADATA_PLUGIN] } },
    { parameterDecorators: true, metadata: true },
  ],
  [
    'that plugin in tests alone',
    { '.babelrc': { presets: ['next/babel'], env: { test: { plugins: [METADATA_PLUGIN] } } } },
    { parameterDecorators: false },
  ],
  ['a bundler built on esbuild', using('serverless-esbuild'), { metadata: false, parameterDecorators: true }],
  ['SWC with no options', using('@swc/jest'), { metadata: false }],
  [
    'SWC with standard decorators',
    { '.swcrc': { jsc: { parser: { decorators: true }, transform: { decoratorVersion: '2022-03' } } } },
    { parameterDecorators: false },
  ],
  ['a Dockerfile', { Dockerfile: 'CMD ["node", "src/a.ts"]' }, { parameterProperties: false }],
  ['sources written for Node', { 'src/main.ts': `import './a.ts';` }, { parameterProperties: false }],
  [
    "a project's own transformer",
    { 'package.json': { jest: { transform: { '\\.ts$': './compile.js' } } } },
    { parameterDecorators: false, metadata: false },
  ],
  ['an old target', tsconfig({ target: 'es5' }), { privateNames: false }],
  ['old helpers', { ...tsconfig({ importHelpers: true }), ...using('tslib', '^1.9.0') }, { privateNames: false }],
])('reads %s', (_, files, expected) => {
  expect(toolchainOf(files)).toMatchObject(expected);
});

test('a package that is imported as source is also compiled by the tools of its importer', () => {
  const workspace = (main: string): Files => ({
    'core/package.json': { name: 'core', main },
    'app/package.json': { dependencies: { 'react-native': '0.80.0' } },
    'app/main.ts': `import 'core';`,
  });
  expect(toolchainOf(workspace('src/a.ts'), 'core/src/a.ts').parameterDecorators).toBe(false);
  expect(toolchainOf(workspace('dist/a.js'), 'core/src/a.ts').parameterDecorators).toBe(true);
});

test('JavaScript has private names unless a tool is older than they are', () => {
  expect(toolchainOf(using('webpack', '^5.0.0'), 'a.js').privateNames).toBe(true);
  expect(toolchainOf(using('webpack', '^4.46.0'), 'a.js').privateNames).toBe(false);
  expect(toolchainOf(using('@babel/core', '^7.9.0'), 'a.js').privateNames).toBe(false);
});
