import { existsSync } from 'node:fs';
import path from 'node:path';

/** The folder and those above it, nearest first, as far as the top of its git repository. */
export function foldersUpFrom(start: string): string[] {
  const folders = [start];
  for (let folder = start; !isRepositoryTop(folder) && path.dirname(folder) !== folder;) {
    folder = path.dirname(folder);
    folders.push(folder);
  }
  return folders;
}

export function isRepositoryTop(folder: string): boolean {
  return existsSync(path.join(folder, '.git'));
}

/** True for the folder itself too. */
export function isInside(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative !== '..' && !relative.startsWith(`..${path.sep}`) && !path.isAbsolute(relative);
}

export function withForwardSlashes(file: string): string {
  return path.sep === '/' ? file : file.replaceAll(path.sep, '/');
}
