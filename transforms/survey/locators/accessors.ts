// Makes lookups of the uses of a function or getter that only returns one.
import { ts } from '../../compiler';
import { isAsync, isFunction, isStatic, soleReturnOf, unwrap, writeTo, type FunctionNode } from '../../syntax/nodes';
import { memberOf, scopeOf } from '../../syntax/scopes';
import type { Symbols } from '../symbols';
import { isExport, objectOf } from '../../syntax/declarations';
import { holderOf } from '../symbols/values';
import type { Lookup, Operations } from './facts';

/** Makes a lookup of each use of `Services.log` or `getLog()`, where that does nothing but return one. */
export function throughAccessors(symbols: Symbols, operations: Operations): Operations {
  const accessorOf = (lookup: Lookup): FunctionNode | undefined => {
    const fn = scopeOf(lookup.node);
    const returnsIt =
      lookup.token &&
      isFunction(fn) &&
      fn.parameters.length === 0 &&
      !isAsync(fn) &&
      unwrap(soleReturnOf(fn) ?? fn) === lookup.node;
    return returnsIt && !symbols.project.inTest(fn) && isPartOfLocator(fn, lookup) ? fn : undefined;
  };

  const lookups = operations.lookups.flatMap((inner): Lookup[] => {
    const fn = accessorOf(inner);
    const uses = fn
      ? ts.isGetAccessor(fn)
        ? symbols.references.to(fn).filter((use) => !writeTo(use) && !ts.isBindingElement(use))
        : symbols.values.callsTo(fn)
      : [];
    if (!fn || !uses.some((use) => memberOf(use) && memberOf(use)!.parent !== fn.parent)) return [inner];
    inner.container.locator.implementation.add(fn);
    return [
      inner,
      ...uses.map((node) => ({
        ...inner,
        node,
        inner,
        receiver: objectOf(ts.isCallExpression(node) ? unwrap(node.expression) : node),
      })),
    ];
  });
  return { ...operations, lookups };
}

/** A named function of a module, or a member of the locator's class or of a class that has no instances. */
function isPartOfLocator(fn: FunctionNode, { container }: Lookup): boolean {
  const holder = holderOf(fn);
  const { parent } = holder;
  if (ts.isClassLike(parent)) return container.locator.implementation.has(parent) || parent.members.every(isStatic);
  const isNamed =
    ts.isFunctionDeclaration(holder) ||
    ts.isVariableDeclaration(holder) ||
    isExport(holder) ||
    (ts.isObjectLiteralExpression(parent) && ts.isVariableDeclaration(parent.parent));
  return isNamed && ts.isSourceFile(scopeOf(holder));
}
