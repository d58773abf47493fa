import { getSystemErrorMap } from 'node:util';

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** The cause alone ("permission denied"), without Node's code, call and path. */
export function describeSystemError(error: unknown): string {
  const { errno, message } = (error ?? {}) as Partial<NodeJS.ErrnoException>;
  const description = errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
  return description ?? message ?? String(error);
}
