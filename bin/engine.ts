import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { UsageError } from '../transforms/errors';
import type { CheckResult, Plan, PlanOptions, Progress, ProjectOptions } from '../transforms/types';

export interface EngineRequest {
  task: 'plan' | 'check';
  options: Omit<PlanOptions, 'onProgress'>;
  reportsProgress: boolean;
}

export type EngineMessage = { progress: Progress } | { result: unknown } | { usageError: string };

// Syntax trees outlive a small young generation and are copied again and again, and the checker recurses as deep as the code does.
const LIMITS = { maxYoungGenerationSizeMb: 192, stackSizeMb: 64 };

/** Runs the engine in a thread, which can be given the memory settings that a command can't give itself. */
function run<Result>(task: EngineRequest['task'], { onProgress, ...options }: PlanOptions): Promise<Result> {
  const workerData: EngineRequest = {
    task,
    options,
    reportsProgress: onProgress !== undefined && process.stderr.isTTY,
  };
  const worker = new Worker(path.join(__dirname, 'engine-thread.js'), { workerData, resourceLimits: LIMITS });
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
