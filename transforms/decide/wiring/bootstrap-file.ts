import { posix as path } from 'node:path';
import { ts } from '../../compiler';
import { piecesOf, type Code } from '../../syntax/code';
import { importedBy } from '../../syntax/modules';
import { statementOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import type { Program } from '../../survey/order/programs';
import type { ClassInfo } from '../../survey/symbols/classes';
import { nodeOf } from '../../survey/symbols/origins';
import { firstOf, unique } from '../../util/collections';
import type { Addition, Placement } from '../model';
import { freeName } from '../shape/words';

export interface Waiting {
  /** Top-level code that must not run before the new statement. */
  early: readonly ts.Node[];
  /** The files whose programs need the statement at all. */
  users: readonly ts.SourceFile[];
}

/** A file for new statements that no existing registration can lead: the one that the user named, or a new one that the entry points import. */
export class BootstrapFile {
  private readonly paths = new Map<string, string>();
  private readonly imports = new Map<string, Addition & { kind: 'import' }>();

  constructor(private readonly survey: Survey) {}

  get additions(): Addition[] {
    return [...this.imports.values()];
  }

  programsOf({ users }: Waiting): Program[] {
    return unique(users.flatMap(({ fileName }) => this.survey.programs.loading(fileName)));
  }

  /** A place that runs in time in every program, if there is one. */
  place(owner: ClassInfo, text: Code, waiting: Waiting): Placement | undefined {
    const { chosen, files } = this.survey.bootstrap;
    const main = this.programsOf(waiting).find(({ isTest }) => !isTest);
    const isNamed = ({ fileName }: ts.SourceFile): boolean => this.filesNamedIn(text).includes(fileName);
    const isClear = (file: ts.SourceFile): boolean =>
      this.survey.project.isEditable(file) &&
      !waiting.early.some((node) => node.getSourceFile() === file) &&
      file.fileName !== main?.entry &&
      !(isNamed(owner.file) && this.survey.programs.order.closureOf(owner.file.fileName).has(file.fileName));
    const targets =
      chosen.length > 0
        ? chosen.map(({ fileName }) => fileName)
        : [
            ...files
              .filter(isClear)
              .slice(0, 1)
              .map(({ fileName }) => fileName),
            ...(main ? [this.newPathBeside(main.entry, owner)] : []),
          ];
    return firstOf(targets, (target) => this.placeIn(target, owner, text, waiting));
  }

  private placeIn(target: string, owner: ClassInfo, text: Code, waiting: Waiting): Placement | undefined {
    const {
      project,
      programs: { order },
    } = this.survey;
    const programs = this.programsOf(waiting);
    const existing = project.file(target);
    const earlyFiles = new Set(waiting.early.map((node) => node.getSourceFile().fileName));
    const needed = unique([...this.filesNamedIn(text), ...(existing ? order.loadedBy(target) : [])]).filter(
      (file) => file !== target,
    );
    const isEntry = (file: string): boolean => programs.some(({ entry }) => entry === file);
    if (
      needed.some(
        (file) =>
          isEntry(file) || [...earlyFiles].some((early) => early !== target && order.closureOf(file).has(early)),
      )
    )
      return undefined;

    const imports = programs
      .filter(({ entry }) => entry !== target)
      .map(({ entry }) => {
        const loads = order.factsOf(entry)!.loads;
        const firstEarly = loads.findIndex((load) =>
          [...earlyFiles].some(
            (early) => early !== entry && early !== target && order.closureOf(load.target).has(early),
          ),
        );
        const firstOwn = loads.findIndex((load) => order.closureOf(load.target).has(target));
        const isLoadedInTime = firstOwn >= 0 && (firstEarly < 0 || firstOwn < firstEarly);
        return {
          file: project.file(entry)!,
          before: loads[firstEarly] && statementOf(loads[firstEarly].node),
          isLoadedInTime,
        };
      })
      .filter(({ isLoadedInTime }) => !isLoadedInTime);
    // Loading a file that already registers would change what a program sees.
    const registersAlready = existing !== undefined && this.survey.events().changesAny(existing);
    if (imports.some(({ file }) => !project.isEditable(file) || registersAlready)) return undefined;

    for (const { file, before } of imports) {
      const known = this.imports.get(`${file.fileName}\0${target}`)?.before;
      this.imports.set(`${file.fileName}\0${target}`, {
        kind: 'import',
        owner,
        registrations: 0,
        file,
        module: target,
        before: known && (!before || known.pos < before.pos) ? known : before,
      });
    }
    const lastImport =
      existing && earlyFiles.has(target)
        ? existing.statements.findLast((it) => importedBy(it) !== undefined)
        : undefined;
    return lastImport ? { after: lastImport } : { atEndOf: target };
  }

  private filesNamedIn(text: Code): string[] {
    const { origins, project } = this.survey;
    const declarations = piecesOf(text, 'reference')
      .filter(({ typeOnly }) => !typeOnly)
      .flatMap(({ node }) => (ts.isIdentifier(node) ? (nodeOf(origins.byName(node)) ?? []) : node));
    return [
      ...declarations.map((it) => it.getSourceFile().fileName),
      ...piecesOf(text, 'export')
        .map(({ module }) => module)
        .filter((it) => project.file(it)),
    ];
  }

  private newPathBeside(entry: string, { file }: ClassInfo): string {
    const { project } = this.survey;
    const { folder } = project.packageOf(file);
    if (!this.paths.has(folder)) {
      const home = path.dirname(project.packages.of(entry).folder === folder ? entry : file.fileName);
      const extension = path.extname(/\.[cm]?tsx?$/.test(file.fileName) ? file.fileName : entry).replace(/x$/, '');
      const name = freeName(['bootstrap', 'registrations'], (it) =>
        project.listing.some((other) => other.startsWith(`${home}/${it}.`) || other.startsWith(`${home}/${it}/`)),
      );
      this.paths.set(folder, `${home}/${name}${extension}`);
    }
    return this.paths.get(folder)!;
  }
}
