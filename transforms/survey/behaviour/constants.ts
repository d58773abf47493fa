// Collections that all code only reads.
import { ts } from '../../compiler';
import { initializerOf, thawed } from '../../syntax/declarations';
import { accessOn, callOf, isPrimitive, nameOf, receiverOfArgument, wrapped, writeTo } from '../../syntax/nodes';
import type { Symbols } from '../symbols';
import { isExternal } from '../symbols/origins';
import { harmlessCallOf } from './effects/harmless-calls';
import { READING } from './effects/methods';

/** Whether a variable or a field holds a flat table of primitives that all code only reads. */
export function isConstantTable(symbols: Symbols, declaration: ts.Node | undefined): boolean {
  const start = declaration && initializerOf(declaration);
  const table = start && thawed(start);
  if (!table || !(ts.isArrayLiteralExpression(table) || ts.isObjectLiteralExpression(table))) return false;
  const items = ts.isArrayLiteralExpression(table)
    ? table.elements
    : table.properties.map((it) => initializerOf(it) ?? it);
  return items.length > 0 && items.every(isPrimitive) && isOnlyRead(symbols, declaration);
}

/** Whether a declaration keeps its first value, and no use changes that value or lets it go to code that could. */
export function isOnlyRead(symbols: Symbols, declaration: ts.Node): boolean {
  const { values, references } = symbols;
  return values.isFixed(declaration) && references.to(declaration).every((use) => isRead(symbols, use));
}

/** Whether one use of a collection only looks into it. */
export function isRead({ origins }: Symbols, use: ts.Node): boolean {
  const access = accessOn(use);
  if (access) return callOf(access) ? READING.has(nameOf(access) ?? '') : !writeTo(access);
  const { parent } = wrapped(use);
  if (ts.isSpreadElement(parent) || ts.isSpreadAssignment(parent) || ts.isTemplateSpan(parent)) return true;
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return true;
  if (ts.isVariableDeclaration(parent)) return !ts.isIdentifier(parent.name);
  if (ts.isBinaryExpression(parent)) return parent.operatorToken.kind === ts.SyntaxKind.InKeyword;
  const { call, index } = receiverOfArgument(use) ?? {};
  const callee = call && origins.byName(call.expression);
  if (!isExternal(callee)) return false;
  const uses = harmlessCallOf(callee)?.uses;
  if (uses === 'changes-first') return index !== 0;
  return uses === 'reads' || uses === 'reads-deeply' || callee.path[0] === 'console';
}
