import { EDITION } from '../../transforms/check/detection';
import type { CheckResult } from '../../transforms/types';
import { printCaveats } from '../caveats';
import { counted, printable, printNote, printResult } from '../terminal';
import { NO_BASELINE, toEntries, type Baseline } from './baseline';
import { writeBaseline } from './baseline-file';
import { FORMATS, type FormatName } from './formats';
import { checkedBy, reviewAgainst } from './review';
import { describeReview } from './summary';

export interface Presentation {
  format: FormatName;
  /** The paths that were checked, when not the whole project. */
  paths?: string[];
  baseline?: Baseline & { file: string; update: boolean };
}

/** Updates the baseline if asked, prints what it does not cover, and returns the exit code. */
export function presentCheck(result: CheckResult, { format, paths, baseline }: Presentation): 0 | 1 {
  const wasChecked = checkedBy(paths, result.root);
  const { edition, entries } = baseline ?? NO_BASELINE;
  const accepted = baseline?.update ? toEntries(result.findings) : entries.filter((entry) => wasChecked(entry.file));
  if (baseline?.update) {
    const kept = entries.filter((entry) => !wasChecked(entry.file));
    // The files outside the chosen paths are still as the older edition saw them.
    const isWhole = wasChecked('.');
    writeBaseline(baseline.file, { edition: isWhole ? EDITION : edition, entries: [...accepted, ...kept] });
  }

  const review = reviewAgainst(result, { edition, entries: accepted });
  printResult(FORMATS[format](review));
  printCaveats(result);
  if (baseline?.update)
    printNote(`Recorded ${counted(result.findings.length, 'finding')} in ${printable(baseline.file)}.`);
  else printNote(describeReview(review));
  return review.summary.errors > 0 ? 1 : 0;
}
