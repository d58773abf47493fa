// node __tests__/property/run-seeds.mjs FIRST [LAST] [--keep] [--show] [--print] [--before-only]
// --print writes the program as a case, ready to become a fixture.
import { parseArgs } from 'node:util';
import { judge } from '../support/cases/judge.mjs';
import { printVerdict } from '../support/cases/print-verdict.mjs';
import { renderProgram } from './render-program.mjs';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: Object.fromEntries(['keep', 'show', 'print', 'before-only'].map((name) => [name, { type: 'boolean' }])),
});
const [first = 1, last = first] = positionals.map(Number);
const seeds = Array.from({ length: last - first + 1 }, (_, i) => first + i);

if (flags.print) {
  process.stdout.write(seeds.map(renderProgram).join(''));
} else {
  const failing = [];
  const outcomes = {};
  for (const seed of seeds) {
    const verdict = await judge(renderProgram(seed), { keep: flags.keep, beforeOnly: flags['before-only'] });
    printVerdict(`seed ${seed}`, verdict, { show: flags.show, quiet: !flags.show && !flags.keep });
    if (verdict.problems.length > 0) failing.push(seed);
    for (const outcome of verdict.outcomes) outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
  }
  console.log(`${seeds.length - failing.length} of ${seeds.length} programs hold; outcomes:`, outcomes);
  if (failing.length > 0) console.log(`failing seeds: ${failing.join(' ')}`);
  process.exitCode = failing.length > 0 || seeds.length === 0 ? 1 : 0;
}
