// node __tests__/support/run-cases.mjs [filters...] [--keep] [--update] [--show] [--quiet] [--ignore-diff] [--before-only] [--changed]
import { parseArgs } from 'node:util';
import { listCases } from './cases/case-file.mjs';
import { judgeFixture, plansAsRecorded } from './cases/judge.mjs';
import { printVerdict } from './cases/print-verdict.mjs';

const switches = ['keep', 'update', 'show', 'quiet', 'ignore-diff', 'before-only', 'changed'];
const { values: flags, positionals: filters } = parseArgs({
  allowPositionals: true,
  options: Object.fromEntries(switches.map((name) => [name, { type: 'boolean' }])),
});
const options = {
  keep: flags.keep,
  update: flags.update,
  ignoreDiff: flags['ignore-diff'],
  beforeOnly: flags['before-only'],
};
const names = listCases().filter((name) => filters.length === 0 || filters.some((filter) => name.includes(filter)));

let held = 0;
for (const name of names) {
  if (flags.changed && (await plansAsRecorded(name))) {
    held += 1;
    continue;
  }
  const verdict = await judgeFixture(name, options);
  printVerdict(name, verdict, flags);
  if (verdict.problems.length === 0) held += 1;
}
console.log(`${held} of ${names.length} cases hold`);
process.exitCode = held > 0 && held === names.length ? 0 : 1;
