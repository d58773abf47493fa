// The syntax that does nothing by itself. Any other kind of node has a rule in the reader, or counts as an effect.
import { ts } from '../../../compiler';

const Kind = ts.SyntaxKind;

/** It is not run, or not now. */
const NOT_RUN: ReadonlySet<ts.SyntaxKind> = new Set([
  Kind.InterfaceDeclaration,
  Kind.TypeAliasDeclaration,
  Kind.TypeParameter,
  Kind.ImportEqualsDeclaration,
  Kind.ImportDeclaration,
  Kind.ExportDeclaration,
  Kind.Decorator,
  Kind.MetaProperty,
]);

/** It only evaluates its parts. */
const TRANSPARENT: ReadonlySet<ts.SyntaxKind> = new Set([
  ...[Kind.Block, Kind.EmptyStatement, Kind.ExpressionStatement, Kind.ReturnStatement, Kind.LabeledStatement],
  ...[Kind.IfStatement, Kind.SwitchStatement, Kind.CaseBlock, Kind.CaseClause, Kind.DefaultClause],
  ...[Kind.ForStatement, Kind.ForInStatement, Kind.WhileStatement, Kind.DoStatement],
  ...[Kind.BreakStatement, Kind.ContinueStatement, Kind.TryStatement, Kind.CatchClause],
  ...[Kind.VariableStatement, Kind.VariableDeclaration, Kind.Parameter, Kind.PropertyDeclaration],
  ...[Kind.ObjectBindingPattern, Kind.ArrayBindingPattern, Kind.BindingElement, Kind.OmittedExpression],
  ...[
    Kind.ObjectLiteralExpression,
    Kind.PropertyAssignment,
    Kind.ShorthandPropertyAssignment,
    Kind.ComputedPropertyName,
  ],
  ...[
    Kind.ArrayLiteralExpression,
    Kind.SpreadElement,
    Kind.SpreadAssignment,
    Kind.TemplateExpression,
    Kind.TemplateSpan,
  ],
  ...[Kind.ConditionalExpression, Kind.BinaryExpression, Kind.PrefixUnaryExpression, Kind.PostfixUnaryExpression],
  ...[Kind.TypeOfExpression, Kind.VoidExpression, Kind.DeleteExpression, Kind.ParenthesizedExpression],
  ...[Kind.AsExpression, Kind.TypeAssertionExpression, Kind.NonNullExpression, Kind.SatisfiesExpression],
  ...[Kind.ExportAssignment, Kind.EnumDeclaration, Kind.EnumMember, Kind.ModuleDeclaration, Kind.ModuleBlock],
  Kind.ClassStaticBlockDeclaration,
]);

export function isNotRun(node: ts.Node): boolean {
  return NOT_RUN.has(node.kind) || ts.isTypeNode(node);
}

export function isTransparent(node: ts.Node): boolean {
  if (ts.isForOfStatement(node)) return !node.awaitModifier;
  if (ts.isVariableDeclarationList(node)) return (node.flags & ts.NodeFlags.Using) === 0;
  return TRANSPARENT.has(node.kind) || ts.isToken(node);
}

export function isJsx({ kind }: ts.Node): boolean {
  return kind >= Kind.JsxElement && kind <= Kind.JsxNamespacedName;
}

/** The object that a pattern takes apart: an expression, or else the declaration that has the pattern. */
export function subjectOf({ parent }: ts.BindingPattern): ts.Node {
  return (ts.isVariableDeclaration(parent) && parent.initializer) || parent;
}

/** The collection whose present contents a piece of syntax goes through. */
export function contentsReadBy(node: ts.Node): ts.Node | undefined {
  if (ts.isSpreadElement(node) || ts.isSpreadAssignment(node) || ts.isJsxSpreadAttribute(node)) return node.expression;
  if (ts.isForOfStatement(node) || ts.isForInStatement(node)) return node.expression;
  if (ts.isArrayBindingPattern(node)) return subjectOf(node);
  if (!ts.isBinaryExpression(node)) return undefined;
  const isTakenApart = ts.isObjectLiteralExpression(node.left) || ts.isArrayLiteralExpression(node.left);
  const { kind } = node.operatorToken;
  return kind === Kind.InKeyword || (kind === Kind.EqualsToken && isTakenApart) ? node.right : undefined;
}

/** The operands that an expression turns into text or numbers, which shows what an object holds at that moment. */
export function convertedBy(node: ts.Node): ts.Node[] {
  if (ts.isTemplateSpan(node)) return [node.expression];
  return ts.isBinaryExpression(node) && node.operatorToken.kind === Kind.PlusToken ? [node.left, node.right] : [];
}
