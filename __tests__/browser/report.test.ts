import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { renderPage } from '../../bin/report/page';
import { openFile } from '../support/chromium';
import { change, largePlan, planOf, shopPlan } from '../support/sample-plans';
import { scratchFolder } from '../support/scratch-folder';

const { readAssets } = require('../../dist/bin/report/assets');

function open(plan, options?) {
  return openFile(
    join(scratchFolder({ 'report.html': renderPage(plan, readAssets(), plan.locators[0]) }), 'report.html'),
    options,
  );
}

const node = (page: Page, name: string) => page.locator('#scene').getByLabel(name, { exact: true });
const nodeNames = async (page: Page) =>
  (await page.locator('.node').evaluateAll((all) => all.map((one) => one.getAttribute('aria-label')))).sort();
const shownFiles = (page: Page) => page.locator('.file:not([hidden]) h3').allTextContents();
const shownTokens = (page: Page) => page.locator('tbody tr:not([hidden]) td:nth-child(2)').allTextContents();
const graphShows = (page: Page, count: string) =>
  page.locator('#graph-count').getByText(count, { exact: true }).waitFor();

/** The text of what the last link led to, once it is in view below the toolbar. */
async function landing(page: Page) {
  const target = page.locator(':target');
  const [box, toolbar] = [await target.boundingBox(), await page.locator('.toolbar').boundingBox()];
  expect(box!.y).toBeGreaterThanOrEqual(toolbar!.y + toolbar!.height);
  expect(box!.y).toBeLessThan(page.viewportSize()!.height - 40);
  return target.textContent();
}

