// The engine's side of its thread: it does what engine.ts asks, one request at a time.
import { parentPort } from 'node:worker_threads';
import * as engine from '../transforms';
import { UsageError } from '../transforms/errors';
import { PlanSession } from '../transforms/planning/session';
import type { Progress } from '../transforms/types';
import type { EngineMessage, EngineRequest } from './engine';

const send = (message: EngineMessage): void => parentPort?.postMessage(message);

let session: PlanSession | undefined;

async function answer(request: EngineRequest): Promise<unknown> {
  if ('selection' in request) return session?.[request.task](request.selection);
  const onProgress = request.reportsProgress ? (progress: Progress): void => send({ progress }) : undefined;
  const options = { ...request.options, onProgress };
  if (request.task !== 'session') return engine[request.task](options);
  session = new PlanSession(options);
  return session.members();
}

export function serve(beforeEachResult: () => void): void {
  parentPort?.on('message', (request: EngineRequest) => {
    answer(request).then(
      (result) => {
        beforeEachResult();
        send({ result });
      },
      (error: unknown) => {
        if (!(error instanceof UsageError)) throw error;
        send({ usageError: error.message });
      },
    );
  });
}
