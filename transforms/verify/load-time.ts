import { ts } from '../compiler';
import { POLYFILLS } from '../containers';
import { importedBy, packageNameOf } from '../syntax/modules';
import { findFirst, isInvocation, isStatic } from '../syntax/nodes';
import { scopeOf } from '../syntax/scopes';
import type { Survey } from '../survey';
import type { Step } from '../survey/behaviour/service-graph';
import type { ClassInfo } from '../survey/symbols/classes';
import { lazy, memo } from '../util/collections';
import { reachableFrom } from '../util/graphs';
import { ClassDefinitions } from './class-definitions';

function isRunAtLoad(node: ts.Node): boolean {
  return isInvocation(node) && ts.isSourceFile(scopeOf(node));
}

function loadTimeCodeOf(file: ts.SourceFile): ts.Node[] {
  return file.statements.flatMap((it): ts.Node[] =>
    ts.isClassDeclaration(it)
      ? it.members.filter(isStatic)
      : importedBy(it) !== undefined || ts.isExportDeclaration(it)
        ? []
        : [it],
  );
}

/** What each module does while it loads. A module is a file's path or a package's name. */
export class LoadTime {
  private readonly classes: ClassDefinitions;

  /** Whether it does something that other code can see, or runs code while its imports may be half loaded. */
  readonly matters = memo((name: string): boolean => {
    const { project, graph, programs, lookupAt } = this.survey;
    const file = project.file(name);
    if (!file) return this.importedForEffect().has(name);
    const code = loadTimeCodeOf(file);
    const acts = (statement: ts.Node): boolean =>
      ts.isExpressionStatement(statement) && this.callsOthers(file, statement);
    const runsCode = (): boolean => code.some((it) => findFirst(it, (node) => isRunAtLoad(node) && lookupAt.has(node)));
    return (
      this.registers(name) ||
      graph.supplyOfLoading(file, code).visible !== undefined ||
      code.some(acts) ||
      this.classes.areListed(file) ||
      (programs.order.isInCycle(name) && runsCode())
    );
  });

  /** Whether it does anything that is not shown to be the same at any time. */
  readonly dependsOnTime = memo((name: string): boolean => {
    const file = this.survey.project.file(name);
    return file !== undefined && this.survey.graph.supplyOfLoading(file, this.evaluatedIn(file)).effect !== undefined;
  });

  /** Everything that it builds or runs, or `true` if any of that makes a lookup. */
  private readonly stepsOf = memo((name: string): ReadonlySet<Step> | true => {
    const { project, graph } = this.survey;
    const file = project.file(name);
    const code = file
      ? [...this.evaluatedIn(file), ...this.classes.decoratorsRunBy(file).flatMap(({ body }) => body ?? [])]
      : [];
    const { involves, dynamic } = graph.supplyOfCode(code);
    return involves !== 0n || dynamic !== undefined || reachableFrom(graph.stepsOfCode(code), graph.stepsAfter);
  });

  private readonly importedForEffect = lazy(() => {
    const bare = this.survey.project.files.flatMap(({ statements }) =>
      statements.filter((it) => ts.isExpressionStatement(it) || (ts.isImportDeclaration(it) && !it.importClause)),
    );
    return new Set(
      bare
        .flatMap((it) => importedBy(it) ?? [])
        .map(packageNameOf)
        .filter((name) => !POLYFILLS.includes(name) && !/\.\w*(css|less)$/.test(name) && !name.startsWith('.')),
    );
  });

  constructor(private readonly survey: Survey) {
    this.classes = new ClassDefinitions(survey);
  }

  registers(name: string): boolean {
    const file = this.survey.project.file(name);
    return file !== undefined && this.survey.events().changesAny(file);
  }

  /** Whether it makes a lookup, or will once building the `eager` classes takes one. */
  looksUp(name: string, eager: ReadonlySet<ClassInfo>): boolean {
    const steps = this.stepsOf(name);
    return steps === true || [...steps].some((step) => step.kind === 'class' && eager.has(step));
  }

  /** Whether it runs any of the project's functions or constructors. */
  runsOthersCode(name: string): boolean {
    const steps = this.stepsOf(name);
    return steps === true || steps.size > 0;
  }

  callsAnything(file: ts.SourceFile): boolean {
    return loadTimeCodeOf(file).some((it) => findFirst(it, isRunAtLoad));
  }

  private evaluatedIn(file: ts.SourceFile): ts.Node[] {
    return [...loadTimeCodeOf(file), ...this.classes.expressionsIn(file)];
  }

  /** A statement that calls something other than an object of the module's own. */
  private callsOthers(file: ts.SourceFile, { expression }: ts.ExpressionStatement): boolean {
    const { origins, graph } = this.survey;
    let root: ts.Node = expression;
    while (ts.isCallExpression(root) || ts.isPropertyAccessExpression(root)) root = root.expression;
    const owner = ts.isIdentifier(root) ? origins.byName(root) : undefined;
    const isOwnObject =
      owner !== undefined &&
      owner.kind !== 'external' &&
      ts.isVariableDeclaration(owner) &&
      owner.getSourceFile() === file;
    return !isOwnObject && graph.supplyOfLoading(file, [expression]).effect !== undefined;
  }
}
