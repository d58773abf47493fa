// Sees through a project's function that is nothing but a fallback:
//   function orResolve(given, token) { return given ?? container.resolve(token); }
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import type { Lookup } from '../../survey/locators/facts';
import { isInside } from '../../survey/locators/own';
import { code, type Code } from '../../syntax/code';
import {
  contains,
  findAll,
  findFirst,
  isAccess,
  isAsync,
  isFunctionValue,
  isInvocation,
  receiverOfArgument,
  soleReturnOf,
  wrapped,
  returnsOf,
  unwrap,
  type FunctionNode,
} from '../../syntax/nodes';
import { scopeOf } from '../../syntax/scopes';
import { firstOf } from '../../util/collections';
import { Portable } from '../requests/portable';
import { isRepeatable } from '../requests/repeatable';
import { fallbackTo, testOf, type Spelling } from './spelling';

export interface HelperCall extends Spelling {
  /** The lookup inside the helper, which stands for the call when nothing is given. */
  inner: ts.CallExpression;
}

export function fallbackThroughHelper(survey: Survey, lookup: Lookup): HelperCall | undefined {
  const { node, key, token, container } = lookup;
  if (!token || !lookup.wrapper || !ts.isCallExpression(node) || node.arguments.length < 2) return undefined;
  const [helper, ...others] = survey.values.calleesOf(node);
  if (!helper?.body || others.length > 0 || isAsync(helper) || !contains(helper, lookup.extraWork ?? helper))
    return undefined;
  const positionOf = (use: ts.Node): number =>
    helper.parameters.findIndex((it) => it === survey.origins.byName(use) && survey.values.isFixed(it));
  const isKey = (use: ts.Node): boolean => node.arguments[positionOf(use)] === key;
  const isBareLookup = (call: ts.CallExpression): boolean =>
    call.arguments.length === 1 &&
    isKey(call.arguments[0]) &&
    survey.values.calleesOf(call).every((callee) => isInside(container.locator, callee));

  return firstOf(findAll(helper.body, ts.isCallExpression).filter(isBareLookup), (inner) => {
    const spelling = fallbackTo(inner);
    const given = spelling && node.arguments[positionOf(spelling.given)];
    if (!spelling || !given || !doesNothingElse(helper, spelling, inner, isKey)) return undefined;
    const isDroppable = node.arguments.every((it) => it === key || !findFirst(it, isInvocation));
    if (!isDroppable || !isRepeatable(survey, given)) return undefined;
    return { given: unwrap(given), absence: spelling.absence, whole: node, kept: given, inner };
  });
}

/** `orElse(given, () => container.resolve(Log))`, where the helper only chooses between the two. */
export function fallbackThroughCallback(survey: Survey, lookup: ts.Node): Spelling | undefined {
  const callback = scopeOf(lookup);
  if (!isFunctionValue(callback) || isAsync(callback) || soleReturnOf(callback) !== wrapped(lookup)) return undefined;
  const call = receiverOfArgument(callback)?.call;
  const [helper, ...others] = call?.arguments?.length === 2 ? survey.values.calleesOf(call) : [];
  if (!call || !helper?.body || others.length > 0 || isAsync(helper)) return undefined;
  const argumentFor = (use: ts.Node): ts.Expression | undefined =>
    call.arguments?.[helper.parameters.findIndex((it) => it === survey.origins.byName(use))];

  const inner = findAll(helper.body, ts.isCallExpression).find((it) => argumentFor(it.expression) === callback);
  const spelling = inner && fallbackTo(inner);
  const given = spelling && argumentFor(spelling.given);
  if (!spelling || !given || !doesNothingElse(helper, spelling, inner, () => false)) return undefined;
  return { given: unwrap(given), absence: spelling.absence, whole: call, kept: given };
}

/** A check that there is a key can't fail for a known token, so it does not count. */
function doesNothingElse(
  helper: FunctionNode,
  { whole, kept }: Spelling,
  inner: ts.Node,
  isKey: (use: ts.Node) => boolean,
): boolean {
  const isChoice = (value: ts.Node): boolean =>
    [whole, inner].includes(unwrap(value)) || (kept !== undefined && value.parent === kept);
  const checksKey = (statement: ts.Statement): boolean => {
    const test = ts.isIfStatement(statement) && !statement.elseStatement && testOf(statement.expression);
    return Boolean(test && test.isForAbsent && isKey(test.subject));
  };
  const statements = helper.body && ts.isBlock(helper.body) ? helper.body.statements : [];
  return (
    returnsOf(helper).length > 0 &&
    returnsOf(helper).every(isChoice) &&
    statements.every((it) => it === whole || ts.isReturnStatement(it) || checksKey(it))
  );
}

/** The lookup inside the helper, with the call's own key. */
export function helperLookupText(
  survey: Survey,
  { key }: Lookup,
  inner: ts.CallExpression,
  portable: Portable,
  typed: boolean,
): { receiver: Code; call: Code } | undefined {
  const outside = new Portable(survey, undefined);
  const callee = unwrap(inner.expression);
  const receiver = outside.expression(isAccess(callee) ? callee.expression : callee, typed);
  const method = outside.expression(callee, typed);
  const token = typeof key === 'object' ? portable.expression(key, typed) : undefined;
  return receiver && method && token && { receiver, call: code`${method}(${token})` };
}
