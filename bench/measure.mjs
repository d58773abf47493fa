import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { fail } from './flags.mjs';

const PRELOAD = fileURLToPath(new URL('./probes/peak-memory.cjs', import.meta.url));

/** Runs a contender once. Its memory is the sum of the peaks of its processes. */
export function measure({ title, args, input, mayFail }, project, memoryLog) {
  writeFileSync(memoryLog, '');
  const preload = `${process.env.NODE_OPTIONS ?? ''} --require ${JSON.stringify(PRELOAD)}`;
  const env = { ...process.env, BENCH_MEMORY_LOG: memoryLog, NODE_OPTIONS: preload };

  const start = performance.now();
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: project,
    env,
    input,
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  const seconds = (performance.now() - start) / 1000;

  if (signal || (status !== 0 && !mayFail)) fail(`${title} ended with ${signal ?? `exit ${status}`}\n${stderr}`);
  const kibibytes = readFileSync(memoryLog, 'utf8')
    .split('\n')
    .reduce((sum, line) => sum + Number(line), 0);
  return {
    seconds,
    mebibytes: kibibytes / 1024,
    complaint: status === 0 ? undefined : `exit ${status}: ${(stdout || stderr).split('\n')[0]}`,
  };
}
