// Reads the ways of writing "use what was given, or else look it up":
//   this.log = log ?? container.resolve(Log);
//   if (!log) log = container.resolve(Log);
import { ts } from '../../compiler';
import { isNullish, isPlainAssignment, isUndefined, stringOf, unwrap, wrapped } from '../../syntax/nodes';

/** The values that count as "not given". */
export type Absence = 'undefined' | 'nullish' | 'falsy';

export interface Spelling {
  given: ts.Expression;
  absence: Absence;
  /** All the code that chooses between the two. */
  whole: ts.Node;
  /** What is left of it when a value is always given. Nothing is, where it only fills `given` in. */
  kept?: ts.Node;
}

interface Test {
  subject: ts.Expression;
  absence: Absence;
  /** The condition is true when the subject is absent. */
  isForAbsent: boolean;
}

const { SyntaxKind } = ts;
const CHOOSING = new Map<ts.SyntaxKind, Absence>([
  [SyntaxKind.QuestionQuestionToken, 'nullish'],
  [SyntaxKind.BarBarToken, 'falsy'],
]);
const FILLING = new Map<ts.SyntaxKind, Absence>([
  [SyntaxKind.QuestionQuestionEqualsToken, 'nullish'],
  [SyntaxKind.BarBarEqualsToken, 'falsy'],
]);
const COMPARISONS = new Map([
  [SyntaxKind.EqualsEqualsEqualsToken, { isStrict: true, isForAbsent: true }],
  [SyntaxKind.ExclamationEqualsEqualsToken, { isStrict: true, isForAbsent: false }],
  [SyntaxKind.EqualsEqualsToken, { isStrict: false, isForAbsent: true }],
  [SyntaxKind.ExclamationEqualsToken, { isStrict: false, isForAbsent: false }],
]);

/** The fallback that has this value as its second choice. */
export function fallbackTo(value: ts.Node): Spelling | undefined {
  const self = wrapped(value);
  const { parent } = self;
  if (ts.isConditionalExpression(parent) && parent.condition !== self) {
    const other = self === parent.whenTrue ? parent.whenFalse : parent.whenTrue;
    const test = testOf(parent.condition);
    const isFallback = test && test.isForAbsent === (self === parent.whenTrue) && isSame(test.subject, other);
    return isFallback ? { given: unwrap(other), absence: test.absence, whole: parent, kept: other } : undefined;
  }
  if (ts.isReturnStatement(parent)) return inBranch(parent);
  if (!ts.isBinaryExpression(parent) || parent.right !== self) return undefined;

  const given = unwrap(parent.left);
  const choosing = CHOOSING.get(parent.operatorToken.kind);
  if (choosing) return { given, absence: choosing, whole: parent, kept: parent.left };
  if (!ts.isExpressionStatement(parent.parent)) return undefined;
  const filling = FILLING.get(parent.operatorToken.kind);
  if (filling) return { given, absence: filling, whole: parent.parent };
  return isPlainAssignment(parent) ? inBranch(parent.parent) : undefined;
}

/** What a condition says about a value that may not be given. */
export function testOf(condition: ts.Expression): Test | undefined {
  const node = unwrap(condition);
  if (ts.isPrefixUnaryExpression(node) && node.operator === SyntaxKind.ExclamationToken) {
    const inner = testOf(node.operand);
    return inner && { ...inner, isForAbsent: !inner.isForAbsent };
  }
  if (!ts.isBinaryExpression(node)) return { subject: node, absence: 'falsy', isForAbsent: false };
  const single = comparisonOf(node);
  if (single) return single.absence === 'null' ? undefined : { ...single, absence: single.absence };

  // `x === undefined || x === null`, or its negation.
  const [left, right] = [comparisonOf(node.left), comparisonOf(node.right)];
  if (!left || !right || left.isForAbsent !== right.isForAbsent || left.absence === right.absence) return undefined;
  const joiner = left.isForAbsent ? SyntaxKind.BarBarToken : SyntaxKind.AmpersandAmpersandToken;
  const isJoined = node.operatorToken.kind === joiner && isSame(left.subject, right.subject);
  return isJoined ? { ...left, absence: 'nullish' } : undefined;
}

function comparisonOf(condition: ts.Expression): (Omit<Test, 'absence'> & { absence: Absence | 'null' }) | undefined {
  const node = unwrap(condition);
  const comparison = ts.isBinaryExpression(node) && COMPARISONS.get(node.operatorToken.kind);
  if (!comparison) return undefined;
  const { isStrict, isForAbsent } = comparison;
  const [subject, other] = isNullish(node.left) ? [node.right, node.left] : [node.left, node.right];
  if (ts.isTypeOfExpression(subject) && stringOf(other) === 'undefined')
    return { subject: subject.expression, absence: 'undefined', isForAbsent };
  if (!isNullish(other)) return undefined;
  const strictly = isUndefined(other) ? 'undefined' : 'null';
  return { subject: unwrap(subject), absence: isStrict ? strictly : 'nullish', isForAbsent };
}

/** An assignment or a `return` that is one branch of an `if`. */
function inBranch(statement: ts.Statement): Spelling | undefined {
  const branch =
    ts.isBlock(statement.parent) && statement.parent.statements.length === 1 ? statement.parent : statement;
  const before = neighbourOf(statement, -1);
  const whole = ts.isIfStatement(branch.parent) ? branch.parent : ts.isReturnStatement(statement) ? before : undefined;
  if (!whole || !ts.isIfStatement(whole)) return undefined;
  const isThen = whole.thenStatement === branch;
  const test = testOf(whole.expression);
  if (test?.isForAbsent !== isThen) return undefined;

  const { subject: given, absence } = test;
  const target = targetOf(statement);
  const following = ts.isReturnStatement(statement) ? neighbourOf(whole, 1) : undefined;
  const other = soleStatementOf(isThen ? (whole.elseStatement ?? following) : whole.thenStatement);
  if (!other) return !whole.elseStatement && target && isSame(target, given) ? { given, absence, whole } : undefined;
  const isSameTarget = target ? isSame(target, targetOf(other)) : ts.isReturnStatement(other);
  return isSameTarget && isSame(given, valueOf(other)) ? { given, absence, whole, kept: other } : undefined;
}

function neighbourOf(statement: ts.Statement, step: number): ts.Statement | undefined {
  const { parent } = statement;
  return ts.isBlock(parent) ? parent.statements[parent.statements.indexOf(statement) + step] : undefined;
}

function soleStatementOf(branch: ts.Statement | undefined): ts.Statement | undefined {
  if (!branch || !ts.isBlock(branch)) return branch;
  return branch.statements.length === 1 ? branch.statements[0] : undefined;
}

function assignmentIn(statement: ts.Statement): ts.BinaryExpression | undefined {
  return ts.isExpressionStatement(statement) && isPlainAssignment(statement.expression)
    ? statement.expression
    : undefined;
}

function targetOf(statement: ts.Statement): ts.Expression | undefined {
  return assignmentIn(statement)?.left;
}

function valueOf(statement: ts.Statement): ts.Expression | undefined {
  return ts.isReturnStatement(statement) ? statement.expression : assignmentIn(statement)?.right;
}

function isSame(a: ts.Node, b: ts.Node | undefined): boolean {
  return b !== undefined && unwrap(a).getText() === unwrap(b).getText();
}
