import { ts } from '../../compiler';
import { contains, findFirst, hasModifier, isAsync, isFunction, type FunctionNode } from '../../syntax/nodes';
import { alwaysRunsIn, dominates, memberOf, scopeOf, shareLoop } from '../../syntax/scopes';
import { lazy, memo, union } from '../../util/collections';
import { components, foldReachable, reachableFrom } from '../../util/graphs';
import { memoBy } from '../../util/memo-by';
import type { Building } from '../building';
import type { Locators } from '../locators';
import { lifetimeOf } from '../locators/facts';
import type { Symbols } from '../symbols';
import type { ClassInfo } from '../symbols/classes';
import { continuationOf, instanceOwnerOf, isClass, unitOf, type Callers, type Start, type Unit } from './callers';
import {
  INTACT,
  NO_CHANGE,
  pastFatalTry,
  then,
  unsure,
  type Bits,
  type Change,
  type Event,
  type Events,
} from './events';
import { FirstChance } from './first-chance';
import { outlivesTest } from './kept-instances';
import type { Stretch } from './load-order';
import type { Program, Programs } from './programs';
import { hooksBefore, isTearDown, testBlockOf, testBlocksReader, type TestBlock } from './test-blocks';

/** The registrations at a point in the code, over every way of getting there. */
export interface Moment {
  /** What is registered by then, on every path. */
  certain: Bits;
  /** What may still be registered, replaced or dropped afterwards, on some path. */
  pending: Bits;
  /** What tests and their hooks may change. It matters to an instance that outlives one test. */
  byTests: Bits;
  /** The same, for an instance that the container built, and so drops if it is reset between tests. */
  byTestsUnlessReset: Bits;
}

/** The moment of code that never runs. */
const NEVER: Moment = { certain: -1n, pending: 0n, byTests: 0n, byTestsUnlessReset: 0n };

export function meet(a: Moment, b: Moment): Moment {
  return {
    certain: a.certain & b.certain,
    pending: a.pending | b.pending,
    byTests: a.byTests | b.byTests,
    byTestsUnlessReset: a.byTestsUnlessReset | b.byTestsUnlessReset,
  };
}

function after(moment: Moment, change: Change): Moment {
  return {
    ...moment,
    certain: (moment.certain & ~change.drops) | change.must,
    pending: moment.pending | change.floating,
  };
}

/** For how many tests an instance may be kept. */
export enum Lifespan {
  OneTest,
  UntilReset,
  AllTests,
}

/** Adds what other tests may change under an instance that serves more than one. */
export function whileKept(moment: Moment, lifespan: Lifespan): Moment {
  if (lifespan === Lifespan.OneTest) return moment;
  const changes = lifespan === Lifespan.AllTests ? moment.byTests : moment.byTestsUnlessReset;
  return { ...moment, pending: moment.pending | changes };
}

function anyTimeAfter(moment: Moment): Moment {
  return { ...moment, certain: moment.certain & ~(moment.pending & INTACT) };
}

/** Says what is registered, and what may still change, when a piece of code runs. */
export class Timing {
  private readonly moments = new Map<Unit, Moment>();
  /** A bootstrap may have hundreds of events, and is asked about from every way that leads to a class. */
  private readonly momentsAtNodes = memoBy<Moment>();
  private readonly blocksOf = testBlocksReader();
  private readonly firstChance: FirstChance;

  /** The tokens that can't be dropped while the registration of a class stays. */
  private readonly lasting = lazy((): Bits => {
    const { events, locators } = this;
    const partial = locators.resets.filter(
      ({ drops, token }) => token ?? (drops !== 'registrations' && drops !== 'disposal'),
    );
    const droppable = partial
      .filter(({ node }) => this.withTests || !this.symbols.project.inTest(node))
      .reduce(
        (sum, { token, container }) => sum | (token ? events.bitOf(token) : events.maskOf(container.locator)),
        0n,
      );
    return locators.all.reduce((sum, locator) => sum | events.maskOf(locator), 0n) & ~droppable;
  });

  /** What the tests in a file may do, taken together. */
  private readonly testChanges = memo((file: ts.SourceFile): Change => {
    const blocks =
      this.symbols.project.isTest(file) || this.programs.loading(file.fileName).every(({ isTest }) => isTest)
        ? this.blocksOf(file)
        : [];
    return unsure(
      blocks
        .filter(({ role }) => role !== 'suite')
        .map(({ fn }) => this.events.summaryOf(fn))
        .reduce(then, NO_CHANGE),
    );
  });

