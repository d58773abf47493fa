import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { apply, check, plan, type Progress, UsageError } from '../dist/transforms';
import { scratchFolder } from './support/scratch-folder';
import { committedProject, type Files, treeOf, writeFiles } from './support/scratch-project';
import { tsyringeApp } from './support/tsyringe-app';

const REPOSITORY = path.join(__dirname, '..');

const SHOP = `@singleton()
export class Shop {
  greet() { return container.resolve<string>('name'); }
  static sign() { return container.resolve<string>('name'); }
}`;

const shop = (files: Files = {}): string => committedProject({ ...tsyringeApp({ 'src/shop.ts': SHOP }), ...files });
const planOf = (project: string) => plan({ project, verify: false });

describe('plan', () => {
  it('describes each lookup and each change, and writes nothing', async () => {
    const root = shop();
    const before = treeOf(root);
    const { summary, lookups, files } = await planOf(root);

    expect(summary).toMatchObject({ lookups: 2, injected: 1, left: 1, files: 1 });
    expect(lookups.map(({ outcome, reason }) => [outcome, reason?.code])).toEqual([
      ['injected', undefined],
      ['left', 'static-member'],
    ]);
    expect(String(files[0].before)).toBe(before['src/shop.ts']);
    expect(String(files[0].after)).toContain("@inject('name') private readonly name: string");
    expect(treeOf(root)).toEqual(before);
  });

  it('reads paths from cwd, and lifts only the classes in them', async () => {
    const cwd = shop();
    expect((await plan({ cwd, paths: ['src/shop.ts'], verify: false })).summary.injected).toBe(1);
    expect((await plan({ cwd, paths: ['src/main.ts'], verify: false })).files).toEqual([]);
  });

  it('takes settings from the config, unless an option overrides them', async () => {
    const project = shop({ 'unlocate.config.json': '{ "seams": true, "verify": false }' });
    expect((await plan({ project })).summary).toMatchObject({ seams: 1, left: 0 });
    expect((await plan({ project, seams: false })).summary.left).toBe(1);
  });

  it("imports into one more file a name that a package's partial types lack", async () => {
    const project = shop({
      'src/host.d.ts': "declare module 'host' {}\n",
      'src/desk.ts': `import type { Lamp } from 'host';
import { container } from 'tsyringe';

export class Desk {
  lamp() { return container.resolve<Lamp>('lamp'); }
}
`,
      'src/office.ts': "import { Desk } from './desk';\n\nconsole.log(new Desk());\n",
    });
    const { lookups, files } = await plan({ project });
    expect(lookups.find((it) => it.class === 'Desk')?.outcome).not.toBe('left');
    expect(String(files.find((it) => it.path === 'src/office.ts')?.after)).toContain("from 'host'");
  });

  it('reports its stages in order', async () => {
    const stages = new Set<Progress['stage']>();
    await plan({ project: shop(), onProgress: ({ stage }) => stages.add(stage) });
    expect([...stages]).toEqual(['load', 'survey', 'decide', 'rewrite', 'verify']);
  });
});

it.each([plan, check])('%p rejects a missing path with a UsageError', async (run) => {
  await expect(run({ cwd: shop(), paths: ['nowhere'] })).rejects.toThrow(UsageError);
});

describe('apply', () => {
  it('writes the plan, after which check finds only what was left', async () => {
    const project = shop();
    const errorsIn = async () =>
      (await check({ project })).findings.filter(({ severity }) => severity === 'error').map(({ subject }) => subject);
    expect(await errorsIn()).toEqual(['Shop.greet:name', 'Shop.sign:name']);
    expect(await apply(await planOf(project))).toEqual({ written: ['src/shop.ts'] });
    expect(await errorsIn()).toEqual(['Shop.sign:name']);
  });

  it('refuses a plan whose file has changed since, even with force', async () => {
    const root = shop();
    const migration = await planOf(root);
    writeFiles(root, { 'src/shop.ts': '// rewritten\n' });
    await expect(apply(migration, { force: true })).rejects.toThrow(UsageError);
    expect(treeOf(root)['src/shop.ts']).toBe('// rewritten\n');
  });

  it('restores the files when the test command fails', async () => {
    const root = shop();
    const before = treeOf(root);
    await expect(apply(await planOf(root), { test: 'exit 1' })).rejects.toThrow(UsageError);
    expect(treeOf(root)).toEqual(before);
  });
});

it('runs the script in docs/scripting.md', () => {
  const [, script] = /^```js\n(.*?)^```$/ms.exec(readFileSync(path.join(REPOSITORY, 'docs/scripting.md'), 'utf8'))!;
  const cwd = scratchFolder({ 'migrate.mjs': script });
  mkdirSync(path.join(cwd, 'node_modules'));
  symlinkSync(REPOSITORY, path.join(cwd, 'node_modules/unlocate'), 'junction');
  const project = shop({ 'package.json': JSON.stringify({ private: true, scripts: { test: 'exit 0' } }) });

  const { status, stdout } = spawnSync(process.execPath, ['migrate.mjs', project], { cwd, encoding: 'utf8' });
  expect({ status, stdout }).toEqual({
    status: 0,
    stdout: 'src/shop.ts:5 static-member\nfiles changed: 1, errors left: 1\n',
  });
});
