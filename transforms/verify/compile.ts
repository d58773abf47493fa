import { textsOf } from '../project/texts';
import type { EditedFile } from '../rewrite';
import type { Survey } from '../survey';
import type { Owner } from '../decide/model';
import { familyOf } from '../survey/symbols/classes';
import { GLOBAL, isExternal } from '../survey/symbols/origins';
import { isScript } from '../syntax/modules';
import { groupBy, lazy, unique } from '../util/collections';
import { AddedErrors, CompileRecord, type CompileJob } from './added-errors';
import type { CompileError } from './compilation';

/** An error that the edits added, and the classes whose edits are the likeliest cause. */
export interface NewError extends CompileError {
  suspects: Owner[];
}

const NEARBY_LINES = 3;

/** The tests' stand-ins use these, and a check of names alone does not know them. */
const STAND_IN_GLOBALS = ['Proxy', 'Reflect'];

/** Chooses the files that edits may break, and traces their new errors to classes. */
export class CompileCheck {
  private readonly addedErrors = lazy(
    () =>
      new AddedErrors(
        textsOf(this.survey.project),
        this.record,
        (name) => STAND_IN_GLOBALS.includes(name) || this.isReadAsGlobal(name),
      ),
  );

  constructor(
    private readonly survey: Survey,
    readonly record = new CompileRecord(),
  ) {}

  jobFor(files: readonly EditedFile[], users = this.usersOf(files)): CompileJob {
    const edits = new Map(files.map(({ path, text }) => [path, text]));
    const bearingOn = (path: string): string[] => [
      path,
      ...(this.survey.programs.order.factsOf(path)?.mentions ?? []),
      ...(users.get(path) ?? []).map(({ file }) => file.fileName),
    ];
    const paths = [...edits.keys(), ...users.keys()];
    return { edits, states: new Map(paths.map((path) => [path, bearingOn(path).map((it) => edits.get(it))])) };
  }

  newErrors(files: readonly EditedFile[]): NewError[] {
    const users = this.usersOf(files);
    const errors = this.addedErrors().in(this.jobFor(files, users));
    return errors.map((error) => ({
      ...error,
      suspects: suspectsOf(
        error,
        files.find(({ path }) => path === error.path),
        users.get(error.path),
      ),
    }));
  }

  private isReadAsGlobal(name: string): boolean {
    const { index, origins } = this.survey;
    return index
      .usesOf(name)
      .map(origins.byName)
      .some((origin) =>
        isExternal(origin) ? origin.module === GLOBAL : origin !== undefined && isScript(origin.getSourceFile()),
      );
  }

  /** Unedited files that name a changed class, since a new private member can break what stood in for it. */
  private usersOf(files: readonly EditedFile[]): Map<string, Owner[]> {
    const { references } = this.survey;
    const changed = unique(
      files.flatMap(({ classes }) => [...classes].flatMap((it) => (it.kind === 'class' ? familyOf(it) : []))),
    );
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

function suspectsOf(
  { line, message }: CompileError,
  file: EditedFile | undefined,
  named: readonly Owner[] = [],
): Owner[] {
  const within = (distance: number): Owner[] =>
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
