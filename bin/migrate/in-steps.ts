// The runs that plan more than once: `--bisect` and `--commit`.
import type { Selection } from '../../transforms/planning/session';
import type { Plan, PlanOptions } from '../../transforms/types';
import { requireCommitted } from '../apply/git-guard';
import { runTestCommand } from '../apply/test-command';
import { withWorkTree, type WorkTree } from '../apply/work-tree';
import type { MigrateArguments } from '../commands/migrate';
import { commitSteps } from '../commit';
import { openSession } from '../engine';
import { printable, printNote } from '../terminal';
import { bisect } from './bisect';

export interface Done {
  plan: Plan;
  /** How many commits were made, or would be. */
  commits?: number;
}

export async function migrateInSteps(options: PlanOptions, argv: MigrateArguments): Promise<Done> {
  const { test, commit, verbose = false } = argv;
  const session = await openSession(options);
  const whole: Selection = { extents: session.members.map(() => 'full') };
  const plan = await session.plan(whole);
  if (plan.files.length === 0) return { plan };
  if (argv['dry-run']) return { plan, commits: commit ? (await session.steps(whole)).length : undefined };

  const withTree = <Result>(work: (tree: WorkTree) => Promise<Result>): Promise<Result> =>
    withWorkTree(plan.root, { force: argv.force || commit }, work);
  const selection = await withTree(async (tree) => {
    const targets = tree.targetsFor(plan.files);
    if (commit) requireCommitted(tree.root, targets, { canForce: false });
    if (test === undefined) return whole;
    if (argv.bisect) return bisect(tree, session, { test, verbose });
    printNote('Running the tests...');
    const keptEdits = await tree.tryOut(targets, () => runTestCommand(test, tree.root, tree.interrupts.signal));
    if (keptEdits.length > 0) printNote(`Edits made during the tests are in ${printable(keptEdits.join(', '))}.`);
    return whole;
  });

  const passing = selection.extents.every((extent) => extent === 'full') ? plan : await session.plan(selection);
  if (!commit) {
    await withTree((tree) => tree.write(tree.targetsFor(passing.files)));
    return { plan: passing };
  }
  printNote('Planning the commits...');
  const steps = await session.steps(selection);
  await withTree((tree) => commitSteps(tree, steps));
  return { plan: passing, commits: steps.length };
}
