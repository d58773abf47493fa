import { spawnSync } from 'node:child_process';
import type { RepositoryPlace } from '../transforms/patch/git-patch';
import { describeSystemError } from '../transforms/project/system-error';

export type GitAnswer = { output: string; failure?: undefined } | { failure: string };

/** Runs git without starting its monitor hook. A question writes nothing to the repository. */
export function askGit(cwd: string, args: string[], input?: string): GitAnswer {
  const { error, status, stdout, stderr } = spawnSync(
    'git',
    ['--no-optional-locks', '-c', 'core.fsmonitor=', ...args],
    {
      cwd,
      input,
      encoding: 'utf8',
      maxBuffer: Infinity,
      env: { ...process.env, LC_ALL: 'C' },
    },
  );
  if (error) return { failure: `git could not be run: ${describeSystemError(error)}` };
  return status === 0
    ? { output: stdout }
    : {
        failure: stderr
          .split('\n')[0]
          .replace(/^fatal: /, '')
          .replace(/ \(or any .*/, ''),
      };
}

export function repositoryPlace(root: string): RepositoryPlace | undefined {
  const answer = askGit(root, ['rev-parse', '--show-object-format', '--show-prefix']);
  if (answer.failure !== undefined) return undefined;
  const [objectFormat, ...prefixLines] = answer.output.slice(0, -1).split('\n');
  // An older git echoes the option that it doesn't know.
  return { prefix: prefixLines.join('\n'), objectFormat: objectFormat === 'sha256' ? 'sha256' : 'sha1' };
}
