import { transformOneFile, type Api, type FileInfo } from './jscodeshift/one-file';
import { Migrator } from './migration';
import { outcomesOf, reportLookups } from './report/outcomes';

/** For `jscodeshift -t`: lifts the lookups in one file as far as that can be done without changing another. */
export default function liftLookups(info: FileInfo, api: Api): string {
  return transformOneFile(info, api, ({ survey, config, file, compile, isAlone }, report) => {
    if (!survey.classLookups.some(({ cls }) => cls.file === file)) return undefined;
    const options = {
      eager: config.eager ?? false,
      breakPublicApi: false,
      keepSignatures: isAlone && survey.origins.exportsOf(file).size > 0,
      seams: false,
      verify: !isAlone && (config.verify ?? true),
      confinedTo: file.fileName,
      isSelected: (other: typeof file): boolean => other === file && survey.project.isEditable(file),
    };
    const { decision, files } = new Migrator(survey, options, compile).run();
    for (const { line, token, outcome, reason } of reportLookups(survey, outcomesOf(decision))) {
      if (outcome === 'left' && reason)
        report(`line ${line}: ${token} is left (${reason.code}): ${reason.message}. ${reason.remedy}`);
    }
    return files[0]?.text;
  });
}
