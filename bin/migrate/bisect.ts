// `--bisect`: runs the tests on trial plans until it has one that passes. Every trial is undone.
import { stripVTControlCharacters } from 'node:util';
import { UsageError } from '../../transforms/errors';
import type { Selection } from '../../transforms/planning/session';
import type { FileChange } from '../../transforms/types';
import { fingerprint } from '../apply/journal';
import { runTests, type TestRun } from '../apply/test-command';
import type { WorkTree } from '../apply/work-tree';
import type { Session } from '../engine';
import { counted, printable, printNote } from '../terminal';
import { holdBackFailing } from './blame';

const SHOWN_LINES = 15;

export interface BisectOptions {
  test: string;
  /** Show all that the tests print, and not only the end of a failure. */
  verbose: boolean;
}

export async function bisect(tree: WorkTree, session: Session, options: BisectOptions): Promise<Selection> {
  const { members } = session;
  const trials = new TestTrials(tree, session, options);
  await trials.requirePassingAlready();
  const extents = await holdBackFailing(members.length, {
    passes: (tried) => trials.passes({ extents: tried, isPart: true }),
    onBlame: (member, extent) =>
      printNote(
        `${printable(members[member])} fails the tests, so ${extent === 'left' ? 'it is left' : 'it takes factories'}.`,
      ),
  });
  // Without those held back, others may no longer be worth lifting. That plan is better, if it passes too.
  const isPart = !(await trials.passes({ extents }));
  const held = extents.filter((extent) => extent !== 'full').length;
  printNote(`The tests pass with ${held} of ${members.length} held back, after ${counted(trials.runs, 'run')}.`);
  return { extents, isPart };
}

class TestTrials {
  runs = 0;
  /** By the plan's bytes, since holding a class back may change nothing. */
  private readonly verdicts = new Map<string, boolean>();
  private hasShownFailure = false;

  constructor(
    private readonly tree: WorkTree,
    private readonly session: Session,
    private readonly options: BisectOptions,
  ) {}

  async requirePassingAlready(): Promise<void> {
    const failure = await this.run('before any change');
    if (failure !== undefined)
      throw new UsageError(`the tests fail before any change (${failure}), so nothing was written`);
    this.verdicts.set(identityOf([]), true);
  }

  async passes(selection: Selection): Promise<boolean> {
    const { extents } = selection;
    const { tree, session, verdicts } = this;
    const files = await session.files(selection);
    const identity = identityOf(files);
    if (!verdicts.has(identity)) {
      const lifted = extents.filter((extent) => extent !== 'left').length;
      const keptEdits = await tree.tryOut(tree.targetsFor(files), async () => {
        verdicts.set(identity, (await this.run(`${lifted} of ${extents.length} lifted`)) === undefined);
      });
      if (keptEdits.length > 0) printNote(`Edits made during that run are in ${printable(keptEdits.join(', '))}.`);
    }
    return verdicts.get(identity) === true;
  }

  private async run(what: string): Promise<TestRun['failure']> {
    const { tree, options } = this;
    printNote(`Test run ${++this.runs}, ${what}...`);
    const { failure, output } = await runTests(options.test, tree.root, tree.interrupts.signal, {
      quiet: !options.verbose,
    });
    printNote(failure === undefined ? '  passed' : `  failed (${failure})`);
    // The later failures are parts of the first.
    if (failure !== undefined && !this.hasShownFailure) {
      for (const line of lastLines(output)) printNote(`  | ${printable(line)}`);
      this.hasShownFailure = true;
    }
    return failure;
  }
}

function identityOf(files: readonly FileChange[]): string {
  return files.map(({ path, after }) => `${fingerprint(after)} ${path}`).join('\0');
}

function lastLines(output: string): string[] {
  return stripVTControlCharacters(output)
    .split(/\r?\n/)
    .filter((line) => line.trim() !== '')
    .slice(-SHOWN_LINES);
}
