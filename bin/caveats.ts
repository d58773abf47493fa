import type { CheckResult, Plan } from '../transforms/types';
import { coloursFor, printable, printNote } from './terminal';

/** Says what the analysis could not see, so that an empty result is not taken for a clean one. */
export function printCaveats({ warnings, locators }: Plan | CheckResult): void {
  const { yellow } = coloursFor(process.stderr);
  for (const warning of warnings) printNote(`${yellow('warning:')} ${printable(warning)}`);
  if (locators.length === 0) printNote('No locator found. If the project has one, name it with --locator.');
}
