import { UsageError } from '../../transforms/errors';
import { gitPatch } from '../../transforms/patch/git-patch';
import { findRoot } from '../../transforms/project/files';
import type { Plan, PlanOptions } from '../../transforms/types';
import { apply, hasUnfinishedWrite, recover } from '../apply';
import { printCaveats } from '../caveats';
import type { MigrateArguments } from '../commands/migrate';
import * as engine from '../engine';
import { repositoryPlace } from '../git';
import { NoPathsGiven, toPlanOptions } from '../options';
import { Repository } from '../repository';
import { coloursFor, counted, printNote, printResult } from '../terminal';
import { migrateInSteps, type Done } from './in-steps';
import { EMPTY_RESULT, planAsJson } from './json';
import { describePlan } from './summary';
import { terminalDiff } from './terminal-diff';

const LISTED_WARNINGS = 5;

export async function migrate(argv: MigrateArguments): Promise<void> {
  const dryRun = argv['dry-run'] === true;
  const verbose = argv.verbose === true;
  if (argv.bisect && argv.test === undefined) throw new UsageError('--bisect needs --test COMMAND');
  const options: PlanOptions = { ...readOptions(argv), advice: verbose || (!argv.json && 'if-quick') };
  const root = findRoot(options);
  await settleEarlierRun(root, dryRun);
  if (argv.commit && !dryRun) new Repository(root).requireReadyToCommit();

  const { plan, commits } = await (argv.bisect || argv.commit ? migrateInSteps : migrateAtOnce)(options, argv);

  if (argv.json) printResult(planAsJson(plan));
  else if (dryRun) printDiff(plan);
  printCaveats(plan, verbose ? Infinity : LISTED_WARNINGS);
  printNote(describePlan(plan, { dryRun, verbose, commits, colours: coloursFor(process.stderr) }));
}

async function migrateAtOnce(options: PlanOptions, argv: MigrateArguments): Promise<Done> {
  const plan = await engine.plan(options);
  if (!argv['dry-run'])
    await apply(plan, { force: argv.force, test: argv.test, onTest: () => printNote('Running the tests...') });
  return { plan };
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
