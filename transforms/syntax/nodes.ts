import { ts } from '../compiler';

export type FunctionNode = ts.FunctionLikeDeclaration;
export type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression;
export type Invocation = ts.CallExpression | ts.NewExpression;

type Wrapper = ts.ParenthesizedExpression | ts.AssertionExpression | ts.NonNullExpression | ts.SatisfiesExpression;

const { SyntaxKind: Kind, forEachChild } = ts;
const { ArrowFunction, FunctionExpression } = Kind;
const WRAPPER_KINDS: ReadonlySet<ts.SyntaxKind> = new Set([
  Kind.ParenthesizedExpression,
  Kind.AsExpression,
  Kind.TypeAssertionExpression,
  Kind.NonNullExpression,
  Kind.SatisfiesExpression,
]);
const FUNCTION_KINDS: ReadonlySet<ts.SyntaxKind> = new Set([
  ArrowFunction,
  FunctionExpression,
  Kind.FunctionDeclaration,
  Kind.MethodDeclaration,
  Kind.Constructor,
  Kind.GetAccessor,
  Kind.SetAccessor,
]);

function isWrapper(node: ts.Node): node is Wrapper {
  return WRAPPER_KINDS.has(node.kind);
}

/** The expression inside any parentheses and casts. */
export function unwrap<T extends ts.Node>(node: T): T | ts.Expression {
  let inner: T | ts.Expression = node;
  while (isWrapper(inner)) inner = inner.expression;
  return inner;
}

/** The expression with the parentheses and casts around it. */
export function wrapped<T extends ts.Node>(node: T): T | ts.Expression {
  const parent: ts.Node | undefined = node.parent;
  return parent && isWrapper(parent) && (parent.expression as ts.Node) === node ? wrapped(parent) : node;
}

export function isFunction(node: ts.Node): node is FunctionNode {
  return FUNCTION_KINDS.has(node.kind);
}

export function isFunctionValue(node: ts.Node): node is ts.ArrowFunction | ts.FunctionExpression {
  return node.kind === ArrowFunction || node.kind === FunctionExpression;
}

/** A method is the same kind of node in a class, so its parent decides. */
export function isObjectMember(node: ts.Node): node is ts.ObjectLiteralElementLike {
  return node.parent !== undefined && ts.isObjectLiteralExpression(node.parent);
}

export function isAccess(node: ts.Node): node is Access {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

export function isInvocation(node: ts.Node): node is Invocation {
  return ts.isCallExpression(node) || ts.isNewExpression(node);
}

export function isThis(node: ts.Node): boolean {
  return unwrap(node).kind === ts.SyntaxKind.ThisKeyword;
}

export function isSuper(node: ts.Node): boolean {
  return node.kind === ts.SyntaxKind.SuperKeyword;
}

export function isUndefined(node: ts.Node): boolean {
  const inner = unwrap(node);
  return ts.isVoidExpression(inner) || (ts.isIdentifier(inner) && inner.text === 'undefined');
}

export function isNullish(node: ts.Node): boolean {
  return isUndefined(node) || unwrap(node).kind === ts.SyntaxKind.NullKeyword;
}

export function isPrimitive(node: ts.Node): boolean {
  const inner = unwrap(node);
  if (ts.isPrefixUnaryExpression(inner)) return ts.isNumericLiteral(inner.operand);
  if (inner.kind === ts.SyntaxKind.TrueKeyword || inner.kind === ts.SyntaxKind.FalseKeyword) return true;
  return ts.isStringLiteralLike(inner) || ts.isNumericLiteral(inner) || ts.isBigIntLiteral(inner) || isNullish(inner);
}

export function isAssignment(node: ts.Node): node is ts.BinaryExpression {
  if (!ts.isBinaryExpression(node)) return false;
  const operator = node.operatorToken.kind;
  return operator >= ts.SyntaxKind.FirstAssignment && operator <= ts.SyntaxKind.LastAssignment;
}

export function isPlainAssignment(node: ts.Node): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken;
}

