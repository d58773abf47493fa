import fc from 'fast-check';
import { decode, encode, UTF8 } from '../../transforms/project/encoding';
import { SAVED_FORMS } from '../support/saved-forms';

const TEXT = "const price = '5 € – café';\n";

test.each(['UTF-8', 'UTF-8 with a BOM', 'UTF-16 LE', 'UTF-16 BE', 'UTF-16 with no BOM', 'Windows-1252'])(
  'reads %s',
  (form) => {
    expect(decode(SAVED_FORMS[form](TEXT)).text).toBe(TEXT);
  },
);

test('gives back any bytes, after any mark', () => {
  const mark = fc.constantFrom(
    [],
    [0xef, 0xbb, 0xbf],
    [0xef, 0xbb, 0xbf, 0xef, 0xbb, 0xbf],
    [0xff, 0xfe],
    [0xfe, 0xff],
    [0x61, 0],
    [0, 0x61],
  );
  const property = fc.property(mark, fc.uint8Array(), (start, rest) => {
    const bytes = Buffer.from([...start, ...rest]);
    const { text, form } = decode(bytes);
    expect(encode(text, form)).toEqual(bytes);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test('keeps the five bytes that Windows-1252 leaves undefined', () => {
  const bytes = Buffer.from([0x81, 0x8d, 0x8f, 0x90, 0x9d]);
  const { text, form } = decode(bytes);
  expect(encode(`${text}€`, form)).toEqual(Buffer.from([...bytes, 0x80]));
});

test('escapes what the form cannot hold', () => {
  expect(encode('é日😀\x80', decode(Buffer.from([0xe9])).form).toString('latin1')).toBe(
    'é\\u65E5\\uD83D\\uDE00\\u0080',
  );
  expect(encode('😀\ud800', UTF8).toString()).toBe('😀\\uD800');
});
