import { ts } from '../../compiler';
import { isPublished } from '../../project/packages';
import { chainOf, contains, findAll, findFirst, isFunction, type FunctionNode } from '../../syntax/nodes';
import { alwaysRunsIn, dominates, guardOf, mayReturnBefore, scopeOf } from '../../syntax/scopes';
import { groupBy, lazy, memo, pushTo } from '../../util/collections';
import { components } from '../../util/graphs';
import type { Locators } from '../locators';
import type { Locator, Registration, Reset, Token } from '../locators/facts';
import type { Symbols } from '../symbols';
import { isClass, unitOf, type Callers, type Start, type Unit } from './callers';
import type { Programs } from './programs';
import { renewalsOf } from './renewals';
import { testBlockOf } from './test-blocks';

/** A set of tokens and registrations, one bit each. */
export type Bits = bigint;

/** In `certain`: no reset has run. In `may`: one may. */
export const INTACT: Bits = 1n;

/** What a piece of code does to the registrations. */
export interface Change {
  /** What it may register, replace or drop. */
  may: Bits;
  /** What is certainly registered once it has finished. */
  must: Bits;
  /** What may be gone once it has finished. */
  drops: Bits;
  /** What is certainly gone once it has finished. */
  clears: Bits;
  /** What it may change at any time, after it has finished too. */
  floating: Bits;
  /** The tokens of a container that it certainly makes anew. What it registers from then on is no change to the old one. */
  renews: Bits;
  /** What it may change by putting another container where lookups find it. */
  swaps: Bits;
}

export interface Event extends Change {
  node: ts.Node;
  /** It changes a container that its own function has just made, so other calls of that function don't see it. */
  isPrivate?: boolean;
  /** What a callback that it leaves behind does when it has run to its end. */
  eventually?: Change;
}

export const NO_CHANGE: Change = { may: 0n, must: 0n, drops: 0n, clears: 0n, floating: 0n, renews: 0n, swaps: 0n };

export function then(first: Change, second: Change): Change {
  return {
    may: first.may | (second.may & ~first.renews) | second.swaps,
    must: (first.must & ~second.drops) | second.must,
    drops: first.drops | second.drops,
    clears: (first.clears & ~second.may & ~second.must) | second.clears,
    floating: first.floating | second.floating,
    renews: first.renews | second.renews,
    swaps: first.swaps | second.swaps,
  };
}

export function unsure(change: Change): Change {
  return { ...change, must: 0n, clears: 0n, renews: 0n };
}

/** Where registrations change: at the registrations and resets themselves, and at every call that leads to one. */
export class Events {
  private readonly bits = new Map<Token | Registration, Bits>();
  private readonly byUnit = new Map<Unit, Event[]>();
  private readonly masks = new Map<Locator, Bits>();
  /** The events of every unit, with those of its calls, which are worked out only if asked for. */
  private readonly complete: () => ReadonlyMap<Unit, Event[]>;
  /** The units that reset and register nothing. */
  private readonly resetters: ReadonlySet<Unit>;
  private nextBit = 2n;

  /** The bit that stands for all of a locator's tokens that nothing registers by name. */
  private readonly otherTokens = memo((_: Locator) => this.newBit());

  readonly of = memo((unit: Unit): readonly Event[] => this.ordered(this.complete().get(unit) ?? []));

  /** What a unit does from its start to its end. */
  readonly summaryOf = memo((unit: Unit): Change => this.summarise(unit, this.of(unit)));

