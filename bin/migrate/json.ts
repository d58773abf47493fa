import type { BeforeAndAfter, Plan } from '../../transforms/types';

type MigrateResult = Pick<
  Plan,
  'version' | 'summary' | 'outsideBootstrap' | 'bootstrap' | 'lookups' | 'files' | 'warnings' | 'advice'
>;

const NO_LOOKUPS: BeforeAndAfter = { before: { lookups: 0, files: 0 }, after: { lookups: 0, files: 0 } };

export const EMPTY_RESULT: MigrateResult = {
  version: 1,
  summary: { lookups: 0, injected: 0, factory: 0, left: 0, movedToCallers: 0, registrations: 0, files: 0 },
  outsideBootstrap: { source: NO_LOOKUPS, tests: NO_LOOKUPS },
  bootstrap: [],
  lookups: [],
  files: [],
  warnings: [],
};

/** The form that schema/migrate.schema.json describes. Each key is named, so that their order is fixed and no other leaks. */
export function planAsJson(plan: MigrateResult): string {
  const { version, summary, outsideBootstrap, bootstrap, lookups, files, warnings } = plan;
  const { injected, factory, left, seams, inFunctions, movedToCallers, registrations } = summary;
  const result = {
    version,
    summary: {
      lookups: summary.lookups,
      injected,
      factory,
      left,
      seams,
      inFunctions,
      movedToCallers,
      registrations,
      files: summary.files,
    },
    outsideBootstrap,
    bootstrap,
    lookups: lookups.map(({ file, line, column, class: className, token, outcome, reason }) => ({
      file,
      line,
      column,
      class: className,
      token,
      outcome,
      reason: reason && {
        code: reason.code,
        message: reason.message,
        remedy: reason.remedy,
        at: reason.at,
        flags: reason.flags,
        trust: reason.trust,
      },
    })),
    files: files.map(({ path, diff }) => ({ path, diff })),
    warnings,
    advice: plan.advice,
  };
  return `${JSON.stringify(result, undefined, 2).replace(/[\x7f-\x9f]/g, escapeControl)}\n`;
}

/** JSON allows these raw, but a terminal may obey them. */
function escapeControl(character: string): string {
  return `\\u00${character.charCodeAt(0).toString(16)}`;
}
