// Places the statement that fills a class's seam, so that it has run before any use of the seam:
//
//   Money.dependencies = { getSettings: () => container.resolve(Settings) };
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { unitOf } from '../../survey/order/callers';
import { meet } from '../../survey/order/timing';
import { nodeOf } from '../../survey/symbols/origins';
import { code, joinCode, piecesOf, referenceTo, type Code } from '../../syntax/code';
import { findFirst, isInvocation } from '../../syntax/nodes';
import { isTopLevel, scopeOf, statementOf } from '../../syntax/scopes';
import { firstOf, isDefined, unique } from '../../util/collections';
import { reachableFrom } from '../../util/graphs';
import type { Lift } from '../model';
import { factoryCode } from '../requests/factory-code';
import type { Addition, Placement } from './additions';
import type { Placer } from './placer';
import { filesNamedIn } from './new-files';
import { isInJavaScript, pathOfPlace } from './spots';

export class SeamFiller {
  private readonly uses: readonly ts.Node[];
  private imports: Addition[] = [];

  constructor(
    private readonly survey: Survey,
    private readonly placer: Placer,
    private readonly lift: Lift,
  ) {
    this.uses = lift.needs.flatMap(({ demands }) => demands.map(({ node }) => node));
  }

  /** The statement, and the imports that have its module loaded. */
  fill(): Addition[] | undefined {
    const { cls: owner } = this.lift.carrier;
    const locator = this.declarationOfLocator();
    const withLocator = (): Placement | undefined => locator && this.besideLocator(locator);
    const inFile = (): Placement | undefined => this.inFileOfItsOwn();
    const isInBootstrap = locator !== undefined && this.isBootstrapOf(locator.getSourceFile());
    const anchored = this.afterRegistration();
    const others = isInBootstrap ? [withLocator, inFile] : [inFile, withLocator];
    // A place that upset the order of loading gives way to the next.
    const ways = anchored ? [() => anchored, ...others] : others;
    const at = firstOf(this.placer.mayUseBootstrap(owner) ? ways : ways.slice(1), (find) => find());
    if (!at) return undefined;
    const text = this.statement(!isInJavaScript(at));
    const loaded = this.survey.programs.order.closureOf(pathOfPlace(at));
    const loadsNothing = this.imports.length === 0 && filesNamedIn(this.survey, text).every((file) => loaded.has(file));
    return [{ kind: 'statement', at, owner, registrations: 1, code: text, loadsNothing }, ...this.imports];
  }

  /** A locator's module sets the class up if it registers, or loads the class already. */
  private isBootstrapOf(file: ts.SourceFile): boolean {
    const { bootstrap, programs } = this.survey;
    return (
      bootstrap.files.includes(file) || programs.order.closureOf(file.fileName).has(this.lift.carrier.cls.file.fileName)
    );
  }

  private statement(inTypeScript: boolean): Code {
    const { carrier, needs, property = '' } = this.lift;
    const entries = needs.map(({ name, request }) => code`${name}: ${factoryCode(this.survey, request, inTypeScript)}`);
    return code`${referenceTo(carrier.cls.node)}.${property} = { ${joinCode(entries, ', ')} }`;
  }

  private afterRegistration(): Placement | undefined {
    const { survey, lift } = this;
    const moment = this.uses.map((node) => survey.timing().at(node)).reduce(meet);
    const isClear = ({ node }: { node: ts.Node }): boolean =>
      !survey.programs.order.areInCycle(node.getSourceFile().fileName, lift.carrier.cls.file.fileName) ||
      !ts.isSourceFile(scopeOf(node));
    const tokens = lift.needs.map(({ request }) => request.lookup.token);
    const anchor = this.placer.anchors.before(moment, tokens, isClear);
    return anchor && { after: anchor.node };
  }

  private inFileOfItsOwn(): Placement | undefined {
    const { survey } = this;
    const { cls } = this.lift.carrier;
    const starts = survey.timing().topLevelStartsOf(unique(this.uses.map((node) => unitOf(survey, node))));
    return this.placer.file.place(cls, this.statement(false), {
      early: starts.filter(({ when }) => when === 'now').map((start) => start.at),
      users: unique([cls.file, ...starts.map((start) => start.at.getSourceFile())]),
    });
  }

  /** The one declaration of the project's that all the lookups are made on. */
  private declarationOfLocator(): ts.Node | undefined {
    const { origins, project } = this.survey;
    const declarations = this.lift.needs.map(({ request }) => {
      const receiver = piecesOf(request.untypedCall.slice(0, 1), 'reference').at(0)?.node;
      return receiver && (ts.isIdentifier(receiver) ? nodeOf(origins.byName(receiver)) : receiver);
    });
    const [only, ...others] = unique(declarations);
    const isUsable = only && others.length === 0 && isTopLevel(only) && !ts.isFunctionDeclaration(only);
    return isUsable && project.isEditable(only.getSourceFile()) ? only : undefined;
  }

  /** No lookup can have worked before its locator was declared, so straight after that is always soon enough. */
  private besideLocator(locator: ts.Node): Placement | undefined {
    const { project, programs } = this.survey;
    const { cls: owner } = this.lift.carrier;
    const [home, statement] = [locator.getSourceFile(), statementOf(locator)];
    if (!statement || home === owner.file || project.packageOf(home) !== project.packageOf(owner.file))
      return undefined;

    // The classes that make lookups may stop importing the locator, and their programs must load it all the same.
    const consumers = new Set(this.survey.classLookups.map(({ cls }) => cls.file.fileName));
    const stillLoads = (file: string): readonly string[] =>
      programs.order.loadedBy(file).filter((it) => it !== home.fileName || !consumers.has(file));
    const loadsOwnerItself = (roots: readonly string[]): boolean =>
      reachableFrom(roots, (file) => (file === home.fileName ? [] : programs.order.loadedBy(file))).has(
        owner.file.fileName,
      );
    const direct = programs.loading(owner.file.fileName).filter(({ roots }) => loadsOwnerItself(roots));
    if (direct.length > 0 && this.mayRunWhileLoading()) return undefined;
    const lacking = direct.filter(({ roots }) => !reachableFrom(roots, stillLoads).has(home.fileName));
    const importers = lacking.map(({ entry }) => project.file(entry)).filter(isDefined);
    if (importers.some((file) => file === owner.file || !project.isEditable(file))) return undefined;

    this.imports = importers.map((file) => ({ kind: 'import', owner, registrations: 0, file, module: home.fileName }));
    return placeAfter(statement, home);
  }

  /** Whether a module other than an entry point may use the seam as it loads, perhaps before the locator's module. */
  private mayRunWhileLoading(): boolean {
    const { programs, timing } = this.survey;
    const starts = timing().topLevelStartsOf(unique(this.uses.map((node) => unitOf(this.survey, node))));
    const isEntry = ({ fileName }: ts.SourceFile): boolean =>
      programs.loading(fileName).every(({ entry }) => entry === fileName);
    return starts.some(({ at, when }) => when === 'now' && !isEntry(at.getSourceFile()));
  }
}

/** The end of the file, unless code that follows the statement runs something. */
function placeAfter(statement: ts.Statement, file: ts.SourceFile): Placement {
  const runsCode = (it: ts.Statement): boolean =>
    findFirst(it, (node) => isInvocation(node) && ts.isSourceFile(scopeOf(node))) !== undefined;
  const rest = file.statements.slice(file.statements.indexOf(statement) + 1);
  return rest.some(runsCode) ? { after: statement } : { atEndOf: file.fileName };
}
