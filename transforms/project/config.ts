import { existsSync } from 'node:fs';
import path from 'node:path';
import type { ErrorObject } from 'ajv';
import schema from '../../schema/config.schema.json';
import { UsageError } from '../errors';
import type { Config } from '../types';
import { readJsonFile } from './json-file';

export const CONFIG_FILE = 'unlocate.config.json';

/** The project's settings; none when it has no file. */
export function loadConfig(root: string): Config {
  const file = path.join(root, CONFIG_FILE);
  if (!existsSync(file)) return {};
  const contents = readJsonFile(file, CONFIG_FILE);
  if (contents === undefined) return {};
  const { Ajv } = require('ajv') as typeof import('ajv');
  const ajv = new Ajv({ verbose: true, allowUnionTypes: true, validateSchema: false, meta: false });
  if (!ajv.validate<Config & { $schema?: string }>(schema, contents)) {
    throw new UsageError(`${CONFIG_FILE}: ${ajv.errors?.map(describeViolation)[0]}`);
  }
  delete contents.$schema;
  return contents;
}

function describeViolation({ instancePath, keyword, params, parentSchema, message }: ErrorObject): string {
  const key = instancePath
    .replace(/\/(\d+)/g, '[$1]')
    .replaceAll('/', '.')
    .slice(1);
  const subject = key ? `"${key}"` : 'the top level';
  const child = (name: string): string => JSON.stringify(key ? `${key}.${name}` : name);
  switch (keyword) {
    case 'additionalProperties': {
      const known = Object.keys(parentSchema?.properties ?? {}).filter((name) => name !== '$schema');
      return `unknown key ${child(params.additionalProperty)}; the keys are ${known.join(', ')}`;
    }
    case 'required':
      return `${child(params.missingProperty)} is missing`;
    case 'enum':
      return `${subject} must be one of ${params.allowedValues.join(', ')}`;
    case 'type':
      return `${subject} must be ${[params.type].flat().map(withArticle).join(' or ')}`;
    case 'minLength':
    case 'minItems':
      return `${subject} must not be empty`;
    default:
      return `${subject} ${message}`;
  }
}

function withArticle(noun: string): string {
  return `${/^[aeiou]/.test(noun) ? 'an' : 'a'} ${noun}`;
}
