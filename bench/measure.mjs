import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { fail } from './flags.mjs';

const PRELOAD = fileURLToPath(new URL('./probes/peak-memory.cjs', import.meta.url));

const PROCESS_STATUS = '/proc/self/stat';
const TICKS_A_SECOND = 100;

export const canMeasureProcessorTime = existsSync(PROCESS_STATUS);

/** The user and system time of all the processes that have ended under this one. */
function processorSecondsOfChildren() {
  if (!canMeasureProcessorTime) return NaN;
  const fields = readFileSync(PROCESS_STATUS, 'utf8')
    .replace(/^.*\) /, '')
    .split(' ');
  return (Number(fields[13]) + Number(fields[14])) / TICKS_A_SECOND;
}

/** Runs a contender once. Its memory is the sum of the peaks of its processes. */
export function measure({ title, args, input, mayFail }, project, memoryLog) {
  writeFileSync(memoryLog, '');
  const preload = `${process.env.NODE_OPTIONS ?? ''} --require ${JSON.stringify(PRELOAD)}`;
  const env = { ...process.env, BENCH_MEMORY_LOG: memoryLog, NODE_OPTIONS: preload };

  const usedBefore = processorSecondsOfChildren();
  const start = performance.now();
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: project,
    env,
    input,
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  const wallSeconds = (performance.now() - start) / 1000;

  if (signal || (status !== 0 && !mayFail)) fail(`${title} ended with ${signal ?? `exit ${status}`}\n${stderr}`);
  const kibibytes = readFileSync(memoryLog, 'utf8')
    .split('\n')
    .reduce((sum, line) => sum + Number(line), 0);
  return {
    wallSeconds,
    processorSeconds: processorSecondsOfChildren() - usedBefore,
    mebibytes: kibibytes / 1024,
    complaint: status === 0 ? undefined : `exit ${status}: ${(stdout || stderr).split('\n')[0]}`,
  };
}
