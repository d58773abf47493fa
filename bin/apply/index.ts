// Writes plans to the disk, all or nothing.
import { existsSync, realpathSync } from 'node:fs';
import type { Plan } from '../../transforms/types';
import { withLock } from './lock';
import { restoreInterrupted } from './restore';
import { journalFile, stateFolder } from './state-folder';
import { runTestCommand } from './test-command';
import { withWorkTree } from './work-tree';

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
  await withWorkTree(plan.root, options, (tree) =>
    tree.write(tree.targetsFor(plan.files), async () => {
      if (options.test === undefined) return;
      options.onTest?.();
      await runTestCommand(options.test, tree.root, tree.interrupts.signal);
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
