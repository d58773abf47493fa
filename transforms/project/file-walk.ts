import { type Dirent, readdirSync } from 'node:fs';
import { UsageError } from '../errors';
import { foldersUpFrom, withForwardSlashes } from './folders';
import { enterFolder, type IgnoreRules, isIgnored, withGitignoreOf } from './ignore-rules';
import { describeSystemError } from './system-error';

const SKIPPED_NAMES = new Set(['node_modules', '.git']);

/**
 * Every file of the project that git would not ignore: absolute, sorted, with forward slashes.
 * Links are not followed, since a target that belongs to the project is listed under its real name.
 */
export function listProjectFiles(root: string): string[] {
  const top = asFolder(root);
  const files: string[] = [];
  const pending = [{ folder: top, outer: rulesAbove(root) }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { folder, outer } = next;
    const entries = readFolder(folder);
    if (folder !== top && entries.some(({ name }) => name === '.git')) continue;
    const rules = entries.some(({ name }) => name === '.gitignore') ? withGitignoreOf(folder, outer) : outer;
    for (const entry of entries) {
      if (SKIPPED_NAMES.has(entry.name)) continue;
      const file = folder + entry.name;
      if (entry.isFile() && !isIgnored(file, rules)) files.push(file);
      if (entry.isDirectory() && !isIgnored(`${file}/`, rules)) {
        pending.push({ folder: `${file}/`, outer: enterFolder(`${file}/`, rules) });
      }
    }
  }
  return files.sort();
}

function rulesAbove(root: string): IgnoreRules {
  const folders = foldersUpFrom(root).reverse().map(asFolder);
  let rules: IgnoreRules = [];
  for (let depth = 1; depth < folders.length; depth++) {
    rules = withGitignoreOf(folders[depth - 1], rules);
    // A project inside an ignored folder is no part of the outer one.
    rules = isIgnored(folders[depth], rules) ? [] : enterFolder(folders[depth], rules);
  }
  return rules;
}

function readFolder(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    // It may hold callers, so it cannot be passed over in silence.
    throw new UsageError(`${folder}: ${describeSystemError(error)}; make it readable or add it to .gitignore`);
  }
}

function asFolder(folder: string): string {
  return withForwardSlashes(folder).replace(/\/?$/, '/');
}
