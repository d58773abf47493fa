// Traces the key of an operation back to a parameter of the function round it.
import { ts } from '../../compiler';
import { findAll, isAccess, isConst, isFunction, nameOf, unwrap, type FunctionNode } from '../../syntax/nodes';
import { isReference, scopeOf } from '../../syntax/scopes';
import type { Symbols } from '../symbols';
import { NORMALISES_KEY } from './telling-names';

export interface KeyParameter {
  fn: FunctionNode;
  parameter: ts.ParameterDeclaration;
  /** The key is worked out from the parameter, as in `type.name`. */
  isDerived: boolean;
  /** The key is the parameter's class, as in `service.constructor`. */
  isClassOfValue: boolean;
  /** It is that class's name. */
  isName?: boolean;
}

/** The parameter of the function around `operation` that this expression is, unchanged. */
export function parameterOf(
  { origins }: Symbols,
  expression: ts.Node | undefined,
  operation: ts.Node,
): ts.ParameterDeclaration | undefined {
  const name = expression && unwrap(expression);
  const declaration = name && ts.isIdentifier(name) ? origins.localDeclarationOf(name) : undefined;
  return declaration && ts.isParameter(declaration) && declaration.parent === scopeOf(operation)
    ? declaration
    : undefined;
}

/** The parameters of the function around `operation` that an expression mentions. */
export function parametersIn(symbols: Symbols, expression: ts.Node, operation: ts.Node): ts.ParameterDeclaration[] {
  return findAll(expression, ts.isIdentifier).flatMap(
    (name) => (isReference(name) && parameterOf(symbols, name, operation)) || [],
  );
}

/** The parameter that an operation takes its key from, which makes its function a possible wrapper. */
export function keyParameterOf(
  symbols: Symbols,
  key: ts.Node | string | undefined,
  operation: ts.Node,
): KeyParameter | undefined {
  const fn = scopeOf(operation);
  if (key === undefined || typeof key === 'string' || !isFunction(fn) || fn.parameters.length === 0) return undefined;
  const direct = parameterOf(symbols, key, operation);
  if (direct)
    return {
      fn,
      parameter: direct,
      isDerived: false,
      isClassOfValue: ts.isCallExpression(operation) && nameOf(operation.expression) === 'push',
    };

  const inner = unwrap(key);
  const local = ts.isIdentifier(inner) ? symbols.origins.localDeclarationOf(inner) : undefined;
  const source =
    local && ts.isVariableDeclaration(local) && isConst(local) && scopeOf(local) === fn && local.initializer
      ? unwrap(local.initializer)
      : inner;
  const [parameter, ...others] = new Set(parametersIn(symbols, source, operation));
  if (!parameter || others.length > 0 || !onlyNormalises(source)) return undefined;
  return {
    fn,
    parameter,
    isDerived: true,
    isClassOfValue: /\.constructor\b/.test(source.getText()),
    isName: /\.name\b/.test(source.getText()),
  };
}

/** Whether an expression turns a key into its name or its canonical form, and does not pick a field of some record. */
function onlyNormalises(node: ts.Node): boolean {
  const inner = unwrap(node);
  if (ts.isIdentifier(inner)) return true;
  if (ts.isConditionalExpression(inner)) return onlyNormalises(inner.whenTrue) && onlyNormalises(inner.whenFalse);
  if (ts.isCallExpression(inner))
    return inner.arguments.length === 0
      ? onlyNormalises(inner.expression)
      : inner.arguments.length === 1 && ts.isIdentifier(inner.arguments[0]);
  return isAccess(inner) && NORMALISES_KEY.test(nameOf(inner) ?? '') && onlyNormalises(inner.expression);
}
