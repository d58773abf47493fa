import { readFileSync } from 'node:fs';
import { UsageError } from '../transforms/errors';
import { decode } from '../transforms/project/encoding';
import { describeSystemError } from '../transforms/project/system-error';

const STANDARD_INPUT = 0;

/** The paths on standard input: one a line, or NUL-separated as `git ls-files -z` and `find -print0` write them. */
export function readPathList(): string[] {
  const bytes = readStandardInput();
  const decoded = decode(bytes);
  // A one-letter name and its NUL would pass for UTF-16 with no mark.
  const text = bytes.includes(0) && !decoded.form.bom ? bytes.toString() : decoded.text;
  return text.split(text.includes('\0') ? '\0' : /\r?\n/).filter((path) => path.trim() !== '');
}

function readStandardInput(): Buffer {
  try {
    return readFileSync(STANDARD_INPUT);
  } catch (error) {
    throw new UsageError(`standard input: ${describeSystemError(error)}`);
  }
}
