// The project's files, while one run has the sole right to change them.
import { realpathSync } from 'node:fs';
import { UsageError } from '../../transforms/errors';
import { requireCommitted } from './git-guard';
import { withInterruptsHeld, type Interrupts } from './interrupts';
import { withLock } from './lock';
import { restoreInterrupted } from './restore';
import { toTargets, type Target } from './targets';
import { Undone, writeAllOrNothing, type Confirm } from './transaction';

export interface WorkTreeOptions {
  /** Also change files that have uncommitted changes or are not in git. */
  force?: boolean;
}

export async function withWorkTree<Result>(
  projectRoot: string,
  options: WorkTreeOptions,
  work: (tree: WorkTree) => Promise<Result>,
): Promise<Result> {
  const root = realpathSync.native(projectRoot);
  return withInterruptsHeld((interrupts) =>
    withLock(root, () => {
      if (restoreInterrupted(root)?.length) {
        throw new UsageError(
          'an earlier run was interrupted and its files are now restored, so this plan is out of date; run again',
        );
      }
      return work(new WorkTree(root, interrupts, options));
    }),
  );
}

export class WorkTree {
  constructor(
    readonly root: string,
    readonly interrupts: Interrupts,
    private readonly options: WorkTreeOptions,
  ) {}

  /** Refuses changes that can't be made, or that git could not undo. */
  targetsFor(changes: readonly Target[]): Target[] {
    const targets = toTargets(this.root, changes);
    if (!this.options.force) requireCommitted(this.root, targets);
    return targets;
  }

  /** Keeps the files if `confirm` resolves. `head` is the commit that they are about to be committed on. */
  write(targets: readonly Target[], confirm?: Confirm, head?: string): Promise<void> {
    const confirmUnlessInterrupted = async (): Promise<void> => {
      await this.interrupts.throwIfAny();
      await confirm?.();
    };
    return writeAllOrNothing(this.root, targets, confirmUnlessInterrupted, head);
  }

  /** Writes the files, runs `look`, and restores them. Gives the places of edits that were made to them meanwhile. */
  async tryOut(targets: readonly Target[], look: Confirm): Promise<string[]> {
    const finished = new Error('the trial is over');
    try {
      await this.write(targets, () => look().then(() => Promise.reject(finished)));
    } catch (error) {
      if (!(error instanceof Undone) || error.cause !== finished) throw error;
      return error.keptEdits;
    }
    return [];
  }
}
