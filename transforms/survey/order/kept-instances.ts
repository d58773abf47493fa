import { ts } from '../../compiler';
import {
  rootOf,
  isThis,
  isStatic,
  wrapped,
  isAssignment,
  receiverOfArgument,
  isAccess,
  nameOf,
  type Invocation,
} from '../../syntax/nodes';
import { scopeOf, memberOf, isShortCircuit } from '../../syntax/scopes';
import type { Symbols } from '../symbols';
import { isExternal, nodeOf } from '../symbols/origins';
import { isLocal } from '../symbols/references';
import { testBlockOf } from './test-blocks';

/** Whether a new instance may be kept where the next test finds it: in a static field, a module's variable or a suite's. */
export function outlivesTest({ origins, references, project, values }: Symbols, made: Invocation): boolean {
  const scope = scopeOf(made);
  const role = testBlockOf(scope)?.role;
  if (ts.isSourceFile(scope) || role === 'suite' || role === 'beforeAll') return true;
  // A hook builds afresh for each test.
  if (role === 'beforeEach') return false;

  const isShared = (target: ts.Expression): boolean => {
    const root = rootOf(target);
    if (isThis(root)) return isStatic(memberOf(root) ?? root);
    const holder = origins.byName(root);
    if (!holder || isExternal(holder) || !isLocal(holder)) return true;
    return !ts.isParameter(holder) && scopeOf(holder) !== scope && (!project.inTest(made) || isReadBeforeSet(holder));
  };
  // A suite's variable that each test sets for itself carries nothing over.
  const isReadBeforeSet = (variable: ts.Node): boolean => {
    const writers = references.writesTo(variable).map(scopeOf);
    const isSetByHook = writers.some((it) => testBlockOf(it)?.role === 'beforeEach');
    return (
      role !== undefined &&
      !isSetByHook &&
      references.to(variable).some((use) => testBlockOf(scopeOf(use))?.role === role && !writers.includes(scopeOf(use)))
    );
  };
  const isStored = (use: ts.Node): boolean => {
    const { parent } = wrapped(use);
    if (isShortCircuit(parent) && !isAssignment(parent)) return isStored(parent);
    if (isAssignment(parent))
      return (
        isShared(parent.left) &&
        (!project.inTest(made) || isReadBeforeSet(nodeOf(origins.byName(parent.left)) ?? parent))
      );
    const callee = receiverOfArgument(use)?.call.expression;
    if (!callee || !isAccess(callee) || !/^(set|push|add)$/.test(nameOf(callee) ?? '') || project.inTest(made))
      return false;
    const collection = nodeOf(values.constant(callee.expression));
    return collection !== undefined && /^(\[|new (Map|Set)\b)/.test(collection.getText()) && isShared(callee);
  };
  const { parent } = wrapped(made);
  return (ts.isVariableDeclaration(parent) ? references.to(parent) : [made]).some(isStored);
}
