// Plays each test that makes a call, to see which answers the instance would have got from the container.
import { ts } from '../../compiler';
import { branchesAround, isWithin, type Run, type Runs, type Step, type Visit } from '../../survey/order/runs';
import { accessOn, contains, isAccess, isConst, isPrimitive, nameOf, unwrap, wrapped } from '../../syntax/nodes';
import { guardOf } from '../../syntax/scopes';
import { firstOf } from '../../util/collections';
import { onlyPreparesFake } from './mock-containers';
import { ABSENT, UNKNOWN, type Provider, type Provision } from './provision';
import { runsWhileFileLoads, type Variables } from './variables';

/** The assertions, of any library, that some code fails. */
const EXPECTS_FAILURE = /^(toThrow|throws?$|throwsAsync|rejects$|rejected|isRejected|catch$)/;

/** A provision, and the step of the run that made it. */
export interface Answer {
  provision: Provision;
  index: number;
}

/** What the instance that one visit builds gets for a token. */
export interface Play {
  visit: Visit;
  /** The answer as it is built. */
  atCall: Answer;
  /** The one answer that it gets while it is in use, if it gets any. */
  seen?: Answer;
  /** It may be in use while the container has no answer. */
  mayBeMissing: boolean;
  /** The change by which it gets a second answer. */
  swap?: ts.Node;
  /** The change by which a test replaces what only its hooks had let the instance see. */
  override?: ts.Node;
  /** The teardown may use it after a change. */
  isUsedAfterReset: boolean;
  /** Where the test may notice that a lookup fails. */
  catcher?: ts.Node;
}

export interface Instance {
  /** Building it makes the lookup. */
  asksAtOnce: boolean;
  /** It makes no lookup once it is built. */
  isDoneAtOnce: boolean;
  /** It may be kept for other tests. */
  isKept: boolean;
  /** The calls that build others like it. */
  calls?: readonly ts.Node[];
}

export class Answers {
  private changing: Run[] | undefined;
  private changingSteps: Step[] | undefined;

  constructor(
    private readonly runs: Runs,
    private readonly variables: Variables,
    readonly provider: Provider,
  ) {}

  play(visit: Visit, instance: Instance): Play {
    const { run, index } = visit;
    const own = run.steps[index];
    const atCall = this.answerAt(visit);
    const reset = run.tearDown.findIndex((step) => this.changeBy(step));
    const isUsedAfterReset =
      reset >= 0 && run.tearDown.slice(reset).some((it) => !this.changeBy(it) && this.mayUseInstance(it));
    const play: Play = {
      visit,
      atCall,
      mayBeMissing: false,
      isUsedAfterReset,
      swap: this.changeAtAnyTime(visit, instance),
    };
    const { bodyFrom } = run;
    let current = atCall;
    let lastUse = index;
    const use = (): void => {
      if (current.provision !== ABSENT) play.seen ??= current;
      else play.mayBeMissing = true;
      if (play.seen && !this.isSame(play.seen, current, run)) play.swap ??= run.steps[current.index].node;
    };

    if (instance.asksAtOnce || instance.isDoneAtOnce) use();
    if (instance.isDoneAtOnce) return play;
    for (const [position, step] of run.steps.entries()) {
      if (position <= index) continue;
      const provision = this.provisionAt(step, own, run);
      if (provision && play.seen && this.isLeftBehind(visit, position, instance)) break;
      if (provision && play.seen && lastUse < bodyFrom && position >= bodyFrom && index >= run.ownFrom) {
        play.override ??= step.node;
        play.seen = undefined;
      }
      if (provision) current = this.following(current, { provision, index: position }, play, run);
      else if (this.mayUseInstance(step)) {
        use();
        lastUse = position;
      }
      if (noticesFailure(step.node)) play.catcher ??= step.node;
    }
    if (!play.seen) use();
    return play;
  }

