import { createHash } from 'node:crypto';
import { diffLines } from '../bin/report/diff-lines';
import { renderPage } from '../bin/report/page';
import { change, planOf, shopPlan } from './support/sample-plans';

const assets = { script: '/* script */', styles: '/* styles */' };

describe('the lines of a diff', () => {
  const linesOf = (before, after) =>
    diffLines(change('a.ts', before, after).diff).map(({ kind, oldNumber, newNumber, spans }) =>
      [
        kind,
        oldNumber ?? '-',
        newNumber ?? '-',
        spans.map(({ text, changed }) => (changed ? `«${text}»` : text)).join(''),
      ].join(' '),
    );

  test('are numbered on both sides, with changed words marked', () => {
    expect(linesOf('a\nlet total = old;\nz\n', 'a\nwholly different\nlet total = fresh;\nz\n')).toEqual([
      'hunk - - Line 1',
      'context 1 1 a',
      'removed 2 - let total = «old»;',
      'added - 2 wholly different',
      'added - 3 let total = «fresh»;',
      'context 3 4 z',
    ]);
  });

  test('show neither carriage returns nor the note about a last newline', () => {
    expect(linesOf('a\r\nb', 'a\r\nc').slice(1)).toEqual(['context 1 1 a', 'removed 2 - b', 'added - 2 c']);
  });

  test('keep source that looks like a diff header', () => {
    expect(linesOf('-- a\n', '++ b\n').slice(1)).toEqual(['removed 1 - -- a', 'added - 1 ++ b']);
  });

  test.each(['a b.ts', 'a"\\\n@@ -1 +1 @@\n.ts', 'é\t.ts'])('are read whole from a file named %j', (name) => {
    const text = 'a\rb\fc\u2028d';
    expect(diffLines(change(name, undefined, `${text}\n`).diff).slice(1)).toEqual([
      { kind: 'added', newNumber: 1, spans: [{ text, changed: false }] },
    ]);
  });

  test('keep every line of a block too large to compare by word', () => {
    const block = (word) => Array.from({ length: 300 }, (_, index) => `${word}${index} ${word}\n`).join('');
    const lines = linesOf(block('old'), block('new'));
    expect(lines).toHaveLength(601);
    expect(lines.at(-1)).toBe('added - 300 new299 new');
  });
});

describe('the page', () => {
  test('is the same for the same plan in any folder', () => {
    expect(renderPage({ ...shopPlan(), root: '/one' }, assets)).toBe(
      renderPage({ ...shopPlan(), root: '/two' }, assets),
    );
  });

  test('has a target for each of its links, and refers to nothing outside itself', () => {
    const page = renderPage(shopPlan(), assets);
    const ids = [...page.matchAll(/ id="([^"]+)"/g)].map(([, id]) => `#${id}`);
    const links = [...page.matchAll(/ (?:href|src)="([^"]+)"/g)].map(([, link]) => link);
    expect(links).toContain('#file-2');
    expect(ids).toEqual(expect.arrayContaining(links));
  });

  test('has a security policy that lets its own script run', () => {
    const page = renderPage(shopPlan(), assets);
    const [, script] = /<script>([^]*)<\/script>/.exec(page)!;
    expect(page).toContain(`sha256-${createHash('sha256').update(script).digest('base64')}`);
  });

  test('shows remedies on the rows when those of one reason differ', () => {
    const plan = shopPlan();
    plan.lookups
      .filter(({ outcome }) => outcome === 'factory')
      .forEach((lookup) => (lookup.reason!.remedy = `Share ${lookup.token}.`));
    expect(renderPage(plan, assets)).toMatch(/<td>[^]*Share Basket\.[^]*Share Loyalty\./);
  });

  test('counts seams apart, and only when they were asked for', () => {
    const page = renderPage(planOf([{ name: 'Order', file: 'order.ts', uses: [['Clock', 'seam']] }]), assets);
    expect(page).toContain('0 of 1 lookup lifted');
    expect(page).toMatch(/Seam<\/dt>\s*<dd><strong>1</);
    expect(renderPage(shopPlan(), assets)).not.toContain('Seam');
  });

  test.each([
    [['container'], 'No class uses a locator'],
    [[], 'No locator found'],
  ])('with no lookups and the locators %j says so', (locators, headline) => {
    expect(renderPage({ ...planOf([]), locators }, assets)).toContain(`<h1>${headline}</h1>`);
  });
});

describe('the page, for a cause that explains several lookups', () => {
  const plan = shopPlan();
  const [basket, loyalty] = plan.lookups.filter(({ outcome }) => outcome === 'factory');
  loyalty.reason = basket.reason = { ...basket.reason!, at: 'src/db.ts:4' };
  const helps = [plan.lookups.indexOf(basket)];
  plan.advice = [{ args: ['--trust', '<Db>'], plain: 1, lifted: 0, outside: 0, files: 0, helps, isEstimate: false }];
  const page = renderPage(plan, assets);

  test('shows it first, with its place and its gain', () => {
    const [first] = /<details class="card reason"[^]*?<\/details>/.exec(page)!;
    expect(first).toMatch(/src\/db\.ts:4[^]*up to 2 plain parameters[^]*helps 1[^]*Basket[^]*Loyalty/);
  });

  test('names the flag that helps, as text', () => {
    expect(page).toContain('<code>--trust &#39;&lt;Db&gt;&#39;</code> 1 more plain parameter.');
  });

  test('counts the lookups outside the bootstrap, tests apart', () => {
    const rows = [...page.matchAll(/<dd class="change">(.*?)<\/dd>/g)].map(([, row]) => row.replace(/<.*?>/g, ''));
    expect(rows).toEqual(['6 → 1', '4 → 1', '2 → 3', '1 → 1']);
  });
});
