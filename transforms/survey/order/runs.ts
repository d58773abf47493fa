// Lays a test out as the steps that it takes: its file's top level, its hooks, then its body, with local helpers inlined.
import { ts } from '../../compiler';
import {
  callOf,
  contains,
  findFirst,
  isAssignment,
  isAsync,
  isFunction,
  isFunctionValue,
  isInvocation,
  nameOf,
  receiverOfArgument,
  type FunctionNode,
} from '../../syntax/nodes';
import { alwaysRunsIn, scopeOf } from '../../syntax/scopes';
import { memo, pushTo } from '../../util/collections';
import type { Symbols } from '../symbols';
import { isAwaited, SYNCHRONOUS_CALLBACKS } from './callers';
import { hooksBefore, testBlockOf, testBlocksReader, type TestBlock } from './test-blocks';

/** Steps that run together or not at all. */
export interface Branch {
  parent?: Branch;
  repeats?: boolean;
  /** It is a callback, which may run at any time from its place on. */
  isDeferred?: boolean;
}

/** A call, a `new`, an assignment or a declaration, at the point where it has finished. */
export interface Step {
  node: ts.Node;
  branch: Branch;
  /** The steps of the function that it calls come just before it. */
  isInlined?: boolean;
  /** It stands for the tests that may have run by now. Its node is the file. */
  isOtherTests?: boolean;
}

export interface Run {
  test?: TestBlock;
  steps: readonly Step[];
  /** The steps before this one are taken once, for many tests. */
  ownFrom: number;
  /** The steps from this one on are the test's body. */
  bodyFrom: number;
  /** What the `afterEach` hooks do. */
  tearDown: readonly Step[];
  /** It is one function, and we don't know what runs before and after it. */
  isOpen: boolean;
}

/** A step of a run. */
export interface Visit {
  run: Run;
  index: number;
}

const TRUNK: Branch = {};
const MAX_INLINED_DEPTH = 4;

/** Whether every path to a step in `inner` also takes the steps in `outer`. */
export function isWithin(inner: Branch | undefined, outer: Branch): boolean {
  return inner !== undefined && (inner === outer || isWithin(inner.parent, outer));
}

export function branchesAround(branch: Branch | undefined): Branch[] {
  return branch ? [branch, ...branchesAround(branch.parent)] : [];
}

export class Runs {
  private readonly blocksOf = testBlocksReader();

  /** One run for each test of a file, or one for the whole of a file that has none. */
  readonly of = memo((file: ts.SourceFile): readonly Run[] => {
    const blocks = this.blocksOf(file);
    const tests = blocks.filter(({ role }) => role === 'test');
    if (tests.length > 0) return tests.map((test) => this.runOf(test, blocks));
    return [{ steps: this.stepsOf(file), ownFrom: 0, bodyFrom: 0, tearDown: [], isOpen: false }];
  });

  private readonly visitsIn = memo((file: ts.SourceFile): ReadonlyMap<ts.Node, readonly Visit[]> => {
    const visits = new Map<ts.Node, Visit[]>();
    for (const run of this.of(file)) run.steps.forEach(({ node }, index) => pushTo(visits, node, { run, index }));
    return visits;
  });

  private readonly stepsOf = memo((scope: FunctionNode | ts.SourceFile): readonly Step[] => {
    const steps: Step[] = [];
    this.addBody(scope, TRUNK, steps, []);
    return steps;
  });

  constructor(private readonly symbols: Symbols) {}

  /** Every time that a step is taken. Where other code may lead to it too, there is one visit, in an open run. */
  visitsTo(node: ts.Node): readonly Visit[] {
    const scope = scopeOf(node);
    if (this.isOnlyRunByTests(scope)) return this.visitsIn(node.getSourceFile()).get(node) ?? [];
    const steps = ts.isPropertyDeclaration(scope) ? [] : this.stepsOf(scope);
    const run: Run = { steps, ownFrom: 0, bodyFrom: 0, tearDown: [], isOpen: true };
    return steps.flatMap((step, index) => (step.node === node ? [{ run, index }] : []));
  }

  /** Whether the runs of its file show every time that this code runs, or else it only runs between tests. */
  isAccountedFor(node: ts.Node): boolean {
    return this.isOnlyRunByTests(scopeOf(node));
  }

  private isOnlyRunByTests(scope: ts.Node, depth = 0): boolean {
    const file = scope.getSourceFile();
    if (ts.isSourceFile(scope)) return this.symbols.project.isTest(file) && this.isEntry(file);
    if (!isFunction(scope) || depth > MAX_INLINED_DEPTH) return false;
    if (receiverOfArgument(scope) ?? callOf(scope)) return this.isOnlyRunByTests(scopeOf(scope), depth);
    const holder = ts.isFunctionDeclaration(scope) ? scope : scope.parent;
    if (!ts.isFunctionDeclaration(holder) && !ts.isVariableDeclaration(holder)) return false;
    return this.symbols.references
      .to(holder)
      .every((use) => contains(file, use) && callOf(use) && this.isOnlyRunByTests(scopeOf(use), depth + 1));
  }

