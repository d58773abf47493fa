// Recognises the calls in tests that describe a mock and never run.
import { ts } from '../../compiler';
import { nameOf } from '../../syntax/nodes';
import type { Symbols } from '../symbols';

/** Whether a call only describes what a mock expects, as in `verify(mock.get(X))` or `mock.setup((m) => m.get(X))`. */
export function describesMock({ project }: Symbols, node: ts.Node): boolean {
  const isDescription = (argument: ts.Node): boolean => {
    const call = argument.parent;
    if (!call || !ts.isCallExpression(call) || call.expression === argument) return false;
    const name = nameOf(call.expression);
    return ts.isIdentifier(call.expression)
      ? name === 'when' || name === 'verify'
      : (name === 'setup' || name === 'verify') && ts.isArrowFunction(argument) && argument.parameters.length === 1;
  };
  return project.inTest(node) && ts.findAncestor(node, isDescription) !== undefined;
}
