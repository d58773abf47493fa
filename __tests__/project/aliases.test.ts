import { loadedProject } from './loaded-project';

const SOURCES = { 'src/main.ts': '', 'src/services/user.ts': '', 'src/models/user.ts': '' };

function meaningOf(specifier: string, files: Record<string, string | object>) {
  const project = loadedProject({ ...SOURCES, ...files });
  const from = `${project.root}/src/main.ts`;
  const [file, doubt] = [project.resolver.resolve(specifier, from), project.doubts.about(specifier, from)];
  return {
    file: file && project.relative(file),
    doubt: doubt && { ...doubt, candidates: doubt.candidates.map((it) => project.relative(it)).sort() },
  };
}

const webpack = (alias: string, before = '') => ({
  'webpack.config.js': `${before}\nmodule.exports = { resolve: { alias: ${alias} } };`,
});
const vite = (alias: string) => ({
  'vite.config.mts': `export default defineConfig({ resolve: { alias: ${alias} } });`,
});
const resolverOfBabel = (options: object) => ({ '.babelrc': { plugins: [['module-resolver', options]] } });
const BOTH = ['src/models/user.ts', 'src/services/user.ts'];

describe('an alias is read', () => {
  test.each<[string, string, Record<string, string | object>]>([
    ['webpack', 'Core/user', webpack(`{ Core: path.resolve(__dirname, 'src/services/') }`)],
    ['an exact name', 'user', webpack('{ user$: `${__dirname}/src/services/user.ts` }')],
    ['a helper', '@s/user', webpack(`{ '@s': at('services') }`, `const at = (name) => join(__dirname, 'src', name);`)],
    [
      'a variable',
      '@s/user',
      webpack('aliases', `const root = process.cwd(), aliases = { '@s': root + '/src/services' };`),
    ],
    [
      'a settings folder',
      '@s/user',
      { 'config/webpack.dev.js': `config.resolve.alias = { '@s': resolve(__dirname, '../src/services') };` },
    ],
    ['Vite', '@/user', vite(`{ '@': fileURLToPath(new URL('./src/services', import.meta.url)) }`)],
    ["Vite's root", '@/user', vite(`{ '@': '/src/services' }`)],
    ["Vite's list", '~user', vite(`[{ find: /^~/, replacement: import.meta.dirname + '/src/services/' }]`)],
    ['Babel', '@s/user', resolverOfBabel({ alias: { '@s': './src/services' } })],
    ["Babel's pattern", '@s-user', resolverOfBabel({ alias: { '^@s-(.+)': './src/services/\\1' } })],
    ["Babel's root", 'user', resolverOfBabel({ root: ['./src/services'] })],
    [
      'jest',
      '@s/user',
      { 'package.json': { jest: { rootDir: 'src', moduleNameMapper: { '^@s/(.*)$': '<rootDir>/services/$1' } } } },
    ],
    ['NODE_PATH', 'user', { 'package.json': { scripts: { start: 'NODE_PATH=src/services node .' } } }],
    ['module-alias, on build output', '@s/user', { 'package.json': { _moduleAliases: { '@s': 'dist/services' } } }],
    [
      'paths, on build output',
      '@s/user',
      {
        'tsconfig.json': {
          compilerOptions: { outDir: '.gen', rootDir: 'src', paths: { '@s/*': ['./.gen/services/*'] } },
        },
      },
    ],
  ])('from %s', (_, specifier, files) => {
    expect(meaningOf(specifier, files)).toEqual({ file: 'src/services/user.ts' });
  });
});

describe('an import is in doubt', () => {
  test('when the build and the tests lead it to different files', () => {
    const jest = `module.exports = { moduleNameMapper: { '^@s/(.*)': '<rootDir>/src/models/$1' } };`;
    const files = { ...webpack(`{ '@s': __dirname + '/src/services' }`), 'jest.config.js': jest };
    expect(meaningOf('@s/user', files).doubt).toEqual({ candidates: BOTH });
  });

  test('when a condition chooses the target', () => {
    const files = webpack(`{ '@s': live ? './src/services' : './src/models' }`);
    expect(meaningOf('@s/user', files).doubt).toEqual({ candidates: BOTH });
  });

  test('when two tsconfigs map it differently', () => {
    const config = (folder: string) => ({ compilerOptions: { paths: { '@s/*': [`./src/${folder}/*`] } } });
    const files = { 'tsconfig.json': config('services'), 'tsconfig.test.json': config('models') };
    expect(meaningOf('@s/user', files)).toEqual({ file: 'src/services/user.ts', doubt: { candidates: BOTH } });
  });

  test('when its target is computed', () => {
    expect(meaningOf('Core/user', webpack('{ Core: folders.core }'))).toEqual({
      doubt: { candidates: BOTH, elsewhere: 'alias' },
    });
  });

  test('when a platform has a file of its own', () => {
    expect(meaningOf('./services/user', { 'src/services/user.ios.ts': '' }).doubt).toEqual({
      candidates: ['src/services/user.ios.ts', 'src/services/user.ts'],
    });
  });

  test.each([
    { 'package.json': { browser: { './src/services/user.js': './src/models/user.js' } } },
    { 'angular.json': { fileReplacements: [{ replace: 'src/services/user.ts', with: 'src/models/user.ts' }] } },
  ])('when a build swaps its file for another: %j', (files) => {
    expect(meaningOf('./services/user', files).doubt).toEqual({ candidates: BOTH });
  });

  test('when it names output that nothing describes', () => {
    expect(meaningOf('../compiled/services/user', {}).doubt).toEqual({ candidates: ['src/services/user.ts'] });
  });

  test('when a dependency is swapped for a source, which does not become its meaning', () => {
    const manifest = { dependencies: { db: '1' }, jest: { moduleNameMapper: { '^db$': '<rootDir>/src/models/user' } } };
    expect(meaningOf('db', { 'package.json': manifest })).toEqual({ doubt: { candidates: ['src/models/user.ts'] } });
  });
});

test.each(['node:fs', 'orm/user', '@/user.svg', './user'])('%s is in no doubt', (specifier) => {
  expect(meaningOf(specifier, { 'package.json': { dependencies: { orm: '1' } } })).toEqual({});
});
