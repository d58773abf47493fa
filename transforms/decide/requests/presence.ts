import { ts } from '../../compiler';
import { contains, isUndefined, unwrap, wrapped } from '../../syntax/nodes';
import { alwaysRunsIn, scopeOf, statementOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import type { Lookup } from '../../survey/locators/facts';

/** The parts of `within` that are evaluated before `node`. */
export function codeBefore(node: ts.Node, within: ts.Node): ts.Node[] {
  const before: ts.Node[] = [];
  for (let child = node; child !== within; child = child.parent) {
    ts.forEachChild(child.parent, (sibling) => void (sibling.end <= child.pos && before.push(sibling)));
  }
  return before;
}

/** A presence test with the `!` before it, if there is one. */
export function conditionOf(test: ts.Node): { node: ts.Node; isNegated: boolean } {
  const { parent } = wrapped(test);
  const isNegated = ts.isPrefixUnaryExpression(parent) && parent.operator === ts.SyntaxKind.ExclamationToken;
  return { node: isNegated ? parent : test, isNegated };
}

/** `has(key) ? get(key) : undefined`, which needs no variable. */
export function wholeConditional(test: ts.Node, lookup: ts.Node): ts.ConditionalExpression | undefined {
  const { parent } = wrapped(test);
  return ts.isConditionalExpression(parent) && unwrap(parent.whenTrue) === lookup && isUndefined(parent.whenFalse)
    ? parent
    : undefined;
}

/** The code that runs next when a presence test succeeds. */
function guardedBy(test: ts.Node): ts.Node | undefined {
  const { node, isNegated } = conditionOf(test);
  const condition = wrapped(node);
  const { parent } = condition;
  if (ts.isConditionalExpression(parent) && parent.condition === condition)
    return isNegated ? parent.whenFalse : parent.whenTrue;
  if (!ts.isIfStatement(parent)) return undefined;
  if (!isNegated || parent.elseStatement) return isNegated ? parent.elseStatement : parent.thenStatement;
  const last = ts.isBlock(parent.thenStatement) ? parent.thenStatement.statements.at(-1) : parent.thenStatement;
  const siblings = ts.isBlock(parent.parent) ? parent.parent.statements : undefined;
  return last && (ts.isReturnStatement(last) || ts.isThrowStatement(last))
    ? siblings?.[siblings.indexOf(parent) + 1]
    : undefined;
}

/** The lookup that follows a presence test at once, so that one function can do both. */
export function lookupGuardedBy(survey: Survey, test: Lookup, candidates: readonly Lookup[]): Lookup | undefined {
  const branch = test.token && guardedBy(test.node);
  const lookup =
    branch &&
    candidates.find(
      (it) =>
        it.token === test.token &&
        it.kind === 'one' &&
        !it.isAsync &&
        contains(branch, it.node) &&
        it.receiver?.getText() === test.receiver?.getText(),
    );
  if (!branch || !lookup || scopeOf(lookup.node) !== scopeOf(test.node) || !alwaysRunsIn(lookup.node, branch))
    return undefined;
  if (wholeConditional(test.node, lookup.node)) return lookup;
  const statement = statementOf(test.node);
  if (!statement || !alwaysRunsIn(test.node, statement)) return undefined;
  return survey.graph.supplyOfCode([...codeBefore(test.node, statement), ...codeBefore(lookup.node, branch)]).effect
    ? undefined
    : lookup;
}
