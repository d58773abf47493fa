import { existsSync, realpathSync } from 'node:fs';
import { UsageError } from '../../transforms/errors';
import type { Plan } from '../../transforms/types';
import { requireCommitted } from './git-guard';
import { withInterruptsHeld } from './interrupts';
import { withLock } from './lock';
import { restoreInterrupted } from './restore';
import { journalFile, stateFolder } from './state-folder';
import { toTargets } from './targets';
import { runTestCommand } from './test-command';
import { writeAllOrNothing } from './transaction';

export interface ApplyOptions {
  /** Also change files that have uncommitted changes or are not in git. */
  force?: boolean;
  /** A shell command to run in the project's root after writing. If it fails, every file is restored. */
  test?: string;
  /** Called once the files are written, before `test` starts. */
  onTest?: () => void;
}

export interface ApplyResult {
  /** Relative to the project's root. */
  written: string[];
}

/** Writes every file of a plan or none. Rejects with a `UsageError` that says what stopped it. */
export async function apply(plan: Pick<Plan, 'root' | 'files'>, options: ApplyOptions = {}): Promise<ApplyResult> {
  if (plan.files.length === 0) return { written: [] };
  const root = realpathSync.native(plan.root);
  await withInterruptsHeld((interrupts) =>
    withLock(root, async () => {
      if (restoreInterrupted(root)?.length) {
        throw new UsageError(
          'an earlier run was interrupted and its files are now restored, so this plan is out of date; run again',
        );
      }
      const targets = toTargets(root, plan.files);
      if (!options.force) requireCommitted(root, targets);
      await writeAllOrNothing(root, targets, async () => {
        await interrupts.throwIfAny();
        if (options.test === undefined) return;
        options.onTest?.();
        await runTestCommand(options.test, root, interrupts.signal);
      });
    }),
  );
  return { written: plan.files.map(({ path }) => path) };
}

/** Undoes an interrupted run; call it before planning. Gives the restored paths, or `undefined` if there was no such run. */
export async function recover(root: string): Promise<string[] | undefined> {
  if (!existsSync(stateFolder(root))) return undefined;
  const realRoot = realpathSync.native(root);
  return withLock(realRoot, async () => restoreInterrupted(realRoot));
}

/** Whether a run is writing now, or was interrupted while it did. */
export function hasUnfinishedWrite(root: string): boolean {
  return existsSync(journalFile(root));
}
