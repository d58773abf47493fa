// What a run says when it finds no locator, or when --locator names something that is none.
import { unlocate } from './support/run-cli';
import { scratchFolder } from './support/scratch-folder';

const APP = {
  'package.json': '{ "private": true }',
  'src/clock.js': `exports.Clock = class Clock {
  static instance = new Clock();
  now() { return 1; }
};`,
  'src/format.js': 'exports.format = (time) => `${time}`;\nexports.units = { time: "s" };',
  'src/alarm.js': `const { Clock } = require('./clock');
const { format, units } = require('./format');
exports.Alarm = class Alarm {
  show() { return format(Clock.instance.now()) + units.time; }
};`,
};

const run = (...args: string[]) => unlocate(scratchFolder(APP), args);

test.each([[['check']], [['migrate', '--dry-run', '--no-verify']]])('%j names the flag for singletons', (args) => {
  const { status, stderr } = run(...args);
  expect(stderr).toMatch(/No locator found.*\n.*1 hand-written singleton \(Clock\)\. Pass --singletons/);
  expect(status).toBe(0);
});

test.each(['--singletons', '--locator=Clock', '--locator=Clock.instance', '--locator=src/clock.js#Clock'])(
  '%s makes the use of a singleton a lookup',
  (flag) => {
    expect(run('check', flag)).toMatchObject({ status: 1, stdout: expect.stringContaining('Alarm looks up Clock') });
  },
);

test('a name that nothing is looked up through gets a warning with what there is', () => {
  const { status, stderr } = run('check', '--locator', 'units');
  expect(stderr).toMatch(/--locator units: units is .* at src\/format.js:2, and no service is looked up through it/);
  expect(stderr).toContain('Singletons that --locator or --singletons would take: Clock');
  expect(status).toBe(0);
});

test('a name that the project lacks is an error that says the same', () => {
  const { status, stderr } = run('check', '--locator', 'Clocks');
  expect(stderr).toMatch(/uses nothing called Clocks\. Singletons .*: Clock/);
  expect(status).toBe(2);
});
