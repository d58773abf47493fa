import { ts } from '../../compiler';
import { isPublished } from '../../project/packages';
import type { Code } from '../../syntax/code';
import { scopeOf, statementOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import type { Step } from '../../survey/behaviour/service-graph';
import { defaultsOf, type Container, type Registration, type Reset, type Token } from '../../survey/locators/facts';
import { INTACT } from '../../survey/order/events';
import { meet, type Moment } from '../../survey/order/timing';
import type { ClassInfo } from '../../survey/symbols/classes';
import { findAll, isFunction } from '../../syntax/nodes';
import { groupBy, lazy, memo, unique } from '../../util/collections';
import { reachableFrom } from '../../util/graphs';
import type { Placement, Restrictions } from '../model';
import { notLoadedAt } from '../rules/import-cycle';
import { Anchors } from './anchors';
import { BootstrapFile, type Waiting } from './bootstrap-file';

/** Where a new registration goes, and the registration that it follows, if any. */
export interface Spot {
  at: Placement;
  anchor?: Registration;
}

// With more entry points and tests than this, an import in each is noisier than one line beside the class.
const MAX_PROGRAMS_FOR_NEW_FILE = 8;

/** Finds a place for a registration that runs before the container builds the classes that need it. */
export class Placer {
  readonly anchors: Anchors;
  readonly file: BootstrapFile;
  private readonly lookupsByClass = lazy(() => groupBy(this.survey.classLookups, ({ cls }) => cls));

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
    this.file = new BootstrapFile(survey);
  }

  momentOf(classes: readonly ClassInfo[]): Moment {
    return classes.map((cls) => this.survey.timing().whenContainerBuilds(cls)).reduce(meet);
  }

  /** In the bootstrap if it runs in time, else in a file of its own, else beside the class. `text` is what the statement names. */
  inTime(
    classes: readonly ClassInfo[],
    owner: ClassInfo,
    container: Container,
    text: Code,
    related: Token | undefined,
    accepts: (anchor: Registration) => boolean,
  ): Spot | undefined {
    const { survey, anchors } = this;
    const isBesideOnly = this.restrictions.wireBeside.has(owner);
    const anchor = isBesideOnly
      ? undefined
      : anchors.before(this.momentOf(classes), [related], (it) => anchors.isOn(it, container) && accepts(it));
    if (anchor) return { at: { after: anchor.node }, anchor };
    const root = anchors.rootOf(container);
    if (!root) return undefined;

    const waiting = this.waitingFor(classes);
    const prefersFile =
      survey.bootstrap.chosen.length > 0 ||
      (this.file.programsOf(waiting).length <= MAX_PROGRAMS_FOR_NEW_FILE &&
        !isPublished(survey.project.packageOf(owner.node)));
    const inFile = !isBesideOnly && prefersFile ? this.file.place(owner, [...root, ...text], waiting) : undefined;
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
    const resets = locators.resets.filter(
      (it) => it.container.locator === container.locator && (it.drops === 'registrations' || it.drops === 'instances'),
    );
    if (resets.length === 0 || !defaultsOf(container).buildsUnregistered || this.momentOf(classes).certain & INTACT)
      return [];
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
    return {
      early: starts.filter((at) => !ts.isSourceFile(at)),
      users: unique([
        ...starts.map((at) => at.getSourceFile()),
        ...(starts.length === 0 ? classes.map(({ file }) => file) : []),
      ]),
    };
  }
}
