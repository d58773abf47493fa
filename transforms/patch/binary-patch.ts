import { createHash } from 'node:crypto';
import { deflateSync } from 'node:zlib';

const BASE85 = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~';
const LINE_LENGTHS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';

/** The body of a git binary patch, with its reverse. `objectFormat` is the repository's hash: sha1 or sha256. */
export function binaryPatch(before: Buffer | undefined, after: Buffer, objectFormat: string): string {
  const afterId = blobId(after, objectFormat);
  const beforeId = before ? blobId(before, objectFormat) : '0'.repeat(afterId.length);
  return `index ${beforeId}..${afterId}\nGIT binary patch\n${literal(after)}${literal(before ?? Buffer.alloc(0))}`;
}

function blobId(bytes: Buffer, objectFormat: string): string {
  return createHash(objectFormat).update(`blob ${bytes.length}\0`).update(bytes).digest('hex');
}

function literal(bytes: Buffer): string {
  const packed = deflateSync(bytes);
  let lines = '';
  for (let start = 0; start < packed.length; start += LINE_LENGTHS.length) {
    const chunk = packed.subarray(start, start + LINE_LENGTHS.length);
    lines += `${LINE_LENGTHS[chunk.length - 1]}${base85(chunk)}\n`;
  }
  return `literal ${bytes.length}\n${lines}\n`;
}

function base85(bytes: Buffer): string {
  const padded = Buffer.concat([bytes], Math.ceil(bytes.length / 4) * 4);
  let digits = '';
  for (let start = 0; start < padded.length; start += 4) {
    const word = padded.readUInt32BE(start);
    for (let power = 4; power >= 0; power--) digits += BASE85[Math.floor(word / 85 ** power) % 85];
  }
  return digits;
}
