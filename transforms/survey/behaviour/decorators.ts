import { ts } from '../../compiler';
import { isFunction, returnsOf, isNullish, nameOf, decoratorsOf } from '../../syntax/nodes';
import type { Symbols } from '../symbols';
import type { ClassInfo } from '../symbols/classes';
import { Origin, isExternal } from '../symbols/origins';

/** A decorator of the project's that may put another constructor in the class's place. */
export function replacingDecoratorOf({ values }: Symbols, { node }: ClassInfo): ts.Decorator | undefined {
  const givesConstructor = (end: Origin): boolean =>
    !isExternal(end) &&
    isFunction(end) &&
    returnsOf(end).some((result) => !isNullish(result) && nameOf(result) !== nameOf(end.parameters[0]));
  return decoratorsOf(node).find(({ expression }) => values.trace(expression).ends.some(givesConstructor));
}
