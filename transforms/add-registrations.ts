import { missingRegistrations } from './decide/missing-registrations';
import { wordingOf } from './decide/reasons';
import { transformOneFile, type Api, type FileInfo } from './jscodeshift/one-file';
import { Rewriter } from './rewrite';

/** For `jscodeshift -t`: adds to a bootstrap file the registrations that existing constructors need and lack. */
export default function addRegistrations(info: FileInfo, api: Api): string {
  return transformOneFile(info, api, ({ survey, file }, report) => {
    if (!survey.bootstrap.files.includes(file) || !survey.project.isEditable(file)) return undefined;
    const missing = missingRegistrations(survey).filter((it) => it.file === file);
    for (const { token, injected, addition } of missing) {
      if (!addition)
        report(
          `${token.label} is not registered, and no one class is sure to implement it. ${injected.owner.name} needs it (${survey.project.placeOf(injected.node)}).`,
        );
    }

    for (let additions = missing.flatMap(({ addition }) => addition ?? []); additions.length > 0;) {
      const { files, failed } = new Rewriter(survey).rewrite(
        { lifts: [], sites: [], additions, unused: new Map(), left: new Map() },
        new Map(),
      );
      const straying = new Set(
        files.filter(({ path }) => path !== file.fileName).flatMap(({ classes }) => [...classes]),
      );
      if (failed.size + straying.size === 0) return files[0].text;
      for (const [cls, reason] of failed)
        report(`what ${cls.name} needs is not registered: ${wordingOf(reason).message}.`);
      for (const cls of straying) report(`what ${cls.name} needs is not registered: its module does not export it.`);
      additions = additions.filter(({ owner }) => !failed.has(owner) && !straying.has(owner));
    }
    return undefined;
  });
}
