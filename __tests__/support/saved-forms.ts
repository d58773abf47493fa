import iconv from 'iconv-lite';

const crlf = (text: string) => text.replaceAll('\n', '\r\n');
const marked = (encoding: string) => (text: string) => iconv.encode(text, encoding, { addBOM: true });

/** The ways in which people's editors save the same text. */
export const SAVED_FORMS: Record<string, (text: string) => Buffer> = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a BOM': marked('utf8'),
  'UTF-16 LE': marked('utf16le'),
  'UTF-16 BE': marked('utf16be'),
  'UTF-16 with no BOM': (text) => Buffer.from(text, 'utf16le'),
  'Windows-1252': (text) => iconv.encode(text, 'windows-1252'),
  CRLF: (text) => Buffer.from(crlf(text)),
  'CRLF with a BOM': (text) => marked('utf8')(crlf(text)),
  'no last newline': (text) => Buffer.from(text.trimEnd()),
  tabs: (text) => Buffer.from(text.replace(/^( {2})+/gm, (indent) => '\t'.repeat(indent.length / 2))),
  'a shebang': (text) => Buffer.from(`#!/usr/bin/env node\n${text}`),
};

export function withMixedLineEnds(text: string): Buffer {
  return Buffer.from(text.replace(/\n(.*\n)/g, '\r\n$1'));
}
