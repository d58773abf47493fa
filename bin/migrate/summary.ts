// The account of a run, for people. The totals come last, where they stay on the screen.
import type { BeforeAndAfter, Plan, Summary } from '../../transforms/types';
import { costOf, flagsOf, gainOfAdvice } from '../gains';
import { type Colours, counted, printable, shortList } from '../terminal';
import { causeLines, everyCauseLines } from './cause-lines';

/** Caveats and notes are printed above the summary, and the whole must fit in 50 lines. */
const MAX_LINES = 42;
const LISTED_FLAGS = 5;
const LISTED_NAMES = 3;
const NOT_TRIED = 'To save time, no other flags were tried. --verbose tries them.';

export interface Presentation {
  dryRun: boolean;
  verbose: boolean;
  colours: Colours;
  /** How many commits were made, or would be. */
  commits?: number;
}

export function describePlan(plan: Plan, presentation: Presentation): string {
  const { verbose, colours } = presentation;
  const section = (title: string, lines: string[]): string[] =>
    lines.length === 0 ? [] : [colours.bold(`${title}:`), ...lines.map((line) => `  ${printable(line)}`), ''];
  const ending = [
    ...section('Flags that would help, each tried alone', adviceLines(plan, verbose)),
    ...(plan.advice || !plan.lookups.some(({ reason }) => reason?.flags) ? [] : [NOT_TRIED, '']),
    ...findingLines(plan, verbose).map(printable),
    colours.bold(closingLine(plan.summary, presentation)),
  ];
  const titleAndGap = 2;
  const causes = verbose ? everyCauseLines(plan) : causeLines(plan, MAX_LINES - ending.length - titleAndGap);
  return [...section('Why some lookups are not plain parameters', causes), ...ending].join('\n');
}

function adviceLines({ advice = [] }: Plan, verbose: boolean): string[] {
  return advice
    .slice(0, verbose ? undefined : LISTED_FLAGS)
    .map((it) => `${flagsOf(it)}: ${gainOfAdvice(it)}. ${costOf(it)}`);
}

function findingLines({ locators, bootstrap, summary, outsideBootstrap }: Plan, verbose: boolean): string[] {
  if (locators.length === 0) return [];
  const listed = verbose ? Infinity : LISTED_NAMES;
  const { source, tests } = outsideBootstrap;
  const lines = [`Locator: ${shortList(locators, listed)}`];
  if (bootstrap.length > 0) lines.push(`Bootstrap: ${shortList(bootstrap, listed)}`);
  lines.push(outcomeLine(summary));
  if (summary.movedToCallers > 0) {
    lines.push(
      `${counted(summary.movedToCallers, 'lookup')} moved to where these classes are built, the bootstrap and tests included.`,
    );
  }
  lines.push(`Outside the bootstrap: ${beforeAndAfter(source)}.`);
  if (tests.before.lookups + tests.after.lookups > 0) lines.push(`In tests: ${beforeAndAfter(tests)}.`);
  return lines;
}

function beforeAndAfter({ before, after }: BeforeAndAfter): string {
  return `${counted(before.lookups, 'lookup')} in ${counted(before.files, 'file')} before, ${after.lookups} in ${counted(after.files, 'file')} after`;
}

function outcomeLine({ lookups, injected, factory, seams, left, inFunctions }: Summary): string {
  if (lookups === 0) return `No lookups in classes${inFunctions === undefined ? '' : ' or functions'}.`;
  const seamCount = seams === undefined ? [] : [counted(seams, 'seam')];
  const outcomes = [`${injected} injected`, counted(factory, 'factory', 'factories'), ...seamCount, `${left} left`];
  return `${counted(lookups, 'lookup')} in classes${inFunctions ? ' and functions' : ''}: ${outcomes.join(', ')}.`;
}

function closingLine({ files, registrations }: Summary, { dryRun, commits }: Presentation): string {
  if (files === 0) return 'Nothing to change.';
  const added = registrations > 0 ? `, with ${counted(registrations, 'new registration')}` : '';
  const committed = commits === undefined ? '' : `, in ${counted(commits, 'commit')}`;
  return dryRun
    ? `Dry run: ${counted(files, 'file')} would change${added}${committed}. Nothing was written.`
    : `Changed ${counted(files, 'file')}${added}${committed}.`;
}
