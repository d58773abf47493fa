// Holds one surveyed project, of which any number of plans can be made.
import { formatChanges } from '../format';
import { Migrator, type Migration, type MigrationOptions } from '../migration';
import { open, openAllPackages, type Opened } from '../open';
import { fileChange } from '../patch/file-change';
import { dependencyGraph } from '../report/dependencies';
import { countOutsideBootstrap } from '../report/lookup-counts';
import { outcomesOf, reportLookups, summarise } from '../report/outcomes';
import type { Survey } from '../survey';
import type { FileChange, Plan, PlanOptions } from '../types';
import { unique } from '../util/collections';
import type { CompileRecord } from '../verify/added-errors';
import { CompileCheck } from '../verify/compile';
import { adviceFor } from './advice';
import { requireTrustedToExist } from './trusted-names';
import { needsAllPackages } from './unread-packages';

/** Characters of source beyond which trial plans add seconds, which a run that skips verifying is meant to save. */
const QUICK_TO_TRY = 3_000_000;

export class Planner {
  readonly survey: Survey;
  readonly settings: MigrationOptions;
  readonly compile: CompileCheck;
  private readonly formatWarnings = new Set<string>();
  /** One plan differs from the next in few files, so the others need not be formatted and compared again. */
  private readonly lastChanges = new Map<string, { edited: string; change?: FileChange }>();

  constructor(options: PlanOptions, record: CompileRecord) {
    let opened = open(options);
    if (needsAllPackages(opened, settingsFor(options, opened))) opened = openAllPackages(options);
    requireTrustedToExist(opened);
    this.survey = opened.survey;
    this.settings = settingsFor(options, opened);
    this.compile = new CompileCheck(this.survey, record);
  }

  /** The length of all the source, in characters. */
  get size(): number {
    return this.survey.project.files.reduce((sum, { end }) => sum + end, 0);
  }

  migrator(changed: Partial<MigrationOptions> = {}): Migrator {
    return new Migrator(this.survey, { ...this.settings, ...changed }, this.compile);
  }

  async planOf(migration: Migration, advice: PlanOptions['advice']): Promise<Plan> {
    const { survey } = this;
    const { project, locators, bootstrap } = survey;
    const { decision } = migration;
    const outcomes = outcomesOf(decision);
    const lookups = reportLookups(survey, outcomes);
    const files = await this.changesOf(migration);
    const helpers = (decision.tests ?? []).flatMap((it) => (it.kind === 'helper' ? project.relative(it.path) : []));
    const created = files.filter(({ before, path }) => !before && !helpers.includes(path)).map(({ path }) => path);
    const plan: Plan = {
      version: 1,
      root: project.root,
      summary: summarise(survey, outcomes, decision, files.length, this.settings),
      outsideBootstrap: countOutsideBootstrap(survey, outcomes, migration.files),
      locators: unique(locators.all.map(({ name }) => name)),
      bootstrap: [...bootstrap.files.map(({ fileName }) => project.relative(fileName)), ...created].sort(),
      lookups,
      files,
      singletons: locators.singletonsToOffer(),
      warnings: [...project.warnings, ...locators.warnings, ...this.formatWarnings],
      graph: dependencyGraph(survey, outcomes, decision),
    };
    const advises = advice === 'if-quick' ? this.settings.verify || this.size <= QUICK_TO_TRY : advice;
    return advises ? { ...plan, advice: adviceFor(this, migration, plan) } : plan;
  }

  async changesOf({ files }: Migration): Promise<FileChange[]> {
    const { project } = this.survey;
    const edited = files.map(({ path, text }) => ({ path, text, before: project.file(path)?.text }));
    const unseen = edited.filter(({ path, text }) => this.lastChanges.get(path)?.edited !== text);
    // Whether a new file is formatted depends on the others.
    const due = unseen.some(({ before }) => before === undefined) ? edited : unseen;
    const { changes, warnings } = await formatChanges(project.root, due, { runCode: this.settings.format ?? false });
    for (const warning of warnings) this.formatWarnings.add(warning);
    changes.forEach(({ path, text, before }, index) => {
      const change = text === before ? undefined : fileChange(project.relative(path), project.bytesOf(path), text);
      this.lastChanges.set(path, { edited: due[index].text, change });
    });
    return edited
      .sort((a, b) => (a.path < b.path ? -1 : 1))
      .flatMap(({ path }) => this.lastChanges.get(path)?.change ?? []);
  }
}

function settingsFor(options: PlanOptions, { config, survey, trust }: Opened): MigrationOptions {
  const flag = (name: 'eager' | 'functions' | 'breakPublicApi' | 'keepSignatures' | 'seams'): boolean =>
    options[name] ?? config[name] ?? false;
  return {
    eager: flag('eager'),
    trust,
    functions: flag('functions'),
    breakPublicApi: flag('breakPublicApi'),
    keepSignatures: flag('keepSignatures'),
    seams: flag('seams'),
    format: options.format ?? false,
    verify: options.verify ?? config.verify ?? true,
    isSelected: (file) => survey.project.isSelected(file),
    onProgress: options.onProgress,
  };
}
