import type { LookupReport, Plan, ReasonReport, Summary } from '../../transforms/types';
import { type Colours, counted, printable } from '../terminal';

const EXAMPLES_PER_REASON = 3;

type ExplainedLookup = LookupReport & { reason: ReasonReport };

/** The account of a run, for people. The totals come last, where they stay on the screen. */
export function describePlan(plan: Plan, dryRun: boolean, colours: Colours): string {
  const explained = plan.lookups.filter((lookup): lookup is ExplainedLookup => lookup.reason !== undefined);
  const sections = [
    section('Factories, and why they are not plain parameters', factoryLines(explained), colours.bold),
    section(
      'Left as they are',
      explained.filter(({ outcome }) => outcome === 'left').flatMap(leftLines),
      colours.yellow,
    ),
    [...findingLines(plan).map(printable), colours.bold(closingLine(plan.summary, dryRun))],
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

function section(title: string, lines: string[], paint: (title: string) => string): string[] {
  return lines.length === 0 ? [] : [paint(`${title}:`), ...lines.map((line) => `  ${printable(line)}`)];
}

function factoryLines(lookups: ExplainedLookup[]): string[] {
  const factories = lookups.filter(({ outcome }) => outcome === 'factory');
  return [...new Set(factories.map(({ reason }) => reason.code))].flatMap((code) => {
    const group = factories.filter(({ reason }) => reason.code === code);
    const rest = group.length - EXAMPLES_PER_REASON;
    return [
      `${code} (${group.length})`,
      ...group.slice(0, EXAMPLES_PER_REASON).map(({ file, line, reason }) => `  ${file}:${line}  ${reason.message}`),
      ...(rest > 0 ? [`  and ${rest} more, which --json and unlocate report list`] : []),
    ];
  });
}

function leftLines({ file, line, class: className, token, reason }: ExplainedLookup): string[] {
  const place = `${file}:${line}`;
  const cause = reason.at && reason.at !== place ? ` (${reason.at})` : '';
  return [
    `${place}  ${token} in ${className}  [${reason.code}]`,
    `  ${reason.message}${cause}`,
    `  Remedy: ${reason.remedy}`,
  ];
}

function findingLines({ locators, bootstrap, summary }: Plan): string[] {
  if (locators.length === 0) return [];
  const lines = [`Locator: ${locators.join(', ')}`];
  if (bootstrap.length > 0) lines.push(`Bootstrap: ${bootstrap.join(', ')}`);
  lines.push(outcomeLine(summary));
  if (summary.movedToCallers > 0) {
    lines.push(
      `${counted(summary.movedToCallers, 'lookup')} moved to the functions and top-level code that build these classes.`,
    );
  }
  return lines;
}

function outcomeLine({ lookups, injected, factory, seams, left }: Summary): string {
  if (lookups === 0) return 'No lookups in classes.';
  const seamCount = seams === undefined ? [] : [counted(seams, 'seam')];
  const outcomes = [`${injected} injected`, counted(factory, 'factory', 'factories'), ...seamCount, `${left} left`];
  return `${counted(lookups, 'lookup')} in classes: ${outcomes.join(', ')}.`;
}

function closingLine({ files, registrations }: Summary, dryRun: boolean): string {
  if (files === 0) return 'Nothing to change.';
  const added = registrations > 0 ? `, with ${counted(registrations, 'new registration')}` : '';
  return dryRun
    ? `Dry run: ${counted(files, 'file')} would change${added}. Nothing was written.`
    : `Changed ${counted(files, 'file')}${added}.`;
}