  /** A file that other tests import runs on in them. */
  private isEntry(file: ts.SourceFile): boolean {
    return this.blocksOf(file).some(({ role }) => role === 'test') || this.symbols.origins.exportsOf(file).size === 0;
  }

  private runOf(test: TestBlock, blocks: readonly TestBlock[]): Run {
    const file = test.fn.getSourceFile();
    const otherTests: Step = { node: file, branch: TRUNK, isOtherTests: true };
    const hooks = hooksBefore(test, blocks);
    const once = hooks
      .filter(({ role }) => role === 'beforeAll')
      .flatMap(({ fn }) => [otherTests, ...this.stepsOf(fn)]);
    const shared = [...this.stepsOf(file), ...once];
    const own = [...hooks.filter(({ role }) => role === 'beforeEach'), test].flatMap(({ fn }) => this.stepsOf(fn));
    const tearDown = blocks
      .filter(({ role, within }) => role === 'afterEach' && contains(within, test.fn))
      .flatMap(({ fn }) => this.stepsOf(fn));
    const steps = [...shared, otherTests, ...own];
    return {
      test,
      steps,
      bodyFrom: steps.length - this.stepsOf(test.fn).length,
      ownFrom: shared.length,
      tearDown,
      isOpen: false,
    };
  }

  /** `isLeftRunning`: the caller goes on when the function first waits. */
  private addBody(
    scope: FunctionNode | ts.SourceFile,
    outer: Branch,
    steps: Step[],
    calling: readonly ts.Node[],
    isLeftRunning = false,
  ): void {
    const body = ts.isSourceFile(scope) ? scope : scope.body;
    const parts: readonly ts.Node[] =
      body && (ts.isBlock(body) || ts.isSourceFile(body)) ? body.statements : [body ?? []].flat();
    let branch = outer;
    const firstWait = isLeftRunning
      ? parts.find((part) => findFirst(part, (it) => ts.isAwaitExpression(it) && scopeOf(it) === scope))
      : undefined;
    for (const part of parts) {
      if (part === firstWait) branch = { parent: branch, isDeferred: true };
      this.add(part, branch, steps, [...calling, scope]);
      if (findFirst(part, (it) => ts.isReturnStatement(it) && scopeOf(it) === scope)) branch = { parent: branch };
    }
  }

  private add(node: ts.Node, branch: Branch, steps: Step[], calling: readonly ts.Node[]): void {
    if (isFunction(node)) return this.addCallback(node, branch, steps, calling);
    if (ts.isClassLike(node) || ts.isTypeNode(node)) return;
    const repeats = ts.isIterationStatement(node, false);
    ts.forEachChild(node, (child) =>
      this.add(child, alwaysRunsIn(child, node) ? branch : { parent: branch, repeats }, steps, calling),
    );
    const helper = ts.isCallExpression(node) ? this.helperCalledBy(node, calling) : undefined;
    if (helper) {
      const isWaitedFor = isAwaited(node) || ts.isReturnStatement(node.parent) || ts.isArrowFunction(node.parent);
      this.addBody(helper, branch, steps, calling, !isWaitedFor);
    }
    const declaresTest = ts.isCallExpression(node) && node.arguments.some((it) => this.blockAt(it));
    const isDeclaration = ts.isVariableDeclaration(node) && node.initializer !== undefined;
    if ((isInvocation(node) && !declaresTest) || isAssignment(node) || isDeclaration)
      steps.push({ node, branch, isInlined: helper !== undefined });
  }

  private addCallback(fn: FunctionNode, branch: Branch, steps: Step[], calling: readonly ts.Node[]): void {
    const block = this.blockAt(fn);
    if (block) return block.role === 'suite' ? this.addBody(fn, branch, steps, calling) : undefined;
    const receiver = isFunctionValue(fn) ? receiverOfArgument(fn)?.call : undefined;
    if (callOf(fn)) this.addBody(fn, branch, steps, calling);
    if (!receiver) return;
    const isImmediate = SYNCHRONOUS_CALLBACKS.test(nameOf(receiver.expression) ?? '') && !isAsync(fn);
    this.addBody(fn, { parent: branch, repeats: isImmediate, isDeferred: !isImmediate }, steps, calling);
  }

  private blockAt(node: ts.Node): TestBlock | undefined {
    return isFunctionValue(node) && this.symbols.project.inTest(node) ? testBlockOf(node) : undefined;
  }

  /** The function of the same file that a call runs. */
  private helperCalledBy(call: ts.CallExpression, calling: readonly ts.Node[]): FunctionNode | undefined {
    if (!ts.isIdentifier(call.expression)) return undefined;
    const declaration = this.symbols.origins.localDeclarationOf(call.expression);
    const fn = declaration && ts.isVariableDeclaration(declaration) ? declaration.initializer : declaration;
    const helpers = calling.filter((it) => !ts.isSourceFile(it) && !receiverOfArgument(it));
    return fn && isFunction(fn) && !calling.includes(fn) && helpers.length <= MAX_INLINED_DEPTH ? fn : undefined;
  }
}
