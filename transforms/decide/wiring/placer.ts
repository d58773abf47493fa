// Finds a place for a registration that runs before the container builds the classes that need it, and the resets that undo it.
import { ts } from '../../compiler';
import type { Code } from '../../syntax/code';
import { scopeOf, statementOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import type { Step } from '../../survey/behaviour/service-graph';
import type { Container, Registration, Reset, Token } from '../../survey/locators/facts';
import { INTACT, type Bits } from '../../survey/order/events';
import { meet, type Moment } from '../../survey/order/timing';
import { askedUnregistered } from '../../survey/order/unregistered';
import type { ClassInfo } from '../../survey/symbols/classes';
import { findAll, isFunction, isInvocation, nameOf, receiverOfArgument } from '../../syntax/nodes';
import { groupBy, lazy, memo, unique } from '../../util/collections';
import { reachableFrom } from '../../util/graphs';
import type { Restrictions } from '../model';
import { notLoadedAt } from '../rules/import-cycle';
import { Anchors } from './anchors';
import { BootstrapFile, type Waiting } from './bootstrap-file';
import { NewFiles } from './new-files';
import type { Spot } from './spots';

// With more entry points and tests than this, an import in each is noisier than one line beside the class.
const MAX_PROGRAMS_FOR_NEW_FILE = 8;

/** Test runners' ways to load modules afresh, and with them a new container. */
const RELOADS = ['resetModules', 'isolateModules', 'isolateModulesAsync'];

/** Loggers go by these names in every library, and change nothing that they are shown. */
const LOGGING = ['log', 'info', 'warn', 'error', 'debug', 'trace', 'dir'];

/** A use of the container that its adapter does not know, and that may be a reset. */
export function isUnread({ drops, key, node }: Reset): boolean {
  const isLogged = !isInvocation(node) && LOGGING.includes(nameOf(receiverOfArgument(node)?.call.expression) ?? '');
  return drops === 'interception' && !key && !isLogged;
}

export class Placer {
  readonly anchors: Anchors;
  readonly file: BootstrapFile;
  readonly newFiles: NewFiles;
  private readonly lookupsByClass = lazy(() => groupBy(this.survey.classLookups, ({ cls }) => cls));

  /** For each file that has modules loaded afresh, those that its functions then load. */
  private readonly reloads = lazy(() => {
    const { index, programs } = this.survey;
    const files = unique(RELOADS.flatMap((name) => index.usesOf(name)).map((use) => use.getSourceFile().fileName));
    return files.map((file) => programs.order.factsOf(file)?.lazyLoads.map(({ target }) => target) ?? []);
  });

  /** What the code in a test file may ask the container for. */
  private readonly reachOfFile = memo((file: ts.SourceFile): ReadonlySet<Step> => {
    const { graph } = this.survey;
    const starts = graph.stepsOfCode([
      ...file.statements,
      ...findAll(file, isFunction).flatMap(({ body }) => body ?? []),
    ]);
    const later = (step: Step): Step[] =>
      step.kind === 'class' ? graph.stepsOfCode(findAll(step.node, isFunction).flatMap(({ body }) => body ?? [])) : [];
    const asked = (step: Step): Token[] =>
      step.kind === 'class' ? (this.lookupsByClass().get(step) ?? []).flatMap(({ lookup }) => lookup.token ?? []) : [];
    return reachableFrom(starts, (step) => [...graph.stepsAfter(step), ...later(step), ...asked(step)]);
  });

  constructor(
    private readonly survey: Survey,
    private readonly restrictions: Restrictions,
  ) {
    this.anchors = new Anchors(survey);
    this.newFiles = new NewFiles(survey);
    this.file = new BootstrapFile(survey, this.newFiles);
  }

  momentOf(classes: readonly ClassInfo[]): Moment {
    const timing = this.survey.timing();
    // Where it is asked for unregistered, a class is built without what its own registration brings along.
    const unregistered = classes.flatMap((cls) => askedUnregistered(this.survey, cls)).map((node) => timing.at(node));
    return [...classes.map((cls) => timing.whenContainerBuilds(cls)), ...unregistered].reduce(meet);
  }

  /** Whether any class's wiring has had to give way to the order in which modules load. */
  get hasGivenWay(): boolean {
    return this.restrictions.wireBeside.size > 0;
  }

  mayUseBootstrap(owner: ClassInfo): boolean {
    return !this.restrictions.wireBeside.has(owner);
  }

  /** A registration that has run whenever the container builds these classes. One that no reset has undone is preferred. */
  anchorFor(
    classes: readonly ClassInfo[],
    related: Token | undefined,
    accepts: (anchor: Registration) => boolean,
  ): Registration | undefined {
    const moment = this.momentOf(classes);
    const suits = (it: Registration): boolean => accepts(it) && this.outlasts(classes, it);
    return (
      this.anchors.before(moment, [related], (it) => suits(it) && this.holdsAt(moment, it)) ??
      this.anchors.before(moment, [related], suits)
    );
  }

  /** Whether nothing but a reset that we can follow takes away what stands beside a registration, and leaves the classes. */
  private outlasts(classes: readonly ClassInfo[], anchor: Registration): boolean {
    return !this.anchors.mayBeUnloaded(anchor) && this.isReloadedWith(classes, anchor.node.getSourceFile());
  }

  /** Whether each test that loads these classes afresh loads that file again too. It is so where none does. */
  private isReloadedWith(classes: readonly ClassInfo[], file: ts.SourceFile | undefined): boolean {
    const { order } = this.survey.programs;
    const loads = (targets: readonly string[], { fileName }: ts.SourceFile): boolean =>
      targets.some((target) => order.closureOf(target).has(fileName));
    return this.reloads().every(
      (targets) => !classes.some((cls) => loads(targets, cls.file)) || (file !== undefined && loads(targets, file)),
    );
  }

  /** Whether a registration has run since the last reset, whenever the container builds these classes. */
  holdsFor(classes: readonly ClassInfo[], anchor: Registration): boolean {
    return this.holdsAt(this.momentOf(classes), anchor) && this.outlasts(classes, anchor);
  }

  private holdsAt({ certain }: Moment, anchor: Registration): boolean {
    const { building, events } = this.survey;
    const { token } = anchor;
    const isCertain = (bits: Bits | undefined): boolean => (certain & (bits ?? 0n)) !== 0n;
    // A token that nothing else registers is there only if this registration has run again.
    const isRenewed = token && building.registrationsOf.get(token)?.length === 1 && isCertain(events().bitOf(token));
    return isCertain(events().ran(anchor)) && (isCertain(INTACT) || Boolean(isRenewed));
  }

  /** In a file that the programs load first, else beside the class. `text` is what the statement names. */
  withoutAnchor(classes: readonly ClassInfo[], owner: ClassInfo, container: Container, text: Code): Spot | undefined {
    const root = this.anchors.rootOf(container);
    if (!root) return undefined;
    const waiting = this.waitingFor(classes);
    const suitsFile =
      this.survey.bootstrap.chosen.length > 0 || this.file.entriesOf(waiting).length <= MAX_PROGRAMS_FOR_NEW_FILE;
    const inFile =
      this.mayUseBootstrap(owner) && suitsFile && this.isReloadedWith(classes, undefined)
        ? this.file.place(owner, [...root, ...text], waiting)
        : undefined;
    return inFile ? { at: inFile } : this.beside(owner, container);
  }

  beside(owner: ClassInfo, container: Container): Spot | undefined {
    const root = this.anchors.rootOf(container);
    const statement = statementOf(owner.node);
    return root && statement && ts.isSourceFile(scopeOf(statement)) && !notLoadedAt(this.survey, root, owner.node)
      ? { at: { after: statement } }
      : undefined;
  }

  /** The resets after which the container would still have built these classes, and so needs our registrations again. */
  resetsBefore(classes: readonly ClassInfo[], container: Container): Reset[] {
    const { locators, project, programs } = this.survey;
    const mayWipe = (it: Reset): boolean => it.drops === 'registrations' || it.drops === 'instances' || isUnread(it);
    const resets = locators.resets.filter((it) => it.container.locator === container.locator && mayWipe(it));
    if (resets.length === 0 || this.momentOf(classes).certain & INTACT) return [];
    return resets.filter(({ node }) => {
      const file = node.getSourceFile();
      const isOwnProgram =
        project.isTest(file) && programs.loading(file.fileName).every(({ entry }) => entry === file.fileName);
      return !isOwnProgram || classes.some((cls) => this.reachOfFile(file).has(cls));
    });
  }

  private waitingFor(classes: readonly ClassInfo[]): Waiting {
    const starts = this.survey
      .timing()
      .topLevelStartsOf(classes)
      .map(({ at }) => at);
    const isAskedUnseen = (cls: ClassInfo): boolean =>
      starts.length === 0 || this.survey.building.of(cls).publishedBy !== undefined;
    return {
      early: starts.filter((at) => !ts.isSourceFile(at)),
      users: unique([
        ...starts.map((at) => at.getSourceFile()),
        ...classes.filter(isAskedUnseen).map(({ file }) => file),
      ]),
    };
  }
}
