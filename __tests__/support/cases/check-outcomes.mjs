// Compares a plan's lookups with a case's `expect` line.
const ALIASES = { lifted: ['injected', 'factory'] };

function describeLookup({ outcome, reason }) {
  return reason ? `${outcome}:${reason.code}` : outcome;
}

function matches(expected, lookup) {
  return expected.split('|').some((choice) => {
    const [outcome, code] = choice.split(':');
    return (ALIASES[outcome] ?? [outcome]).includes(lookup.outcome) && (!code || code === lookup.reason?.code);
  });
}

/** Returns what is wrong, one line each. `files` gives the order of the case's files. */
export function checkOutcomes(plan, outcomes, files) {
  const lookups = plan.lookups.toSorted(
    (a, b) => files.indexOf(a.file) - files.indexOf(b.file) || a.line - b.line || a.column - b.column,
  );
  const problems = lookups
    .filter(
      ({ outcome, reason }) =>
        ['factory', 'left'].includes(outcome) && !(reason?.message && reason.remedy && reason.at),
    )
    .map(({ file, line }) => `${file}:${line} has no complete reason`);

  const asExpected = (expected, i) => matches(expected, lookups[i]);
  if (outcomes && !(outcomes.length === lookups.length && outcomes.every(asExpected))) {
    const found = lookups.map((lookup) => `${describeLookup(lookup)} (${lookup.class}, ${lookup.token})`);
    problems.push(`expected ${outcomes.join(' ') || 'none'}\nbut got  ${found.join(' ') || 'none'}`);
  }
  return problems;
}
