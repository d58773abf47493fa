import { posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { POLYFILLS } from '../containers';
import { installedFolder } from '../project/packages';
import type { ProjectTexts } from '../project/texts';
import type { TsConfig } from '../project/tsconfigs';
import { groupBy, memo, unique } from '../util/collections';
import { compilationFor } from './choose-compiler';
import type { Compilation, CompileError } from './compilation';

/** The edited texts that bear on a file: its own, and those of what it uses. */
type FileState = (string | undefined)[];

export interface CompileJob {
  edits: ReadonlyMap<string, string>;
  /** The files to check. */
  states: ReadonlyMap<string, FileState>;
}

/** What earlier jobs have shown. */
export class CompileRecord {
  readonly warnings = new Set<string>();
  /** The state in which each file last compiled cleanly. */
  readonly passed = new Map<string, FileState>();
  readonly oldErrors = new Map<string, CompileError[]>();
}

const NO_SUCH_EXPORT = 2305;
const HELPERS_NOT_FOUND = 2354;
const BARE_IMPORT_NOT_FOUND = 2882;
const MISSING_NAMED = 5;

/** Compiles edited text in memory, and finds the errors that the files did not have before. */
export class AddedErrors {
  private readonly compilationFor = memo((config: TsConfig | undefined) =>
    memo((namesOnly: boolean) => compilationFor(this.project, config, namesOnly, this.record.warnings)),
  );

  constructor(
    private readonly project: ProjectTexts,
    private readonly record: CompileRecord,
    /** Unchecked JavaScript declares no globals, so this says which names exist all the same. */
    private readonly isGlobal: (name: string) => boolean = () => false,
  ) {}

  in({ edits, states }: CompileJob): CompileError[] {
    const { passed } = this.record;
    const { configs } = this.project;
    const due = [...states.keys()].filter((path) => !isDeepStrictEqual(passed.get(path), states.get(path)));
    const isUnchecked = (path: string): boolean => /jsx?$/.test(path) && !configs.of(path)?.options.checkJs;
    const groups = groupBy(due, (path) => this.compilationFor(configs.of(path))(isUnchecked(path)));
    const errors = [...groups].flatMap(([compilation, paths]) => this.inGroup(compilation, paths, edits));
    const faulty = new Set(errors.map(({ path }) => path));
    for (const path of due) if (!faulty.has(path)) passed.set(path, states.get(path)!);
    return errors;
  }

  private inGroup(compilation: Compilation, paths: string[], edits: CompileJob['edits']): CompileError[] {
    const { oldErrors } = this.record;
    const missing = this.missingPackages(paths[0], !compilation.namesOnly);
    const found = compilation.errorsIn(paths, edits);
    const unknown = unique(found.map(({ path }) => path)).filter((path) => !oldErrors.has(path));
    const old = groupBy(unknown.length > 0 ? compilation.errorsIn(unknown, new Map()) : [], ({ path }) => path);
    for (const path of unknown) oldErrors.set(path, old.get(path) ?? []);
    // Where a package's types are missing or partial, a name that the project imports already is no more wrong in one more file.
    const unexported = new Set(
      [...oldErrors.values()]
        .flat()
        .filter(isUnexportedByPackage)
        .map(({ message }) => message),
    );
    const counted = found.filter(
      (it) =>
        !unexported.has(it.message) &&
        !isAboutMissingPackage(it, missing) &&
        !(compilation.namesOnly && this.isAboutGlobal(it)),
    );
    return [...groupBy(counted, ({ path }) => path)].flatMap(([path, own]) => added(own, oldErrors.get(path)!));
  }

  private missingPackages(file: string, warns: boolean): string[] {
    const { packages, root } = this.project;
    const { folder, manifest } = packages.of(file);
    const missing = Object.keys(manifest.dependencies ?? {}).filter(
      (name) => !installedFolder(folder, name) && !packages.named(name),
    );
    const named = [...missing.slice(0, MISSING_NAMED), ...(missing.length > MISSING_NAMED ? ['...'] : [])];
    if (warns && missing.length > 0)
      this.record.warnings.add(
        `${posix.relative(root, folder) || '.'}: not installed, so uses of their types were not verified: ${named.join(', ')}`,
      );
    return missing;
  }

  private isAboutGlobal(error: CompileError): boolean {
    const name = missingNameIn(error);
    return name !== undefined && this.isGlobal(name);
  }
}

/** A package that is not installed is missing for every file alike, and says nothing about an edit. */
function isAboutMissingPackage({ code, message }: CompileError, missing: readonly string[]): boolean {
  if (code === BARE_IMPORT_NOT_FOUND) return missing.some((name) => message.includes(`'${name}'`));
  if (code === HELPERS_NOT_FOUND) return missing.includes('tslib');
  if (message.includes("'metadata' does not exist on type 'typeof Reflect'"))
    return missing.some((name) => POLYFILLS.includes(name));
  return (code === 2307 || code === 7016) && !/module '\./.test(message);
}

function isUnexportedByPackage({ code, message }: CompileError): boolean {
  return code === NO_SUCH_EXPORT && /^Module '"[^."]/.test(message);
}

function added(now: readonly CompileError[], before: readonly CompileError[]): CompileError[] {
  const remaining = [...before];
  const claim = (isSame: (old: CompileError) => boolean): boolean => {
    const index = remaining.findIndex(isSame);
    return index >= 0 && remaining.splice(index, 1).length > 0;
  };
  // An old error's wording can change with the edit, as in "expected 2 arguments".
  return now
    .filter((error) => !claim((old) => old.code === error.code && old.message === error.message))
    .filter((error) => !claim((old) => old.code === error.code))
    .filter(
      (error) => !claim((old) => missingNameIn(old) !== undefined && missingNameIn(old) === missingNameIn(error)),
    );
}

/** The compiler has several codes for a missing name, and suggests another name for only the first few that it meets. */
function missingNameIn({ message }: CompileError): string | undefined {
  return message.match(/^Cannot find name '(.+?)'/)?.[1];
}
