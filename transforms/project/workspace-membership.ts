import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { decode } from './encoding';
import { withForwardSlashes } from './folders';
import { readJsonFile } from './json-file';

/** Whether `folder` names `member` as a workspace package or as a project reference. */
export function hasMember(folder: string, member: string): boolean {
  return listsPackage(folder, member) || referencesProject(folder, member);
}

function listsPackage(folder: string, member: string): boolean {
  const globs = workspaceGlobs(folder);
  if (globs.length === 0) return false;
  const picomatch = require('picomatch') as typeof import('picomatch');
  const relative = withForwardSlashes(path.relative(folder, member));
  const matches = (glob: string): boolean =>
    picomatch.isMatch(relative, path.posix.normalize(glob).replace(/\/$/, '') || '.');
  const excluded = globs.some((glob) => glob.startsWith('!') && matches(glob.slice(1)));
  return !excluded && globs.some((glob) => !glob.startsWith('!') && matches(glob));
}

function workspaceGlobs(folder: string): string[] {
  const workspaces = property(readIfValid(path.join(folder, 'package.json'), readJsonFile), 'workspaces');
  const pnpm = readIfValid(path.join(folder, 'pnpm-workspace.yaml'), readYamlFile);
  const lerna = readIfValid(path.join(folder, 'lerna.json'), readJsonFile);
  const lernaDefault = lerna && !workspaces && !pnpm ? ['packages/*'] : [];
  return [
    workspaces,
    property(workspaces, 'packages'),
    property(pnpm, 'packages'),
    property(lerna, 'packages') ?? lernaDefault,
  ]
    .flat()
    .filter((glob) => typeof glob === 'string');
}

function referencesProject(folder: string, member: string): boolean {
  const references = property(readIfValid(path.join(folder, 'tsconfig.json'), readJsonFile), 'references');
  if (!Array.isArray(references)) return false;
  return references.some((reference: unknown) => {
    const target = property(reference, 'path');
    if (typeof target !== 'string') return false;
    const resolved = path.resolve(folder, target);
    return (resolved.endsWith('.json') ? path.dirname(resolved) : resolved) === member;
  });
}

/** A broken file above the project may belong to something else, so it is no reason to stop. */
function readIfValid(file: string, read: (file: string) => unknown): unknown {
  try {
    return existsSync(file) ? read(file) : undefined;
  } catch {
    return undefined;
  }
}

function readYamlFile(file: string): unknown {
  const yaml = require('yaml') as typeof import('yaml');
  return yaml.parse(decode(readFileSync(file)).text, { logLevel: 'error' });
}

function property(value: unknown, key: string): unknown {
  return typeof value === 'object' && value !== null ? (value as Record<string, unknown>)[key] : undefined;
}
