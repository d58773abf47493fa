// The fixture's baseline.json was written by the first release, which saw one of the project's five lookups.
import { appendFileSync, cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unlocate } from './support/run-cli';
import { scratchFolder } from './support/scratch-folder';

let root: string;

beforeEach(() => {
  root = scratchFolder();
  cpSync(join(__dirname, '../__testfixtures__/older-baseline'), root, { recursive: true });
});

const check = (...args: string[]) => unlocate(root, ['check', '--baseline', 'baseline.json', ...args]);
const addLookup = (lookup: string) =>
  appendFileSync(join(root, 'src/menu.js'), `class Credits { roll() { ${lookup}.play(); } }\n`);
const edition = () => JSON.parse(readFileSync(join(root, 'baseline.json'), 'utf8')).edition;

test('the same code passes, with what is newly seen as advice', () => {
  const { status, stdout, stderr } = check('--format', 'json');
  const lookups = JSON.parse(stdout).findings.filter(({ rule }) => rule === 'lookup-in-class');
  expect(lookups.map(({ subject, severity }) => `${severity} ${subject}`)).toEqual([
    'advice Game.frame:map',
    'advice Menu.open:speaker',
    'advice Menu.open:screen',
    'advice Menu.open:Screen',
  ]);
  expect(stderr).toContain('could not see 4 errors');
  expect(status).toBe(0);
});

test('a new lookup that the older release would have seen still fails', () => {
  addLookup("services.get('music')");
  expect(check().status).toBe(1);
});

test('once it is updated, a new lookup in a holder fails too', () => {
  expect(check('--update-baseline').status).toBe(0);
  addLookup('Devices.speaker');
  expect(check()).toMatchObject({ status: 1, stdout: expect.stringContaining('error: Credits looks up speaker') });
});

test('an update of some paths leaves the rest as advice', () => {
  check('src/game.js', '--update-baseline');
  expect(edition()).toBe(1);
  expect(check().status).toBe(0);
});
