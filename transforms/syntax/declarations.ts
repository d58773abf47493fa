import { ts } from '../compiler';
import { commonJsExportName, isModuleExports } from './modules';
import { isAccess, isAssignment, unwrap, isObjectMember } from './nodes';

/** The value that a declaration starts with. */
export function initializerOf(declaration: ts.Node): ts.Expression | undefined {
  if (ts.isShorthandPropertyAssignment(declaration)) return declaration.name;
  if (ts.isExportAssignment(declaration)) return declaration.expression;
  if (isAssignment(declaration)) return declaration.right;
  if (isAccess(declaration))
    return isAssignment(declaration.parent) && declaration.parent.left === declaration
      ? declaration.parent.right
      : undefined;
  const holds =
    ts.isVariableDeclaration(declaration) ||
    ts.isPropertyDeclaration(declaration) ||
    ts.isPropertyAssignment(declaration) ||
    ts.isEnumMember(declaration);
  return holds ? declaration.initializer : undefined;
}

/** The expression inside `Object.freeze(...)` and casts. */
export function thawed(node: ts.Node): ts.Node {
  const inner = unwrap(node);
  return ts.isCallExpression(inner) && inner.arguments[0] && /^Object\.(freeze|seal)$/.test(inner.expression.getText())
    ? thawed(inner.arguments[0])
    : inner;
}

export function baseOf(cls: ts.ClassLikeDeclaration): ts.Expression | undefined {
  return cls.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0]?.expression;
}

/** The object that a property read or a destructuring reads from. */
export function objectOf(node: ts.Node): ts.Node | undefined {
  if (isAccess(node)) return unwrap(node.expression);
  if (ts.isQualifiedName(node)) return node.left;
  const holder = ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent) ? node.parent.parent : undefined;
  return holder && ts.isVariableDeclaration(holder) && holder.initializer ? unwrap(holder.initializer) : undefined;
}

/** Whether this declaration is how a module exports a value that it names elsewhere. */
export function isExport(declaration: ts.Node): boolean {
  if (ts.isExportAssignment(declaration) || commonJsExportName(declaration) !== undefined) return true;
  if (isAssignment(declaration))
    return isModuleExports(declaration.left) || commonJsExportName(declaration.left) !== undefined;
  const holder = isObjectMember(declaration) ? declaration.parent.parent : undefined;
  return holder !== undefined && isAssignment(holder) && isModuleExports(holder.left);
}
