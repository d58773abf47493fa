// Runs the user's test command.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { UsageError } from '../../transforms/errors';

const GRACE_MS = 3000;
const LAST_OUTPUT_MS = 200;
const KEPT_CHARACTERS = 8000;
const HAS_PROCESS_GROUPS = process.platform !== 'win32';

export interface TestRun {
  /** `exit 1`, or the signal that ended it. Absent if the tests passed. */
  failure?: string;
  /** The end of what a quiet run printed. */
  output: string;
}

/** Runs the user's tests, and rejects unless they pass. */
export async function runTestCommand(command: string, cwd: string, interrupt: AbortSignal): Promise<void> {
  const { failure } = await runTests(command, cwd, interrupt, { quiet: false });
  if (failure !== undefined) throw new UsageError(`the test command failed (${failure})`);
}

/** Rejects only on an interrupt. Unless it is quiet, the output goes to standard error, clear of the result. */
export async function runTests(
  command: string,
  cwd: string,
  interrupt: AbortSignal,
  { quiet }: { quiet: boolean },
): Promise<TestRun> {
  interrupt.throwIfAborted();
  const destination = quiet ? 'pipe' : process.stderr.fd;
  // In a group of their own, so that an interrupt stops the shell's children too.
  const tests = spawn(command, {
    cwd,
    shell: true,
    detached: HAS_PROCESS_GROUPS,
    stdio: ['ignore', destination, destination],
  });
  const onInterrupt = (): void => {
    stop(tests, 'SIGTERM');
    setTimeout(() => stop(tests, 'SIGKILL'), GRACE_MS).unref();
  };
  interrupt.addEventListener('abort', onInterrupt);
  const lastOutput = collectOutput(tests);
  const [status, signal] = (await once(tests, 'exit')) as [number | null, NodeJS.Signals | null];
  interrupt.removeEventListener('abort', onInterrupt);
  if (interrupt.aborted) stop(tests, 'SIGKILL');
  const output = await lastOutput();
  interrupt.throwIfAborted();
  return status === 0 ? { output } : { failure: signal ?? `exit ${status}`, output };
}

/** Call the result once the tests have ended. It does not wait long, since a server that they left may hold the pipes open. */
function collectOutput(tests: ChildProcess): () => Promise<string> {
  const streams = [tests.stdout, tests.stderr].flatMap((stream) => stream ?? []);
  const closed = new Promise((resolve) => tests.once('close', resolve));
  let output = '';
  for (const stream of streams)
    stream.setEncoding('utf8').on('data', (text: string) => (output = (output + text).slice(-KEPT_CHARACTERS)));
  return async () => {
    await Promise.race([closed, sleep(LAST_OUTPUT_MS, undefined, { ref: false })]);
    for (const stream of streams) stream.destroy();
    return output;
  };
}

function stop(tests: ChildProcess, signal: NodeJS.Signals): void {
  try {
    if (HAS_PROCESS_GROUPS && tests.pid !== undefined) process.kill(-tests.pid, signal);
    else tests.kill(signal);
  } catch {
    // They have ended already.
  }
}
