import type { CheckResult, Plan } from '../transforms/types';
import { coloursFor, counted, printable, printNote, shortList } from './terminal';

const LISTED_SINGLETONS = 3;

/** Says what the analysis could not see, so that an empty result is not taken for a clean one. */
export function printCaveats(
  { warnings, locators, singletons = [] }: Plan | CheckResult,
  maxWarnings = Infinity,
): void {
  const { yellow } = coloursFor(process.stderr);
  const shown = warnings.length > maxWarnings ? warnings.slice(0, maxWarnings - 1) : warnings;
  for (const warning of shown) printNote(`${yellow('warning:')} ${printable(warning)}`);
  if (shown.length < warnings.length)
    printNote(`${yellow('warning:')} and ${warnings.length - shown.length} more, which --verbose lists`);
  if (locators.length === 0) printNote('No locator found. If the project has one, name it with --locator.');
  if (singletons.length > 0) {
    const names = shortList(singletons, LISTED_SINGLETONS);
    printNote(
      `The project has ${counted(singletons.length, 'hand-written singleton')} (${printable(names)}). ` +
        'Pass --singletons to treat their uses as lookups, or pick one with --locator.',
    );
  }
}
