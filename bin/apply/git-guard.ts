import { UsageError } from '../../transforms/errors';
import { askGit, repositoryPlace } from '../git';
import type { Target } from './targets';

const STATUS_WIDTH = 'XY '.length;
/** How `ls-files -v` marks a file that git watches, unlike one under assume-unchanged or skip-worktree. */
const WATCHED = 'H ';

/** Refuses to change a file whose present contents git could not bring back. */
export function requireCommitted(root: string, targets: readonly Target[], { canForce = true } = {}): void {
  const refuse = ([first, ...others]: string[], problem: string): void => {
    if (first === undefined) return;
    const more = others.length > 0 ? ` and ${others.length} more` : '';
    throw new UsageError(`${first}${more}: ${problem}, or ${canForce ? 'pass --force' : 'do without --commit'}`);
  };
  const paths = targets.filter(({ before }) => before).map(({ path }) => path.normalize());
  if (paths.length === 0) return;

  const marks = new Map(
    entries(root, ['ls-files', '-v', '-z']).map((entry) => [
      entry.slice(WATCHED.length),
      entry.slice(0, WATCHED.length),
    ]),
  );
  refuse(
    paths.filter((path) => !marks.has(path)),
    'not in git; commit first',
  );

  const prefix = repositoryPlace(root)?.prefix.normalize() ?? '';
  const status = entries(root, [
    'status',
    '--porcelain',
    '-z',
    '--no-renames',
    '--untracked-files=no',
    '--ignore-submodules',
    '--',
    '.',
  ]);
  const changed = new Set(status.map((entry) => entry.slice(STATUS_WIDTH + prefix.length)));
  refuse(
    paths.filter((path) => changed.has(path)),
    'uncommitted changes; commit or stash them',
  );
  refuse(
    paths.filter((path) => marks.get(path) !== WATCHED),
    'git is set to overlook changes here (assume-unchanged or skip-worktree); undo that',
  );
}

function entries(root: string, args: string[]): string[] {
  const answer = askGit(root, args);
  if (answer.failure !== undefined) {
    throw new UsageError(
      `${root}: ${answer.failure}, so the changes could not be undone; commit the project to git, or pass --force`,
    );
  }
  return answer.output.normalize().split('\0');
}
