// Plans one migration many times, with some of its classes held back: to find what fails the tests, and to make commits.
import type { Owner } from '../decide/model';
import { because } from '../decide/reasons';
import { copyOf } from '../decide/restrictions';
import type { Migration, Migrator } from '../migration';
import { outcomesOf, reportLookups } from '../report/outcomes';
import type { FileChange, Plan, PlanOptions } from '../types';
import { CompileRecord } from '../verify/added-errors';
import { independentGroups } from './groups';
import { Planner } from './planner';
import { StepList, type Step } from './steps';

/** How far one class or function is lifted. */
export type Extent = 'full' | 'factories' | 'left';

export interface Selection {
  /** One for each of the session's `members`. */
  extents: readonly Extent[];
  /** Lift exactly these, even those that gain nothing without the ones that are held back. */
  isPart?: boolean;
}

export class PlanSession {
  private readonly record = new CompileRecord();
  private readonly planner: Planner;
  private readonly migrator: Migrator;
  private readonly partMigrator: Migrator;
  private readonly whole: Migration;
  private readonly owners: Owner[];

  constructor(private readonly options: PlanOptions) {
    this.planner = new Planner(options, this.record);
    this.migrator = this.planner.migrator();
    this.partMigrator = this.planner.migrator({ isPart: true, onProgress: undefined });
    this.whole = this.migrator.run();
    this.owners = independentGroups(this.whole.decision).flat();
  }

  /** The names of the classes and functions that the whole migration lifts, group by group. */
  async members(): Promise<string[]> {
    return this.owners.map(({ name }) => name);
  }

  async files(selection: Selection): Promise<FileChange[]> {
    return this.planner.changesOf(this.migrationTo(selection));
  }

  async plan(selection: Selection): Promise<Plan> {
    const plan = await this.planner.planOf(this.migrationTo(selection), this.options.advice);
    return { ...plan, warnings: [...plan.warnings, ...this.record.warnings] };
  }

  /** The plan in steps, one for each independent group. Each is planned and verified with those before it. */
  async steps(selection: Selection): Promise<Step[]> {
    const { planner, options } = this;
    const last = this.migrationTo(selection);
    const groups = independentGroups(last.decision);
    const steps = new StepList(await planner.changesOf(last));
    const reach = async (migration: Migration): Promise<void> =>
      steps.reach(await planner.changesOf(migration), reportLookups(planner.survey, outcomesOf(migration.decision)));
    for (let done = 1; done < groups.length; done++) {
      options.onProgress?.({ stage: 'split', done, total: groups.length });
      await reach(withHeldBack(this.partMigrator, last, groups.slice(done).flat(), []));
    }
    await reach(last);
    return steps.all;
  }

  private migrationTo({ extents, isPart }: Selection): Migration {
    const { whole, owners } = this;
    if (extents.every((extent) => extent === 'full')) return whole;
    const heldTo = (extent: Extent): Owner[] => owners.filter((_, index) => extents[index] === extent);
    return withHeldBack(isPart ? this.partMigrator : this.migrator, whole, heldTo('left'), heldTo('factories'));
  }
}

/** It starts from what the fuller migration had to hold back, so that it lifts nothing which that one leaves. */
function withHeldBack(migrator: Migrator, fuller: Migration, left: Owner[], factories: Owner[]): Migration {
  const start = copyOf(fuller.restrictions);
  for (const owner of factories) start.factories.set(owner, because('fails-tests', owner.node, owner.name));
  for (const owner of left) {
    if (!start.left.has(owner)) start.left.set(owner, because('fails-tests', owner.node, owner.name));
    start.withoutSeams.add(owner);
  }
  return migrator.run(start);
}