  private readonly changeOf = memo((stretch: Stretch): Change | undefined => {
    const file = this.symbols.project.file(stretch.path);
    const events = file && this.events.changesAny(file) ? this.eventsIn(file, stretch) : [];
    return events.length > 0 ? this.events.summarise(file!, events) : undefined;
  });

  /** A program's stretches, and the moment before each of those that change a registration and after the last. */
  private readonly timelineOf = memo((program: Program) => {
    const order = this.programs.order.from(program.roots);
    const changes = order.flatMap((stretch, position) =>
      [this.changeOf(stretch) ?? []].flat().map((change) => ({ position, change })),
    );
    const byTests = program.isTest
      ? program.roots.reduce((sum, root) => sum | this.testChanges(this.symbols.project.file(root)!).may, 0n)
      : 0n;
    const moments: Moment[] = [{ certain: INTACT, pending: 0n, byTests, byTestsUnlessReset: byTests }];
    for (const { change } of changes) moments.push(after(moments.at(-1)!, change));
    const remaining = [0n];
    for (const { change } of changes.toReversed()) remaining.push(remaining.at(-1)! | change.may);
    return { order, positions: changes.map(({ position }) => position), moments, remaining: remaining.reverse() };
  });

  private readonly atStretch = memo((stretch: Stretch): Moment =>
    this.programsLoading(stretch.path).reduce((sum, program) => {
      const { order, positions, moments, remaining } = this.timelineOf(program);
      const position = positions.length > 0 ? order.indexOf(stretch) : 0;
      const done = positions.filter((it) => it < position).length;
      const moment = moments[done];
      return meet(sum, {
        ...moment,
        pending: moment.pending | remaining[positions[done] === position ? done + 1 : done],
      });
    }, NEVER),
  );

  constructor(
    private readonly symbols: Symbols,
    private readonly locators: Locators,
    private readonly building: Building,
    private readonly programs: Programs,
    private readonly callers: Callers,
    private readonly events: Events,
    /** Whether tests count among the ways of getting to the code. */
    private readonly withTests: boolean,
  ) {
    this.firstChance = new FirstChance(symbols, locators, building, callers);
  }

  at(node: ts.Node): Moment {
    this.solve(unitOf(this.symbols, node));
    return this.atNode(node);
  }

  /** Whether any program gets to this code. */
  mayRun(node: ts.Node): boolean {
    const unit = unitOf(this.symbols, node);
    if (!this.withTests && this.symbols.project.inTest(node)) return false;
    return isModule(unit) || this.events.reachesCallers(unit, this.withTests);
  }

  /** The moment when a class is built or a function is called. */
  atStartOf(unit: FunctionNode | ClassInfo): Moment {
    this.solve(unit);
    return this.moments.get(unit)!;
  }

  /** The moment when a container builds a class. */
  whenContainerBuilds(cls: ClassInfo): Moment {
    this.solve(cls);
    return this.callers.containerStarts(cls).reduce((sum, start) => meet(sum, this.atStart(start, cls)), NEVER);
  }

  /** The moment when one call builds a class or starts a function. */
  whenStartedBy(call: ts.Node, unit: FunctionNode | ClassInfo): Moment {
    this.solve(unit);
    this.solve(unitOf(this.symbols, call));
    return this.atStart({ at: call, when: 'now' }, unit);
  }

  momentOf(start: Start, unit: FunctionNode | ClassInfo): Moment {
    this.solve(unit);
    return this.atStart(start, unit);
  }

  /** One place that starts a unit at such a moment. */
  startWhere(unit: FunctionNode | ClassInfo, test: (moment: Moment) => boolean): ts.Node | undefined {
    this.solve(unit);
    const at = this.startsOf(unit).find((start) => test(this.atStart(start, unit)))?.at;
    return at?.kind === 'class' ? at.node : at;
  }

