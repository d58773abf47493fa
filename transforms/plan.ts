// Works out a migration and writes nothing.
import { Planner } from './planning/planner';
import { textsOf, type ProjectTexts } from './project/texts';
import type { Plan, PlanOptions } from './types';
import { AddedErrors, CompileRecord, type CompileJob } from './verify/added-errors';

/** Characters of source whose trees take about 1 GiB. From here on, a second compiler's would not fit beside them. */
const LARGE_PROJECT = 32_000_000;

interface Draft {
  plan: Plan;
  /** What is still to be compiled, if anything. */
  unverified?: { project: ProjectTexts; job: CompileJob };
}

/** A large project's edits are compiled after its trees are freed, so a new error means that it is loaded again. */
export async function planMigration(options: PlanOptions, largeFrom: number = LARGE_PROJECT): Promise<Plan> {
  const record = new CompileRecord();
  const plan = (await firstTry(options, record, largeFrom)) ?? (await draft(options, record, Infinity)).plan;
  return { ...plan, warnings: [...plan.warnings, ...record.warnings] };
}

async function firstTry(options: PlanOptions, record: CompileRecord, largeFrom: number): Promise<Plan | undefined> {
  const { plan, unverified } = await draft(options, record, largeFrom);
  if (!unverified) return plan;
  options.onProgress?.({ stage: 'verify' });
  return new AddedErrors(unverified.project, record).in(unverified.job).length === 0 ? plan : undefined;
}

async function draft(options: PlanOptions, record: CompileRecord, largeFrom: number): Promise<Draft> {
  const planner = new Planner(options, record);
  const { survey, settings, compile } = planner;
  const isPutOff = settings.verify && planner.size >= largeFrom;
  const migration = planner.migrator({ verify: settings.verify && !isPutOff }).run();
  return {
    plan: await planner.planOf(migration, options.advice),
    unverified: isPutOff ? { project: textsOf(survey.project), job: compile.jobFor(migration.files) } : undefined,
  };
}
