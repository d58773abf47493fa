// Picks the compiler that verifies a file: the project's own where we can load it, and else the bundled one.
import { createRequire } from 'node:module';
import { posix as path } from 'node:path';
import { ts } from '../compiler';
import { installedFolder, versionIn } from '../project/packages';
import type { ProjectTexts } from '../project/texts';
import type { TsConfig } from '../project/tsconfigs';
import type { Compilation } from './compilation';
import { InProcessCompilation } from './compilers';
import { NativeCompilation } from './native-compiler';

const FIRST_NATIVE_MAJOR = 7;

function withOwnCompiler(project: ProjectTexts, config: TsConfig | undefined, folder: string): Compilation {
  if (Number.parseInt(versionIn(folder) ?? '') >= FIRST_NATIVE_MAJOR)
    return new NativeCompilation(project, config, folder);
  return new InProcessCompilation(project, config, createRequire(`${folder}/`)(folder) as typeof ts, false);
}

export function compilationFor(
  project: ProjectTexts,
  config: TsConfig | undefined,
  namesOnly: boolean,
  warnings: Set<string>,
): Compilation {
  const from = config ? path.dirname(config.path) : project.root;
  const folder = namesOnly ? undefined : installedFolder(from, 'typescript');
  try {
    if (folder !== undefined) return withOwnCompiler(project, config, folder);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === 'ERR_PACKAGE_PATH_NOT_EXPORTED' ? 'its API needs 7.1 or later' : message.split('\n')[0];
    const place = path.relative(project.root, folder ?? from);
    warnings.add(`${place}: can't be used (${cause}), so TypeScript ${ts.version} verified the edits`);
  }
  return new InProcessCompilation(project, config, ts, namesOnly);
}
