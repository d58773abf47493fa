import { isDeepStrictEqual } from 'node:util';
import { installedFolder } from '../project/packages';
import type { TsConfig } from '../project/tsconfigs';
import type { EditedFile } from '../rewrite';
import type { Survey } from '../survey';
import { familyOf, type ClassInfo } from '../survey/symbols/classes';
import { isScript } from '../syntax/modules';
import { GLOBAL, isExternal } from '../survey/symbols/origins';
import { groupBy, memo, unique } from '../util/collections';
import { Compilation, type CompileError } from './compilers';

/** An error that the edits added, and the classes whose edits are the likeliest cause. */
export interface NewError extends CompileError {
  suspects: ClassInfo[];
}

const NEARBY_LINES = 3;
const HELPERS_NOT_FOUND = 2354;

/** Compiles edited files in memory and reports the errors that they did not have before. */
export class CompileCheck {
  readonly warnings = new Set<string>();
  /** The text that each file had when it, and all that it imports from the edits, last compiled cleanly. */
  private readonly passed = new Map<string, (string | undefined)[]>();
  private readonly oldErrors = new Map<string, CompileError[]>();

  private readonly compilationFor = memo((config: TsConfig | undefined) =>
    memo((namesOnly: boolean) => new Compilation(this.survey.project, config, namesOnly)),
  );

  constructor(private readonly survey: Survey) {}

  newErrors(files: readonly EditedFile[]): NewError[] {
    const { project, programs } = this.survey;
    const edits = new Map(files.map(({ path, text }) => [path, text]));
    const users = this.usersOf(files);
    const stateOf = (path: string): (string | undefined)[] =>
      [
        path,
        ...(programs.order.factsOf(path)?.mentions ?? []),
        ...(users.get(path) ?? []).map(({ file }) => file.fileName),
      ].map((it) => edits.get(it));
    const unchecked = unique([...edits.keys(), ...users.keys()]).filter(
      (path) => !isDeepStrictEqual(this.passed.get(path), stateOf(path)),
    );
    const isUnchecked = (path: string): boolean => /jsx?$/.test(path) && !project.configs.of(path)?.options.checkJs;

    const errors = [
      ...groupBy(unchecked, (path) => this.compilationFor(project.configs.of(path))(isUnchecked(path))),
    ].flatMap(([compilation, paths]) => {
      const [first] = paths;
      const { folder, manifest } = project.packages.of(first);
      const missing = Object.keys(manifest.dependencies ?? {}).filter(
        (name) => !installedFolder(folder, name) && !project.packages.named(name),
      );
      if (!isUnchecked(first) && missing.length > 0)
        this.warnings.add(
          `${project.relative(folder) || '.'}: not installed, so uses of their types were not verified: ${missing.slice(0, 5).join(', ')}${missing.length > 5 ? ', ...' : ''}`,
        );
      const found = compilation.errorsIn(paths, edits);
      const unknown = unique(found.map(({ path }) => path)).filter((path) => !this.oldErrors.has(path));
      const old = groupBy(unknown.length > 0 ? compilation.errorsIn(unknown, new Map()) : [], ({ path }) => path);
      for (const path of unknown) this.oldErrors.set(path, old.get(path) ?? []);
      return [...groupBy(found, ({ path }) => path)].flatMap(([path, own]) =>
        added(
          own.filter((it) => !isAboutMissingPackage(it, missing) && !(isUnchecked(path) && this.isAboutGlobal(it))),
          this.oldErrors.get(path)!,
        ),
      );
    });

    for (const path of unchecked)
      if (!errors.some((error) => error.path === path)) this.passed.set(path, stateOf(path));
    return errors.map((error) => ({
      ...error,
      suspects: suspectsOf(
        error,
        files.find(({ path }) => path === error.path),
        users.get(error.path),
      ),
    }));
  }

  /** Unchecked JavaScript declares no globals, so one that the project already reads is taken to exist. */
  private isAboutGlobal({ message }: CompileError): boolean {
    const { index, origins } = this.survey;
    const name = message.match(/^Cannot find name '(.+?)'/)?.[1];
    return (
      name !== undefined &&
      index
        .usesOf(name)
        .map(origins.byName)
        .some((origin) =>
          isExternal(origin) ? origin.module === GLOBAL : origin !== undefined && isScript(origin.getSourceFile()),
        )
    );
  }

  /** Unedited files that name a changed class, since a new private member can break what stood in for it. */
  private usersOf(files: readonly EditedFile[]): Map<string, ClassInfo[]> {
    const { references } = this.survey;
    const changed = unique(files.flatMap(({ classes }) => [...classes].flatMap(familyOf)));
    const uses = changed.flatMap((cls) =>
      (references.membersNamed(cls.name).get(cls.node) ?? []).map((use) => ({
        cls,
        path: use.getSourceFile().fileName,
      })),
    );
    return new Map(
      [...groupBy(uses, ({ path }) => path)].map(([path, own]) => [path, unique(own.map(({ cls }) => cls))]),
    );
  }
}

/** A package that is not installed is missing for every file alike, and says nothing about an edit. */
function isAboutMissingPackage({ code, message }: CompileError, missing: readonly string[]): boolean {
  if (code === HELPERS_NOT_FOUND) return missing.includes('tslib');
  return (code === 2307 || code === 7016) && !/module '\./.test(message);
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
    .filter((error) => !claim((old) => old.code === error.code));
}

function suspectsOf(
  { line, message }: CompileError,
  file: EditedFile | undefined,
  named: readonly ClassInfo[] = [],
): ClassInfo[] {
  const within = (distance: number): ClassInfo[] =>
    unique(
      file?.owners.slice(Math.max(0, line - distance), line + distance + 1).flatMap((owners) => [...owners]) ?? [],
    );
  const mentioned = [...named, ...(file?.classes ?? [])].filter(({ name }) => message.includes(`'${name}'`));
  return (
    [within(0), mentioned, within(NEARBY_LINES), [...(file?.classes ?? [])], [...named]].find(
      (suspects) => suspects.length > 0,
    ) ?? []
  );
}
