import { existsSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { UsageError } from '../errors';
import type { ProjectOptions } from '../types';
import { CONFIG_FILE } from './config';
import { foldersUpFrom, isInside, isRepositoryTop, withForwardSlashes } from './folders';
import { describeSystemError } from './system-error';
import { hasMember } from './workspace-membership';

const PACKAGE_MARKERS = ['package.json', CONFIG_FILE];
const PROJECT_MARKERS = [...PACKAGE_MARKERS, 'tsconfig.json', 'jsconfig.json'];

/** The real path of the folder that holds everything able to call the chosen classes. */
export function findRoot(options: ProjectOptions): string {
  const cwd = realPath(process.cwd(), options.cwd ?? '.');
  const given = options.paths ?? [];
  const folders = given.map((file) => folderOf(realPath(cwd, file)));
  const roots =
    options.project === undefined
      ? [...new Set(folders.length > 0 ? folders : [cwd])].map((folder) => workspaceAround(nearestProject(folder, cwd)))
      : [workspaceAround(namedProject(realPath(cwd, options.project), cwd))];
  const root = roots.reduce((outer, other) => (isInside(other, outer) ? other : outer));
  const stray = given.find((_, index) => !isInside(root, folders[index]));
  if (stray !== undefined) throw new UsageError(`${stray}: not in the project at ${root}; run once for each project`);
  return withForwardSlashes(root);
}

function namedProject(project: string, cwd: string): string {
  if (statSync(project).isDirectory()) return project;
  if (!project.endsWith('.json')) throw new UsageError(`${project}: the project must be a folder or a tsconfig file`);
  return nearestProject(path.dirname(project), cwd);
}

function nearestProject(start: string, cwd: string): string {
  const folders = foldersUpFrom(start);
  const index = folders.findIndex((folder) => holdsAny(folder, PROJECT_MARKERS));
  if (index < 0) return folders.includes(cwd) ? cwd : (folders.find(isRepositoryTop) ?? start);
  const [nearest, parent] = folders.slice(index);
  // `src/tsconfig.json` or `test/tsconfig.json` describes only a part of its package.
  const isPart = parent !== undefined && !holdsAny(nearest, PACKAGE_MARKERS) && holdsAny(parent, ['package.json']);
  return isPart ? parent : nearest;
}

function workspaceAround(project: string): string {
  let root = project;
  for (const folder of foldersUpFrom(project).slice(1)) {
    if (hasMember(folder, root) || (root !== project && hasMember(folder, project))) root = folder;
  }
  if (root !== project && holdsAny(project, [CONFIG_FILE])) {
    throw new UsageError(`${path.join(project, CONFIG_FILE)}: a workspace has one configuration; move it to ${root}`);
  }
  return root;
}

function holdsAny(folder: string, names: string[]): boolean {
  return names.some((name) => existsSync(path.join(folder, name)));
}

function folderOf(file: string): string {
  return statSync(file).isDirectory() ? file : path.dirname(file);
}

function realPath(cwd: string, file: string): string {
  try {
    return realpathSync.native(path.resolve(cwd, file));
  } catch (error) {
    throw new UsageError(`${file}: ${describeSystemError(error)}`);
  }
}
