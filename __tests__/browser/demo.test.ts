import { join } from 'node:path';
import { openFile } from '../support/chromium';
import { unlocate } from '../support/run-cli';
import { scratchFolder } from '../support/scratch-folder';

const DEMO = join(__dirname, '../../__testfixtures__/demo');

test("the demo app's page shows what migrate would do", async () => {
  const output = join(scratchFolder(), 'report.html');
  expect(unlocate(DEMO, ['report', '--output', output]).status).toBe(0);
  const { lookups, files } = JSON.parse(unlocate(DEMO, ['migrate', '--dry-run', '--json']).stdout);
  const page = await openFile(output);

  expect(await page.locator('.file h3').allTextContents()).toEqual(files.map((file) => file.path));
  expect(await page.locator('tbody tr').count()).toBe(lookups.filter((lookup) => lookup.outcome !== 'injected').length);
  expect((await page.locator('.node.cycle').allTextContents()).sort()).toEqual(['Checkout', 'Loyalty']);

  await page.locator('.node', { hasText: /^Checkout$/ }).click();
  expect(await page.locator(':target h3').textContent()).toBe('src/orders/checkout.ts');
  expect((await page.locator(':target .removed').allTextContents()).join()).toContain('container.resolve(Basket)');
});