  private answerAt({ run, index }: Visit): Answer {
    let answer: Answer = { provision: run.isOpen ? UNKNOWN : this.provider.initial, index: -1 };
    for (const [position, step] of run.steps.slice(0, index).entries()) {
      const provision = this.provisionAt(step, run.steps[index], run);
      const isSecond = this.provider.replays && provision !== ABSENT && answer.provision.kind === 'value';
      if (provision) answer = { provision: isSecond ? UNKNOWN : provision, index: position };
    }
    return answer;
  }

  private following(current: Answer, next: Answer, play: Play, run: Run): Answer {
    const isSecond = this.provider.replays && current.provision.kind === 'value' && next.provision !== ABSENT;
    if (isSecond) play.swap ??= run.steps[next.index].node;
    return next;
  }

  /** What a step provides, as the code at `viewer` can rely on it. */
  private provisionAt(step: Step, viewer: Step, run: Run): Provision | undefined {
    if (step.isOtherTests) return this.leftByOtherTests(run);
    const provision = this.changeBy(step);
    return provision && (isWithin(viewer.branch, step.branch) ? provision : UNKNOWN);
  }

  private changeBy(step: Step): Provision | undefined {
    return this.provider.changes.get(step.node) ?? this.provider.providedElsewhere?.(step);
  }

  private leftByOtherTests(run: Run): Provision | undefined {
    const changing = this.testsThatChange(run).filter((it) => it !== run);
    if (changing.length === 0) return undefined;
    const endsEmpty = ({ tearDown }: Run): boolean => {
      const last = tearDown.findLast((step) => this.changeBy(step));
      return last !== undefined && !last.branch.parent && this.changeBy(last) === ABSENT;
    };
    const startsEmpty =
      this.provider.initial === ABSENT && !run.steps.slice(0, run.ownFrom).some((step) => this.changeBy(step));
    return startsEmpty && changing.every(endsEmpty) ? ABSENT : UNKNOWN;
  }

  private testsThatChange({ steps }: Run): Run[] {
    const changes = (run: Run): boolean =>
      [...run.steps, ...run.tearDown].some((step) => this.changeBy(step) && !runsWhileFileLoads(step.node));
    return (this.changing ??= this.runs.of(steps[0].node.getSourceFile()).filter(changes));
  }

  /** A change that we can't place before or after the instance's use. */
  private changeAtAnyTime(visit: Visit, { isKept, isDoneAtOnce }: Instance): ts.Node | undefined {
    const { run, index } = visit;
    const own = run.steps[index];
    const changes = run.steps.filter((step) => !step.isOtherTests && this.changeBy(step));
    const isUnordered = ({ branch }: Step): boolean =>
      branchesAround(branch).some((it) =>
        isWithin(own.branch, it) ? it.repeats && !staysInItsBlock(own.node) : it.isDeferred,
      );
    const unaccounted = run.isOpen
      ? []
      : [...this.provider.changes.keys()].filter((it) => !this.runs.isAccountedFor(it));
    const isShared =
      this.runs.of(own.node.getSourceFile()).length > 1 &&
      run.test !== undefined &&
      !isDoneAtOnce &&
      (isKept || index < run.ownFrom);
    const unordered = changes.find((step) => isUnordered(step) || this.provider.keepsChanging?.(step));
    const byOtherTests = isShared ? (this.provider.sharedHook ?? this.changeByLaterTests(visit)) : undefined;
    return unordered?.node ?? unaccounted.at(0) ?? byOtherTests;
  }

  /** An instance that serves many tests must get the same from them all. */
  private changeByLaterTests({ run, index }: Visit): ts.Node | undefined {
    const before = new Set(run.steps.slice(0, Math.min(index, run.ownFrom)).map(({ node }) => node));
    this.changingSteps ??= this.testsThatChange(run)
      .flatMap(({ steps }) => steps)
      .filter((step) => !step.isOtherTests && this.changeBy(step));
    const changes = this.changingSteps
      .filter((step) => !before.has(step.node))
      .map((step) => ({ node: step.node, provision: this.changeBy(step) }))
      .filter(({ provision }) => provision && provision !== ABSENT);
    const constantOf = (provision: Provision | undefined): unknown =>
      provision?.kind === 'value' ? this.constantIn(provision.value) : undefined;
    const expected = constantOf(changes.at(0)?.provision);
    return firstOf(changes, ({ node, provision }) =>
      expected === undefined || constantOf(provision) !== expected ? node : undefined,
    );
  }

