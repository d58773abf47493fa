const indent = (text) => text.trimEnd().replace(/^/gm, '      ');

/** One line for a case, with its problems under it. `show` adds the diff, or the output when there is none. */
export function printVerdict(name, verdict, { show, quiet }) {
  const holds = verdict.problems.length === 0;
  if (holds && quiet) return;
  console.log(`${holds ? 'ok  ' : 'FAIL'}  ${name}  ${verdict.outcomes.join(' ')}`.trimEnd());
  for (const problem of verdict.problems) console.log(indent(problem));
  if (show) console.log(indent(verdict.diff || verdict.printed));
  if (verdict.keptIn) console.log(indent(`kept in ${verdict.keptIn}`));
}
