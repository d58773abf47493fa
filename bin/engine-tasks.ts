import { parentPort } from 'node:worker_threads';
import * as engine from '../transforms';
import { UsageError } from '../transforms/errors';
import type { Progress } from '../transforms/types';
import type { EngineMessage, EngineRequest } from './engine';

const send = (message: EngineMessage): void => parentPort!.postMessage(message);

parentPort!.once('message', ({ task, options, reportsProgress }: EngineRequest) => {
  const onProgress = reportsProgress ? (progress: Progress): void => send({ progress }) : undefined;
  engine[task]({ ...options, onProgress }).then(
    (result) => send({ result }),
    (error: unknown) => {
      if (!(error instanceof UsageError)) throw error;
      send({ usageError: error.message });
    },
  );
});
