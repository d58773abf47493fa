// Takes away a `try` that guarded nothing but a lookup, once a plain parameter stands in its place:
//   let world: World;
//   try { world = locator.get('world'); } catch { return; }
// becomes `const world = this.world;`.
import { ts } from '../compiler';
import { findFirst, isPlainAssignment, isUndefined, unwrap, wrapped } from '../syntax/nodes';
import type { Survey } from '../survey';
import type { FileWriter } from './file-writer';

/** Returns false, and edits nothing, where the `try` has to stay. `value` is the text that replaces the lookup. */
export function replaceDeadTry(survey: Survey, writer: FileWriter, lookup: ts.Node, value: string): boolean {
  const { parent } = wrapped(lookup);
  const statement = isPlainAssignment(parent) ? parent.parent : parent;
  const guard = statement.parent.parent;
  if (wrapped(lookup) !== lookup || !guard || !ts.isTryStatement(guard) || !onlyGuards(guard, statement)) return false;
  if (ts.isReturnStatement(statement)) {
    writer.layout.replace(guard, writer.statement(`return ${value}`));
    return true;
  }

  const variable = isPlainAssignment(parent) ? declaredJustBefore(survey, guard, parent) : undefined;
  if (!variable) return false;
  const asked = ts.isCallExpression(lookup) ? lookup.typeArguments?.at(0)?.getText() : undefined;
  const type = variable.type && variable.type.getText() !== asked ? `: ${variable.type.getText()}` : '';
  writer.layout.remove(variable.parent.parent);
  writer.layout.replace(guard, writer.statement(`const ${variable.name.getText()}${type} = ${value}`));
  return true;
}

/** A comment may explain the `catch`, and a name in it may have no other use, so either keeps it. */
function onlyGuards(guard: ts.TryStatement, statement: ts.Node): boolean {
  const { tryBlock, catchClause, finallyBlock } = guard;
  const namesSomething = (node: ts.Node): boolean => ts.isIdentifier(node) && !isUndefined(node);
  return (
    tryBlock.statements.length === 1 &&
    tryBlock.statements[0] === statement &&
    ts.isBlock(guard.parent) &&
    catchClause !== undefined &&
    !finallyBlock &&
    !findFirst(catchClause.block, namesSomething) &&
    !/\/[/*]/.test(guard.getText()) &&
    // What follows a `return` would become unreachable.
    (!ts.isReturnStatement(statement) || guard.parent.statements.at(-1) === guard)
  );
}

/** The `let` on the line above, if this assignment alone gives it a value and its type has no room for a missing one. */
function declaredJustBefore(
  { origins, references }: Survey,
  guard: ts.TryStatement,
  assignment: ts.BinaryExpression,
): ts.VariableDeclaration | undefined {
  const siblings = (guard.parent as ts.Block).statements;
  const previous = siblings[siblings.indexOf(guard) - 1] as ts.Statement | undefined;
  const declarations = previous && ts.isVariableStatement(previous) ? previous.declarationList.declarations : [];
  const [variable] = declarations;
  const isOnlyValue =
    declarations.length === 1 &&
    (variable.parent.flags & ts.NodeFlags.Let) !== 0 &&
    origins.byName(unwrap(assignment.left)) === variable &&
    !variable.initializer &&
    references.writesTo(variable).length === 1;
  return isOnlyValue && !(variable.type && ts.isUnionTypeNode(variable.type)) ? variable : undefined;
}
