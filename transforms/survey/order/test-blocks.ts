// The suites, tests and hooks of a test file.
import { ts } from '../../compiler';
import {
  argumentsOf,
  findAll,
  findFirst,
  isFunctionValue,
  nameOf,
  receiverOfArgument,
  rootOf,
  type FunctionNode,
  type Invocation,
} from '../../syntax/nodes';
import { scopeOf } from '../../syntax/scopes';
import { entryOf, memo } from '../../util/collections';

type Role = 'suite' | 'test' | 'beforeEach' | 'beforeAll' | 'afterEach' | 'afterAll';

/** A callback that a test runner calls. */
export interface TestBlock {
  role: Role;
  fn: FunctionNode;
  call: Invocation;
  /** The suite's callback, or the file. */
  within: ts.Node;
}

/** Runners make these global, so there is no symbol to go by. */
const ROLES: Record<string, Role> = {
  describe: 'suite',
  suite: 'suite',
  context: 'suite',
  xdescribe: 'suite',
  fdescribe: 'suite',
  it: 'test',
  test: 'test',
  specify: 'test',
  xit: 'test',
  fit: 'test',
  beforeEach: 'beforeEach',
  setup: 'beforeEach',
  beforeAll: 'beforeAll',
  before: 'beforeAll',
  suiteSetup: 'beforeAll',
  afterEach: 'afterEach',
  teardown: 'afterEach',
  afterAll: 'afterAll',
  after: 'afterAll',
  suiteTeardown: 'afterAll',
};

/** Each step of each test asks for the blocks round it. */
const blocksByFunction = new WeakMap<ts.Node, TestBlock | undefined>();

export function testBlockOf(fn: ts.Node): TestBlock | undefined {
  if (!isFunctionValue(fn)) return undefined;
  if (!blocksByFunction.has(fn)) blocksByFunction.set(fn, readTestBlock(fn));
  return blocksByFunction.get(fn);
}

function readTestBlock(fn: ts.Node): TestBlock | undefined {
  const call = isFunctionValue(fn) ? receiverOfArgument(fn)?.call : undefined;
  if (!call || !isFunctionValue(fn)) return undefined;
  const role = roleOf(call) ?? (isHomemadeTest(call, fn) ? 'test' : undefined);
  if (!role) return undefined;
  const suite = ts.findAncestor(scopeOf(call), (it) => testBlockOf(it)?.role === 'suite');
  return { role, fn, call, within: suite ?? call.getSourceFile() };
}

function roleOf({ expression }: Invocation): Role | undefined {
  return entryOf(ROLES, nameOf(expression)) ?? entryOf(ROLES, nameOf(rootOf(expression)));
}

/** `check('adds', () => { ... })`, at the top of a file that uses no runner. */
function isHomemadeTest(call: Invocation, fn: FunctionNode): boolean {
  const [title, body] = argumentsOf(call);
  const isAtTop = ts.isExpressionStatement(call.parent) && ts.isSourceFile(call.parent.parent);
  if (!isAtTop || !ts.isIdentifier(call.expression) || !ts.isStringLiteralLike(title) || body !== fn) return false;
  return !findFirst(fn, (it) => ts.isCallExpression(it) && ts.isIdentifier(it.expression) && roleOf(it) !== undefined);
}

export function isTearDown({ role }: TestBlock): boolean {
  return role === 'afterEach' || role === 'afterAll';
}

export function testBlocksReader(): (file: ts.SourceFile) => readonly TestBlock[] {
  return memo((file: ts.SourceFile) => findAll(file, isFunctionValue).flatMap((fn) => testBlockOf(fn) ?? []));
}

/** The set-up hooks that run before a block, in their order. */
export function hooksBefore(block: TestBlock, blocks: readonly TestBlock[]): TestBlock[] {
  const applies = (hook: TestBlock): boolean =>
    hook.within.pos <= block.fn.pos && block.fn.end <= hook.within.end && hook !== block && hook.fn !== block.fn;
  const depthThenPlace = (a: TestBlock, b: TestBlock): number =>
    a.within.pos - b.within.pos || b.within.end - a.within.end || a.fn.pos - b.fn.pos;
  const of = (role: Role): TestBlock[] =>
    blocks
      .filter((hook) => hook.role === role && applies(hook) && (block.role !== role || depthThenPlace(hook, block) < 0))
      .sort(depthThenPlace);
  return block.role === 'beforeAll' ? of('beforeAll') : [...of('beforeAll'), ...of('beforeEach')];
}
