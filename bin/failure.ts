import { UsageError } from '../transforms/errors';
import { describeSystemError, errorCode } from '../transforms/project/system-error';
import { NoPathsGiven } from './options';
import { printable, printNote } from './terminal';

const EXIT_FAILURE = 2;

/** Ends the command with one line. Only `UNLOCATE_DEBUG` shows a stack trace. */
export function reportFailure(error: unknown): void {
  if (error instanceof NoPathsGiven) return printNote(error.message);
  process.exitCode = EXIT_FAILURE;
  printNote(`unlocate: ${printable(describeFailure(error))}`);
  if (process.env.UNLOCATE_DEBUG && error instanceof Error) printNote(String(error.stack));
}

/** A reader that has had enough, such as `head`, is no failure. A full disk is. */
export function watchOutputStreams(): void {
  process.stdout.on('error', (error) => {
    if (errorCode(error) !== 'EPIPE') reportFailure(new UsageError(`standard output: ${describeSystemError(error)}`));
  });
  process.stderr.on('error', () => {
    // There is nowhere left to say so.
  });
}

function describeFailure(error: unknown): string {
  if (error instanceof UsageError) return error.message;
  if (errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY')
    return 'out of memory. Run it in one package at a time, or on a machine with more';
  const { path } = (error ?? {}) as NodeJS.ErrnoException;
  if (path !== undefined) return `${path}: ${describeSystemError(error)}`;
  return `internal error: ${describeSystemError(error).split('\n')[0]} (UNLOCATE_DEBUG=1 shows where)`;
}
