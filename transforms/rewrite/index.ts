import { ts } from '../compiler';
import { POLYFILLS } from '../containers';
import type { Addition, Decision } from '../decide/model';
import type { LeftCode, Reason } from '../decide/reasons';
import { assignmentsOf } from '../decide/shape/unused';
import { parseSource } from '../project/sources';
import { importedBy, packageNameOf } from '../syntax/modules';
import { decoratorsOf, isAccess } from '../syntax/nodes';
import { statementOf } from '../syntax/scopes';
import type { Survey } from '../survey';
import type { ClassInfo } from '../survey/symbols/classes';
import { firstOf, groupBy, lazy } from '../util/collections';
import { Access } from './access';
import { ConstructorWriter } from './constructors';
import { FileWriter } from './file-writer';
import type { NamingServices } from './imports/names';
import { Specifiers } from './imports/specifiers';
import { rewriteLookups } from './lookups';
import { declareSeam } from './seams';
import { SiteWriter } from './sites';
import { GAP, sliceOfNode, type EditedText } from './text/edits';
import { editList } from './text/lists';
import { styleReader } from './text/style';
import { Unliftable } from './unliftable';

export interface EditedFile extends EditedText<ClassInfo> {
  path: string;
  /** Every class that it was edited for. */
  classes: ReadonlySet<ClassInfo>;
}

export interface Rewritten {
  files: EditedFile[];
  /** Classes whose edits could not be written. If there are any, the files are incomplete. */
  failed: Map<ClassInfo, Reason<LeftCode>>;
}

/** For each file, the modules that it must go on loading although it no longer uses them. */
export type KeptLoads = ReadonlyMap<string, ReadonlySet<string>>;

/** Turns decisions into edited text. */
export class Rewriter {
  private readonly specifiers: Specifiers;
  private readonly styleOf: ReturnType<typeof styleReader>;
  private readonly usesTypeImports = lazy(
    () =>
      this.survey.project.files.filter(({ text }) => /^import type /m.test(text)).length >
      this.survey.project.files.length / 20,
  );

  constructor(private readonly survey: Survey) {
    this.specifiers = new Specifiers(survey);
    this.styleOf = styleReader(survey.project);
  }

