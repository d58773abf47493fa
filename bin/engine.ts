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

const V8_FLAGS = [
  // Nearly all that outlives the young generation is syntax trees, which stay to the end. So the first full collection
  // can wait, and after it the heap must not grow by V8's usual multiples.
  '--initial-old-space-size=1400',
  '--heap-growing-percent=5',
  '--min-semi-space-size=16',
  // Most of the compiler runs only briefly, and optimising all of it costs more than it saves. Later V8s have no such flag.
  ...(process.versions.v8.startsWith('11.') ? ['--interrupt-budget=200000'] : []),
];

const LIMITS = {
  maxYoungGenerationSizeMb: 48,
  maxOldGenerationSizeMb: Math.max(2048, Math.floor((totalmem() * 0.75) / 2 ** 20)),
  // The checker recurses as deep as the code does.
  stackSizeMb: 64,
};

let waiting: Worker | undefined;

/** Starts the engine's thread, so that it loads the compiler while the arguments are read. It does not keep the process alive. */
export function prepare(): void {
  for (const flag of V8_FLAGS) setFlagsFromString(flag);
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
