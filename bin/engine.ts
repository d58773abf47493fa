import { totalmem } from 'node:os';
import path from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { UsageError } from '../transforms/errors';
import type { CheckResult, Plan, PlanOptions, Progress, ProjectOptions } from '../transforms/types';

export interface EngineRequest {
  task: 'plan' | 'check';
  options: Omit<PlanOptions, 'onProgress'>;
  reportsProgress: boolean;
}

export type EngineMessage = { progress: Progress } | { result: unknown } | { usageError: string };

const LIMITS = {
  // Syntax trees outlive a small young generation and are copied again and again.
  maxYoungGenerationSizeMb: 192,
  maxOldGenerationSizeMb: Math.max(2048, Math.floor((totalmem() * 0.75) / 2 ** 20)),
  // The checker recurses as deep as the code does.
  stackSizeMb: 64,
};

let waiting: Worker | undefined;

/** Starts the engine's thread, so that it loads the compiler while the arguments are read. It does not keep the process alive. */
export function prepare(): void {
  // Most of the compiler runs only briefly, and optimising all of it costs more than it saves. Later V8s have no such flag.
  if (process.versions.v8.startsWith('11.')) setFlagsFromString('--interrupt-budget=200000');
  waiting = new Worker(path.join(__dirname, 'engine-thread.js'), { resourceLimits: LIMITS });
  waiting.unref();
}

/** Runs the engine in a thread, which can be given the memory settings that a command can't give itself. */
function run<Result>(task: EngineRequest['task'], { onProgress, ...options }: PlanOptions): Promise<Result> {
  if (!waiting) prepare();
  const worker = waiting!;
  waiting = undefined;
  worker.ref();
  const reportsProgress = onProgress !== undefined && process.stderr.isTTY;
  worker.postMessage({ task, options, reportsProgress } satisfies EngineRequest);
  return new Promise((resolve, reject) => {
    worker.on('error', reject);
    worker.on('message', (message: EngineMessage) => {
      if ('progress' in message) onProgress?.(message.progress);
      else if ('result' in message) resolve(message.result as Result);
      else reject(new UsageError(message.usageError));
    });
  });
}

export async function plan(options: PlanOptions): Promise<Plan> {
  const planned = await run<Plan>('plan', options);
  // Buffers arrive from another thread as plain byte arrays.
  const files = planned.files.map(({ before, after, ...rest }) => ({
    ...rest,
    before: before && Buffer.from(before),
    after: Buffer.from(after),
  }));
  return { ...planned, files };
}

export function check(options: ProjectOptions): Promise<CheckResult> {
  return run('check', options);
}