  rewrite(decision: Decision, keptLoads: KeptLoads): Rewritten {
    const { survey, specifiers } = this;
    const { lifts, sites, additions, unused } = decision;
    const writers = new Map<string, FileWriter>();
    const failed: Rewritten['failed'] = new Map();
    const exportedStatements = new Set<ts.Statement>();
    let current: ClassInfo | undefined;

    const writerOf = (path: string): FileWriter => {
      if (!writers.has(path)) writers.set(path, this.newWriter(services, path, current!.file));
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
    const edit = (owner: ClassInfo, where: ts.Node | string, write: (writer: FileWriter) => void): void => {
      current = owner;
      try {
        write(writerOf(typeof where === 'string' ? where : where.getSourceFile().fileName));
      } catch (error) {
        if (!(error instanceof Unliftable)) throw error;
        failed.set(owner, error.reason);
      }
    };

    const access = new Access(survey);
    const constructors = new Map(
      lifts.filter(({ carrier }) => carrier.kind === 'constructor').map((lift) => [lift.carrier.cls, lift]),
    );
    const liftOf = (cls: ClassInfo | undefined): Decision['lifts'][number] | undefined => cls && constructors.get(cls);
    for (const lift of lifts) {
      const { cls, kind } = lift.carrier;
      edit(cls, cls.node, (writer) => {
        if (kind === 'seam') declareSeam(survey, writer, lift);
        else new ConstructorWriter({ survey, specifiers, liftOf, unused }, writer, lift).write();
        rewriteLookups(survey, writer, access, lift);
      });
    }
    const siteContext = {
      survey,
      access,
      unused,
      hoisted: new Set<string>(),
      changedCalls: new Set(sites.map(({ call }) => call)),
    };
    for (const site of sites)
      edit(site.callee.carrier.cls, site.call, (writer) => new SiteWriter(siteContext, writer, site).write());
    for (const [use, owner] of new Map(
      lifts.flatMap(({ boundWherePassed, carrier }) => boundWherePassed.map((it) => [it, carrier.cls] as const)),
    )) {
      edit(owner, use, ({ layout }) =>
        layout.replace(use, `${sliceOfNode(use)}.bind(${(use as ts.PropertyAccessExpression).expression.getText()})`),
      );
    }
    for (const [alias, owner] of unused) edit(owner, alias, (writer) => this.removeAlias(writer, alias, unused));
    for (const group of groupBy(additions, (it) =>
      it.kind === 'element' ? it.list : it.kind === 'statement' ? Object.values(it.at)[0] : it,
    ).values()) {
      edit(group[0].owner, placeOf(group[0]), (writer) => this.add(writer, group));
    }

    for (const [path, writer] of writers)
      if (!writer.layout.edits.isEmpty) this.keepLoading(writer, keptLoads.get(path) ?? new Set());
    const finished = [...writers].filter(([, { layout, imports }]) => !layout.edits.isEmpty || imports.bare.length > 0);
    const importers = groupBy(additions, (it) => (it.kind === 'import' ? it.file.fileName : undefined));
    const classesOf = (path: string, writer: FileWriter): Set<ClassInfo> =>
      new Set([...writer.layout.edits.owners, ...(importers.get(path) ?? []).map(({ owner }) => owner)]);
    return {
      failed,
      files:
        failed.size > 0
          ? []
          : finished.map(([path, writer]) => ({ path, classes: classesOf(path, writer), ...writer.finish() })),
    };
  }

  private newWriter(services: NamingServices, path: string, like: ts.SourceFile): FileWriter {
    const { project } = this.survey;
    const existing = project.file(path);
    const usesTypeImports = /^import type /m.test(existing?.text ?? '') || this.usesTypeImports();
    const writer = new FileWriter(
      services,
      existing ?? parseSource(path, '\n', true),
      this.styleOf(existing ?? like),
      usesTypeImports,
      like,
    );
    // A new file may be the first to load the container.
    const polyfill = existing
      ? undefined
      : firstOf(project.files, ({ statements }) =>
          statements
            .map(importedBy)
            .find((it) => it !== undefined && POLYFILLS.includes(packageNameOf(it)) && /reflect/.test(it)),
        );
    if (polyfill) writer.imports.bare.push({ specifier: polyfill });
    return writer;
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

  /** `group` is one addition, or all that go to the same place. */
  private add(writer: FileWriter, group: readonly Addition[]): void {
    const { layout, file } = writer;
    const [first] = group;
    const at = typeof placeOf(first) === 'string' ? file : (placeOf(first) as ts.Node);
    const texts = group.flatMap((it) => ('code' in it ? [writer.write(it.code, at)] : []));
    const statements = texts.map((it) => writer.statement(it));
    switch (first.kind) {
      case 'statement': {
        if ('after' in first.at)
          return layout.insertStatementsAfter(
            first.at.after,
            ts.isClassDeclaration(first.at.after) || importedBy(first.at.after as ts.Statement)
              ? [GAP, ...statements]
              : statements,
          );
        const last = file.statements.at(-1);
        return last
          ? layout.insertStatementsAfter(last, [GAP, ...statements])
          : layout.edits.replace(0, file.end, layout.lines(statements, '', file.end) + layout.style.eol);
      }
      case 'declaration':
        return first.side === 'after'
          ? layout.insertStatementsAfter(first.beside, statements)
          : layout.insertLinesBefore(first.beside, [...statements, GAP]);
      case 'element': {
        const list = ts.isArrayLiteralExpression(first.list)
          ? first.list.elements
          : ts.isEnumDeclaration(first.list)
            ? first.list.members
            : first.list.properties;
        return editList(layout, list, { add: texts.map((it) => [it]), index: list.length });
      }
      case 'replacement':
        return layout.replaceRange(first.start, first.end, texts[0]);
      case 'removal':
        return layout.remove(first.node);
      case 'import':
        return void writer.imports.bare.push({
          specifier: this.specifiers.to(first.module, file) ?? this.specifiers.relative(first.module, file),
          before: first.before,
        });
    }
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

function placeOf(addition: Addition): ts.Node | string {
  switch (addition.kind) {
    case 'statement':
      return 'after' in addition.at ? addition.at.after : addition.at.atEndOf;
    case 'declaration':
      return addition.beside;
    case 'element':
      return addition.list;
    case 'replacement':
      return ts.forEachChild(addition.file, function holding(node): ts.Node | undefined {
        return node.pos <= addition.start && addition.end <= node.end
          ? (ts.forEachChild(node, holding) ?? node)
          : undefined;
      })!;
    case 'removal':
      return addition.node;
    case 'import':
      return addition.file;
  }
}