  constructor(
    private readonly symbols: Symbols,
    locators: Locators,
    private readonly callers: Callers,
    programs: Programs,
  ) {
    const timed = [...locators.registrations, ...locators.holders].filter(
      ({ by, key, cls }) =>
        by !== 'list' && !(by === 'decorator' && (key === cls?.node || ts.isClassLike(key as ts.Node))),
    );
    for (const { token } of [...timed, ...locators.resets])
      if (token && !this.bits.has(token)) this.bits.set(token, this.newBit());
    for (const locator of locators.all) this.masks.set(locator, this.otherTokens(locator));
    for (const [token, bit] of this.bits as Map<Token, Bits>)
      this.masks.set(token.locator, this.maskOf(token.locator) | bit);

    const changes = timed.map((registration) => ({
      node: chainOf(registration.node),
      isPrivate: isOnOwnContainer(registration),
      ...this.changeOfRegistration(registration),
    }));
    for (const event of changes) this.add(event);
    for (const reset of locators.resets) this.add({ node: reset.node, ...this.changeOfReset(reset) });
    for (const [locator, node] of renewalsOf(symbols, locators)) {
      const pointers = locators.holders.reduce((sum, { token }) => sum | (token ? this.bitOf(token) : 0n), 0n);
      const renews = this.maskOf(locator) & ~pointers;
      this.add({ ...NO_CHANGE, node, renews, drops: renews });
    }
    const registering = new Set(changes.map(({ node }) => unitOf(symbols, node)));
    this.resetters = new Set(
      locators.resets.map(({ node }) => unitOf(symbols, node)).filter((unit) => !registering.has(unit)),
    );
    this.complete = lazy(() => {
      this.addLazyLoads(changes, programs);
      this.passToCallers();
      return this.byUnit;
    });
  }

  bitOf(token: Token): Bits {
    return this.bits.get(token) ?? this.otherTokens(token.locator);
  }

  /** The bit that says this very registration has run. Nothing drops it. */
  ran(registration: Registration): Bits | undefined {
    return this.bits.get(registration);
  }

  maskOf(locator: Locator): Bits {
    return this.masks.get(locator) ?? 0n;
  }

  /** Whether running a unit may change any registration. */
  changesAny(unit: Unit): boolean {
    return this.complete().has(unit);
  }

  /** Whether anything runs a unit that changes registrations. */
  reachesCallers(unit: Unit, withTests: boolean): boolean {
    return this.startsOf(unit).some(
      ({ at }) => withTests || !this.symbols.project.inTest(at.kind === 'class' ? at.node : at),
    );
  }

  summarise(unit: Unit, events: readonly Event[]): Change {
    const body = isClass(unit) ? undefined : unit;
    const isSure = ({ node }: Event): boolean => {
      const within = body ?? ts.findAncestor(node, (it) => ts.isClassElement(it)) ?? node;
      return alwaysRunsIn(pastFatalTry(node), within) && (!isFunction(within) || !mayReturnBefore(node, within));
    };
    const change = events.reduce<Change>(
      (sum, event) =>
        then(sum, {
          ...((event.must | event.clears | event.renews) !== 0n && isSure(event) ? event : unsure(event)),
          ...(event.isPrivate && { may: 0n }),
        }),
      NO_CHANGE,
    );
    return body && isFunction(body)
      ? { ...change, must: change.must | (mustAtEveryExit(body, events) & ~change.drops) }
      : change;
  }

  private newBit(): Bits {
    const bit = this.nextBit;
    this.nextBit <<= 1n;
    return bit;
  }

  private add(event: Event): void {
    pushTo(this.byUnit, unitOf(this.symbols, event.node), event);
  }

  private changeOfRegistration(registration: Registration): Change {
    const { token, container, isMulti, isConstrained } = registration;
    this.bits.set(registration, this.newBit());
    const may = token ? this.bitOf(token) : isMulti ? 0n : this.maskOf(container.locator);
    return {
      ...NO_CHANGE,
      may,
      swaps: registration.by === 'holder' ? may : 0n,
      must: this.bits.get(registration)! | (token && !isConstrained ? may : 0n),
    };
  }

