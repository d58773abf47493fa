import { ts } from '../../compiler';
import { isUndefined, nameOf } from '../../syntax/nodes';

/** What a call passes for a constructor's parameter, or for a property of its one object. */
export function argumentForHole(hole: ts.Node, call: ts.NewExpression | ts.CallExpression): ts.Expression | undefined {
  const parameter = ts.isBindingElement(hole) ? hole.parent.parent : hole;
  const argument = ts.isParameter(parameter)
    ? call.arguments?.[parameter.parent.parameters.indexOf(parameter)]
    : undefined;
  if (ts.isParameter(hole)) return argument && !isUndefined(argument) ? argument : (hole.initializer ?? argument);
  if (!argument || !ts.isBindingElement(hole)) return argument;
  const property = ts.isObjectLiteralExpression(argument)
    ? argument.properties.find((it) => nameOf(it) === nameOf(hole.propertyName ?? hole))
    : undefined;
  return (
    property &&
    (ts.isPropertyAssignment(property)
      ? property.initializer
      : ts.isShorthandPropertyAssignment(property)
        ? property.name
        : undefined)
  );
}
