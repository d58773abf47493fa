// Reads what a test tells a mock of the container to answer:
//
//   container.setup((c) => c.get(IMailer)).returns(() => mailer.object);
//   when(container.get(IMailer)).thenReturn(instance(mailer));
//   container.get.withArgs(IMailer).returns(mailer);
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import type { Lookup } from '../../survey/locators/facts';
import {
  accessOn,
  callOf,
  chainOf,
  findFirst,
  isAccess,
  isFunction,
  isFunctionValue,
  isInvocation,
  isPlainAssignment,
  nameOf,
  receiverOfArgument,
  returnsOf,
  soleReturnOf,
  unwrap,
  wrapped,
} from '../../syntax/nodes';
import { ABSENT, UNKNOWN, type Provider, type Provision } from './provision';

/** TypeMoq, ts-mockito and Sinon go by their words, since a project wraps and re-exports them and need not have them installed. */
const WORDS = {
  makesMock: ['ofType', 'mock', 'createStubInstance'],
  givesObject: ['object', 'instance'],
  describesCall: ['setup', 'when', 'withArgs'],
  answers: ['returns', 'thenReturn'],
  matchesValue: ['isValue', 'strictEqual', 'deepEqual'],
  matchesAnything: ['isAny', 'anything'],
  verifies: ['verify', 'expect'],
  /** With the words above: calls that only make or describe a fake, and run nothing under test. */
  preparesFake: ['fn', 'stub', 'spy', 'resolves', 'thenResolve', 'mockReturnValue', 'mockResolvedValue', 'verifiable'],
};

function isWord(kind: keyof typeof WORDS, node: ts.Node | undefined): boolean {
  return WORDS[kind].includes(nameOf(node) ?? '');
}

export function onlyPreparesFake(call: ts.CallExpression): boolean {
  const name = nameOf(call.expression) ?? '';
  return !isWord('verifies', call.expression) && Object.values(WORDS).some((words) => words.includes(name));
}

/** `mock` in `mock.object` and `instance(mock)`. */
export function mockIn(object: ts.Node): ts.Expression | undefined {
  const node = unwrap(object);
  if (ts.isPropertyAccessExpression(node) && isWord('givesObject', node)) return node.expression;
  const isInstance = ts.isCallExpression(node) && isWord('givesObject', node.expression) && node.arguments.length === 1;
  return isInstance ? node.arguments[0] : undefined;
}

/** The variable that holds a container or its mock, behind an alias or a local function that returns it. */
export function variableBehind(survey: Survey, container: ts.Node, depth = 0): ts.Declaration | undefined {
  const node = unwrap(mockIn(container) ?? container);
  if (depth > 2) return undefined;
  if (ts.isCallExpression(node)) {
    const [fn, other] = survey.values.calleesOf(node);
    const results = fn && !other && fn.getSourceFile() === node.getSourceFile() ? returnsOf(fn) : [];
    return results.length === 1 ? variableBehind(survey, results[0], depth + 1) : undefined;
  }
  const variable = ts.isIdentifier(node) ? survey.origins.localDeclarationOf(node) : undefined;
  const [value, another] = variable ? survey.values.assignedTo(variable) : [];
  const isAlias = value && !another && (mockIn(value) ?? ts.isCallExpression(unwrap(value)));
  return (isAlias ? variableBehind(survey, value, depth + 1) : undefined) ?? variable;
}

/** A call of the container as a test describes it. */
interface Description {
  method: string | undefined;
  matchers: readonly ts.Expression[];
  /** The call that describes it, on which the answer is set. */
  call: ts.CallExpression;
}

export function mockProvider(survey: Survey, mock: ts.Declaration | undefined, lookup: Lookup): Provider {
  if (!mock || !ts.isVariableDeclaration(mock)) return { initial: UNKNOWN, changes: new Map() };
  const method = ts.isCallExpression(lookup.node) ? nameOf(lookup.node.expression) : undefined;
  const values = survey.values.assignedTo(mock);
  const creations = values.map((value) => creationOf(survey, value, lookup));
  const changes = new Map(values.map((value, index) => [wrapped(value).parent, creations[index] ? ABSENT : UNKNOWN]));
  const provider: Provider = {
    initial: UNKNOWN,
    changes,
    isLenient: creations.every((it) => it && !/\bStrict\b/.test(it.getText())),
  };

  for (const use of survey.references.to(mock)) {
    const member = accessOn(use);
    const description = descriptionAt(use);
    const answers = description && description.method === method && mayAnswer(survey, description, lookup);
    if (isPlainAssignment(use.parent) && use.parent.left === use) continue;
    if (description && !answers) continue;
    if (description && answers) {
      const whole = chainOf(description.call);
      const isCounted = findFirst(whole, (it) => isAccess(it) && nameOf(it) === 'verifiable');
      provider.watcher ??= isWord('verifies', description.call.expression) ? whole : isCounted;
      provider.replays ||= nameOf(description.call.expression) === 'setup';
      changes.set(whole, answers === 'yes' ? answerOf(description.call) : UNKNOWN);
    } else if (isWord('verifies', receiverOfArgument(member ?? use)?.call.expression)) {
      provider.watcher ??= use;
    } else {
      const step = changingStepAt(survey, use, method);
      if (step) changes.set(step, nameOf(member) === 'reset' ? ABSENT : UNKNOWN);
    }
  }
  return provider;
}

