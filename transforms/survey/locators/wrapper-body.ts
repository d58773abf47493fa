// Reads what a possible wrapper does with what it looks up.
import { ts } from '../../compiler';
import {
  findAll,
  findFirst,
  isAccess,
  isAssignment,
  isFunction,
  isInvocation,
  isNullish,
  nameOf,
  returnsOf,
  rootOf,
  unwrap,
  walk,
  writeTo,
  type FunctionNode,
} from '../../syntax/nodes';
import { isShortCircuit } from '../../syntax/scopes';
import type { Symbols } from '../symbols';
import { isLocal } from '../symbols/references';
import { nodeOf } from '../symbols/origins';
import { WRAPPERS_BOOKKEEPING } from './telling-names';

/** What a function does with the results of the lookups inside it. */
export class WrapperBody {
  private readonly variables = new Set<ts.Node>();

  constructor(
    private readonly symbols: Symbols,
    private readonly fn: FunctionNode,
    private readonly lookups: ReadonlySet<ts.Node>,
  ) {
    walk(fn, (node) => {
      if (ts.isVariableDeclaration(node) && node.initializer && this.isFetched(node.initializer)) {
        for (const bound of [node, ...findAll(node.name, ts.isBindingElement)]) this.variables.add(bound);
      } else if (isAssignment(node) && ts.isIdentifier(node.left) && this.isFetched(node.right)) {
        this.variables.add(symbols.origins.localDeclarationOf(node.left) ?? node);
      }
    });
  }

  /** Whether an expression is what was looked up, a part of it, or what calling it gives. */
  isFetched(expression: ts.Node): boolean {
    const node = unwrap(expression);
    if (this.lookups.has(node)) return true;
    if (ts.isIdentifier(node)) return this.variables.has(this.symbols.origins.localDeclarationOf(node) ?? node);
    if (ts.isConditionalExpression(node)) return this.isFetched(node.whenTrue) || this.isFetched(node.whenFalse);
    if (isShortCircuit(node) || isAssignment(node)) return this.isFetched(node.left) || this.isFetched(node.right);
    return (isAccess(node) || isInvocation(node) || ts.isAwaitExpression(node)) && this.isFetched(node.expression);
  }

  get returnsFetched(): boolean {
    return returnsOf(this.fn).some((it) => this.isFetched(it));
  }

  /** It returns the result itself, and not a part of it. */
  get returnsUnchanged(): boolean {
    return (
      this.invocations.length === 0 &&
      !findFirst(this.fn, (it) => isAccess(it) && this.isFetched(it.expression) && returnsOf(this.fn).includes(it))
    );
  }

  /** Something else that it may return in place of what was looked up, such as an override. */
  get otherAnswer(): ts.Node | undefined {
    const choicesOf = (expression: ts.Node): ts.Node[] => {
      const node = unwrap(expression);
      if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(choicesOf);
      return isShortCircuit(node) ? [node.left, node.right].flatMap(choicesOf) : [node];
    };
    return returnsOf(this.fn)
      .flatMap(choicesOf)
      .find(
        (it) =>
          !this.isFetched(it) &&
          (ts.isElementAccessExpression(it) || (ts.isCallExpression(it) && nameOf(it.expression) === 'get')),
      );
  }

  /** It answers whether the key is there, as in `return table[key] !== undefined`. */
  get returnsPresence(): boolean {
    return returnsOf(this.fn)
      .map(unwrap)
      .some((it) => {
        if (ts.isPrefixUnaryExpression(it))
          return ts.isPrefixUnaryExpression(it.operand) && this.isFetched(it.operand.operand);
        return (
          ts.isBinaryExpression(it) &&
          it.operatorToken.getText().startsWith('!=') &&
          this.isFetched(it.left) &&
          isNullish(it.right)
        );
      });
  }

  get mayReturnNothing(): boolean {
    const { type } = this.fn;
    const isNullable = type && ts.isUnionTypeNode(type) && /\b(undefined|null)\b/.test(type.getText());
    return isNullable || returnsOf(this.fn).some(isNullish);
  }

  /** The calls of what was stored: makers and constructors. */
  get invocations(): (ts.CallExpression | ts.NewExpression)[] {
    return findAll(this.fn, isInvocation).filter((call) => !this.lookups.has(call) && this.isFetched(call.expression));
  }

  /** It keeps what it made on the entry that it fetched. */
  get writesToEntry(): boolean {
    return findAll(this.fn, isAssignment).some(
      ({ left, right }) => isAccess(left) && this.isFetched(left.expression) && this.isFetched(right),
    );
  }

  /** The first thing that it does beyond fetching, making, keeping and throwing. */
  extraWork(operations: ReadonlySet<ts.Node>): ts.Node | undefined {
    let found: ts.Node | undefined;
    walk(this.fn, (node) => {
      if (found || ts.isThrowStatement(node) || (isFunction(node) && node !== this.fn)) return false;
      if (operations.has(node)) return true;
      if (isInvocation(node) && !this.isFetched(node.expression) && !this.isHarmless(node)) found = node;
      const write = ts.isIdentifier(node) || isAccess(node) ? writeTo(node) : undefined;
      if (write && !operations.has(write) && !this.isOwn(node as ts.Expression, write)) found = write;
      return true;
    });
    return found;
  }

  private isOwn(target: ts.Expression, write: ts.Node): boolean {
    if (isAccess(target))
      return (
        isAssignment(write) &&
        this.isFetched(rootOf(target)) &&
        write.operatorToken.kind !== ts.SyntaxKind.PlusEqualsToken &&
        write.operatorToken.kind !== ts.SyntaxKind.MinusEqualsToken
      );
    const declaration = nodeOf(this.symbols.origins.byName(target));
    return declaration !== undefined && isLocal(declaration) && ts.findAncestor(declaration, isFunction) === this.fn;
  }

  /** Naming the key, testing for it, or reaching the locator through `getInstance()`. */
  private isHarmless(call: ts.CallExpression | ts.NewExpression): boolean {
    const callee = call.expression.getText();
    const isKeysOwnClass = ts.isNewExpression(call) && this.fn.parameters.some(({ name }) => name.getText() === callee);
    return isKeysOwnClass || WRAPPERS_BOOKKEEPING.test(callee);
  }
}