  /** The top-level code that may lead to these units. A file stands for the time after it has loaded. */
  topLevelStartsOf(units: readonly Unit[]): { at: ts.Node; when: Start['when'] }[] {
    const reached = reachableFrom(units, (unit) => (isModule(unit) ? [] : this.dependenciesOf(unit)));
    const starts = [...reached].flatMap((unit) => (isModule(unit) ? [] : this.startsOf(unit)));
    return starts.flatMap(({ at, when }) =>
      at.kind !== 'class' && ts.isSourceFile(scopeOf(at)) ? [{ at, when }] : [],
    );
  }

  /** Like `topLevelStartsOf`, but only where something that the code may need is not yet declared or loaded. */
  readonly earlyStartsOf = foldReachable<Unit, readonly ts.Node[]>(
    (unit) => (!isClass(unit) && ts.isSourceFile(unit) ? [] : this.dependenciesOf(unit)),
    (unit) =>
      !isClass(unit) && ts.isSourceFile(unit)
        ? []
        : this.startsOf(unit).flatMap(({ at }) => (at.kind !== 'class' && this.isEarly(at) ? [at] : [])),
    union,
  );

  private isEarly(node: ts.Node): boolean {
    const file = node.getSourceFile();
    if (node === file || scopeOf(node) !== file || this.symbols.project.isTest(file)) return false;
    return (
      this.programs.order.isInCycle(file.fileName) ||
      file.statements.some((it) => it.end > node.end && (ts.isClassDeclaration(it) || ts.isVariableStatement(it)))
    );
  }

  private solve(unit: Unit): void {
    const isSolved = (it: Unit): boolean => (!isClass(it) && ts.isSourceFile(it)) || this.moments.has(it);
    if (isSolved(unit)) return;
    for (const component of components(
      [unit],
      (it) => this.unitsToSolveFirst(it as FunctionNode | ClassInfo),
      isSolved,
    )) {
      for (const member of component) this.moments.set(member, NEVER);
      for (let isSettled = false; !isSettled;) {
        isSettled = true;
        for (const member of component) {
          const [old, next] = [this.moments.get(member)!, this.computeStart(member as FunctionNode | ClassInfo)];
          const moment = meet(old, next);
          if ((Object.keys(moment) as (keyof Moment)[]).every((part) => moment[part] === old[part])) continue;
          isSettled = false;
          this.moments.set(member, moment);
        }
      }
    }
  }

  programsLoading(path: string): readonly Program[] {
    return this.programs.loading(path).filter(({ isTest }) => this.withTests || !isTest);
  }

  /** The ways in which a unit starts to run. */
  readonly startsOf = memo((unit: FunctionNode | ClassInfo): readonly Start[] =>
    this.everyStartOf(unit).filter(
      ({ at }) => this.withTests || !this.symbols.project.inTest(at.kind === 'class' ? at.node : at),
    ),
  );

  private everyStartOf(unit: FunctionNode | ClassInfo): readonly Start[] {
    if (isClass(unit)) return this.callers.of(unit);
    const block = this.symbols.project.inTest(unit) ? testBlockOf(unit) : undefined;
    if (block) return [{ at: block.call, when: block.role === 'suite' ? 'now' : 'later' }];
    // A method runs at some time after its instance is built. Finding its callers pays only where start-up code is a method.
    const owner = instanceOwnerOf(this.symbols, unit);
    const isStartUp =
      owner &&
      (this.events.changesAny(unit) ||
        (hasModifier(unit, ts.SyntaxKind.PrivateKeyword) &&
          owner.node.members.some((it) => this.events.changesAny(it as FunctionNode))));
    if (owner && !isStartUp) return [{ at: owner, when: 'later' }];
    return this.callers.factoryStarts(unit) ?? this.callers.of(unit);
  }

  private dependenciesOf(unit: FunctionNode | ClassInfo): Unit[] {
    return this.startsOf(unit).flatMap(({ at }) => (at.kind === 'class' ? [at] : this.unitsAround(at)));
  }

  private unitsToSolveFirst(unit: FunctionNode | ClassInfo): Unit[] {
    const registering = isClass(unit) ? this.firstChancesOf(unit).flat() : [];
    return [...this.dependenciesOf(unit), ...registering.map((it) => unitOf(this.symbols, it))];
  }

  /** See `FirstChance`. */
  readonly firstChancesOf = memo((cls: ClassInfo): (readonly ts.Node[])[] =>
    this.firstChance
      .of(cls)
      .map((ends) => ends.filter((it) => this.withTests || !this.symbols.project.inTest(it)))
      .filter((ends) => ends.length > 0),
  );

