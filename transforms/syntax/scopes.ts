import { ts } from '../compiler';
import {
  contains,
  isAsync,
  isFunction,
  isObjectMember,
  isStatic,
  unwrap,
  walk,
  walkToward,
  type FunctionNode,
} from './nodes';

/** What runs a piece of code: a function, the construction of an instance (its field), or the module. */
export type Scope = FunctionNode | ts.PropertyDeclaration | ts.SourceFile;

/** Decorators and computed names are written inside a member but run when its class is defined. */
function runsWithClass(child: ts.Node): boolean {
  return ts.isDecorator(child) || ts.isComputedPropertyName(child);
}

export function scopeOf(node: ts.Node): Scope {
  let outside = false;
  for (let child = node; child.parent; child = child.parent) {
    const { parent } = child;
    outside = runsWithClass(child) || (outside && ts.isParameter(child));
    if (outside) continue;
    if (isFunction(parent) || (ts.isPropertyDeclaration(parent) && !isStatic(parent))) return parent;
  }
  return node.getSourceFile();
}

/** The member of the nearest class whose code holds this node. */
export function memberOf(node: ts.Node): ts.ClassElement | undefined {
  for (let child = node; child.parent; child = child.parent) {
    if (runsWithClass(child) && !isObjectMember(child.parent)) {
      const cls = ts.findAncestor(child, ts.isClassLike);
      return cls && memberOf(cls);
    }
    if (ts.isClassLike(child.parent) && ts.isClassElement(child)) return child;
  }
  return undefined;
}

/** The function or class member that gives `this` its meaning at this node. */
export function thisOwnerOf(node: ts.Node): ts.Node | undefined {
  return ts.findAncestor(node.parent, bindsThis);
}

function bindsThis(node: ts.Node): boolean {
  return (isFunction(node) && !ts.isArrowFunction(node)) || (ts.isClassElement(node) && ts.isClassLike(node.parent));
}

const SELF_WORDS = [
  ['this', ts.SyntaxKind.ThisKeyword],
  ['super', ts.SyntaxKind.SuperKeyword],
] as const;

/** Every `this` that means the same as in `owner`. */
export function usesOfThis(owner: ts.Node): ts.Node[] {
  const uses: ts.Node[] = [];
  for (const [word, kind] of SELF_WORDS) {
    walkToward(word, owner, (node) => {
      if (node.kind === kind) uses.push(node);
      return node === owner || !bindsThis(node);
    });
  }
  return uses.sort((a, b) => a.pos - b.pos);
}

const SHORT_CIRCUITS: ReadonlySet<ts.SyntaxKind> = new Set([
  ts.SyntaxKind.AmpersandAmpersandToken,
  ts.SyntaxKind.BarBarToken,
  ts.SyntaxKind.QuestionQuestionToken,
  ts.SyntaxKind.AmpersandAmpersandEqualsToken,
  ts.SyntaxKind.BarBarEqualsToken,
  ts.SyntaxKind.QuestionQuestionEqualsToken,
]);

export function isShortCircuit(node: ts.Node): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && SHORT_CIRCUITS.has(node.operatorToken.kind);
}

/** `a`, `b` and `c`, for `a && b && c`. */
export function conjunctsOf(condition: ts.Expression): ts.Expression[] {
  const node = unwrap(condition);
  const isAnd = ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken;
  return isAnd ? [node.left, node.right].flatMap(conjunctsOf) : [node];
}

/** Whether `child` can be skipped, repeated or abandoned while its parent completes. */
function isBranch(child: ts.Node): boolean {
  const { parent } = child;
  if (ts.isIfStatement(parent) || ts.isSwitchStatement(parent)) return child !== parent.expression;
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return child !== parent.expression;
  if (ts.isConditionalExpression(parent)) return child !== parent.condition;
  if (isShortCircuit(parent)) return child === parent.right;
  if (ts.isTryStatement(parent)) return parent.catchClause !== undefined;
  if (ts.isParameter(parent) || ts.isBindingElement(parent)) return child === parent.initializer;
  if (ts.isOptionalChain(parent)) return child !== parent.expression;
  return ts.isIterationStatement(parent, false) || ts.isLabeledStatement(parent);
}

/** Whether `node` runs exactly once each time `within` runs to its end. */
export function alwaysRunsIn(node: ts.Node, within: ts.Node): boolean {
  for (let child = node; child !== within; child = child.parent) {
    if (!child.parent || isBranch(child) || (isFunction(child.parent) && child.parent !== within)) return false;
  }
  return true;
}

/** Whether `first` has certainly finished when `second`, in the same scope, starts. */
export function dominates(first: ts.Node, second: ts.Node): boolean {
  if (first.end > second.pos) return false;
  const shared = ts.findAncestor(first, (ancestor) => ancestor.end >= second.end);
  return shared !== undefined && alwaysRunsIn(first, shared);
}

export function shareLoop(a: ts.Node, b: ts.Node, scope: ts.Node): boolean {
  for (let node: ts.Node | undefined = a; node && node !== scope; node = node.parent) {
    if (ts.isIterationStatement(node, false) && contains(node, b)) return true;
  }
  return false;
}

