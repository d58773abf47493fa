import { accessSync, constants, lstatSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { UsageError } from '../../transforms/errors';
import { isInside, withForwardSlashes } from '../../transforms/project/folders';
import type { FileChange } from '../../transforms/types';
import { readIfPresent, withFileNamed } from './disk';
import { STATE_FOLDER } from './state-folder';

const PROTECTED_FOLDERS = new Set(['node_modules', '.git', STATE_FOLDER]);
const ANY_WRITE_BIT = 0o222;

/** A change to a real file: its `path` is relative to the root and passes through no link. */
export type Target = Pick<FileChange, 'path' | 'before' | 'after'>;

/** Makes every check that can be made before anything is written. */
export function toTargets(root: string, changes: readonly Target[]): Target[] {
  const seen = new Set<string>();
  return changes.map(({ path: planned, before, after }) =>
    withFileNamed(planned, () => {
      const target = { path: realPathInProject(root, planned), before, after };
      if (seen.has(target.path)) throw new UsageError(`${target.path}: the plan changes it twice`);
      seen.add(target.path);
      requireUnchanged(root, target);
      if (before) requireWritable(root, target.path);
      return target;
    }),
  );
}

/** Follows links, so that they stay links, and refuses a place that is not ours to write. */
export function realPathInProject(root: string, relativePath: string): string {
  const file = followLinks(path.resolve(root, relativePath));
  if (!isInside(root, file)) throw new UsageError(`${relativePath}: outside the project, so it cannot be written`);
  const real = withForwardSlashes(path.relative(root, file));
  const folder = real.split('/').find((name) => PROTECTED_FOLDERS.has(name.toLowerCase()));
  if (folder) throw new UsageError(`${relativePath}: inside ${folder}, so it cannot be written`);
  return real;
}

export function requireUnchanged(root: string, { path: file, before }: Target): void {
  const now = readIfPresent(path.join(root, file));
  if (before ? !now?.equals(before) : now) throw new UsageError(`${file}: changed since it was read`);
}

function followLinks(file: string): string {
  if (lstatSync(file, { throwIfNoEntry: false })) return realpathSync.native(file);
  return path.join(followLinks(path.dirname(file)), path.basename(file));
}

/** A rename would replace a read-only file, and so would root, but it was marked for a reason. */
function requireWritable(root: string, file: string): void {
  const absolute = path.join(root, file);
  if ((statSync(absolute).mode & ANY_WRITE_BIT) === 0)
    throw new UsageError(`${file}: read-only; make it writable, or skip it with --ignore-pattern`);
  accessSync(absolute, constants.W_OK);
}
