// Finds a file for new statements that no existing registration can lead: the one that the user named, or a new
// `bootstrap.ts`, which the entry points and tests that need it import.
import type { ts } from '../../compiler';
import { isPublished } from '../../project/packages';
import type { Code } from '../../syntax/code';
import { isJavaScript } from '../../syntax/nodes';
import { importedBy } from '../../syntax/modules';
import { statementOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import type { ClassInfo } from '../../survey/symbols/classes';
import { firstOf, unique } from '../../util/collections';
import type { Addition, Placement } from './additions';
import { filesNamedIn, type NewFiles } from './new-files';

export interface Waiting {
  /** Top-level code that must not run before the new statement. */
  early: readonly ts.Node[];
  /** The files whose programs need the statement at all. */
  users: readonly ts.SourceFile[];
}

export class BootstrapFile {
  private readonly imports = new Map<string, Addition & { kind: 'import' }>();

  constructor(
    private readonly survey: Survey,
    private readonly newFiles: NewFiles,
  ) {}

  get additions(): Addition[] {
    return [...this.imports.values()];
  }

  /** The entry points and tests that need the statement. Other packages may start from any entry of a published one. */
  entriesOf({ users }: Waiting): string[] {
    const { programs, project } = this.survey;
    const published = unique(users.map((file) => project.packageOf(file))).filter(isPublished);
    const loadsUser = (entry: string): boolean =>
      users.some(({ fileName }) => programs.order.closureOf(entry).has(fileName));
    return unique([
      ...published.flatMap((pkg) => project.resolver.entriesOf(pkg)).filter(loadsUser),
      ...users.flatMap(({ fileName }) => programs.loading(fileName)).map(({ entry }) => entry),
    ]);
  }

  /** A place that runs in time in every program, if there is one. */
  place(owner: ClassInfo, text: Code, waiting: Waiting): Placement | undefined {
    const { chosen, files } = this.survey.bootstrap;
    const { project } = this.survey;
    const main = this.entriesOf(waiting).find((entry) => [project.file(entry)].some((it) => it && !project.isTest(it)));
    const isNamed = ({ fileName }: ts.SourceFile): boolean => filesNamedIn(this.survey, text).includes(fileName);
    const isClear = (file: ts.SourceFile): boolean =>
      this.survey.project.isEditable(file) &&
      !waiting.early.some((node) => node.getSourceFile() === file) &&
      file.fileName !== main &&
      !(isNamed(owner.file) && this.survey.programs.order.closureOf(owner.file.fileName).has(file.fileName));
    const targets =
      chosen.length > 0
        ? chosen.map(({ fileName }) => fileName)
        : [
            ...files
              .filter(isClear)
              .slice(0, 1)
              .map(({ fileName }) => fileName),
            ...(main ? [this.newPathBeside(main, owner)] : []),
          ];
    return firstOf(targets, (target) => this.placeIn(target, owner, text, waiting));
  }

  private placeIn(target: string, owner: ClassInfo, text: Code, waiting: Waiting): Placement | undefined {
    const { project, programs } = this.survey;
    const existing = project.file(target);
    const entries = this.entriesOf(waiting);
    const earlyFiles = unique(waiting.early.map((node) => node.getSourceFile().fileName));
    const othersEarly = earlyFiles.filter((file) => file !== target);
    const needed = [...filesNamedIn(this.survey, text), ...(existing ? programs.order.loadedBy(target) : [])];
    const startsTooSoon = (file: string): boolean =>
      entries.includes(file) || programs.order.loadsAny(file, othersEarly);
    if (needed.some((file) => file !== target && startsTooSoon(file))) return undefined;

    const lacking = entries.filter((entry) => entry !== target && !this.loadsInTime(entry, target, othersEarly));
    // An entry that only passes code on serves the programs that load it.
    const serves = (other: string, entry: string): boolean =>
      !programs.order.closureOf(other).has(entry) &&
      !programs.order.loadsAny(other, earlyFiles) &&
      this.loadsInTime(entry, other, othersEarly);
    const importers = lacking
      .filter((entry) => !lacking.some((other) => serves(other, entry)))
      .flatMap((entry) => project.file(entry) ?? []);
    if (importers.length > 0 && !this.mayBeImported(target, importers)) return undefined;

    for (const file of importers) this.addImport(file, target, owner, this.firstLoading(file.fileName, othersEarly));
    const lastImport = earlyFiles.includes(target)
      ? existing?.statements.findLast((it) => importedBy(it) !== undefined)
      : undefined;
    return lastImport ? { after: lastImport } : { atEndOf: target };
  }

  private mayBeImported(target: string, importers: readonly ts.SourceFile[]): boolean {
    const { project, events } = this.survey;
    const existing = project.file(target);
    // Loading a file that already registers would change what a program sees.
    const registersAlready = existing !== undefined && events().changesAny(existing);
    // A bundler drops an import for its effect from a package that says it has none.
    const mayBeDropped = (project.packages.of(target).manifest.sideEffects ?? true) !== true;
    return !registersAlready && !mayBeDropped && importers.every((file) => project.isEditable(file));
  }

  /** The first of an entry's imports that loads one of these other files. */
  private firstLoading(entry: string, files: readonly string[]): ts.Node | undefined {
    const others = files.filter((file) => file !== entry);
    const { order } = this.survey.programs;
    const load = order.factsOf(entry)?.loads.find(({ target }) => order.loadsAny(target, others));
    return load && (statementOf(load.node) ?? load.node);
  }

  private loadsInTime(entry: string, target: string, earlyFiles: readonly string[]): boolean {
    const [own, early] = [this.firstLoading(entry, [target]), this.firstLoading(entry, earlyFiles)];
    return own !== undefined && (!early || own.pos < early.pos);
  }

  private addImport(file: ts.SourceFile, module: string, owner: ClassInfo, wanted: ts.Node | undefined): void {
    const id = `${file.fileName}\0${module}`;
    const known = this.imports.get(id)?.before;
    const before = known && (!wanted || known.pos < wanted.pos) ? known : wanted;
    this.imports.set(id, { kind: 'import', owner, registrations: 0, file, module, before });
  }

  private newPathBeside(entry: string, { file }: ClassInfo): string {
    const { project } = this.survey;
    const neighbour = project.packages.of(entry) === project.packageOf(file) ? entry : file.fileName;
    return this.newFiles.beside(neighbour, ['bootstrap', 'registrations'], isJavaScript(file) ? entry : file.fileName);
  }
}
