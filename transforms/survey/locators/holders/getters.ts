/**
 * Reads a getter, or a function with no arguments, that gives what one variable keeps.
 *
 *     static get git() { return this._git; }
 *     export const App = () => (services ??= new Services());
 */
import { ts } from '../../../compiler';
import {
  contains,
  findAll,
  isAccess,
  isAssignment,
  isAsync,
  isFunction,
  isNullish,
  isThis,
  nameOf,
  returnsOf,
  stringOf,
  unwrap,
  type FunctionNode,
} from '../../../syntax/nodes';
import { conjunctsOf, isShortCircuit } from '../../../syntax/scopes';
import type { Symbols } from '../../symbols';
import { nodeOf } from '../../symbols/origins';

/** Where a value is kept: its declaration, or the name of a property that JavaScript code only assigns. */
export type Cell = ts.Node | string;

export interface Getter {
  fn: FunctionNode;
  cell: Cell;
  /** What it stores when it finds the cell empty. */
  made: ts.Expression[];
  /** All the code that runs only then, without the assignment itself. */
  firstUse: ts.Node[];
  /** It makes the value or throws, and so never gives nothing. */
  isCertain: boolean;
  /** Code that runs on every call. */
  extraWork?: ts.Node;
}

const { SyntaxKind: Kind } = ts;

export function readGetter(symbols: Symbols, fn: FunctionNode): Getter | undefined {
  if (!fn.body || isAsync(fn) || fn.asteriskToken) return undefined;
  const cells = returnsOf(fn).flatMap((returned) => cellGivenBy(symbols, fn, returned) ?? []);
  return cells.length > 0 && cells.every((it) => it === cells[0])
    ? new GetterReader(symbols, fn, cells[0]).read(fn.body)
    : undefined;
}

function cellGivenBy(symbols: Symbols, fn: FunctionNode, returned: ts.Expression): Cell | undefined {
  const node = unwrap(returned);
  if (isShortCircuit(node) || isAssignment(node)) return cellAt(symbols, fn, node.left);
  if (ts.isConditionalExpression(node))
    return cellGivenBy(symbols, fn, node.whenTrue) ?? cellGivenBy(symbols, fn, node.whenFalse);
  return cellAt(symbols, fn, node);
}

/** The cell that an expression reads, if it is a variable outside the function or a property of the function's owner. */
function cellAt({ origins }: Symbols, fn: FunctionNode, expression: ts.Expression): Cell | undefined {
  const node = unwrap(expression);
  const declaration = nodeOf(origins.byName(node));
  if (ts.isIdentifier(node))
    return declaration && ts.isVariableDeclaration(declaration) && !contains(fn, declaration) ? declaration : undefined;
  if (!isAccess(node)) return undefined;
  const owner = nodeOf(origins.byName(node.expression));
  if (!isThis(node.expression) && !(owner && contains(owner, fn))) return undefined;
  return declaration && isFunction(declaration) ? undefined : (declaration ?? nameOf(node));
}

class GetterReader {
  private readonly getter: Getter;
  /** The assignments to the cell that run only while it is empty. */
  private readonly fills = new Set<ts.Node>();

  constructor(
    private readonly symbols: Symbols,
    private readonly fn: FunctionNode,
    cell: Cell,
  ) {
    this.getter = { fn, cell, made: [], firstUse: [], isCertain: false };
  }

  /** Gives nothing for a function that may replace what is kept, or return something else. */
  read(body: ts.ConciseBody): Getter | undefined {
    const isUnderstood = ts.isBlock(body) ? this.readStatements(body.statements) : this.readReturned(body);
    const writes = findAll(body, isAssignment).filter(({ left }) => this.isCell(left));
    return isUnderstood && writes.every((it) => this.fills.has(it)) ? this.getter : undefined;
  }

  private readStatements(statements: readonly ts.Statement[]): boolean {
    for (const [index, statement] of statements.entries()) {
      if (ts.isReturnStatement(statement)) return this.readReturned(statement.expression);
      const rest = statements.slice(index + 1);
      if (ts.isIfStatement(statement) && this.emptinessTestedBy(statement.expression) !== undefined) {
        const branches = [statement.thenStatement, statement.elseStatement].map(statementsIn);
        const [whenEmpty, whenFilled] = this.emptinessTestedBy(statement.expression) ? branches : branches.toReversed();
        const [only, ...more] = whenFilled;
        if (only && (more.length > 0 || !ts.isReturnStatement(only) || !this.isCell(only.expression))) return false;
        if (!this.readWhenEmpty(only ? [...whenEmpty, ...rest] : whenEmpty)) return false;
        if (only) return true;
      } else if (this.isSetUpByArgument(statement)) {
        const { isCertain } = this.getter;
        if (!this.readWhenEmpty(statementsIn(statement.thenStatement))) return false;
        this.getter.isCertain = isCertain;
      } else if (!(ts.isExpressionStatement(statement) && this.readFill(statement.expression))) {
        if (returnsOf(this.fn).some((it) => contains(statement, it))) return false;
        this.getter.extraWork ??= statement;
      }
    }
    return false;
  }