  /** What an expression is in every test: a literal, or a constant of the file or of a suite. */
  private constantIn(value: ts.Expression): unknown {
    const [variable] = ts.isIdentifier(value) ? this.variables.namedIn(value) : [];
    if (isPrimitive(value)) return value.getText();
    return variable && isConst(variable) && runsWhileFileLoads(variable) ? variable : undefined;
  }

  /** A test that starts afresh, with an instance of its own or an empty container, is done with the one that a hook built. */
  private isLeftBehind({ run, index }: Visit, from: number, { calls = [], isKept }: Instance): boolean {
    const { variables } = this;
    const { node: call } = run.steps[index];
    if (isKept || index < run.ownFrom || run.bodyFrom <= index || from < run.bodyFrom) return false;

    const rest = run.steps.slice(from);
    const buildsItsOwn = rest.some(({ node }) => calls.includes(node));
    if (!buildsItsOwn && this.changeBy(rest[0]) !== ABSENT) return false;
    const ofHooks = run.steps
      .slice(run.ownFrom, run.bodyFrom)
      .filter(({ node }) => !buildsItsOwn || contains(node, call));
    const leadsToIt = (variable: ts.Declaration): boolean =>
      variables.settersOf(variable).some((setter) => ofHooks.some(({ node }) => node === setter));
    const isHeldByName = ofHooks.some(
      ({ node }) => contains(node, call) && !ts.isCallExpression(node) && node !== call,
    );
    return (isHeldByName || !buildsItsOwn) && !rest.some(({ node }) => variables.namedIn(node).some(leadsToIt));
  }

  private isSame(a: Answer, b: Answer, run: Run): boolean {
    if (a.index === b.index) return true;
    if (a.provision.kind !== 'value' || b.provision.kind !== 'value') return false;
    const [first, second] = [unwrap(a.provision.value), unwrap(b.provision.value)];
    const [variable] = this.variables.namedIn(first);
    return (
      ts.isIdentifier(first) &&
      ts.isIdentifier(second) &&
      variable !== undefined &&
      variable === this.variables.namedIn(second)[0] &&
      !this.variables.changesBetween(variable, { run, index: a.index }, b.index)
    );
  }

  private mayUseInstance(step: Step): boolean {
    const { node, isInlined, isOtherTests } = step;
    if (this.provider.isPassive?.(step)) return false;
    if (isOtherTests || isInlined || !ts.isCallExpression(node) || onlyPreparesFake(node)) return false;
    return ![...this.provider.changes.keys()].some((change) => contains(change, node));
  }
}

export function noticesFailure(node: ts.Node): boolean {
  return guardOf(node) !== undefined || expectsFailure(node);
}

function expectsFailure(node: ts.Node): boolean {
  if (!ts.isCallExpression(node)) return false;
  // `expect(promise).to.be.rejected` says so in the members after the call, and `.not.toThrow()` takes it back before.
  const words = [nameOf(node.expression), isAccess(node.expression) ? nameOf(node.expression.expression) : undefined];
  for (let member = accessOn(node); member; member = accessOn(member)) words.push(nameOf(member));
  return !words.includes('not') && words.some((word) => EXPECTS_FAILURE.test(word ?? ''));
}

/** `const x = new X()` or `new X().run()`, which the next round of a loop does not see. */
function staysInItsBlock(call: ts.Node): boolean {
  return isConst(wrapped(call).parent) || nameOf(accessOn(call)) !== undefined;
}