/** Whether a `return` in `fn` comes before this node. */
export function mayReturnBefore(node: ts.Node, fn: ts.Node): boolean {
  let found = false;
  walk(fn, (inner) => {
    found ||= ts.isReturnStatement(inner) && inner.end <= node.pos;
    return !found && inner.pos < node.pos && (inner === fn || !isFunction(inner));
  });
  return found;
}

/** Whether `node` runs exactly once each time `fn` runs, with no way out before it. */
export function runsEveryTimeIn(node: ts.Node, fn: FunctionNode): boolean {
  return scopeOf(node) === fn && alwaysRunsIn(node, fn) && !mayReturnBefore(node, fn);
}

/** The same, and within the call itself: an async function or a generator may run it later, and fails differently. */
export function runsAtCallOf(node: ts.Node, fn: FunctionNode): boolean {
  return !isAsync(fn) && !fn.asteriskToken && runsEveryTimeIn(node, fn);
}

/** The `try` with a `catch` that guards this node in its own function. */
export function guardOf(node: ts.Node): ts.TryStatement | undefined {
  for (let child = node; child.parent && !isFunction(child); child = child.parent) {
    const { parent } = child;
    if (ts.isTryStatement(parent) && parent.catchClause && parent.tryBlock === child) return parent;
  }
  return undefined;
}

/** The statement that holds this node directly in a block, so that others can be put beside it. */
export function statementOf(node: ts.Node): ts.Statement | undefined {
  for (let child = node; child.parent; child = child.parent) {
    const { parent } = child;
    if (ts.isBlock(parent) || ts.isSourceFile(parent) || ts.isModuleBlock(parent)) return child as ts.Statement;
    if (ts.isCaseOrDefaultClause(parent) && ts.isStatement(child)) return child;
    if (isFunction(parent) || ts.isClassElement(parent)) return undefined;
  }
  return undefined;
}

export function isTopLevel(declaration: ts.Node): boolean {
  const statement = ts.isSourceFile(declaration.parent) ? declaration : statementOf(declaration);
  if (!statement || !ts.isSourceFile(statement.parent)) return false;
  return statement === declaration || !ts.isIterationStatement(statement, false);
}

/** Whether an identifier refers to something, as opposed to declaring it or naming a property. */
export function isReference(name: ts.Identifier): boolean {
  const { parent } = name;
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  if (ts.isExportSpecifier(parent))
    return !parent.parent.parent.moduleSpecifier && (parent.propertyName ?? parent.name) === name;
  if (ts.isQualifiedName(parent)) return parent.left === name && !ts.findAncestor(parent, isImportQualifier);
  const holder = parent as { name?: ts.Node; propertyName?: ts.Node; label?: ts.Node; qualifier?: ts.Node };
  return holder.name !== name && holder.propertyName !== name && holder.label !== name && holder.qualifier !== name;
}

/** Whether a parameter or a local variable hides the module's name. It needs no symbols, so it works on edited text. */
export function isShadowed(name: ts.Identifier): boolean {
  const binds = (binding: ts.BindingName): boolean =>
    ts.isIdentifier(binding)
      ? binding.text === name.text
      : [...binding.elements].some((it) => ts.isBindingElement(it) && binds(it.name));
  const declares = (scope: ts.Node): boolean => {
    if (isFunction(scope))
      return (
        scope.parameters.some((it) => binds(it.name)) &&
        !ts.findAncestor(name, (it) => (it === scope ? 'quit' : ts.isDecorator(it)))
      );
    return (
      ts.isBlock(scope) &&
      scope.statements.some(
        (it) => ts.isVariableStatement(it) && it.declarationList.declarations.some((variable) => binds(variable.name)),
      )
    );
  };
  return !isInType(name) && ts.findAncestor(name.parent, declares) !== undefined;
}

function isImportQualifier(node: ts.Node): boolean | 'quit' {
  if (!ts.isQualifiedName(node)) return 'quit';
  return ts.isImportTypeNode(node.parent);
}

/** Whether this node is erased with the types. */
export function isInType(node: ts.Node): boolean {
  let child = node;
  while (ts.isQualifiedName(child.parent) || ts.isPropertyAccessExpression(child.parent)) child = child.parent;
  const { parent } = child;
  if (!ts.isExpressionWithTypeArguments(parent)) return ts.isTypeNode(parent);
  const clause = parent.parent;
  return (
    ts.isHeritageClause(clause) && (clause.token === ts.SyntaxKind.ImplementsKeyword || !ts.isClassLike(clause.parent))
  );
}

export function namesIn(root: ts.Node): Set<string> {
  const names = new Set<string>();
  walk(root, (node) => void (ts.isIdentifier(node) && !isPropertyName(node) && names.add(node.text)));
  return names;
}

function isPropertyName(name: ts.Identifier): boolean {
  const { parent } = name;
  const isMember =
    ts.isPropertyAccessExpression(parent) || ts.isPropertyAssignment(parent) || ts.isClassElement(parent);
  return isMember && parent.name === name;
}
