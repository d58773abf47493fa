import path from 'node:path';
import { readJsonFile } from '../../transforms/project/json-file';
import type { Plan } from '../../transforms/types';
import { printCaveats } from '../caveats';
import { counted, printable, printNote } from '../terminal';
import { writeOutput } from '../write-output';
import { readAssets } from './assets';
import { renderPage } from './page';

export function writeReport(plan: Plan, output: string): void {
  writeOutput(output, renderPage(plan, readAssets(), packageName(plan.root)));
  printCaveats(plan);
  const { lookups, files } = plan.summary;
  printNote(`Wrote ${printable(output)}: ${counted(lookups, 'lookup')}, and the changes to ${counted(files, 'file')}.`);
}

/** The folder's name would differ from one checkout to the next. */
function packageName(root: string): string | undefined {
  try {
    const { name } = readJsonFile(path.join(root, 'package.json')) as { name?: unknown };
    return typeof name === 'string' ? name : undefined;
  } catch {
    // The page does without a name.
    return undefined;
  }
}
