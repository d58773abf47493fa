import { Ajv } from 'ajv';
import schema from '../../schema/config.schema.json';
import { RULES } from '../../transforms/check/rules';
import { loadConfig } from '../../transforms/project/config';
import { SAVED_FORMS } from '../support/saved-forms';
import { scratchFolder } from '../support/scratch-folder';

const load = (contents: string | Buffer) => loadConfig(scratchFolder({ 'unlocate.config.json': contents }));

test('a missing or empty file holds no settings', () => {
  expect(loadConfig(scratchFolder())).toEqual({});
  expect(load('// later\n')).toEqual({});
});

test.each(['UTF-8', 'CRLF with a BOM', 'UTF-16 LE', 'Windows-1252'])(
  'reads comments and trailing commas in %s',
  (form) => {
    const text = '{\n  "$schema": "x", // editor\n  /* ours */ "locator": ["Café",],\n}\n';
    expect(load(SAVED_FORMS[form](text))).toEqual({ locator: ['Café'] });
  },
);

test.each([
  ['{\n  "eager": true\n  "seams": true\n}', ':3:3: not valid JSON: comma expected'],
  ['[]', ': the top level must be an object'],
  ['{ "eagre": true }', ': unknown key "eagre"; the keys are bootstrap, locator'],
  ['{ "locator": "Services" }', ': "locator" must be an array'],
  ['{ "bootstrap": [""] }', ': "bootstrap[0]" must not be empty'],
  ['{ "containers": [{}] }', ': "containers[0].package" is missing'],
  [
    '{ "containers": [{ "package": "x", "like": "spring" }] }',
    ': "containers[0].like" must be one of tsyringe, inversify',
  ],
  [
    '{ "containers": [{ "package": "x", "methods": { "get": 1 } }] }',
    ': "containers[0].methods.get" must be a string or an array',
  ],
  ['{ "check": { "maxDependencies": -1 } }', ': "check.maxDependencies" must be >= 0'],
])('explains %j', (text, message) => {
  expect(() => load(text)).toThrow(`unlocate.config.json${message}`);
});

test('the schema is valid and knows every rule', () => {
  expect(new Ajv().validateSchema(schema)).toBe(true);
  expect(Object.keys(schema.properties.check.properties.rules.properties).sort()).toEqual(Object.keys(RULES).sort());
});
