// In a monorepo only the packages that are related to the chosen ones are read. This says when that is not enough.
import { trustedBy } from '../decide/rules/trust';
import { Migrator, type MigrationOptions } from '../migration';
import type { Opened } from '../open';
import type { Survey } from '../survey';
import { CompileCheck } from '../verify/compile';

export function needsAllPackages({ survey, trust }: Opened, settings: MigrationOptions): boolean {
  if (survey.project.unread.length === 0) return false;
  return trust.some((name) => trustedBy(survey, name).length === 0) || editsWhatOthersImport(survey, settings);
}

/** Whether a plan would edit a file that an unread package may import, such as a shared bootstrap. */
function editsWhatOthersImport(survey: Survey, settings: MigrationOptions): boolean {
  const { project } = survey;
  if (!project.files.some(({ fileName }) => project.hasUnreadImporters(fileName))) return false;
  const trial = new Migrator(survey, { ...settings, verify: false }, new CompileCheck(survey)).run();
  return trial.files.some(({ path }) => project.hasUnreadImporters(path));
}
