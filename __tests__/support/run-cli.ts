import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import path from 'node:path';

export const CLI = path.join(__dirname, '../../dist/bin/unlocate.js');

/** See across-suites/environment.cjs. */
declare const requireOnce: NodeJS.Require;

/** `bytes` is the standard output undecoded. */
function resultOf({ status, signal, stdout, stderr }) {
  const bytes = Buffer.from(stdout);
  return { status, signal, bytes, stdout: String(bytes), stderr: String(Buffer.from(stderr)) };
}

/** Runs the built command in a process that the suites share, since starting one takes far longer than a small plan. */
export function unlocate(cwd: string, args: string[]) {
  const relay = requireOnce(path.join(__dirname, 'warm-cli/index.cjs'));
  return resultOf(relay({ cwd: path.resolve(cwd), args, env: { ...process.env } }));
}

/** Runs it in a process of its own: for signals, standard input, the environment and the engine's thread. */
export function spawnUnlocate(cwd: string, args: string[], options: SpawnSyncOptions = {}) {
  const env = { ...process.env, ...options.env };
  return resultOf(spawnSync(process.execPath, [CLI, ...args], { cwd, maxBuffer: Infinity, ...options, env }));
}

/** An environment in which the command runs `script` first. */
export function preloading(script: string) {
  return { NODE_OPTIONS: `--import data:text/javascript,${encodeURIComponent(script)}` };
}
