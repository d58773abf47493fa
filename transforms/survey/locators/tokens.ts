// Decides which keys name the same service.
import { ts } from '../../compiler';
import { isAccess, isFunctionValue, isInvocation, nameOf, soleReturnOf, stringOf, unwrap } from '../../syntax/nodes';
import { scopeOf } from '../../syntax/scopes';
import { memo } from '../../util/collections';
import type { Symbols } from '../symbols';
import { GLOBAL, isExternal, type Origin } from '../symbols/origins';
import type { Locator, Token } from './facts';
import { DEFERS_A_TOKEN } from './library-names';

/** The expression inside `() => X`, `delay(() => X)` and their like, which only put off reading it. */
export function undeferred(node: ts.Node): ts.Node {
  const inner = unwrap(node);
  const isDeferring = isInvocation(inner) && DEFERS_A_TOKEN.includes(nameOf(inner.expression) ?? '');
  const thunk = isDeferring ? inner.arguments?.[0] : inner;
  return (thunk && isFunctionValue(thunk) && thunk.parameters.length === 0 && soleReturnOf(thunk)) || inner;
}

/** Gives keys that are equal at run time the same token. */
export class Tokens {
  private readonly tables = memo((_: Locator) => new Map<unknown, Token>());

  constructor(private readonly symbols: Symbols) {}

  of(locator: Locator, key: ts.Node | string | undefined): Token | undefined {
    if (key === undefined) return undefined;
    const value = typeof key === 'string' ? key : this.identityOf(undeferred(key));
    if (value === undefined) return undefined;
    const table = this.tables(locator);
    if (!table.has(value)) {
      const isText = typeof value === 'string' && (value === key || !value.startsWith('\0'));
      const cls = typeof value === 'string' ? undefined : this.symbols.classes.at(value);
      const label = cls?.name ?? (isText ? value : undeferred(key as ts.Node).getText());
      const creation = typeof value === 'string' || isExternal(value) ? undefined : value;
      table.set(value, { kind: 'token', locator, label, cls, text: isText ? value : undefined, creation });
    }
    return table.get(value);
  }

  /** The token that a key stands for, if some operation has used it already. */
  find(locator: Locator, key: ts.Node): Token | undefined {
    return this.tables(locator).get(this.identityOf(undeferred(key)));
  }

  /** Whether any code uses this string as a token. */
  isTaken(locator: Locator, text: string): boolean {
    return this.tables(locator).has(text);
  }

  private identityOf(key: ts.Node): Origin | string | undefined {
    const { values, classes } = this.symbols;
    if (ts.isClassLike(key)) return key;
    const value = values.constant(key);
    if (isExternal(value)) return value.module !== GLOBAL || /^[A-Z]/.test(value.path[0] ?? '') ? value : undefined;
    if (ts.isClassLike(value)) return value;
    if (ts.isStringLiteralLike(value)) return value.text;
    if (ts.isNumericLiteral(value)) return value === unwrap(key) ? undefined : `\0number ${value.text}`;
    if (ts.isEnumMember(value)) return stringOf(value.initializer) ?? value;
    if (isAccess(value) && nameOf(value) === 'name') return classes.at(values.constant(value.expression))?.name;
    if (ts.isCallExpression(value) && value.expression.getText() === 'Symbol.for') {
      const text = value.arguments[0] && this.identityOf(value.arguments[0]);
      return typeof text === 'string' ? `\0symbol ${text}` : undefined;
    }
    const isMadeOnce = value !== unwrap(key) && ts.isSourceFile(scopeOf(value));
    return isMadeOnce && (isInvocation(value) || ts.isObjectLiteralExpression(value) || ts.isFunctionDeclaration(value))
      ? value
      : undefined;
  }
}
