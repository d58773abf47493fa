import { ts } from '../../compiler';
import {
  findAll,
  isFunctionValue,
  nameOf,
  receiverOfArgument,
  rootOf,
  type FunctionNode,
  type Invocation,
} from '../../syntax/nodes';
import { scopeOf } from '../../syntax/scopes';
import { entryOf, memo } from '../../util/collections';

type Role = 'suite' | 'test' | 'beforeEach' | 'beforeAll' | 'after';

/** A callback that a test runner calls. */
export interface TestBlock {
  role: Role;
  fn: FunctionNode;
  call: Invocation;
  /** The suite's callback, or the file. */
  within: ts.Node;
}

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
  afterEach: 'after',
  teardown: 'after',
  afterAll: 'after',
  after: 'after',
  suiteTeardown: 'after',
};

export function testBlockOf(fn: ts.Node): TestBlock | undefined {
  const call = isFunctionValue(fn) ? receiverOfArgument(fn)?.call : undefined;
  const role = call && (entryOf(ROLES, nameOf(call.expression)) ?? entryOf(ROLES, nameOf(rootOf(call.expression))));
  return (
    role && {
      role,
      fn: fn as FunctionNode,
      call: call!,
      within: ts.findAncestor(scopeOf(call!), (it) => ts.isSourceFile(it) || testBlockOf(it)?.role === 'suite')!,
    }
  );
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
