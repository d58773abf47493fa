/**
 * The ways in which tests replace a holder's members without assigning to them.
 *
 *     jest.spyOn(Container, 'git', 'get').mockReturnValue(fake);
 *     jest.mock('../container', () => ({ Container: { git: fake } }));
 */
import { ts } from '../../../compiler';
import {
  accessOn,
  argumentsOf,
  callOf,
  findFirst,
  isAssignment,
  isFunction,
  nameOf,
  propertyOf,
  receiverOfArgument,
  returnsOf,
  soleReturnOf,
  stringOf,
  unwrap,
  writeTo,
} from '../../../syntax/nodes';
import type { Symbols } from '../../symbols';
import { SETS_STUB_ANSWER, TYPES_A_MOCK } from '../telling-names';
import type { Holder, Slot } from './slots';

const MAX_HANDOVERS = 3;

/** A member that is replaced. With no `answer`, it may give anything from then on, or count its calls. */
export interface Patch {
  node: ts.Node;
  /** Absent where any member may be meant. */
  name?: string;
  answer?: ts.Expression;
}

/** Calls that are given the holder and a member's name, as spies are, or that merge another object into it. */
export function patchesByName(uses: readonly ts.Node[]): Patch[] {
  return uses.flatMap((use): Patch[] => {
    const access = accessOn(use);
    if (access) return nameOf(access) === undefined && writeTo(access) ? [{ node: access }] : [];
    const { call, index } = receiverOfArgument(use) ?? {};
    if (!call || index !== 0) return [];
    const [, second, third] = argumentsOf(call);
    const name = stringOf(second);
    if (name !== undefined) return [answerOfStub(call, name) ?? { node: call, name, answer: answerIn(third) }];
    if (!/^Object\.(assign|definePropert)/.test(call.expression.getText())) return [];
    const merged = argumentsOf(call).length === 2 ? unwrap(second) : undefined;
    if (!merged || !ts.isObjectLiteralExpression(merged) || nameOf(call.expression) !== 'assign')
      return [{ node: call }];
    return merged.properties.map((it) => ({ node: call, name: nameOf(it), answer: valueOf(merged, nameOf(it)) }));
  });
}

/** Where the holder is handed to a function that writes to it, or is the first argument of one that we can't read. */
export function escapesOf(symbols: Symbols, uses: readonly ts.Node[]): ts.Node[] {
  const { values, references } = symbols;
  const mayWrite = (use: ts.Node, depth: number): boolean => {
    const { call, index = 0 } = receiverOfArgument(use) ?? {};
    if (!call) return false;
    const parameters = values.calleesOf(call).flatMap((fn) => fn.parameters.at(index) ?? []);
    if (parameters.length === 0) return index === 0 && ts.isCallExpression(call) && call.arguments.length > 1;
    return parameters.flatMap(references.to).some((inner) => {
      const access = accessOn(inner);
      return access ? writeTo(access) !== undefined : depth < MAX_HANDOVERS && mayWrite(inner, depth + 1);
    });
  };
  return uses.filter((use) => patchesByName([use]).length === 0 && mayWrite(use, 0));
}

/** A getter function that is assigned to, made a stub, or checked for calls. */
export function patchesOfGetter({ name, mentions }: Slot): Patch[] {
  return mentions.map((mention) => {
    const write = writeTo(mention);
    if (write) return { node: write, name, answer: isAssignment(write) ? answerOfFunction(write.right) : undefined };
    const typed = receiverOfArgument(mention)?.call;
    const stub = typed && TYPES_A_MOCK.test(nameOf(typed.expression) ?? '') ? typed : mention;
    return answerOfStub(stub, name) ?? { node: mention, name };
  });
}

/** `stub.mockReturnValue(answer);` as a statement, so that nothing keeps the stub to change its answer. */
function answerOfStub(stub: ts.Node, name: string): Patch | undefined {
  const method = accessOn(stub);
  const call = method && SETS_STUB_ANSWER.test(nameOf(method) ?? '') ? callOf(method) : undefined;
  return call && ts.isExpressionStatement(call.parent) ? { node: call, name, answer: call.arguments.at(0) } : undefined;
}

/** The `value` of a property descriptor. */
function answerIn(descriptor: ts.Expression | undefined): ts.Expression | undefined {
  return valueOf(descriptor, 'value');
}

function valueOf(object: ts.Node | undefined, name: string | undefined): ts.Expression | undefined {
  const value = name === undefined ? undefined : propertyOf(object, name);
  return value && !isFunction(value) ? value : undefined;
}

function answerOfFunction(value: ts.Expression): ts.Expression | undefined {
  const fn = unwrap(value);
  const returned = isFunction(fn) ? soleReturnOf(fn) : undefined;
  return returned && ts.isIdentifier(unwrap(returned)) ? returned : undefined;
}

/** A mock of the module that declares a holder. `isPlain` says that reading the holder's properties can't throw or vary. */
export interface ModuleMock {
  node: ts.CallExpression;
  isPlain: boolean;
}

/** The mocks of the holder's module, and of the modules that its users import it from. */
export function moduleMocksOf(symbols: Symbols, holder: Holder, modules: ReadonlySet<ts.SourceFile>): ModuleMock[] {
  return symbols.mockedModules().flatMap(({ call: node, file }): ModuleMock[] => {
    if (!file || !modules.has(file)) return [];
    const factory = node.arguments.at(1);
    if (!factory) return [{ node, isPlain: true }];
    const exports = isFunction(factory) ? returnsOf(factory) : [];
    const written = exports.length === 1 ? propertyOf(exports[0], holder.name) : undefined;
    const fake = written && unwrap(written);
    const mayVary = (it: ts.Node): boolean => ts.isGetAccessor(it) && it.parent === fake;
    return [{ node, isPlain: fake !== undefined && ts.isObjectLiteralExpression(fake) && !findFirst(fake, mayVary) }];
  });
}
