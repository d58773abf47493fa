import { parseArgs } from 'node:util';

export const SIZE_FLAGS = { files: { type: 'string' }, chain: { type: 'string' } };

export function parseFlags(options) {
  try {
    const parsed = parseArgs({ options, allowPositionals: true });
    if (parsed.values.files && parsed.values.chain) fail('give --files or --chain, not both');
    return parsed;
  } catch (error) {
    return fail(error.message);
  }
}

export function countFlag(name, text) {
  return /^[1-9]\d*$/.test(text) ? Number(text) : fail(`--${name} needs a whole number above 0`);
}

export function fail(message) {
  console.error(`bench: ${message}`);
  process.exit(2);
}
