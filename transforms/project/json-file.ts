import { readFileSync } from 'node:fs';
import { parse, type ParseError, printParseErrorCode } from 'jsonc-parser';
import { UsageError } from '../errors';
import { decode } from './encoding';
import { describeSystemError } from './system-error';

/** Reads JSON as people save it: with comments, trailing commas, and in any encoding. Errors call the file `name`. */
export function readJsonFile(file: string, name: string = file): unknown {
  const text = readText(file, name);
  const errors: ParseError[] = [];
  const value: unknown = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (errors.length === 0) return value;
  const lines = text.slice(0, errors[0].offset).split(/\r\n|\r|\n/);
  const cause = printParseErrorCode(errors[0].error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  throw new UsageError(`${name}:${lines.length}:${lines[lines.length - 1].length + 1}: not valid JSON: ${cause}`);
}

function readText(file: string, name: string): string {
  try {
    return decode(readFileSync(file)).text;
  } catch (error) {
    throw new UsageError(`${name}: ${describeSystemError(error)}`);
  }
}