  /** Whoever asks for a class, the container builds it only once it has what the class needs. */
  private notBeforeRegistered(cls: ClassInfo, asked: Moment): Moment {
    return this.firstChancesOf(cls).reduce((moment, ends) => {
      const registered = ends.map((end) => this.atNode(end)).reduce(meet);
      return {
        ...moment,
        certain: moment.certain | (registered.certain & this.lasting()),
        pending: moment.pending & (registered.pending | (this.withTests ? registered.byTests : 0n)),
      };
    }, asked);
  }

  /** The unit that runs a node, and the class that may come to run it sooner. */
  unitsAround(node: ts.Node): Unit[] {
    return [unitOf(this.symbols, node), this.instanceAround(node) ?? []].flat();
  }

  instanceAround(node: ts.Node): ClassInfo | undefined {
    const member = memberOf(node);
    return member &&
      !hasModifier(member, ts.SyntaxKind.StaticKeyword) &&
      !this.events.changesAny(unitOf(this.symbols, node))
      ? this.symbols.classes.at(member.parent)
      : undefined;
  }

  private computeStart(unit: FunctionNode | ClassInfo): Moment {
    const starts = this.startsOf(unit);
    const block = !isClass(unit) && this.symbols.project.inTest(unit) ? testBlockOf(unit) : undefined;
    if (block && block.role !== 'suite' && this.withTests) return this.atTestBlock(block);
    return starts.reduce((sum, start) => meet(sum, this.atStart(start, unit)), NEVER);
  }

  private atStart(start: Start, unit: Unit): Moment {
    const { at, when, mayRepeat } = start;
    let moment =
      at.kind === 'class' ? (this.moments.get(at) ?? NEVER) : this.atNode(ts.isSourceFile(at) ? at.endOfFileToken : at);
    if (at.kind === 'class' && when === 'later') moment = after(moment, unsure(this.floatingOf(at)));
    // A lookup in a method may become a parameter, and then runs when that class is built.
    const consumer = at.kind === 'class' || !isClass(unit) ? undefined : this.instanceAround(at);
    if (consumer) moment = meet(moment, this.moments.get(consumer) ?? NEVER);
    if (isClass(unit) && start.isByContainer) moment = this.notBeforeRegistered(unit, moment);
    if (mayRepeat) moment = { ...moment, pending: moment.pending | this.events.summaryOf(unit).may };
    if (isClass(unit) && moment.byTests !== 0n) moment = whileKept(moment, this.lifespanOf(unit, at));
    return when === 'later' ? anyTimeAfter(moment) : moment;
  }

  private floatingOf(cls: ClassInfo): Change {
    const change = this.events.summaryOf(cls);
    return { ...change, floating: change.may };
  }

  /** How long an instance that is built here may serve. */
  lifespanOf(cls: ClassInfo, at: ts.Node | ClassInfo): Lifespan {
    if (!this.withTests) return Lifespan.OneTest;
    if (at.kind !== 'class' && ts.isNewExpression(at))
      return this.outlivesTest(at) ? Lifespan.AllTests : Lifespan.OneTest;
    const isCached = this.building.builds.get(cls)?.registrations.some((it) => lifetimeOf(it) !== 'transient');
    return isCached ? Lifespan.UntilReset : Lifespan.OneTest;
  }

  private readonly outlivesTest = memo((made: ts.NewExpression) => outlivesTest(this.symbols, made));