  private changeOfReset({ token, container, drops, node }: Reset): Change {
    const affected = token
      ? this.bitOf(token)
      : this.maskOf(container.locator) | (drops === 'disposal' || drops === 'token' ? 0n : INTACT);
    const empties = drops === 'registrations' || (drops === 'token' && token !== undefined);
    const clears = empties && !container.isChild && ts.isCallExpression(node) ? affected : 0n;
    return {
      ...NO_CHANGE,
      may: affected,
      drops: affected,
      clears,
      swaps: drops === 'swap' ? affected : 0n,
      floating: drops === 'interception' ? affected : 0n,
    };
  }

  /** A module that a function loads registers at a time that we don't know. */
  private addLazyLoads(changes: readonly Event[], { order }: Programs): void {
    for (const path of changes.length > 0 ? order.paths : []) {
      for (const { target, node } of order.factsOf(path)!.lazyLoads) {
        const isNew = (file: string): boolean => order.closureOf(target).has(file) && !order.closureOf(path).has(file);
        const may = changes.reduce(
          (sum, change) => (isNew(change.node.getSourceFile().fileName) ? sum | change.may : sum),
          0n,
        );
        if (may !== 0n) this.add({ ...NO_CHANGE, node, may, floating: may });
      }
    }
  }

  private startsOf(unit: Unit): readonly Start[] {
    if (
      !isClass(unit) &&
      (ts.isSourceFile(unit) || (this.symbols.project.inTest(unit) && (testBlockOf(unit)?.role ?? 'suite') !== 'suite'))
    )
      return [];
    // A locator that clears itself as it is made has nothing to lose yet.
    const isLocators =
      isClass(unit) && [...this.masks.keys()].some(({ implementation }) => implementation.has(unit.node));
    // A reset that only tests call, or nothing, does not threaten the program.
    const onlyResets =
      this.resetters.has(unit) && !isPublished(this.symbols.project.packageOf(isClass(unit) ? unit.node : unit));
    return isLocators ? [] : this.callers.of(unit).filter(({ isAssumed }) => !(isAssumed && onlyResets));
  }

  private passToCallers(): void {
    const nodeOf = ({ at }: Start): ts.Node =>
      at.kind === 'class' ? (at.ctor?.body ?? at.node) : ts.isSourceFile(at) ? at.endOfFileToken : at;
    const callerOf = (start: Start): Unit => unitOf(this.symbols, nodeOf(start));
    const callersOf = (unit: Unit): Unit[] => this.startsOf(unit).map(callerOf);

    for (const component of components([...this.byUnit.keys()], callersOf).reverse()) {
      const summaries = component.map((unit) => this.summarise(unit, this.ordered(this.byUnit.get(unit) ?? [])));
      const joint = component.length > 1 ? unsure(summaries.reduce(then)) : summaries[0];
      // Code that schedules itself again, as by `setTimeout(poll)` in `poll`, goes on after its first call has returned.
      const members = new Set(component);
      const isRescheduled = (start: Start): boolean => start.when === 'later' && members.has(callerOf(start));
      const goesOn = component.some((unit) => this.startsOf(unit).some(isRescheduled));
      const change = goesOn ? { ...joint, floating: joint.floating | joint.may } : joint;
      for (const unit of component) {
        const [maybe, later] = [unsure(change), { ...unsure(change), floating: change.may, eventually: change }];
        for (const start of (change.may | change.must | change.renews) === 0n ? [] : this.startsOf(unit)) {
          const isLater = start.when === 'later' || (start.at.kind === 'class' && !start.at.ctor);
          this.add({ ...(isLater ? later : start.isUnsure ? maybe : change), node: nodeOf(start) });
        }
      }
    }
  }

  /** Events in the order in which they finish, one for each node. */
  private ordered(events: readonly Event[]): Event[] {
    const merged = [...groupBy(events, ({ node }) => node).values()].map((same) =>
      same.length === 1 ? same[0] : { ...same[0], ...same.reduce<Change>(then, NO_CHANGE) },
    );
    return this.withEveryBranch(merged).sort((a, b) => a.node.end - b.node.end || b.node.pos - a.node.pos);
  }

