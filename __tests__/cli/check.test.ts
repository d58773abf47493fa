import { unlocate } from '../support/run-cli';
import { sarifErrors } from '../support/sarif-schema';
import { scratchFolder } from '../support/scratch-folder';
import { treeOf, writeFiles } from '../support/scratch-project';
import { tsyringeApp } from '../support/tsyringe-app';

const LOOKUP = `container.resolve<string>('name');`;
const app = (body: string, others = {}) =>
  tsyringeApp({ 'src/shop.ts': `export class Shop {\n  open() {\n    ${body}\n  }\n}`, ...others });
const ONLY_ADVICE = app('', { 'src/title.ts': `export function title() { return ${LOOKUP} }` });

test('an error is exit 1 with its place, and nothing is written', () => {
  const root = scratchFolder(app(LOOKUP));
  const before = treeOf(root);
  expect(unlocate(root, ['check'])).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^src\/shop\.ts:4:5: error: .*name.* \[lookup-in-class\]\n {2}Fix: .+\n$/),
    stderr: '1 error.\n',
  });
  expect(treeOf(root)).toEqual(before);
});

test('json, sarif and github give the same finding', () => {
  const root = scratchFolder(app(LOOKUP));
  const [json, sarif, github] = ['json', 'sarif', 'github'].map((format) =>
    unlocate(root, ['check', '--format', format]),
  );
  expect([json.status, sarif.status, github.status]).toEqual([1, 1, 1]);
  expect(JSON.parse(json.stdout).findings).toMatchObject([
    { rule: 'lookup-in-class', file: 'src/shop.ts', line: 4, column: 5 },
  ]);
  expect(sarifErrors(JSON.parse(sarif.stdout))).toEqual([]);
  expect(JSON.parse(sarif.stdout).runs[0].results).toMatchObject([{ ruleId: 'lookup-in-class', level: 'error' }]);
  expect(github.stdout).toMatch(/^::error file=src\/shop\.ts,line=4,col=5,title=unlocate lookup-in-class::.+\n$/);
});

test('advice passes until the config raises it', () => {
  const root = scratchFolder(ONLY_ADVICE);
  expect(unlocate(root, ['check'])).toMatchObject({ status: 0, stdout: expect.stringContaining(': advice: ') });
  writeFiles(root, { 'unlocate.config.json': '{ "check": { "rules": { "lookup-in-function": "error" } } }' });
  expect(unlocate(root, ['check'])).toMatchObject({ status: 1, stdout: expect.stringContaining(': error: ') });
});

test.each([[['src/title.ts']], [['--ignore-pattern', 'shop.ts']]])(
  '%j leaves out the findings of other files',
  (args) => {
    const root = scratchFolder({ ...ONLY_ADVICE, 'src/shop.ts': app(LOOKUP)['src/shop.ts'] });
    expect(unlocate(root, ['check', ...args])).toMatchObject({ status: 0, stderr: '1 piece of advice.\n' });
  },
);

test('a baseline lets lines move, and catches one more of the same lookup', () => {
  const root = scratchFolder(app(LOOKUP));
  const check = (...args: string[]) => unlocate(root, ['check', '--baseline', 'ci/baseline.json', ...args]);
  expect(check('--update-baseline').status).toBe(0);
  writeFiles(root, app(`\n\n${LOOKUP}`));
  expect(check()).toMatchObject({ status: 0, stdout: '' });
  writeFiles(root, app(`${LOOKUP}\n${LOOKUP}`));
  expect(check()).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^src\/shop\.ts:5:1/),
    stderr: '1 error; the baseline covers 1 more.\n',
  });
});

test('says when it found no locator, or could not read a file', () => {
  const root = scratchFolder({
    'package.json': '{}',
    'src/a.ts': 'export class A {}\n',
    'src/broken.ts': 'class {{{ (',
  });
  expect(unlocate(root, ['check'])).toMatchObject({
    status: 0,
    stdout: '',
    stderr: expect.stringMatching(/src\/broken\.ts[^]*--locator/),
  });
});

test.each([
  ['--format xml', 'xml'],
  ['--format json --format sarif', 'only once'],
  ['--update-baseline', 'needs --baseline'],
  ['--baseline missing.json', 'no such baseline'],
  ['--baseline package.json --update-baseline', 'not a baseline'],
  ['no/such/path', 'no/such/path'],
])('check %s is exit 2 with one line', (args, cause) => {
  const { status, stdout, stderr } = unlocate(scratchFolder(app(LOOKUP)), ['check', ...args.split(' ')]);
  expect([status, stdout, stderr.split('\n')]).toEqual([2, '', [expect.stringContaining(cause), '']]);
});
