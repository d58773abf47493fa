import { setImmediate as nextTurn } from 'node:timers/promises';
import { UsageError } from '../../transforms/errors';

const SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP'];

export interface Interrupts {
  signal: AbortSignal;
  throwIfAny(): Promise<void>;
}

/** Turns Ctrl-C and its kin into an error that `work` picks up where it can still undo everything. */
export async function withInterruptsHeld<Result>(work: (interrupts: Interrupts) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  const hold = (name: NodeJS.Signals): void => controller.abort(new UsageError(`interrupted by ${name}`));
  const throwIfAny = async (): Promise<void> => {
    // Signals are read between turns of the event loop, and the first wait may end within this one.
    await nextTurn();
    await nextTurn();
    controller.signal.throwIfAborted();
  };
  for (const name of SIGNALS) process.on(name, hold);
  try {
    return await work({ signal: controller.signal, throwIfAny });
  } finally {
    for (const name of SIGNALS) process.off(name, hold);
  }
}