  private atTestBlock(block: TestBlock): Moment {
    const file = block.fn.getSourceFile();
    const blocks = this.blocksOf(file);
    const declared = anyTimeAfter(this.atNode(block.call));
    const hooks = hooksBefore(block, blocks);
    const otherTests: Change = {
      ...NO_CHANGE,
      drops: this.testChanges(file).drops | (declared.byTestsUnlessReset & INTACT ? declared.byTestsUnlessReset : 0n),
    };
    const changes = (role: TestBlock['role']): Change[] =>
      hooks
        .filter((hook) => hook.role === role)
        .map(({ fn }) => (fn.pos < block.fn.pos ? this.events.summaryOf(fn) : unsure(this.events.summaryOf(fn))));
    const moment = [...changes('beforeAll'), otherTests, ...changes('beforeEach')].reduce(after, declared);

    // What a hook builds is used by the hooks and tests after it.
    const isHook = block.role === 'beforeEach' || block.role === 'beforeAll';
    const followers = isHook
      ? blocks.filter(
          (it) =>
            it.role !== 'suite' &&
            !isTearDown(it) &&
            it.fn !== block.fn &&
            contains(block.within, it.fn) &&
            !hooks.includes(it),
        )
      : [];
    const pending = followers.reduce((sum, { fn }) => sum | this.events.summaryOf(fn).may, moment.pending);
    // A reset between tests drops the singletons too, so none of them sees another test's registrations.
    const isResetBetween = blocks.some(
      (it) =>
        (it.role === 'beforeEach' || it.role === 'afterEach') &&
        contains(it.within, block.fn) &&
        this.events.summaryOf(it.fn).drops & INTACT,
    );
    return {
      ...moment,
      pending,
      byTestsUnlessReset: isResetBetween && block.role !== 'beforeAll' ? 0n : moment.byTestsUnlessReset,
    };
  }

  private atNode(node: ts.Node): Moment {
    const unit = unitOf(this.symbols, node);
    const stretch =
      !isClass(unit) && ts.isSourceFile(unit) ? this.programs.order.stretchAt(unit.fileName, node.pos) : undefined;
    const start = stretch ? this.atStretch(stretch) : (this.moments.get(unit) ?? NEVER);
    if (!this.events.changesAny(unit)) return start;
    return this.momentsAtNodes([node, start], () => this.afterEventsBefore(node, unit, stretch, start));
  }

  private afterEventsBefore(node: ts.Node, unit: Unit, stretch: Stretch | undefined, start: Moment): Moment {
    let moment = start;
    const scope = scopeOf(node);
    for (const event of stretch ? this.eventsIn(unit as ts.SourceFile, stretch) : this.events.of(unit)) {
      const isRepeated = shareLoop(event.node, node, scope);
      if (!isRepeated && (event.node === node || areExclusive(event.node, node))) continue;
      const isBefore =
        scopeOf(event.node) === scope &&
        event.node.end <= node.end &&
        (event.node.pos >= node.pos || event.node.end <= node.pos) &&
        event.node !== node;
      if (event.eventually && continuationOf(event.node) === node && isAsyncCall(event, this.symbols))
        moment = after(moment, event.eventually);
      else if (isBefore) moment = after(moment, isSureBy(event, node) ? event : unsure(event));
      if (!isBefore || isRepeated)
        moment = {
          ...moment,
          pending: moment.pending | event.may,
          certain: isRepeated ? moment.certain & ~event.drops : moment.certain,
        };
    }
    return moment;
  }

  private eventsIn(file: ts.SourceFile, { from, to }: Stretch): Event[] {
    return this.events.of(file).filter(({ node }) => node.pos >= from && node.pos < to);
  }
}

export function isModule(unit: Unit): unit is ts.SourceFile {
  return !isClass(unit) && ts.isSourceFile(unit);
}

/** Whether one call of their function can't run both: they are in two arms of an `if`, or the first is on a way out. */
function areExclusive(a: ts.Node, b: ts.Node): boolean {
  if (scopeOf(a) !== scopeOf(b) || !isFunction(scopeOf(a))) return false;
  const [first, second] = a.pos <= b.pos ? [a, b] : [b, a];
  for (let arm = first; !contains(arm, second); arm = arm.parent) {
    const { parent } = arm;
    if (ts.isTryStatement(parent)) return false;
    if (!ts.isIfStatement(parent) || arm === parent.expression) continue;
    const last = ts.isBlock(arm) ? arm.statements.at(-1) : arm;
    const leaves =
      last &&
      ts.isReturnStatement(last) &&
      !ts.findAncestor(arm, ts.isTryStatement) &&
      !findFirst(arm, ts.isBreakOrContinueStatement);
    if (leaves || contains(parent, second)) return true;
  }
  return false;
}

function isSureBy(event: Event, node: ts.Node): boolean {
  if (event.must === 0n) return false;
  return dominates(event.node, node) || alwaysRunsIn(event.node, node) || dominates(pastFatalTry(event.node), node);
}

function isAsyncCall({ node }: Event, { values }: Symbols): boolean {
  return ts.isCallExpression(node) && values.calleesOf(node).length === 1 && isAsync(values.calleesOf(node)[0]);
}