describe('a small project', () => {
  let page: Page;
  beforeEach(async () => {
    page = await open(shopPlan());
  });

  test('shows the totals, the reasons and the diffs', async () => {
    expect(await page.locator('.tiles strong').allTextContents()).toEqual(['3', '2', '1', '0', '2', '3']);
    expect(await shownTokens(page)).toEqual(['Basket', 'Loyalty', 'currency']);
    expect(await page.locator('.reason').last().innerText()).toMatch(
      /static-member[^]*Make it an instance method[^]*money\.ts:5/,
    );
    expect(await page.locator('.file').first().locator('.removed').allTextContents()).toEqual([
      '    container.resolve(Checkout).start();',
    ]);
  });

  test('marks once-hidden edges and cycles', async () => {
    const counts = ['injected', 'factory', 'left', 'declared', 'halo'].map((kind) =>
      page.locator(`.edges .${kind}`).count(),
    );
    expect(await Promise.all(counts)).toEqual([3, 2, 1, 2, 2]);
    expect(await page.locator('.node.cycle').allTextContents()).toEqual(['Checkout', 'Loyalty']);
  });

  test('a class leads to its diff, even a folded one', async () => {
    await page.getByRole('heading', { name: 'src/orders/checkout.ts' }).click();
    await node(page, 'Checkout').click();
    expect(await landing(page)).toContain('src/orders/checkout.ts');
    expect(await page.locator(':target .diff').isVisible()).toBe(true);
  });

  test('a class that was left leads to its reason', async () => {
    await node(page, 'Money').click();
    expect(await landing(page)).toContain('The lookup is in a static method.');
  });

  test('an unchanged class narrows the graph to its neighbours', async () => {
    await node(page, 'Loyalty').click();
    expect(await page.getByRole('searchbox').inputValue()).toBe('Loyalty');
    expect(await nodeNames(page)).not.toContain('Money');
  });

  test('a diff leads back to the graph', async () => {
    await page.locator('.file', { hasText: 'src/orders/basket.ts' }).getByText('Show in graph').click();
    expect(await nodeNames(page)).toEqual(['Basket', 'Catalog', 'Checkout']);
    expect(await landing(page)).toContain('Dependencies');
  });

  test('search narrows every section, and a link still reaches a diff that it hid', async () => {
    await page.getByRole('searchbox').fill('CONTROLLER.ts http');
    await graphShows(page, '3 of 8');
    expect([await shownFiles(page), await shownTokens(page)]).toEqual([['src/http/controller.ts'], []]);
    await node(page, 'Checkout').click();
    expect(await landing(page)).toContain('src/orders/checkout.ts');
  });

  test('search finds code, and says when a section has no match', async () => {
    await page.getByRole('searchbox').fill('this.myShopName');
    await page.getByText('No class to show.').waitFor();
    expect(await shownFiles(page)).toEqual(['src/orders/checkout.ts']);
  });

  test.each([
    ['outcome', () => page.getByRole('radio', { name: 'Left' }).check(), ['Money', 'currency'], ['currency'], []],
    ['reason', () => page.getByRole('combobox').selectOption('static-member'), ['Money', 'currency'], ['currency'], []],
    [
      'cycle',
      () => page.getByRole('checkbox').check(),
      ['Checkout', 'Loyalty'],
      ['Basket', 'Loyalty'],
      ['src/orders/checkout.ts'],
    ],
  ])('filters by %s, and clears', async (_, choose, nodes, tokens, files) => {
    await choose();
    await graphShows(page, '2 of 8');
    expect([await nodeNames(page), await shownTokens(page), await shownFiles(page)]).toEqual([nodes, tokens, files]);
    await page.getByRole('button', { name: 'Clear' }).click();
    await graphShows(page, '8');
    expect(await shownFiles(page)).toHaveLength(3);
  });

  test('works from the keyboard alone', async () => {
    await page.keyboard.press('/');
    await page.keyboard.type('orders/basket');
    await graphShows(page, '3 of 8');
    while ((await page.locator('.node:focus').count()) === 0) await page.keyboard.press('Tab');
    await page.keyboard.press('ArrowRight');
    expect(await page.locator('#inspector').innerText()).toMatch(/^Basket[^]*Uses\s+Catalog[^]*Used by\s+Checkout/);
    await page.keyboard.press('Enter');
    await page.waitForURL(/#file/);
    expect(await landing(page)).toContain('src/orders/basket.ts');
    await page.keyboard.press('Escape');
    await graphShows(page, '8');
  });
});

test.each(['light', 'dark'])("follows the system's %s theme until the button changes it", async (colorScheme) => {
  const page = await open(shopPlan(), { colorScheme });
  const theme = async () =>
    Number((await page.evaluate<string>('getComputedStyle(document.body).backgroundColor')).match(/\d+/)) < 128
      ? 'dark'
      : 'light';
  expect(await theme()).toBe(colorScheme);
  await page.getByRole('button', { name: /theme/ }).click();
  expect(await theme()).not.toBe(colorScheme);
});

test('names and source stay text', async () => {
  const text = `</script><b id="leak">"'&amp;<!--\${x}$&`;
  const plan = planOf([
    {
      name: text,
      file: `src/${text}.ts`,
      uses: [
        ['__proto__', 'factory'],
        [text, 'left', true],
      ],
    },
  ]);
  Object.assign(plan, {
    locators: [text],
    bootstrap: [text],
    warnings: [text],
    files: [change(`src/${text}.ts`, undefined, `${text}\n`)],
  });
  plan.lookups[0].reason = { code: text, message: `\`${text}\``, remedy: text, at: text };
  const page = await open(plan);
  await node(page, text).hover();
  for (const place of ['.project', '.warnings li', '.added', '#inspector .name', 'tbody .name']) {
    expect(await page.locator(place).first().textContent()).toBe(text);
  }
  expect(await page.locator('#leak').count()).toBe(0);
});

test('an empty plan, a phone and a browser without scripts each get a whole page', async () => {
  expect(await (await open(planOf([]))).getByText('No file would change.').isVisible()).toBe(true);
  const phone = await open(shopPlan(), { viewport: { width: 375, height: 700 } });
  expect(await phone.evaluate('document.documentElement.scrollWidth')).toBe(375);
  const plain = await open(shopPlan(), { javaScriptEnabled: false });
  expect([await plain.locator('.diff').first().isVisible(), await plain.locator('#graph').isVisible()]).toEqual([
    true,
    false,
  ]);
});

describe('500 classes', () => {
  const NAMES_IN_VIEW = `[...document.querySelectorAll('.node text')].filter((text) => {
    const { x, y, width, height } = text.getBoundingClientRect();
    return document.elementFromPoint(x + width / 2, y + height / 2)?.closest('.node');
  }).length`;
  let page: Page;
  beforeEach(async () => {
    page = await open(largePlan(500));
  });

  test('all fit in a ring, by folder, and each leads to its diff', async () => {
    expect([await page.locator('.node').count(), await page.locator('.folder:visible').count()]).toEqual([500, 20]);
    await node(page, 'Service437').locator('.reach').click();
    expect(await landing(page)).toContain('service-437.ts');
  });

  test('zooming in shows the names, and Fit goes back', async () => {
    const label = node(page, 'Service437').locator('text');
    expect(await label.isVisible()).toBe(false);
    await page.getByLabel('Zoom in').click({ clickCount: 3 });
    expect(await label.isVisible()).toBe(true);
    expect(await page.evaluate(NAMES_IN_VIEW)).toBeGreaterThan(10);
    await page.getByRole('button', { name: 'Fit' }).click();
    expect(await label.isVisible()).toBe(false);
  });

  test('a search draws the matching part in layers, and keeps the reader in their section', async () => {
    await page.getByRole('link', { name: 'Changes' }).click();
    await page.keyboard.press('/');
    await page.keyboard.type('service-437');
    await page.locator('[data-layout=layers]').waitFor();
    expect(await nodeNames(page)).toContain('Service437');
    expect(await landing(page)).toContain('1 of 490');
  });
});
