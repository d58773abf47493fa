import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unlocate } from '../support/run-cli';
import { scratchFolder } from '../support/scratch-folder';
import { treeOf } from '../support/scratch-project';
import { tsyringeApp } from '../support/tsyringe-app';

const APP = tsyringeApp({
  'src/shop.ts': `@injectable()\nexport class Shop {\n  title = container.resolve<string>('name');\n}`,
  'src/sign.ts': `export class Sign {\n  static text() { return container.resolve<string>('name'); }\n}`,
});

function report(root: string, ...args: string[]) {
  const output = join(scratchFolder(), 'new folder/report.html');
  const { status, stdout, stderr } = unlocate(root, ['report', ...args, '--output', output]);
  expect({ status, stdout, stderr }).toEqual({
    status: 0,
    stdout: '',
    stderr: expect.stringContaining(`Wrote ${output}`),
  });
  return readFileSync(output, 'utf8');
}

test('writes the plan as a page, the same from any folder, and changes no source', () => {
  const root = scratchFolder(APP);
  const before = treeOf(root);
  const page = report(root);
  const parts = [
    '<title>shop · unlocate report',
    '1 of 2 lookups lifted',
    '<h3>src/shop.ts</h3>',
    '<h3>static-member</h3>',
  ];
  expect(parts.filter((part) => !page.includes(part))).toEqual([]);
  expect(report(scratchFolder(APP)) === page).toBe(true);
  expect(treeOf(root)).toEqual(before);
});

test('paths choose the classes', () => {
  expect(/<h1>(.*)<\/h1>/.exec(report(scratchFolder(APP), 'src/sign.ts'))?.[1]).toBe(
    '0 of 1 lookup lifted into constructors',
  );
});

test.each([
  [[], 'output'],
  [['--output', 'src'], 'cannot write src'],
])('report %j is exit 2 with one line', (args, cause) => {
  const { status, stderr } = unlocate(scratchFolder(APP), ['report', ...args]);
  expect([status, stderr.split('\n')]).toEqual([2, [expect.stringContaining(cause), '']]);
});
