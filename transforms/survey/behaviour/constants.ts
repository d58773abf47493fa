import { ts } from '../../compiler';
import { isPrimitive, accessOn, callOf, nameOf, writeTo, wrapped, receiverOfArgument } from '../../syntax/nodes';
import type { Symbols } from '../symbols';
import { initializerOf, thawed } from '../../syntax/declarations';

export const READS_ONLY =
  /^(length|map|filter|forEach|find\w*|some|every|reduce|includes|join|slice|concat|flatMap|at|indexOf)$/;

/** Whether a variable or a field holds a flat table of primitives that all code only reads. */
export function isConstantTable({ values, references }: Symbols, declaration: ts.Node | undefined): boolean {
  const start = declaration && initializerOf(declaration);
  const table = start && thawed(start);
  if (!table || !(ts.isArrayLiteralExpression(table) || ts.isObjectLiteralExpression(table))) return false;
  const items = ts.isArrayLiteralExpression(table)
    ? table.elements
    : table.properties.map((it) => initializerOf(it) ?? it);
  return (
    items.length > 0 &&
    items.every(isPrimitive) &&
    values.isFixed(declaration) &&
    references.to(declaration).every(isRead)
  );
}

function isRead(use: ts.Node): boolean {
  const access = accessOn(use);
  if (access) return callOf(access) ? READS_ONLY.test(nameOf(access) ?? '') : !writeTo(access);
  const { parent } = wrapped(use);
  return (
    ts.isSpreadElement(parent) ||
    ts.isSpreadAssignment(parent) ||
    ts.isForOfStatement(parent) ||
    /^(Object\.(keys|values|entries)|Set)$/.test(receiverOfArgument(use)?.call.expression.getText() ?? '')
  );
}
