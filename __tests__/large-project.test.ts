import { planMigration } from '../dist/transforms/plan';
import { scratchFolder } from './support/scratch-folder';
import { tsyringeApp } from './support/tsyringe-app';

const SHOP = `export class Shop {
  title() { return container.resolve<string>('name'); }
}`;

/** The new private member stops `Draft` from standing in for `Sign`. */
const SIGN = `export class Sign {
  text() { return container.resolve<string>('name'); }
}
export class Draft implements Sign {
  text() { return ''; }
}`;

/** Plans the project as a small one and as a large one, and counts how often the large one is loaded. */
async function bothWays(sources: Record<string, string>) {
  const cwd = scratchFolder(tsyringeApp(sources));
  const stages: string[] = [];
  const large = await planMigration({ cwd, onProgress: ({ stage }) => stages.push(stage) }, 0);
  return { small: await planMigration({ cwd }), large, loads: stages.filter((stage) => stage === 'survey').length };
}

test('a large project that compiles is loaded once, and gets the usual plan', async () => {
  const { small, large, loads } = await bothWays({ 'src/shop.ts': SHOP });
  expect(large.summary.left).toBe(0);
  expect(large.warnings).toEqual([expect.stringContaining('not installed')]);
  expect(large).toEqual(small);
  expect(loads).toBe(1);
});

test('a new error in a large project withdraws only the class that caused it', async () => {
  const { small, large, loads } = await bothWays({ 'src/shop.ts': SHOP, 'src/sign.ts': SIGN });
  expect(large.lookups.map(({ file, outcome, reason }) => [file, outcome === 'left' && reason?.code])).toEqual([
    ['src/shop.ts', false],
    ['src/sign.ts', 'would-not-compile'],
  ]);
  expect(large).toEqual(small);
  expect(loads).toBe(2);
});
