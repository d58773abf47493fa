import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { UsageError } from '../../transforms/errors';

const STANDARD_ERROR = 2;
const GRACE_MS = 3000;
const HAS_PROCESS_GROUPS = process.platform !== 'win32';

/** Runs the user's tests, and rejects unless they pass. Their output goes to standard error, clear of the result. */
export async function runTestCommand(command: string, cwd: string, interrupt: AbortSignal): Promise<void> {
  // In a group of their own, so that an interrupt stops the shell's children too.
  const tests = spawn(command, {
    cwd,
    shell: true,
    detached: HAS_PROCESS_GROUPS,
    stdio: ['ignore', STANDARD_ERROR, STANDARD_ERROR],
  });
  interrupt.addEventListener('abort', () => {
    stop(tests, 'SIGTERM');
    setTimeout(() => stop(tests, 'SIGKILL'), GRACE_MS).unref();
  });
  const [status, signal] = (await once(tests, 'exit')) as [number | null, NodeJS.Signals | null];
  if (interrupt.aborted) stop(tests, 'SIGKILL');
  interrupt.throwIfAborted();
  if (status !== 0) throw new UsageError(`the test command failed (${signal ?? `exit ${status}`})`);
}

function stop(tests: ChildProcess, signal: NodeJS.Signals): void {
  try {
    if (HAS_PROCESS_GROUPS && tests.pid !== undefined) process.kill(-tests.pid, signal);
    else tests.kill(signal);
  } catch {
    // They have ended already.
  }
}
