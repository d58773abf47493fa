import { ts } from '../compiler';
import { POLYFILLS } from '../containers';
import { constructorLifts, isClassLift, type Decision, type Owner } from '../decide/model';
import type { LiftOf } from '../decide/shape/constructors';
import type { LeftCode, Reason } from '../decide/reasons';
import { assignmentsOf } from '../decide/shape/unused';
import { callsOfBuilders } from '../decide/tests/model';
import { pathOf } from '../decide/wiring/additions';
import { parseSource } from '../project/sources';
import { importedBy, packageNameOf } from '../syntax/modules';
import { decoratorsOf, isAccess } from '../syntax/nodes';
import { statementOf } from '../syntax/scopes';
import type { Survey } from '../survey';
import { isUnwritten } from '../survey/entries/entry';
import { firstOf, groupBy } from '../util/collections';
import { Access } from './access';
import { groupByPlace, writeAdditions } from './additions';
import { ConstructorWriter } from './constructors';
import { rewriteFallbacks } from './fallbacks';
import { EntryWriter } from './entries';
import { FileWriter } from './file-writer';
import type { NamingServices } from './imports/names';
import { Habits } from './imports/habits';
import { Specifiers } from './imports/specifiers';
import { rewriteLookups } from './lookups';
import { declareSeam } from './seams';
import { extendSignature } from './signatures';
import { SiteWriter } from './sites';
import { placeOfTestEdit, writeTestEdit } from './tests';
import { sliceOfNode, type EditedText } from './text/edits';
import { styleReader } from './text/style';
import { Unliftable } from './unliftable';

export interface EditedFile extends EditedText<Owner> {
  path: string;
  /** Every class that it was edited for. */
  classes: ReadonlySet<Owner>;
  /** To follow the file's order, a new import loads its module ahead of an old one. */
  loadsEarly: boolean;
}

export interface Rewritten {
  files: EditedFile[];
  /** Classes whose edits could not be written. If there are any, the files are incomplete. */
  failed: Map<Owner, Reason<LeftCode>>;
}

/** For each file, the modules that it must go on loading although it no longer uses them. */
export type KeptLoads = ReadonlyMap<string, ReadonlySet<string>>;

/** Turns decisions into edited text. */
export class Rewriter {
  private readonly specifiers: Specifiers;
  private readonly styleOf: ReturnType<typeof styleReader>;
  private readonly habits: Habits;

  constructor(private readonly survey: Survey) {
    this.specifiers = new Specifiers(survey);
    this.habits = new Habits(survey);
    this.styleOf = styleReader(survey.project);
  }

