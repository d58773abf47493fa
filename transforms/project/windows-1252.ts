const FIRST_HIGH_BYTE = 0x80;

let highCharacters: string | undefined;

export function decodeWindows1252(bytes: Buffer): string {
  const table = highHalf();
  return bytes.toString('latin1').replace(/[\x80-\xff]/g, (byte) => table[byte.charCodeAt(0) - FIRST_HIGH_BYTE]);
}

export function encodeWindows1252(text: string, substitute: (codeUnit: string) => string): Buffer {
  const table = highHalf();
  const latin1 = text.replace(/[\x80-\uffff]/g, (codeUnit) => {
    const index = table.indexOf(codeUnit);
    return index < 0 ? substitute(codeUnit) : String.fromCharCode(FIRST_HIGH_BYTE + index);
  });
  return Buffer.from(latin1, 'latin1');
}

/** The characters of bytes 0x80 to 0xFF. The five undefined bytes stand for themselves, as on Windows, so they survive. */
function highHalf(): string {
  if (highCharacters === undefined) {
    const iconv = require('iconv-lite') as typeof import('iconv-lite');
    const bytes = Buffer.from(Array.from({ length: 128 }, (_, index) => FIRST_HIGH_BYTE + index));
    highCharacters = iconv
      .decode(bytes, 'windows-1252')
      .replace(/\ufffd/g, (_, index: number) => String.fromCharCode(FIRST_HIGH_BYTE + index));
  }
  return highCharacters;
}
