import { unlocate } from '../support/run-cli';
import { scratchFolder } from '../support/scratch-folder';
import { tsyringeApp } from '../support/tsyringe-app';
import { APP, greeter } from './sample-app';

const numbered = (count: number, file: (index: number) => [string, string]): Record<string, string> =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => file(index)));

const dryRun = (root: string, ...args: string[]) => unlocate(root, ['-d', '--no-verify', ...args]);
const jsonOf = (root: string, ...args: string[]) => JSON.parse(dryRun(root, '--json', ...args).stdout);

/** Building `Mailer` has an effect, which keeps three lookups from being plain. `Audit` holds back one more. */
const NOISY = tsyringeApp({
  'src/shop.ts': `@singleton()
export class Mailer {
  constructor() { console.log('connecting'); }
}
@singleton()
export class Audit {
  constructor() { console.log('opening'); }
}
@injectable()
export class Shop {
  buy() { return container.resolve(Mailer); }
  refund() { return container.resolve(Mailer); }
  cancel() { return container.resolve(Mailer); }
  close() { return container.resolve(Audit); }
}`,
});

describe('a project with many causes and warnings', () => {
  const root = scratchFolder({
    ...APP,
    ...numbered(40, (index) => [`src/helper${index}.ts`, greeter(`Helper${index}`, 'static ')]),
    ...numbered(12, (index) => [`src/broken${index}.ts`, 'class {']),
    ...numbered(9, (index) => [
      `src/setup${index}.ts`,
      `import { Services } from './services';\nServices.register('flag${index}', ${index});\n`,
    ]),
  });

  test('is summed up in 50 lines that account for every lookup', () => {
    const { stderr } = dryRun(root);
    expect(stderr.trimEnd().split('\n').length).toBeLessThanOrEqual(50);
    const listed = stderr.match(/1 left in Helper\d+ {2}\[static-member\]/g)!.length;
    expect(stderr).toContain(`${40 - listed} more lookups, for ${40 - listed} smaller causes: static-member`);
    expect(stderr).toMatch(/^Bootstrap: [^,]+, [^,]+, [^,]+ and 7 more$/m);
    expect(stderr).toContain('warning: and 8 more');
  });

  test('is listed in full by --verbose', () => {
    const { stderr } = dryRun(root, '--verbose');
    expect(stderr.match(/helper\d+\.ts:7 {2}clock in Helper/g)).toHaveLength(40);
    expect(stderr.match(/^warning: src\/broken/gm)).toHaveLength(12);
    expect(stderr).toContain('src/setup8.ts');
  });
});

test('places that each hold back one lookup of a class, for one reason, share an entry', () => {
  const members = ['a', 'b', 'c'].map((name) => `  static ${name}() { return container.resolve(Clock); }`);
  const root = scratchFolder(
    tsyringeApp({
      'src/tools.ts': `@singleton()\nexport class Clock {}\nexport class Tools {\n${members.join('\n')}\n}`,
    }),
  );
  expect(dryRun(root).stderr.match(/.*\[static-member\]/g)).toEqual([
    expect.stringMatching(/src\/tools\.ts:\d+ and 2 more {2}3 left in Tools/),
  ]);
  expect(dryRun(root, '--verbose').stderr.match(/1 left in Tools/g)).toHaveLength(3);
});

describe('advice', () => {
  const root = scratchFolder(NOISY);

  test('puts the biggest cause first, and gives the gain that each flag really has', () => {
    const { stderr } = dryRun(root);
    expect(stderr).toMatch(
      /parameters:\n {2}src\/shop\.ts:4 {2}3 factories in Shop .*\n.*up to 3 .*--trust Mailer helps 3/,
    );
    const offers = [...stderr.matchAll(/^ {2}(--.+?): (\d+) more plain/gm)].map(
      ([, flags, gain]) => [flags, Number(gain)] as const,
    );
    expect(offers.map(([flags]) => flags)).toEqual(['--eager', '--trust Mailer', '--trust Audit']);
    for (const [flags, gain] of offers) expect(jsonOf(root, ...flags.split(' ')).summary.injected).toBe(gain);
  });

  test('names no flag that would do nothing', () => {
    const unfillable = `export class Shop {
  static title(from: DependencyContainer) { return from.createChildContainer().resolve<string>('name'); }
}`;
    const project = scratchFolder(tsyringeApp({ 'src/shop.ts': unfillable }));
    expect(jsonOf(project).lookups[0].reason.flags).toEqual(['--seams']);
    expect(dryRun(project).stderr).not.toContain('--seams');
  });

  test('is in the JSON only with --verbose', () => {
    expect(jsonOf(root)).not.toHaveProperty('advice');
    expect(jsonOf(root, '--verbose').advice[1]).toMatchObject({
      args: ['--trust', 'Mailer'],
      plain: 3,
      helps: [0, 1, 2],
    });
  });
});

test.each([
  [{}, ['--trust', 'IMailer'], /^unlocate: --trust IMailer: no class .*did you mean Mailer, in src\/shop.ts\?\n$/],
  [
    { 'unlocate.config.json': '{ "trust": ["Nope"] }' },
    [],
    /^unlocate: unlocate.config.json: "trust" has Nope: no class/,
  ],
  [{ 'unlocate.config.json': '{ "format": true }' }, [], /unknown key "format"/],
])('%j with %j is refused', (files, args, message) => {
  expect(dryRun(scratchFolder({ ...NOISY, ...files }), ...args)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

test('the counts after a run are those that the next run finds', () => {
  const builds = (path: string): string =>
    `import { Greeter } from '${path}';\nexport const greet = () => new Greeter().greet();\n`;
  const root = scratchFolder({
    ...APP,
    'src/main.ts': `${APP['src/main.ts']}export * from './route';\n`,
    'src/route.ts': builds('./greeter'),
    'src/helper.ts': greeter('Helper', 'static '),
    'src/greeter.test.ts': `import './main';\n${builds('./greeter')}`,
  });
  const { stdout, stderr } = unlocate(root, ['--force', '--json', '--no-verify']);
  const { source, tests } = JSON.parse(stdout).outsideBootstrap;
  expect([source.before, tests.before]).toEqual([
    { lookups: 2, files: 2 },
    { lookups: 0, files: 0 },
  ]);
  expect(stderr).toContain(`Outside the bootstrap: 2 lookups in 2 files before, ${source.after.lookups} in`);
  expect(stderr).toContain('In tests: 0 lookups in 0 files before, 1 in 1 file after.');
  expect(jsonOf(root).outsideBootstrap).toMatchObject({
    source: { before: source.after },
    tests: { before: tests.after },
  });
});
