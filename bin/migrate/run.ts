import { gitPatch } from '../../transforms/patch/git-patch';
import { findRoot } from '../../transforms/project/files';
import type { Plan, PlanOptions } from '../../transforms/types';
import { apply, hasUnfinishedWrite, recover } from '../apply';
import { printCaveats } from '../caveats';
import type { MigrateArguments } from '../commands/migrate';
import * as engine from '../engine';
import { repositoryPlace } from '../git';
import { NoPathsGiven, toPlanOptions } from '../options';
import { coloursFor, counted, printNote, printResult } from '../terminal';
import { EMPTY_RESULT, planAsJson } from './json';
import { describePlan } from './summary';
import { terminalDiff } from './terminal-diff';

export async function migrate(argv: MigrateArguments): Promise<void> {
  const dryRun = argv['dry-run'] === true;
  const options = readOptions(argv);
  await settleEarlierRun(findRoot(options), dryRun);

  const plan = await engine.plan(options);

  if (!dryRun)
    await apply(plan, { force: argv.force, test: argv.test, onTest: () => printNote('Running the tests...') });
  if (argv.json) printResult(planAsJson(plan));
  else if (dryRun) printDiff(plan);
  printCaveats(plan);
  printNote(describePlan(plan, dryRun, coloursFor(process.stderr)));
}

function readOptions(argv: MigrateArguments): PlanOptions {
  try {
    return toPlanOptions(argv);
  } catch (error) {
    // A script that asked for JSON gets it even when there is nothing to do.
    if (error instanceof NoPathsGiven && argv.json) printResult(planAsJson(EMPTY_RESULT));
    throw error;
  }
}

async function settleEarlierRun(root: string, dryRun: boolean): Promise<void> {
  if (!dryRun) {
    const restored = await recover(root);
    if (restored)
      printNote(`An earlier run was interrupted. Restored ${counted(restored.length, 'file')} from its journal.`);
  } else if (hasUnfinishedWrite(root)) {
    printNote(
      'Another run has not finished writing, so this diff may be wrong. If it was interrupted, a real run restores its files first.',
    );
  }
}

function printDiff({ root, files }: Plan): void {
  if (files.length === 0) return;
  printResult(
    process.stdout.isTTY ? terminalDiff(files, coloursFor(process.stdout)) : gitPatch(files, repositoryPlace(root)),
  );
}