  /** What every branch of an `if` or a `switch` registers is certain after it. */
  private withEveryBranch(events: readonly Event[]): Event[] {
    const all = [...events];
    const choices = new Set(events.flatMap(({ node, must }) => (must === 0n ? [] : ancestorsOf(node))));
    for (const choice of [...choices].filter((it) => branchesOf(it).length > 0).sort((a, b) => b.pos - a.pos)) {
      const mustIn = (branch: ts.Node): Bits =>
        all.reduce(
          (sum, { node, must }) =>
            contains(branch, node) && alwaysRunsIn(node, branch) && !mayBreakBefore(node, branch) ? sum | must : sum,
          0n,
        );
      all.push({
        ...NO_CHANGE,
        node: choice,
        must: branchesOf(choice)
          .map(mustIn)
          .reduce((a, b) => a & b),
      });
    }
    return all;
  }
}

/** What a function with several ways out has registered on each of them. */
function mustAtEveryExit(fn: FunctionNode, events: readonly Event[]): Bits {
  const { body } = fn;
  if (!body || !ts.isBlock(body) || !events.some(({ must }) => must)) return 0n;
  const returns = findAll(body, ts.isReturnStatement).filter((it) => scopeOf(it) === fn);
  const mustBy = (isDone: (node: ts.Node) => boolean): Bits =>
    events.reduce((sum, { node, must }) => (must && isDone(node) ? sum | must : sum), 0n);
  const last = body.statements.at(-1);
  const atEnd = last && ts.isReturnStatement(last) ? -1n : mustBy((node) => alwaysRunsIn(pastFatalTry(node), body));
  return returns.reduce(
    (sum, exit) =>
      sum & mustBy((node) => dominates(pastFatalTry(node), exit) || (contains(exit, node) && alwaysRunsIn(node, exit))),
    atEnd,
  );
}

/** The `try` round a node, if the code after it runs only when the node has finished; else the node itself. */
export function pastFatalTry(node: ts.Node): ts.Node {
  const guard = guardOf(node);
  const last = guard?.catchClause?.block.statements.at(-1);
  const exits = last && ts.isExpressionStatement(last) && last.expression.getText().startsWith('process.exit(');
  const isFatal = last && (ts.isThrowStatement(last) || exits) && !findFirst(last.parent, ts.isReturnStatement);
  return guard && isFatal && alwaysRunsIn(node, guard.tryBlock) ? pastFatalTry(guard) : node;
}

/** The ways through a statement, where one of them must be taken. One that only throws leads nowhere. */
function branchesOf(node: ts.Node): ts.Node[] {
  const clauses = ts.isSwitchStatement(node) ? node.caseBlock.clauses : undefined;
  const isExhaustive = clauses?.some(ts.isDefaultClause) && clauses.at(-1)!.statements.length > 0;
  const branches = isExhaustive
    ? clauses!.filter(({ statements }) => statements.length > 0)
    : ts.isIfStatement(node) && node.elseStatement
      ? [node.thenStatement, node.elseStatement]
      : [];
  return branches.filter((it) => !ts.isThrowStatement((it as ts.Block).statements?.[0] ?? it));
}

function mayBreakBefore(node: ts.Node, branch: ts.Node): boolean {
  return findFirst(branch, (it) => ts.isBreakStatement(it) && it.end <= node.pos) !== undefined;
}

function isOnOwnContainer({ container: { creation, id }, node }: Registration): boolean {
  return (
    creation !== undefined &&
    creation === id &&
    isFunction(scopeOf(node)) &&
    scopeOf(creation) === scopeOf(node) &&
    ts.isVariableDeclaration(creation.parent)
  );
}

function ancestorsOf(node: ts.Node): ts.Node[] {
  const ancestors: ts.Node[] = [];
  for (let parent = node.parent; parent && !isFunction(parent); parent = parent.parent) ancestors.push(parent);
  return ancestors;
}
