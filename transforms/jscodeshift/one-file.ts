import fs from 'node:fs';
import { posix as path } from 'node:path';
import type { ts } from '../compiler';
import { open, type Opened } from '../open';
import { findRoot } from '../project/files';
import { existingPath } from '../project/project';
import { CompileCheck } from '../verify/compile';

/** The parts of jscodeshift's arguments that we use. */
export interface FileInfo {
  path?: string;
  source: string;
}

export interface Api {
  report?(message: string): void;
}

export interface OneFile extends Opened {
  file: ts.SourceFile;
  compile: CompileCheck;
  /** It is not part of a project on disk, so any export of it may have callers that we can't see. */
  isAlone: boolean;
}

const BOM = '\ufeff';

/** A worker is handed many files of one project, and reads that project once. */
const projects = new Map<string, Omit<OneFile, 'file'>>();

function withCompiler(opened: Opened, isAlone: boolean): Omit<OneFile, 'file'> {
  return { ...opened, isAlone, compile: new CompileCheck(opened.survey) };
}

function projectOf(given: string | undefined, text: string): { name: string; project: Omit<OneFile, 'file'> } {
  if (given && fs.existsSync(given)) {
    const name = existingPath('.', given);
    const root = findRoot({ paths: [name] });
    if (projects.get(root)?.survey.project.file(name)?.text !== text)
      projects.set(root, withCompiler(open({ project: root }, { files: new Map([[name, text]]) }), false));
    return { name, project: projects.get(root)! };
  }
  const root = existingPath('.', '.');
  const name = `${root}/${path.basename(given ?? '').match(/.+\.[cm]?[jt]sx?$/)?.[0] ?? 'input.ts'}`;
  return { name, project: withCompiler(open({}, { root, files: new Map([[name, text]]) }), true) };
}

/** Runs a change that is complete within one file, and gives back what jscodeshift expects. */
export function transformOneFile(
  { path: given, source }: FileInfo,
  api: Api,
  change: (one: OneFile, report: (message: string) => void) => string | undefined,
): string {
  const report = (message: string): void => api.report?.(message);
  // jscodeshift reads every file as UTF-8, and would write other encodings back damaged.
  if (source.includes('\ufffd') || source.includes('\0')) {
    report('left as it is: not UTF-8, which jscodeshift would damage. Run unlocate migrate.');
    return source;
  }
  const bom = source.startsWith(BOM) ? BOM : '';
  const { name, project } = projectOf(given, source.slice(bom.length));
  const file = project.survey.project.file(name);
  const fault = project.survey.project.unreadable.find((it) => it.path === name)?.fault;
  if (fault) report(`left as it is: ${fault}`);
  const text = file && change({ ...project, file }, report);
  return text === undefined ? source : bom + text;
}
