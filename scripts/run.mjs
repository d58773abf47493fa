import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const STANDARD_ERROR = 2;

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** By path, because the typescript38 alias takes over `node_modules/.bin/tsc`. */
export const TSC = fileURLToPath(new URL('../node_modules/typescript/bin/tsc', import.meta.url));

/** Runs a step with its output on standard error, and tells whether it passed. */
export function passes(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, {
    cwd: ROOT,
    stdio: ['ignore', STANDARD_ERROR, STANDARD_ERROR],
    ...options,
  });
  if (error) console.error(`${command}: ${error.message}`);
  return status === 0;
}

/** Runs a step, and ends the script if it fails. */
export function run(command, args, options) {
  if (!passes(command, args, options)) process.exit(1);
}

export function npm(args, options) {
  // `npm start --dry-run` hands its flag down to every npm that it starts.
  const env = { ...process.env, npm_config_dry_run: 'false' };
  run('npm', args, { env, shell: process.platform === 'win32', ...options });
}
