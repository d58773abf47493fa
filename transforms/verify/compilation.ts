// What verification asks of a compiler, whichever the project has.
import type { ProjectTexts } from '../project/texts';
import type { TsConfig } from '../project/tsconfigs';

export interface CompileError {
  path: string;
  /** Counted from 0. */
  line: number;
  code: number;
  message: string;
}

/** Compiles some of a project's files, with or without their edits, by one tsconfig. */
export interface Compilation {
  /** The files are JavaScript that no compiler checks, and only names are looked at. */
  readonly namesOnly: boolean;
  errorsIn(paths: readonly string[], edits: ReadonlyMap<string, string>): CompileError[];
}

export const CHECK_ONLY = {
  noEmit: true,
  skipLibCheck: true,
  composite: false,
  incremental: false,
  declaration: false,
};

/** The files to check, and those of the config that may declare globals for them. */
export function rootsFor(checked: readonly string[], project: ProjectTexts, config: TsConfig | undefined): string[] {
  const ambient = (config?.fileNames ?? []).filter((name) => !project.plainModules.has(name));
  return [...new Set([...checked, ...ambient])];
}
