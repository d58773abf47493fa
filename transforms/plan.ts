import { Migrator, type Migration, type MigrationOptions } from './migration';
import { open, type Opened } from './open';
import { fileChange } from './patch/file-change';
import { textsOf, type ProjectTexts } from './project/texts';
import { dependencyGraph } from './report/dependencies';
import { outcomesOf, reportLookups, summarise } from './report/outcomes';
import type { Survey } from './survey';
import type { Plan, PlanOptions } from './types';
import { unique } from './util/collections';
import { AddedErrors, CompileRecord, type CompileJob } from './verify/added-errors';
import { CompileCheck } from './verify/compile';

/** Characters of source whose trees take about 1 GiB. From here on, a second compiler's would not fit beside them. */
const LARGE_PROJECT = 32_000_000;

interface Draft {
  plan: Plan;
  /** What is still to be compiled, if anything. */
  unverified?: { project: ProjectTexts; job: CompileJob };
}

/**
 * Works out a migration and writes nothing. A large project's edits are compiled after its trees are freed,
 * so a new error means that it is loaded again.
 */
export function planMigration(options: PlanOptions, largeFrom: number = LARGE_PROJECT): Plan {
  const record = new CompileRecord();
  const plan = firstTry(options, record, largeFrom) ?? draft(options, record, Infinity).plan;
  return { ...plan, warnings: [...plan.warnings, ...record.warnings] };
}

function firstTry(options: PlanOptions, record: CompileRecord, largeFrom: number): Plan | undefined {
  const { plan, unverified } = draft(options, record, largeFrom);
  if (!unverified) return plan;
  options.onProgress?.({ stage: 'verify' });
  return new AddedErrors(unverified.project, record).in(unverified.job).length === 0 ? plan : undefined;
}

function draft(options: PlanOptions, record: CompileRecord, largeFrom: number): Draft {
  const opened = open(options);
  const { survey } = opened;
  const settings = settingsFor(options, opened);
  const isPutOff = settings.verify && survey.project.files.reduce((sum, { end }) => sum + end, 0) >= largeFrom;
  const compile = new CompileCheck(survey, record);
  const migration = new Migrator(survey, { ...settings, verify: settings.verify && !isPutOff }, compile).run();
  return {
    plan: planOf(survey, migration, settings.seams),
    unverified: isPutOff ? { project: textsOf(survey.project), job: compile.jobFor(migration.files) } : undefined,
  };
}

function settingsFor(options: PlanOptions, { config, survey }: Opened): MigrationOptions {
  const flag = (name: 'eager' | 'breakPublicApi' | 'keepSignatures' | 'seams'): boolean =>
    options[name] ?? config[name] ?? false;
  return {
    eager: flag('eager'),
    breakPublicApi: flag('breakPublicApi'),
    keepSignatures: flag('keepSignatures'),
    seams: flag('seams'),
    verify: options.verify ?? config.verify ?? true,
    isSelected: (file) => survey.project.isSelected(file),
    onProgress: options.onProgress,
  };
}

function planOf(survey: Survey, { decision, files }: Migration, withSeams: boolean): Plan {
  const { project, locators, bootstrap } = survey;
  const outcomes = outcomesOf(decision);
  const lookups = reportLookups(survey, outcomes);
  const changed = files
    .filter(({ path, text }) => text !== project.file(path)?.text)
    .sort((a, b) => (a.path < b.path ? -1 : 1));
  const created = changed.filter(({ path }) => !project.file(path)).map(({ path }) => path);
  return {
    version: 1,
    root: project.root,
    summary: summarise(lookups, decision, changed.length, withSeams),
    locators: unique(locators.all.map(({ name }) => name)),
    bootstrap: [...bootstrap.files.map(({ fileName }) => fileName), ...created]
      .map((it) => project.relative(it))
      .sort(),
    lookups,
    files: changed.map(({ path, text }) => fileChange(project.relative(path), project.bytesOf(path), text)),
    warnings: project.warnings,
    graph: dependencyGraph(survey, outcomes, decision),
  };
}
