import { parentPort } from 'node:worker_threads';
import { UsageError } from '../transforms/errors';
import type { Progress } from '../transforms/types';
import { cacheCompilerBytecode } from './compiler-cache';
import type { EngineMessage, EngineRequest } from './engine';

const send = (message: EngineMessage): void => parentPort!.postMessage(message);

cacheCompilerBytecode();
const engine = require('../transforms') as typeof import('../transforms');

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
