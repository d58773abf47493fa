import { decode, encode, UTF8 } from '../project/encoding';
import type { FileChange } from '../types';
import { fileHeader, hunks } from './unified-diff';

/** The change that gives a file its new text, saved the way it was before. `path` is relative to the project's root. */
export function fileChange(path: string, before: Buffer | undefined, afterText: string): FileChange {
  const { text, form } = before ? decode(before) : { text: '', form: UTF8 };
  const after = encode(afterText, form);
  // Decoded again, so that the diff shows any escapes that the encoding forced.
  const diff = fileHeader(path, before === undefined) + hunks(text, decode(after).text);
  return before ? { path, diff, before, after } : { path, diff, after };
}
