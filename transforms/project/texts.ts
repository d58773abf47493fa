import { ts } from '../compiler';
import { signaturesOf } from '../syntax/signatures';
import type { Project } from './project';

/** What compiling a project needs. It holds no syntax tree, so those can be freed first. */
export interface ProjectTexts extends Pick<Project, 'root' | 'packages' | 'configs' | 'resolver'> {
  texts: ReadonlyMap<string, string>;
  /** Shorter texts, for the files that are only imported. */
  signatures: ReadonlyMap<string, string>;
  /** What each source imports. */
  specifiers: ReadonlyMap<string, readonly string[]>;
  /** The sources that matter to others only through imports, since they declare no global. */
  plainModules: ReadonlySet<string>;
}

export function textsOf(project: Project): ProjectTexts {
  const { root, packages, configs, resolver, files } = project;
  const plain = files.filter(
    (it) => ts.isExternalModule(it) && !/\bdeclare (global|module)\b|<reference /.test(it.text),
  );
  return {
    root,
    packages,
    configs,
    resolver,
    texts: new Map(files.map(({ fileName, text }) => [fileName, text])),
    signatures: new Map(files.map((file) => [file.fileName, signaturesOf(file)])),
    specifiers: new Map(files.map((file) => [file.fileName, project.importsOf(file).map(({ text }) => text)])),
    plainModules: new Set([
      ...plain.map(({ fileName }) => fileName),
      ...project.unread.filter((it) => !it.endsWith('.d.ts')),
    ]),
  };
}