/** The call that makes an empty mock: the library's, or the project's wrapper of it if that does not name the token. */
function creationOf({ values }: Survey, value: ts.Expression, { token }: Lookup): ts.Node | undefined {
  const call = unwrap(value);
  if (!ts.isCallExpression(call)) return undefined;
  const [wrapper, other] = values.calleesOf(call);
  if (!wrapper) return isWord('makesMock', call.expression) ? call : undefined;
  const makesMock = findFirst(wrapper, (it) => ts.isCallExpression(it) && isWord('makesMock', it.expression));
  const isEmpty = call.arguments.length === 0 && token !== undefined && !wrapper.getText().includes(token.label);
  return makesMock && isEmpty && !other ? makesMock : undefined;
}

function descriptionAt(use: ts.Node): Description | undefined {
  const member = accessOn(use);
  const call = member && callOf(member);
  if (!member) return undefined;
  const withArguments = accessOn(member);
  const stubbed = withArguments && isWord('describesCall', withArguments) ? callOf(withArguments) : undefined;
  if (stubbed) return { method: nameOf(member), matchers: stubbed.arguments, call: stubbed };
  if (!call) return undefined;

  const describes = (callee: ts.Node): boolean => isWord('describesCall', callee) || isWord('verifies', callee);
  const outer = receiverOfArgument(call)?.call;
  if (outer && ts.isCallExpression(outer) && describes(outer.expression) && nameOf(outer.expression) !== 'expect')
    return { method: nameOf(member), matchers: call.arguments, call: outer };
  const [callback] = call.arguments;
  const body = describes(member) && callback && isFunctionValue(callback) ? soleReturnOf(callback) : undefined;
  const inner = body && unwrap(body);
  if (!inner) return undefined;
  return ts.isCallExpression(inner)
    ? { method: nameOf(inner.expression), matchers: inner.arguments, call }
    : { method: undefined, matchers: [], call };
}

/** Whether a described call is the lookup. */
function mayAnswer(survey: Survey, { matchers }: Description, lookup: Lookup): 'yes' | 'maybe' | undefined {
  const { locators, values } = survey;
  const isAnything = (it: ts.Node): boolean => ts.isCallExpression(it) && isWord('matchesAnything', it.expression);
  const [key, ...rest] = matchers.map((it) =>
    ts.isCallExpression(it) && isWord('matchesValue', it.expression) ? it.arguments[0] : it,
  );
  const token = key && locators.tokens.of(lookup.container.locator, key);
  if (!token) return 'maybe';
  if (token !== lookup.token) return undefined;
  const [name] = rest;
  if (!name || isAnything(name)) return !name && lookup.name ? 'maybe' : 'yes';
  if (!lookup.name) return 'maybe';
  const [described, asked] = [name, lookup.name].map((it) => locators.tokens.of(lookup.container.locator, it));
  if (values.constant(name) === values.constant(lookup.name) || (asked && asked === described)) return 'yes';
  return asked && described ? undefined : 'maybe';
}

function answerOf(description: ts.CallExpression): Provision {
  const member = accessOn(description);
  const answer = member && isWord('answers', member) ? callOf(member) : undefined;
  if (!answer || answer.arguments.length !== 1 || chainOf(answer) !== answer) return UNKNOWN;
  const [value] = answer.arguments;
  if (nameOf(description.expression) !== 'setup') return { kind: 'value', value };
  const result = isFunctionValue(value) && value.parameters.length === 0 ? soleReturnOf(value) : undefined;
  return result ? { kind: 'value', value: result, isLazy: true } : UNKNOWN;
}

/** The call or assignment in which some other use of the mock may change its answers. */
function changingStepAt({ classes, origins }: Survey, use: ts.Node, method: string | undefined): ts.Node | undefined {
  const member = accessOn(use);
  const isLookup = member !== undefined && nameOf(member) === method && callOf(member) !== undefined;
  const isObject = [member, receiverOfArgument(use)?.call].some((it) => it && mockIn(it));
  if (isLookup || isObject || nameOf(member) === 'verifyAll' || ts.isReturnStatement(use.parent)) return undefined;
  const receiver = receiverOfArgument(use)?.call;
  const isUnderTest = receiver && ts.isNewExpression(receiver) && classes.at(origins.byName(receiver.expression));
  if (isUnderTest) return undefined;
  const step = ts.findAncestor(use, (it) => (isFunction(it) ? 'quit' : isInvocation(it) || isPlainAssignment(it)));
  return step && chainOf(step);
}
