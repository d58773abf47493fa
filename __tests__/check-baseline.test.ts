import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readBaseline, readBaselineToUpdate } from '../bin/check/baseline-file';
import { finding, present } from './support/sample-findings';
import { scratchFolder } from './support/scratch-folder';

let root: string;
let file: string;

beforeEach(() => {
  root = scratchFolder({ 'src/a/a.ts': '', 'src/ab/b.ts': '' });
  file = join(root, 'baseline.json');
});

const update = (findings, paths?) =>
  present({ root, findings }, { paths, baseline: { file, ...readBaselineToUpdate(file), update: true } });
const check = (findings, paths?) =>
  present({ root, findings }, { paths, baseline: { file, ...readBaseline(file), update: false } });

test('updating passes, and writes sorted, counted entries with no positions', () => {
  const findings = [
    finding({ file: 'src/b.ts' }),
    finding({ file: 'src/Z.ts', subject: '"\n' }),
    finding({ file: 'src/b.ts', line: 9 }),
  ];
  const expected = `{
  "version": 1,
  "edition": 2,
  "accepted": [
    {"file":"src/Z.ts","rule":"lookup-in-class","subject":"\\"\\n","count":1},
    {"file":"src/b.ts","rule":"lookup-in-class","subject":"Checkout.buy:Basket","count":2}
  ]
}
`;
  for (const order of [findings, findings.toReversed()]) {
    expect(update(order)).toMatchObject({
      status: 0,
      stdout: '',
      stderr: expect.stringContaining('Recorded 3 findings'),
    });
    expect(readFileSync(file, 'utf8')).toBe(expected);
  }
  expect(readdirSync(root)).toEqual(['baseline.json', 'src']);
});

test('a finding that moved or was reworded is not new', () => {
  update([finding()]);
  expect(check([finding({ line: 70, column: 9, message: 'Other words.' })])).toEqual({
    status: 0,
    stdout: '',
    stderr: 'No new findings; the baseline covers 1 more.\n',
  });
});

test.each([{}, { subject: 'Checkout.buy:Mailer' }, { file: 'src/other.ts' }, { rule: 'container-passed' as const }])(
  'one more finding with %j is new',
  (difference) => {
    update([finding()]);
    const { status, stdout } = check([finding(), finding({ ...difference, line: 20 })]);
    expect(status).toBe(1);
    expect(stdout.match(/:\d+:5/g)).toEqual([':20:5']);
  },
);

test('new advice is shown and does not fail', () => {
  update([]);
  expect(check([finding({ severity: 'advice' })])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('advice'),
  });
});

test('a fixed finding passes, with a hint to tighten the baseline', () => {
  update([finding(), finding()]);
  expect(check([finding()])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('1 finding in the baseline is gone'),
  });
});

test('a run on some paths leaves the entries of other files alone', () => {
  update([finding({ file: 'src/a/a.ts' }), finding({ file: 'src/ab/b.ts' })]);
  const paths = [join(root, 'src/a')];
  expect(check([finding({ file: 'src/a/a.ts' })], paths).stderr).not.toContain('gone');
  update([], paths);
  expect(readBaseline(file).entries.map((entry) => entry.file)).toEqual(['src/ab/b.ts']);
});

test.each([
  ['a BOM', (text) => `\ufeff${text}`],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['UTF-16 LE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16 BE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ['a comment', (text) => `// Agreed with the team.\n${text}`],
])('opens a baseline saved with %s', (_, save) => {
  const findings = [finding({ subject: 'Café:größe' })];
  update(findings);
  writeFileSync(file, save(readFileSync(file, 'utf8')));
  expect(check(findings).status).toBe(0);
});

test('a missing baseline says how to make one', () => {
  expect(() => check([])).toThrow(`${file}: no such baseline; create it with --update-baseline`);
});

test('an empty file can be updated but not checked against', () => {
  writeFileSync(file, '');
  expect(() => check([])).toThrow('not a baseline');
  update([]);
  expect(readBaseline(file).entries).toEqual([]);
});

test.each([
  ['{\n<<<<<<< HEAD\n}', 'baseline.json:2:1: not valid JSON'],
  ['{"name":"shop","version":"1.0.0"}', 'not a baseline'],
  ['null', 'not a baseline'],
  ['{"version":1,"edition":"2","accepted":[]}', '"edition" must be a whole number'],
  ['{"version":2}', 'version 2 is newer'],
  ['{"version":1,"accepted":[null]}', 'entry 1 of the baseline'],
  ['{"version":1,"accepted":[{"file":"a","rule":"b","subject":"c","count":0}]}', 'entry 1 of the baseline'],
])('%j is refused, and is not overwritten', (content, message) => {
  writeFileSync(file, content);
  expect(() => check([])).toThrow(message);
  expect(() => update([])).toThrow(message);
  expect(readFileSync(file, 'utf8')).toBe(content);
});