  /** In the files of `loadingLast`, new imports go below the others whatever the file's own order. */
  rewrite(decision: Decision, keptLoads: KeptLoads, loadingLast: ReadonlySet<string> = new Set()): Rewritten {
    const { survey, specifiers } = this;
    const { lifts, sites, additions, unused, tests = [] } = decision;
    const writers = new Map<string, FileWriter>();
    const failed: Rewritten['failed'] = new Map();
    const exportedStatements = new Set<ts.Statement>();
    const loadingFirst = new Set(additions.flatMap((it) => (it.kind === 'import' ? it.module : [])));
    let current: Owner | undefined;

    const writerOf = (path: string): FileWriter => {
      if (!writers.has(path)) writers.set(path, this.newWriter(services, path, current!.file, loadingLast.has(path)));
      // A new file that is imported for its effect may be the first to load the container.
      if (loadingFirst.delete(path)) this.addPolyfill(writers.get(path)!);
      const writer = writers.get(path)!;
      writer.layout.edits.owner = current;
      return writer;
    };
    const services: NamingServices = {
      survey,
      specifiers,
      exportStatement: (statement) => {
        const { layout } = writerOf(statement.getSourceFile().fileName);
        if (!exportedStatements.has(statement))
          layout.edits.insert(layout.nextToken(decoratorsOf(statement).at(-1)?.end ?? statement.getStart()), 'export ');
        exportedStatements.add(statement);
      },
    };
    const edit = (owner: Owner, where: ts.Node | string, write: (writer: FileWriter) => void): void => {
      current = owner;
      try {
        write(writerOf(typeof where === 'string' ? where : where.getSourceFile().fileName));
      } catch (error) {
        if (!(error instanceof Unliftable)) throw error;
        failed.set(owner, error.reason);
      }
    };

    const access = new Access(survey);
    const constructors = constructorLifts(lifts);
    const liftOf: LiftOf = (cls) => cls && constructors.get(cls);
    for (const lift of lifts) {
      const { owner, kind, fn } = lift.carrier;
      edit(owner, owner.node, (writer) => {
        if (fn) extendSignature({ survey, specifiers }, writer, lift, fn);
        else if (isClassLift(lift) && kind === 'seam') declareSeam(survey, writer, lift);
        else if (isClassLift(lift)) new ConstructorWriter({ survey, specifiers, liftOf, unused }, writer, lift).write();
        rewriteLookups(survey, writer, access, lift);
        rewriteFallbacks(survey, writer, lift);
      });
    }
    const siteContext = {
      survey,
      access,
      unused,
      hoisted: new Set<string>(),
      changedCalls: new Set(sites.map(({ call }) => call)),
    };
    for (const it of tests) edit(it.owner, placeOfTestEdit(it), (writer) => writeTestEdit(survey, writer, it));
    const built = callsOfBuilders(tests);
    new EntryWriter(siteContext, edit, sites).write();
    for (const site of sites.filter(({ call }) => !built.has(call) && !isUnwritten(call)))
      edit(site.callee.carrier.owner, site.call, (writer) => new SiteWriter(siteContext, writer, site).write());
    access.writeCaptures(edit);
    for (const [use, owner] of new Map(
      lifts.flatMap(({ boundWherePassed, carrier }) => boundWherePassed.map((it) => [it, carrier.owner] as const)),
    )) {
      edit(owner, use, ({ layout }) =>
        layout.replace(use, `${sliceOfNode(use)}.bind(${(use as ts.PropertyAccessExpression).expression.getText()})`),
      );
    }
    for (const [alias, owner] of unused) edit(owner, alias, (writer) => this.removeAlias(writer, alias, unused));
    for (const group of groupByPlace(additions))
      edit(group[0].owner, pathOf(group[0]), (writer) => writeAdditions(writer, this.specifiers, group));

    for (const [path, writer] of writers)
      if (!writer.layout.edits.isEmpty) this.keepLoading(writer, keptLoads.get(path) ?? new Set());
    const finished = [...writers].filter(([, { layout, imports }]) => !layout.edits.isEmpty || imports.bare.length > 0);
    const importers = groupBy(additions, (it) => (it.kind === 'import' ? it.file.fileName : undefined));
    const classesOf = (path: string, writer: FileWriter): Set<Owner> =>
      new Set([...writer.layout.edits.owners, ...(importers.get(path) ?? []).map(({ owner }) => owner)]);
    return {
      failed,
      files:
        failed.size > 0
          ? []
          : finished.map(([path, writer]) => ({ path, classes: classesOf(path, writer), ...writer.finish() })),
    };
  }

  private newWriter(services: NamingServices, path: string, like: ts.SourceFile, loadsLast: boolean): FileWriter {
    const { project } = this.survey;
    const existing = project.file(path);
    return new FileWriter(
      services,
      existing ?? parseSource(path, '\n', true),
      this.styleOf(existing ?? like),
      { habits: this.habits.of(existing ?? like), loadsLast },
      like,
    );
  }

  private addPolyfill(writer: FileWriter): void {
    const { project } = this.survey;
    const polyfill = project.file(writer.file.fileName)
      ? undefined
      : firstOf(project.files, ({ statements }) =>
          statements
            .map(importedBy)
            .find((it) => it !== undefined && POLYFILLS.includes(packageNameOf(it)) && /reflect/.test(it)),
        );
    if (polyfill) writer.imports.bare.push({ specifier: polyfill });
  }

  private removeAlias({ layout }: FileWriter, alias: ts.Node, unused: ReadonlyMap<ts.Node, unknown>): void {
    for (const assignment of assignmentsOf(this.survey, alias)) layout.remove(assignment);
    if (ts.isClassElement(alias) || ts.isFunctionDeclaration(alias)) return layout.remove(alias);
    if (isAccess(alias) || ts.findAncestor(alias, (it) => ts.isParameter(it) || (ts.isBlock(it) && 'quit'))) return;
    const statement = statementOf(alias);
    const declarations = statement && ts.isVariableStatement(statement) ? statement.declarationList.declarations : [];
    const parts = declarations.flatMap((it): ts.Node[] => (ts.isIdentifier(it.name) ? [it] : [...it.name.elements]));
    if (parts.length > 0 && parts.every((it) => unused.has(it)) && alias === parts[0]) layout.remove(statement!);
  }

  private keepLoading({ file, imports }: FileWriter, targets: ReadonlySet<string>): void {
    for (const target of targets) {
      const load = this.survey.programs.order.factsOf(file.fileName)?.loads.find((it) => it.target === target);
      const statement = load && statementOf(load.node);
      const specifier = statement && importedBy(statement);
      if (specifier !== undefined) imports.bare.push({ specifier, after: statement });
    }
  }
}
