// Finds a decorator of the project's that puts another constructor in its class's place, whose work we don't read.
//
//   const traced = (target) => class extends target { ... };
//   @traced
//   class Mailer {}
import { ts } from '../../compiler';
import { firstCallOf } from '../../containers/options';
import { decoratorsOf, isFunction, isNullish, nameOf, returnsOf, unwrap, type FunctionNode } from '../../syntax/nodes';
import type { Symbols } from '../symbols';
import type { ClassInfo } from '../symbols/classes';
import { GLOBAL, isExternal, type Origin } from '../symbols/origins';

export function replacingDecoratorOf(symbols: Symbols, { node }: ClassInfo): ts.Decorator | undefined {
  const givesConstructor = (end: Origin): boolean =>
    !isExternal(end) && isFunction(end) && returnsOf(end).some((result) => !keepsTarget(symbols, end, result));
  return decoratorsOf(node).find(({ expression }) => symbols.values.trace(expression).ends.some(givesConstructor));
}

/** Nothing, the target itself, or what a package's decorator gives for it, as if that were written on the class. */
function keepsTarget({ values }: Symbols, decorator: FunctionNode, result: ts.Expression): boolean {
  const isTarget = (node: ts.Node | undefined): boolean => nameOf(node) === nameOf(decorator.parameters[0]);
  const call = unwrap(result);
  if (!ts.isCallExpression(call)) return isNullish(result) || isTarget(result);
  const made = unwrap(call.expression);
  const origin = values.constant(ts.isCallExpression(made) ? firstCallOf(made).expression : made);
  return call.arguments.some(isTarget) && isExternal(origin) && origin.module !== GLOBAL;
}