/** The assignment, increment, deletion or loop that writes to this expression. */
export function writeTo(target: ts.Node): ts.Node | undefined {
  const node = wrapped(target);
  const { parent } = node;
  if (isAssignment(parent)) return parent.left === node ? parent : undefined;
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent)) {
    const counts = parent.operator === ts.SyntaxKind.PlusPlusToken || parent.operator === ts.SyntaxKind.MinusMinusToken;
    return counts ? parent : undefined;
  }
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent))
    return parent.initializer === node ? parent : undefined;
  if (ts.isArrayLiteralExpression(parent)) return writeTo(parent) && parent;
  if (ts.isShorthandPropertyAssignment(parent) || (ts.isPropertyAssignment(parent) && parent.initializer === node)) {
    return writeTo(parent.parent) && parent;
  }
  return ts.isDeleteExpression(parent) ? parent : undefined;
}

/** The call whose callee is this expression. */
export function callOf(callee: ts.Node): ts.CallExpression | undefined {
  const node = wrapped(callee);
  return ts.isCallExpression(node.parent) && node.parent.expression === node ? node.parent : undefined;
}

/** The property read whose object is this expression. */
export function accessOn(object: ts.Node): Access | undefined {
  const node = wrapped(object);
  return isAccess(node.parent) && node.parent.expression === node ? node.parent : undefined;
}

/** The whole of `a.b().c().d()`, given any call in it. */
export function chainOf(call: ts.Node): ts.Node {
  const start = ts.isAwaitExpression(call.parent) ? call.parent : call;
  const next = ts.isCallExpression(call) && accessOn(start) ? callOf(accessOn(start)!) : undefined;
  return next ? chainOf(next) : call;
}

/** The call or `new` that takes this expression as an argument. */
export function receiverOfArgument(argument: ts.Node): { call: Invocation; index: number } | undefined {
  const node = wrapped(argument);
  if (!isInvocation(node.parent)) return undefined;
  const index = argumentsOf(node.parent).indexOf(node as ts.Expression);
  return index < 0 ? undefined : { call: node.parent, index };
}

export function argumentsOf(call: Invocation): readonly ts.Expression[] {
  return call.arguments ?? [];
}

export function stringOf(node: ts.Node | undefined): string | undefined {
  const inner = node && unwrap(node);
  return inner && ts.isStringLiteralLike(inner) ? inner.text : undefined;
}

/** The written name of an identifier, a property read or a declaration. */
export function nameOf(node: ts.Node | undefined): string | undefined {
  if (!node) return undefined;
  const inner = unwrap(node);
  if (ts.isMemberName(inner) || ts.isStringLiteralLike(inner)) return inner.text;
  if (ts.isElementAccessExpression(inner)) return stringOf(inner.argumentExpression);
  if (ts.isQualifiedName(inner)) return inner.right.text;
  return nameOf((inner as ts.NamedDeclaration).name);
}

/** `a` in `a.b().c`. */
export function rootOf(node: ts.Expression): ts.Expression {
  let root = unwrap(node);
  while (isAccess(root) || ts.isCallExpression(root)) root = unwrap(root.expression);
  return root;
}

export function propertyOf(
  object: ts.Node | undefined,
  name: string,
): ts.Expression | ts.MethodDeclaration | undefined {
  const literal = object && unwrap(object);
  if (!literal || !ts.isObjectLiteralExpression(literal)) return undefined;
  const property = literal.properties.find((candidate) => nameOf(candidate) === name);
  if (!property || ts.isMethodDeclaration(property)) return property;
  if (ts.isPropertyAssignment(property)) return property.initializer;
  return ts.isShorthandPropertyAssignment(property) ? property.name : undefined;
}

export function isTrue(node: ts.Node | undefined): boolean {
  return node !== undefined && unwrap(node).kind === ts.SyntaxKind.TrueKeyword;
}

export function contains(outer: ts.Node, inner: ts.Node): boolean {
  return outer.pos <= inner.pos && inner.end <= outer.end && outer.getSourceFile() === inner.getSourceFile();
}

