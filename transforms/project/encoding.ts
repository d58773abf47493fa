import { isUtf8 } from 'node:buffer';
import { decodeWindows1252, encodeWindows1252 } from './windows-1252';

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';

/** How a file was saved, so that it can be saved the same way again. */
export interface TextForm {
  readonly encoding: Encoding;
  readonly bom: boolean;
}

export const UTF8: TextForm = { encoding: 'utf-8', bom: false };

const UTF8_BOM = Buffer.from([0xef, 0xbb, 0xbf]);

const BOMS: Record<Encoding, Buffer> = {
  'utf-8': UTF8_BOM,
  'utf-16le': Buffer.from([0xff, 0xfe]),
  'utf-16be': Buffer.from([0xfe, 0xff]),
  // A UTF-8 file that a legacy editor has since typed into keeps its mark.
  'windows-1252': UTF8_BOM,
};

const LONE_SURROGATE = /\p{Surrogate}/gu;

/** Reads any bytes as text with no byte-order mark. `encode` gives the same bytes back. */
export function decode(bytes: Buffer): { text: string; form: TextForm } {
  const encoding = utf16Encoding(bytes) ?? (isUtf8(bytes) ? 'utf-8' : 'windows-1252');
  const bom = startsWith(bytes, BOMS[encoding]);
  const body = bom ? bytes.subarray(BOMS[encoding].length) : bytes;
  return { text: decodeBody(body, encoding), form: { encoding, bom } };
}

/** Characters that the form cannot hold are written as `\uXXXX` escapes. */
export function encode(text: string, form: TextForm): Buffer {
  const body = encodeBody(text, form.encoding);
  return form.bom ? Buffer.concat([BOMS[form.encoding], body]) : body;
}

function utf16Encoding(bytes: Buffer): Encoding | undefined {
  if (bytes.length % 2 !== 0) return undefined;
  if (startsWith(bytes, BOMS['utf-16le'])) return 'utf-16le';
  if (startsWith(bytes, BOMS['utf-16be'])) return 'utf-16be';
  // With no mark: source starts in ASCII, so every other byte is zero.
  if (bytes[0] && bytes[1] === 0 && !bytes[3]) return 'utf-16le';
  if (bytes[1] && bytes[0] === 0 && !bytes[2]) return 'utf-16be';
  return undefined;
}

function decodeBody(body: Buffer, encoding: Encoding): string {
  switch (encoding) {
    case 'utf-8':
      return body.toString('utf8');
    case 'utf-16le':
      return body.toString('utf16le');
    case 'utf-16be':
      return Buffer.from(body).swap16().toString('utf16le');
    case 'windows-1252':
      return decodeWindows1252(body);
  }
}

function encodeBody(text: string, encoding: Encoding): Buffer {
  switch (encoding) {
    case 'utf-8':
      return Buffer.from(text.replace(LONE_SURROGATE, unicodeEscape), 'utf8');
    case 'utf-16le':
      return Buffer.from(text, 'utf16le');
    case 'utf-16be':
      return Buffer.from(text, 'utf16le').swap16();
    case 'windows-1252':
      return encodeWindows1252(text, unicodeEscape);
  }
}

function unicodeEscape(codeUnit: string): string {
  return `\\u${codeUnit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
}

function startsWith(bytes: Buffer, prefix: Buffer): boolean {
  return prefix.every((byte, index) => bytes[index] === byte);
}
