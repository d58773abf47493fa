import { planMigration } from '../../dist/transforms/plan';
import { scratchFolder } from '../support/scratch-folder';
import { loadedProject } from './loaded-project';

type Files = Record<string, string | object>;

const member = (name: string, source = '', manifest = {}): Files => ({
  [`${name}/package.json`]: { name, main: 'index.ts', ...manifest },
  [`${name}/index.ts`]: source,
});

function packagesRead(files: Files): string[] {
  const project = loadedProject({ ...member('orders'), ...member('other'), ...files }, ['orders']);
  return [...new Set(project.files.map(({ fileName }) => project.relative(fileName).split('/')[0]))].sort();
}

test('reads what imports the chosen package, and all that those import', () => {
  const files = {
    ...member('orders', `import 'core';`),
    ...member('core'),
    ...member('app', `import 'orders'; import 'wiring';`),
    ...member('wiring'),
    ...member('shell', `export * from 'app';`),
    ...member('admin', `import 'core';`),
  };
  expect(packagesRead(files)).toEqual(['app', 'core', 'orders', 'shell', 'wiring']);
});

test.each<[string, Files]>([
  ['a dependency that is only declared', member('app', '', { dependencies: { orders: '*' } })],
  ['a relative path', member('app', `require('../orders/index');`)],
  ['a template', { ...member('app'), 'app/page.vue': `<script>import { A } from 'orders';</script>` }],
  [
    'a path alias',
    {
      ...member('app', `import '@o';`),
      'tsconfig.json': { compilerOptions: { paths: { '@o': ['./orders/index.ts'] } } },
    },
  ],
  [
    "a bundler's alias",
    { ...member('app', `import 'o';`), 'app/vite.config.ts': `({ alias: { o: join(__dirname, '..', 'orders') } })` },
  ],
  [
    'an import that leads we know not where',
    { ...member('app', `import { Order } from '#somewhere';`), ...member('orders', 'export class Order {}') },
  ],
  [
    'a set-up file that the chosen package names',
    { ...member('app'), 'orders/jest.config.js': `({ setupFiles: ['<rootDir>/../app/index.ts'] })` },
  ],
])('follows %s', (_, files) => {
  expect(packagesRead(files)).toEqual(['app', 'orders']);
});

test('an import that leads we know not where is no link if it takes none of the chosen names', () => {
  const files = {
    ...member('app', `import js from 'undeclared'; js.configs;`),
    ...member('orders', 'export class Order {}'),
  };
  expect(packagesRead(files)).toEqual(['orders']);
});

test('a computed path may load any package under its folder', () => {
  expect(packagesRead(member('app', 'import(`../${name}/index`);'))).toEqual(['app', 'orders', 'other']);
});

describe('a plan for one package', () => {
  const manifest = (name: string) => JSON.stringify({ name, main: 'index.js', private: true });
  const WORKSPACE = {
    'package.json': JSON.stringify({ workspaces: ['*'], dependencies: { awilix: '^12.0.0' } }),
    'core/package.json': manifest('core'),
    'core/index.js': `exports.container = require('awilix').createContainer();`,
    'orders/package.json': manifest('orders'),
    'orders/index.js': `const { container } = require('core');
class Order { total() { return container.resolve('rate'); } }
container.register({ rate: require('awilix').asValue(2) });
console.log(new Order().total());`,
    'admin/package.json': manifest('admin'),
    'admin/index.js': `require('core');`,
    'admin/broken.js': 'class {',
  };
  const planOf = (options = {}) => planMigration({ cwd: scratchFolder(WORKSPACE), paths: ['orders'], ...options });

  test('does not parse an unrelated one', async () => {
    const { summary, warnings } = await planOf();
    expect(summary).toMatchObject({ injected: 1, left: 0 });
    expect(warnings).toEqual([]);
  });

  test('reads all of them when it edits a package that they share', async () => {
    const cwd = scratchFolder({
      ...WORKSPACE,
      'tsconfig.json': JSON.stringify({ compilerOptions: { experimentalDecorators: true } }),
      'core/package.json': JSON.stringify({ name: 'core', main: 'start.ts', private: true }),
      'core/start.ts': `import { container } from 'tsyringe';
container.register('stamp', { useFactory: () => Date.now() });`,
      'orders/index.js': '',
      'orders/order.ts': `import { container, injectable } from 'tsyringe';
import 'core';
@injectable()
export class Order { stamp() { return container.resolve<number>('stamp'); } }
console.log(container.resolve(Order).stamp());`,
    });
    const { files, warnings } = await planMigration({ cwd, paths: ['orders'], verify: false });
    expect(files.map(({ path }) => path)).toContain('core/start.ts');
    expect(warnings).toEqual([expect.stringContaining('admin/broken.js')]);
  });

  test('reads all of them when an option names something in an unrelated one', async () => {
    const { warnings } = await planOf({ bootstrap: ['admin/index.js'] });
    expect(warnings).toEqual([expect.stringContaining('admin/broken.js')]);
  });
});

test('knows which files an unread package may import', () => {
  const files = { ...member('orders', `import 'core';`), ...member('core'), ...member('admin', `import 'core';`) };
  const project = loadedProject(files, ['orders']);
  expect(project.hasUnreadImporters(`${project.root}/core/index.ts`)).toBe(true);
  expect(project.hasUnreadImporters(`${project.root}/orders/index.ts`)).toBe(false);
});
