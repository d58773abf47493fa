// Runs the engine in a thread, which can be given the memory settings that a command can't give itself.
import { totalmem } from 'node:os';
import path from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { UsageError } from '../transforms/errors';
import type { PlanSession, Selection } from '../transforms/planning/session';
import type { Step } from '../transforms/planning/steps';
import type { CheckResult, FileChange, Plan, PlanOptions, Progress, ProjectOptions } from '../transforms/types';

type OpeningTask = 'plan' | 'check' | 'session';
type SessionTask = 'files' | 'plan' | 'steps';

export type EngineRequest =
  | { task: OpeningTask; options: Omit<PlanOptions, 'onProgress'>; reportsProgress: boolean }
  | { task: SessionTask; selection: Selection };

/** A `PlanSession` in the engine's thread. */
export interface Session extends Pick<PlanSession, SessionTask> {
  members: string[];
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

let thread: Worker | undefined;

/** Starts the thread, so that it loads the compiler while the arguments are read. It does not keep the process alive. */
export function prepare(): Worker {
  if (thread) return thread;
  for (const flag of V8_FLAGS) setFlagsFromString(flag);
  thread = new Worker(path.join(__dirname, 'engine-thread.js'), { resourceLimits: LIMITS });
  thread.unref();
  return thread;
}

export async function plan(options: PlanOptions): Promise<Plan> {
  const planned = await start<Plan>('plan', options);
  // The tests that may follow need the memory.
  void thread?.terminate();
  thread = undefined;
  return withBuffers(planned);
}

export function check(options: ProjectOptions): Promise<CheckResult> {
  return start('check', options);
}

export async function openSession(options: PlanOptions): Promise<Session> {
  const { onProgress } = options;
  return {
    members: await start<string[]>('session', options),
    files: async (selection) => (await ask<FileChange[]>({ task: 'files', selection }, onProgress)).map(asBuffers),
    plan: async (selection) => withBuffers(await ask<Plan>({ task: 'plan', selection }, onProgress)),
    steps: async (selection) => (await ask<Step[]>({ task: 'steps', selection }, onProgress)).map(withBuffers),
  };
}

function start<Result>(task: OpeningTask, { onProgress, ...options }: PlanOptions): Promise<Result> {
  return ask({ task, options, reportsProgress: onProgress !== undefined && process.stderr.isTTY }, onProgress);
}

async function ask<Result>(request: EngineRequest, onProgress: PlanOptions['onProgress']): Promise<Result> {
  const worker = prepare();
  try {
    return await new Promise((resolve, reject) => {
      worker.on('error', reject);
      worker.on('message', (message: EngineMessage) => {
        if ('progress' in message) onProgress?.(message.progress);
        else if ('result' in message) resolve(message.result as Result);
        else reject(new UsageError(message.usageError));
      });
      worker.ref();
      worker.postMessage(request);
    });
  } finally {
    worker.removeAllListeners('message').removeAllListeners('error').unref();
  }
}

function withBuffers<Result extends Pick<Step, 'files'>>(result: Result): Result {
  return { ...result, files: result.files.map(asBuffers) };
}

/** Buffers arrive from another thread as plain byte arrays. */
function asBuffers<File extends Step['files'][number]>(file: File): File {
  return { ...file, before: file.before && Buffer.from(file.before), after: Buffer.from(file.after) };
}
