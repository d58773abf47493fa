// `--commit`: writes a migration one step at a time, and commits each.
import path from 'node:path';
import { UsageError } from '../../transforms/errors';
import type { Step } from '../../transforms/planning/steps';
import { describeSystemError } from '../../transforms/project/system-error';
import { readIfPresent } from '../apply/disk';
import { requireCommitted } from '../apply/git-guard';
import { toTargets, type Target } from '../apply/targets';
import type { WorkTree } from '../apply/work-tree';
import { Repository } from '../repository';
import { counted, printable, printNote } from '../terminal';
import { commitMessage, isConventional } from './message';

/** If git refuses a step, the earlier commits stay, and the rest is written but not committed. */
export async function commitSteps(tree: WorkTree, steps: readonly Step[]): Promise<void> {
  const committer = new Committer(tree);
  for (const [index, step] of steps.entries()) {
    const standing =
      index === 0 ? 'Nothing was committed' : `The first ${index === 1 ? 'commit stays' : `${index} commits stay`}`;
    try {
      const refusal = await committer.commit(step, `${index + 1}/${steps.length}`);
      if (refusal === undefined) continue;
      const rest = await committer.writeUncommitted(steps.slice(index));
      throw new Refused(
        `${refusal}. ${standing}, and the migration's other edits are in ${counted(rest, 'file')}, uncommitted`,
      );
    } catch (error) {
      if (error instanceof Refused || index === 0) throw error;
      throw new UsageError(`${describeSystemError(error)}. ${standing}; run again for the rest`, { cause: error });
    }
  }
}

class Refused extends UsageError {}

class Committer {
  private readonly repository: Repository;
  private readonly conventional: boolean;
  /** Each file that has been written, as it was after its commit. A hook may have formatted it. */
  private readonly written = new Map<string, Buffer | undefined>();

  constructor(private readonly tree: WorkTree) {
    this.repository = new Repository(tree.root);
    this.conventional = isConventional(this.repository.recentSubjects());
  }

  /** Says why there is no commit, if there is none. The step's files are written either way. */
  async commit({ files, lookups }: Step, position: string): Promise<string | undefined> {
    const { tree, repository } = this;
    const targets = this.targetsFor(files);
    if (targets.length === 0) return undefined;
    const message = commitMessage(lookups, this.conventional);
    const head = repository.head();
    const usersFiles = repository.uncommittedFiles();
    let refusal: string | undefined;
    printNote(`Commit ${position}: ${printable(message.split('\n')[0])}`);
    await tree.write(
      targets,
      async () => {
        const paths = targets.map((target) => target.path);
        const failure = await repository.commit(paths, message, tree.interrupts.signal).catch(describeSystemError);
        try {
          refusal = this.settle(head, paths, usersFiles, failure);
        } catch (error) {
          // The commit may have been made, so the files must not be restored.
          refusal = describeSystemError(error);
        }
        if (refusal !== undefined) await tree.interrupts.throwIfAny();
      },
      head,
    );
    for (const file of files) this.written.set(file.path, readIfPresent(path.join(tree.root, file.path)));
    return refusal;
  }

  /** Writes what these steps come to, and gives the number of their files. The first is written already. */
  async writeUncommitted([first, ...others]: readonly Step[]): Promise<number> {
    const merged = new Map<string, Target>();
    for (const file of others.flatMap(({ files }) => files))
      merged.set(file.path, { ...(merged.get(file.path) ?? file), after: file.after });
    await this.tree.write(this.targetsFor([...merged.values()], { mayBeUncommitted: true }));
    return new Set([...first.files.map((file) => file.path), ...merged.keys()]).size;
  }

  private targetsFor(files: readonly Target[], { mayBeUncommitted = false } = {}): Target[] {
    const { root } = this.tree;
    const changes = files
      .map((file) => ({ ...file, before: this.written.get(file.path) ?? file.before }))
      .filter(({ before, after }) => !before?.equals(after));
    const targets = toTargets(root, changes);
    if (!mayBeUncommitted) requireCommitted(root, targets, { canForce: false });
    return targets;
  }

  /** Leaves the index as the user had it, whatever git and the hooks did, and says why there is no commit. */
  private settle(head: string, paths: string[], usersFiles: Set<string>, failure?: string): string | undefined {
    const { repository } = this;
    const committed = repository.filesCommittedSince(head);
    const taken = committed.find((file) => usersFiles.has(file));
    if (taken !== undefined) repository.moveHeadBackTo(head);
    else repository.unstage(committed, 'top');
    repository.unstage(paths);
    if (taken !== undefined) return `a hook added your ${taken} to the commit, so it was taken back`;
    return repository.head() === head ? `git refused the commit (${failure})` : undefined;
  }
}