export function hasModifier(node: ts.Node, kind: ts.SyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (node.modifiers?.some((modifier) => modifier.kind === kind) ?? false);
}

export function isStatic(node: ts.Node): boolean {
  return hasModifier(node, ts.SyntaxKind.StaticKeyword) || ts.isClassStaticBlockDeclaration(node);
}

export function isAsync(node: ts.Node): boolean {
  return hasModifier(node, ts.SyntaxKind.AsyncKeyword);
}

export function isConst(declaration: ts.Node): boolean {
  const isVariable = ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration);
  return isVariable && (ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const) !== 0;
}

export function decoratorsOf(node: ts.Node): readonly ts.Decorator[] {
  return (ts.canHaveDecorators(node) && ts.getDecorators(node)) || [];
}

export function calleeOfDecorator(decorator: ts.Decorator): ts.Expression {
  return ts.isCallExpression(decorator.expression) ? decorator.expression.expression : decorator.expression;
}

export function argumentsOfDecorator(decorator: ts.Decorator): readonly ts.Expression[] {
  return ts.isCallExpression(decorator.expression) ? decorator.expression.arguments : [];
}

export function isOptionalParameter(parameter: ts.ParameterDeclaration): boolean {
  return Boolean(parameter.questionToken ?? parameter.initializer ?? parameter.dotDotDotToken);
}

export function isParameterProperty(node: ts.Node): node is ts.ParameterDeclaration {
  return ts.isParameter(node) && ts.isParameterPropertyDeclaration(node, node.parent);
}

/** Visits `root` and all below it. Returning false skips a node's children. */
export function walk(root: ts.Node, visit: (node: ts.Node) => boolean | void): void {
  const step = (node: ts.Node): void => {
    if (visit(node) !== false) forEachChild(node, step);
  };
  step(root);
}

/** Like `walk`, but passes over the nodes in whose text the word does not occur. */
export function walkToward(word: string, root: ts.Node, visit: (node: ts.Node) => boolean | void): void {
  const text = root.getSourceFile().text.slice(0, root.end);
  let next = text.indexOf(word, root.pos);
  walk(root, (node) => {
    if (next >= 0 && next < node.pos) next = text.indexOf(word, node.pos);
    return next >= 0 && next < node.end && visit(node);
  });
}

export function findAll<T extends ts.Node>(root: ts.Node, test: (node: ts.Node) => node is T): T[] {
  const found: T[] = [];
  walk(root, (node) => void (test(node) && found.push(node)));
  return found;
}

export function findFirst(root: ts.Node, test: (node: ts.Node) => boolean): ts.Node | undefined {
  return test(root) ? root : forEachChild(root, (child) => findFirst(child, test));
}

/** The expressions that a function returns. */
export function returnsOf(fn: FunctionNode): ts.Expression[] {
  if (!fn.body) return [];
  if (!ts.isBlock(fn.body)) return [fn.body];
  const returned: ts.Expression[] = [];
  walk(fn.body, (node) => {
    if (ts.isReturnStatement(node) && node.expression) returned.push(node.expression);
    return !isFunction(node);
  });
  return returned;
}

/** The expression of a function that does nothing but return it. */
export function soleReturnOf(fn: FunctionNode): ts.Expression | undefined {
  if (!fn.body || !ts.isBlock(fn.body)) return fn.body;
  const [statement, ...others] = fn.body.statements;
  return statement && others.length === 0 && ts.isReturnStatement(statement) ? statement.expression : undefined;
}

export function isJavaScript(node: ts.Node): boolean {
  return (node.flags & ts.NodeFlags.JavaScriptFile) !== 0;
}

export function positionOf(node: ts.Node): { line: number; column: number } {
  const file = node.getSourceFile();
  const { line, character } = file.getLineAndCharacterOfPosition(node.getStart(file));
  return { line: line + 1, column: character + 1 };
}

export function inSourceOrder(a: ts.Node, b: ts.Node): number {
  const [left, right] = [a.getSourceFile().fileName, b.getSourceFile().fileName];
  if (left !== right) return left < right ? -1 : 1;
  return a.pos - b.pos;
}
