import { ts } from '../../compiler';
import { loadedSpecifier } from '../../syntax/modules';
import { isAccess, isFunction, isPrimitive, isThis, nameOf, unwrap } from '../../syntax/nodes';
import type { Survey } from '../../survey';
import { isExternal } from '../../survey/symbols/origins';
import { isLocal } from '../../survey/symbols/references';

/** Whether evaluating an expression again gives the same thing and does nothing else. */
export function isRepeatable(survey: Survey, value: ts.Node): boolean {
  const node = unwrap(value);
  if (isPrimitive(node) || ts.isIdentifier(node) || isThis(node) || loadedSpecifier(node) !== undefined) return true;
  if (isAccess(node)) return nameOf(node) !== undefined && isRepeatable(survey, node.expression);
  if (
    !ts.isCallExpression(node) ||
    !node.arguments.every((argument) => isRepeatable(survey, argument)) ||
    !isRepeatable(survey, node.expression)
  )
    return false;
  // `Container.of(id)` and a mock's `instance(mock)` give the same object for the same argument.
  if (/^(of|instance)$/.test(nameOf(node.expression) ?? '') && survey.values.calleesOf(node).length === 0) return true;
  const { holders } = survey.values.trace(node);
  const isKept = (holder: (typeof holders)[number]): boolean =>
    isExternal(holder) || (!isFunction(holder) && !isLocal(holder));
  return (
    node.arguments.length === 0 && (holders.some(isKept) || survey.locators.libraries.containerOf(node)?.id === 'root')
  );
}
