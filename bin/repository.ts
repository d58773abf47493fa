// The git commands that `--commit` runs. Paths start from the project's root, and are never read as patterns.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { UsageError } from '../transforms/errors';
import { askGit } from './git';

const RECENT_COMMITS = 20;
const UNFINISHED = { MERGE_HEAD: 'a merge', CHERRY_PICK_HEAD: 'a cherry-pick', REVERT_HEAD: 'a revert' };

export class Repository {
  constructor(private readonly root: string) {}

  /** Finds out, before anything is written, what would make git refuse every commit. */
  requireReadyToCommit(): void {
    const refuse = (problem: string): never => {
      throw new UsageError(`--commit: ${problem}`);
    };
    const { failure } = askGit(this.root, ['rev-parse', '--git-dir']);
    if (failure !== undefined) refuse(`${this.root}: ${failure}`);
    if (!this.has('HEAD')) refuse('the repository has no commit yet');
    for (const [name, operation] of Object.entries(UNFINISHED))
      if (this.has(name)) refuse(`${operation} is under way; finish it first`);
    for (const role of ['GIT_AUTHOR_IDENT', 'GIT_COMMITTER_IDENT'])
      if (askGit(this.root, ['var', role]).failure !== undefined)
        refuse('git does not know who you are; set user.name and user.email');
  }

  head(): string {
    return this.git(['rev-parse', 'HEAD']).trim();
  }

  recentSubjects(): string[] {
    const log = ['log', '-z', '--no-merges', '--no-show-signature', '--format=%s', `--max-count=${RECENT_COMMITS}`];
    return this.entries(log);
  }

  /** The files that are staged, changed or untracked, from the top of the repository. */
  uncommittedFiles(): Set<string> {
    const status = this.entries(['status', '--porcelain', '-z', '--no-renames', '--untracked-files=all']);
    return new Set(status.map((entry) => entry.slice('XY '.length)));
  }

  /** The files that differ between a commit and HEAD, from the top of the repository. */
  filesCommittedSince(commit: string): string[] {
    return this.entries(['diff-tree', '-r', '-z', '--name-only', '--no-renames', commit, 'HEAD']);
  }

  /** Whether any of these files differs between a commit and HEAD. */
  hasCommitted(paths: readonly string[], since: string): boolean {
    const changed = new Set(this.entries(['diff-tree', '-r', '-z', '--name-only', '--relative', since, 'HEAD']));
    return paths.some((path) => changed.has(path));
  }

  /** Commits these files and nothing that is staged, with the user's hooks. Gives how git ended, if it failed. */
  async commit(paths: readonly string[], message: string, interrupt: AbortSignal): Promise<string | undefined> {
    this.git(['add', '--intent-to-add', '--pathspec-from-file=-', '--pathspec-file-nul'], literally(paths));
    const args = ['--quiet', '--only', '--message', message, '--pathspec-from-file=-', '--pathspec-file-nul'];
    const git = spawn('git', ['commit', ...args], {
      cwd: this.root,
      stdio: ['pipe', process.stderr.fd, process.stderr.fd],
    });
    const stop = (): void => void git.kill('SIGTERM');
    interrupt.addEventListener('abort', stop);
    // If git ends before it has read the paths, its status says why.
    git.stdin?.on('error', () => undefined).end(literally(paths));
    const [status, signal] = (await once(git, 'exit')) as [number | null, NodeJS.Signals | null];
    interrupt.removeEventListener('abort', stop);
    return status === 0 ? undefined : (signal ?? `exit ${status}`);
  }

  /** Makes the index agree with HEAD about these files. */
  unstage(paths: readonly string[], from: 'root' | 'top' = 'root'): void {
    if (paths.length > 0)
      this.git(['reset', '--quiet', '--pathspec-from-file=-', '--pathspec-file-nul'], literally(paths, from));
  }

  /** Takes back what was committed since, and changes neither the index nor any file. */
  moveHeadBackTo(commit: string): void {
    this.git(['reset', '--quiet', '--soft', commit]);
  }

  private has(name: string): boolean {
    return askGit(this.root, ['rev-parse', '--quiet', '--verify', name]).failure === undefined;
  }

  private entries(args: string[]): string[] {
    return this.git(args).split('\0').filter(Boolean);
  }

  private git(args: string[], input?: string): string {
    const answer = askGit(this.root, args, input);
    if (answer.failure !== undefined) throw new UsageError(`git ${args[0]}: ${answer.failure}`);
    return answer.output;
  }
}

function literally(paths: readonly string[], from: 'root' | 'top' = 'root'): string {
  return paths.map((path) => `:(literal${from === 'top' ? ',top' : ''})${path}\0`).join('');
}