  /** `if (!cell && settings) cell = new X(settings);`, which a call with no arguments passes over. */
  private isSetUpByArgument(statement: ts.Statement): statement is ts.IfStatement {
    if (!ts.isIfStatement(statement) || statement.elseStatement) return false;
    const conditions = conjunctsOf(statement.expression);
    const testsEmptiness = (condition: ts.Expression): boolean => this.emptinessTestedBy(condition) === true;
    const isArgument = (condition: ts.Expression): boolean => {
      const declaration = ts.isIdentifier(condition) ? this.symbols.origins.localDeclarationOf(condition) : undefined;
      return this.fn.parameters.some((it) => it === declaration && !it.initializer && !it.dotDotDotToken);
    };
    return conditions.some(testsEmptiness) && conditions.every((it) => testsEmptiness(it) || isArgument(it));
  }

  private readReturned(returned: ts.Expression | undefined): boolean {
    if (!returned) return false;
    const node = unwrap(returned);
    if (this.isCell(node) || this.readFill(node)) return true;
    if (!ts.isConditionalExpression(node) || this.emptinessTestedBy(node.condition) === undefined) return false;
    const branches = [node.whenTrue, node.whenFalse];
    const [whenEmpty, whenFilled] = this.emptinessTestedBy(node.condition) ? branches : branches.toReversed();
    return this.isCell(whenFilled) && this.readStore(whenEmpty);
  }

  /** `cell ??= value` and `cell || (cell = value)`. */
  private readFill(expression: ts.Expression): boolean {
    const node = unwrap(expression);
    if (!isShortCircuit(node) || !this.isCell(node.left) || node.operatorToken.getText().startsWith('&&')) return false;
    const { right } = node;
    return this.readStore(isAssignment(node) ? node : right);
  }

  private readStore(expression: ts.Expression): boolean {
    const node = unwrap(expression);
    if (!isAssignment(node) || !this.isCell(node.left)) return false;
    this.fills.add(node);
    this.getter.made.push(node.right);
    this.getter.firstUse.push(node.right);
    this.getter.isCertain = true;
    return true;
  }

  /** The code for an empty cell must fill it or throw, and may return only what it stored. */
  private readWhenEmpty(statements: readonly ts.Statement[]): boolean {
    const { getter } = this;
    const isStored = (value: ts.Expression | undefined): boolean =>
      value !== undefined && ts.isIdentifier(value) && getter.made.some((it) => nameOf(it) === value.text);
    const others: ts.Statement[] = [];
    for (const statement of statements) {
      const value =
        ts.isReturnStatement(statement) || ts.isExpressionStatement(statement) ? statement.expression : undefined;
      if (value && this.readStore(value)) continue;
      if (ts.isThrowStatement(statement)) getter.isCertain = true;
      else if (!ts.isReturnStatement(statement)) others.push(statement);
      else if (!this.isCell(value) && !isStored(value)) return false;
    }
    // A choice between two implementations stores in each branch.
    for (const write of others.flatMap((it) => findAll(it, isAssignment)).filter(({ left }) => this.isCell(left))) {
      this.fills.add(write);
      getter.made.push(write.right);
    }
    if (getter.made.length > 0) getter.firstUse.push(...others);
    else getter.extraWork ??= others.at(0);
    return !others.some((statement) => returnsOf(this.fn).some((it) => contains(statement, it)));
  }

  /** True for a condition that holds when the cell is empty, false for the reverse, and nothing for any other. */
  private emptinessTestedBy(condition: ts.Expression): boolean | undefined {
    const node = unwrap(condition);
    if (this.isCell(node)) return false;
    if (ts.isPrefixUnaryExpression(node) && node.operator === Kind.ExclamationToken) {
      const inner = this.emptinessTestedBy(node.operand);
      return inner === undefined ? undefined : !inner;
    }
    if (!ts.isBinaryExpression(node)) return undefined;
    const { left, right } = node;
    const operator = node.operatorToken.getText();
    if (isShortCircuit(node)) {
      const first = this.emptinessTestedBy(left);
      return first === this.emptinessTestedBy(right) ? first : undefined;
    }
    const comparesWithNothing = (side: ts.Expression, other: ts.Expression): boolean =>
      ts.isTypeOfExpression(side)
        ? this.isCell(side.expression) && stringOf(other) === 'undefined'
        : this.isCell(side) && isNullish(other);
    const isTest = comparesWithNothing(left, right) || comparesWithNothing(right, left);
    return isTest && /^[!=]==?$/.test(operator) ? operator.startsWith('=') : undefined;
  }

  private isCell(expression: ts.Expression | undefined): boolean {
    return expression !== undefined && cellAt(this.symbols, this.fn, expression) === this.getter.cell;
  }
}

function statementsIn(branch: ts.Statement | undefined): readonly ts.Statement[] {
  if (!branch) return [];
  return ts.isBlock(branch) ? branch.statements : [branch];
}
