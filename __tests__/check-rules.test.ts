import { RULES } from '../transforms/check/rules';
import type { RuleId } from '../transforms/types';
import { scratchFolder } from './support/scratch-folder';
import { tsyringeApp } from './support/tsyringe-app';

const { check } = require('../dist/transforms');

type Sources = Record<string, string>;

const services = (count: number) =>
  Array.from({ length: count }, (_, index) => `@inject('name') readonly name${index}: string`).join(', ');
const shop = (body: string, bootstrap = ''): Sources => ({ 'src/shop.ts': body, 'src/bootstrap.ts': bootstrap });

/** For each rule, an app that breaks it on the marked lines, and the nearest one that does not. */
const CASES: Record<RuleId, [fires: Sources, silent: Sources]> = {
  'lookup-in-class': [
    shop(`export class Shop {\n  title() { return container.resolve<string>('name'); } // here\n}`),
    shop(
      `export class Shop {\n  title(container: { resolve(key: string): string }) { return container.resolve('name'); }\n}`,
    ),
  ],
  'container-passed': [
    shop(`export class Shop {\n  constructor(readonly services: DependencyContainer) {} // here\n}`),
    shop(
      'export class Shop {}',
      `function addPort(target: DependencyContainer) { target.register('port', { useValue: 80 }); }\naddPort(container);`,
    ),
  ],
  'lookup-in-function': [
    shop(`export class Shop {}\nexport function title() { return container.resolve<string>('name'); } // here`),
    shop('export class Shop {}', `export function title() { return container.resolve<string>('name'); }`),
  ],
  'container-in-test': [
    {
      ...shop('@injectable() export class Shop {}'),
      'src/shop.test.ts': `import { Shop } from './shop';\ntest('builds', () => { container.resolve(Shop); }); // here`,
    },
    {
      ...shop('@injectable() export class Shop {}'),
      'src/shop.test.ts': `import { Shop } from './shop';\ntest('builds', () => { new Shop(); });`,
    },
  ],
  'too-many-dependencies': [
    shop(`@injectable() export class Shop { constructor(${services(4)}) {} } // here`),
    shop(`@injectable() export class Shop { constructor(${services(3)}) {} }`),
  ],
  'constructor-does-work': [
    shop(`@injectable() export class Shop { constructor() { console.log('open'); } } // here`),
    shop(`@injectable() export class Shop { readonly items: string[]; constructor() { this.items = []; } }`),
  ],
  'entity-in-container': [
    shop(`import { Entity } from 'typeorm';\n@Entity() @injectable() export class Shop { id = 1; } // here`),
    shop(
      `import { Entity } from 'typeorm';\n@Entity() export class Order { id = 1; }\n@injectable() export class Shop { order = new Order(); }`,
    ),
  ],
  'unregistered-token': [
    shop(`export class Shop {\n  title() { return container.resolve<string>('nmae'); } // here\n}`),
    shop(`export class Shop {\n  title() { return container.resolve<string>('name'); }\n}`),
  ],
  'captive-dependency': [
    shop(`@injectable() export class Basket { items: string[] = []; add(item: string) { this.items.push(item); } }
@singleton() export class Shop { constructor(readonly basket: Basket) {} } // here`),
    shop(`@singleton() export class Basket { items: string[] = []; add(item: string) { this.items.push(item); } }
@singleton() export class Shop { constructor(readonly basket: Basket) {} }`),
  ],
  'dependency-cycle': [
    shop(`@singleton() export class Bank { pay() { return container.resolve(Shop); } } // here
@singleton() export class Shop { constructor(readonly bank: Bank) {} } // here`),
    shop(`@singleton() export class Bank {} @singleton() export class Shop { constructor(readonly bank: Bank) {} }`),
  ],
};

async function findingsOf(rule: RuleId, files: Sources) {
  const { findings } = await check({ cwd: scratchFolder(files) });
  return findings.filter((finding) => finding.rule === rule);
}

const withConfig = (sources: Sources, config: object) => ({
  ...tsyringeApp(sources),
  'unlocate.config.json': JSON.stringify({ check: config }),
});

describe.each(Object.keys(CASES) as RuleId[])('%s', (rule) => {
  const [fires, silent] = CASES[rule];

  test('is reported once at each place', async () => {
    const files = tsyringeApp(fires);
    const [file, text] = Object.entries(files).find(([, source]) => source.includes('// here'))!;
    const lines = text.split('\n').flatMap((source, index) => (source.includes('// here') ? index + 1 : []));
    const words = expect.stringMatching(/\w/);
    expect(await findingsOf(rule, files)).toMatchObject(
      lines.map((line) => ({ file, line, severity: RULES[rule].severity, message: words, remedy: words })),
    );
  });

  test('keeps its subject when lines move', async () => {
    const moved = Object.fromEntries(Object.entries(fires).map(([file, text]) => [file, `\n\n  ${text}`]));
    const [[before], [after]] = [
      await findingsOf(rule, tsyringeApp(fires)),
      await findingsOf(rule, tsyringeApp(moved)),
    ];
    expect(after).toMatchObject({ subject: before.subject, line: before.line + 2 });
  });

  test('is silent on sound code', async () => {
    expect(await findingsOf(rule, tsyringeApp(silent))).toEqual([]);
  });

  test('can be turned off', async () => {
    expect(await findingsOf(rule, withConfig(fires, { rules: { [rule]: 'off' } }))).toEqual([]);
  });
});

test('the limit on dependencies can be moved both ways', async () => {
  const [four, three] = CASES['too-many-dependencies'];
  expect(await findingsOf('too-many-dependencies', withConfig(four, { maxDependencies: 4 }))).toHaveLength(0);
  expect(await findingsOf('too-many-dependencies', withConfig(three, { maxDependencies: 2 }))).toHaveLength(1);
});

test('a table whose entries only a test names is no container', async () => {
  const files = {
    ...tsyringeApp(shop('export class Shop {}')),
    'src/prompts.js': `export const prompts = { url: { isValid: (it) => it !== '' }, port: { isValid: (it) => it > 0 } };
export const ask = (answers) => Object.keys(answers).every((key) => prompts[key].isValid(answers[key]));`,
    'src/prompts.test.js': `import { prompts } from './prompts';\ntest('url', () => prompts.url.isValid(''));`,
  };
  expect(await findingsOf('container-in-test', files)).toEqual([]);
});
