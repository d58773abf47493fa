import { ts } from '../../compiler';
import { isFunctionValue, nameOf, receiverOfArgument, unwrap } from '../../syntax/nodes';
import type { Symbols } from '.';
import { nodeOf } from './origins';
import { objectOf } from '../../syntax/declarations';

const VISITS_ELEMENTS = /^(map|flatMap|forEach|filter|find|some|every)$/;
const KEEPS_ELEMENTS = /^(slice|filter|reverse|sort|toSorted)$/;

/** An expression's type, before any narrowing. An annotation answers at once; inferring it checks the calls all round it. */
export function typeAt(symbols: Symbols, expression: ts.Node): ts.Type {
  const { checker } = symbols.project;
  if (symbols.origins.declaredTypes.isUntyped(expression)) return checker.getAnyType();
  const written = annotationOf(symbols, expression);
  return written ? checker.getTypeFromTypeNode(written) : checker.getTypeAtLocation(expression);
}

function annotationOf(symbols: Symbols, expression: ts.Node): ts.TypeNode | undefined {
  const node = unwrap(expression);
  if (ts.isCallExpression(node))
    return KEEPS_ELEMENTS.test(nameOf(node.expression) ?? '') && objectOf(node.expression)
      ? listTypeOf(symbols, objectOf(node.expression)!)
      : undefined;
  const declaration = nodeOf(symbols.origins.byName(node));
  if (
    !declaration ||
    !(ts.isParameter(declaration) || ts.isVariableDeclaration(declaration) || ts.isPropertyDeclaration(declaration))
  )
    return undefined;
  if (declaration.type) return declaration.type;
  const list = listVisitedBy(declaration);
  return list && listTypeOf(symbols, list)?.elementType;
}

function listTypeOf(symbols: Symbols, list: ts.Node): ts.ArrayTypeNode | undefined {
  const written = annotationOf(symbols, list);
  const type = written && ts.isTypeOperatorNode(written) ? written.type : written;
  return type && ts.isArrayTypeNode(type) ? type : undefined;
}

/** The list whose elements a loop's variable, or a callback's first parameter, stands for. */
export function listVisitedBy(declaration: ts.Node): ts.Node | undefined {
  const { parent } = declaration;
  if (ts.isVariableDeclarationList(parent) && ts.isForOfStatement(parent.parent)) return parent.parent.expression;
  const call =
    isFunctionValue(parent) && parent.parameters[0] === declaration ? receiverOfArgument(parent)?.call : undefined;
  return call && VISITS_ELEMENTS.test(nameOf(call.expression) ?? '') ? objectOf(call.expression) : undefined;
}
