import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import path from 'node:path';

export const CLI = path.join(__dirname, '../../dist/bin/unlocate.js');

/** Runs the built command. `bytes` is its standard output undecoded. */
export function unlocate(cwd: string, args: string[], options: SpawnSyncOptions = {}) {
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    cwd,
    maxBuffer: Infinity,
    ...options,
    env: { ...process.env, ...options.env },
  });
  return { status, signal, bytes: stdout as Buffer, stdout: String(stdout), stderr: String(stderr) };
}

/** An environment in which the command runs `script` first. */
export function preloading(script: string) {
  return { NODE_OPTIONS: `--import data:text/javascript,${encodeURIComponent(script)}` };
}
