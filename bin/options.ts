import type { InferredOptionTypes, Options } from 'yargs';
import { UsageError } from '../transforms/errors';
import type { PlanOptions, ProjectOptions } from '../transforms/types';
import { readPathList } from './path-list';
import { showProgress } from './terminal';

/** Thrown for `--stdin` with an empty list, which must not mean the whole project. The command ends with exit 0. */
export class NoPathsGiven extends Error {
  constructor() {
    super('No paths on standard input, so there is nothing to do.');
  }
}

/** The flags of every command. */
export const projectFlags = {
  project: singleValueFlag('project', "The project's folder, or a tsconfig in it"),
  bootstrap: repeatableFlag('bootstrap', 'A file that receives new registrations, in place of the detected ones'),
  locator: repeatableFlag(
    'locator',
    'A locator that detection misses: Name, Name.method, or either after path/to/file#',
  ),
  singletons: { type: 'boolean', describe: 'Treat hand-written X.getInstance() and X.instance as lookups' },
  'ignore-pattern': repeatableFlag(
    'ignore-pattern',
    'A gitignore-style pattern for files to read but never report or edit',
  ),
  stdin: { type: 'boolean', describe: 'Read paths from standard input, one a line' },
} as const satisfies Record<string, Options>;

/** The flags of the commands that plan a migration. None has a default, so that the config file can supply it. */
export const planFlags = {
  ...projectFlags,
  verify: { type: 'boolean', describe: 'Compile the edits and withdraw any that add an error. On unless --no-verify' },
  eager: { type: 'boolean', describe: 'Trust start-up order and constructors: fewer factories, services built sooner' },
  trust: repeatableFlag('trust', 'A class or function that it does no harm to build or call sooner'),
  functions: { type: 'boolean', describe: 'Also lift the lookups that functions make' },
  'break-public-api': {
    type: 'boolean',
    describe: 'Change constructors that a published package exports. Its users must follow',
  },
  'keep-signatures': {
    type: 'boolean',
    describe: 'Add optional parameters that default to the lookup, so callers need no change',
  },
  seams: {
    type: 'boolean',
    describe: 'Give static members, entities and framework-built classes replaceable factories',
  },
  format: { type: 'boolean', describe: "Let the project's Prettier load a config or plugin that is code" },
} as const satisfies Record<string, Options>;

interface PathArguments {
  paths?: string[];
  '--'?: (string | number)[];
}

export type ProjectArguments = Partial<InferredOptionTypes<typeof projectFlags>> & PathArguments;
export type PlanArguments = Partial<InferredOptionTypes<typeof planFlags>> & PathArguments;

/** Reads standard input under `--stdin`, so call it once. */
export function toProjectOptions(argv: ProjectArguments): ProjectOptions {
  const paths = [...(argv.paths ?? []), ...(argv['--'] ?? []), ...(argv.stdin ? readPathList() : [])].map(String);
  if (argv.stdin && paths.length === 0) throw new NoPathsGiven();
  // An unset shell variable must not mean the whole project either.
  if (paths.includes('')) throw new UsageError('a path is empty');
  return {
    paths: paths.length > 0 ? paths : undefined,
    project: argv.project,
    bootstrap: argv.bootstrap,
    locator: argv.locator,
    singletons: argv.singletons,
    ignorePattern: argv['ignore-pattern'],
    onProgress: showProgress,
  };
}

export function toPlanOptions(argv: PlanArguments): PlanOptions {
  return {
    ...toProjectOptions(argv),
    verify: argv.verify,
    eager: argv.eager,
    trust: argv.trust,
    functions: argv.functions,
    breakPublicApi: argv['break-public-api'],
    keepSignatures: argv['keep-signatures'],
    seams: argv.seams,
    format: argv.format,
  };
}

export interface ValueFlag<Value> {
  type: 'string';
  requiresArg: true;
  describe: string;
  coerce: (given: unknown) => Value;
}

export function singleValueFlag(name: string, describe: string): ValueFlag<string> {
  const coerce = (given: unknown): string => {
    if (Array.isArray(given)) throw new UsageError(`--${name} can be given only once`);
    return flagValue(name, given);
  };
  return { type: 'string', requiresArg: true, describe, coerce };
}

/** Takes one value each time. A yargs array would swallow the paths after it. */
function repeatableFlag(name: string, describe: string): ValueFlag<string[]> {
  const coerce = (given: unknown): string[] => [given].flat().map((value) => flagValue(name, value));
  return { type: 'string', requiresArg: true, describe: `${describe} (repeatable)`, coerce };
}

function flagValue(name: string, given: unknown): string {
  if (typeof given !== 'string' || given === '') throw new UsageError(`--${name} needs a value`);
  return given;
}
