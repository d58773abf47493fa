import { Migrator } from './migration';
import { open } from './open';
import { fileChange } from './patch/file-change';
import { dependencyGraph } from './report/dependencies';
import { outcomesOf, reportLookups, summarise } from './report/outcomes';
import type { Plan, PlanOptions } from './types';
import { unique } from './util/collections';

/** Works out a migration and writes nothing. */
export function planMigration(options: PlanOptions): Plan {
  const { config, survey } = open(options);
  const { project, locators, bootstrap } = survey;
  const flag = (name: 'eager' | 'breakPublicApi' | 'keepSignatures' | 'seams'): boolean =>
    options[name] ?? config[name] ?? false;
  const { decision, files, warnings } = new Migrator(survey, {
    eager: flag('eager'),
    breakPublicApi: flag('breakPublicApi'),
    keepSignatures: flag('keepSignatures'),
    seams: flag('seams'),
    verify: options.verify ?? config.verify ?? true,
    isSelected: (file) => project.isSelected(file),
    onProgress: options.onProgress,
  }).run();

  const outcomes = outcomesOf(decision);
  const lookups = reportLookups(survey, outcomes);
  const changed = files
    .filter(({ path, text }) => text !== project.file(path)?.text)
    .sort((a, b) => (a.path < b.path ? -1 : 1));
  const created = changed.filter(({ path }) => !project.file(path)).map(({ path }) => path);
  return {
    version: 1,
    root: project.root,
    summary: summarise(lookups, decision, changed.length, flag('seams')),
    locators: unique(locators.all.map(({ name }) => name)),
    bootstrap: [...bootstrap.files.map(({ fileName }) => fileName), ...created]
      .map((it) => project.relative(it))
      .sort(),
    lookups,
    files: changed.map(({ path, text }) => fileChange(project.relative(path), project.bytesOf(path), text)),
    warnings: [...project.warnings, ...warnings],
    graph: dependencyGraph(survey, outcomes, decision),
  };
}
