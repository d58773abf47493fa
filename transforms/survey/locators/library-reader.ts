// What an adapter may ask about the project's code.
import { ts } from '../../compiler';
import type { Adapter, Reader } from '../../containers/adapter';
import { packageNameOf } from '../../syntax/modules';
import { accessOn, nameOf, receiverOfArgument, stringOf, unwrap, wrapped, writeTo } from '../../syntax/nodes';
import type { Symbols } from '../symbols';
import { familyOf } from '../symbols/classes';
import { isExternal, nodeOf } from '../symbols/origins';
import type { LibraryDecorators } from './library-decorators';
import { CHANGES_A_LIST, SPELLED_AS_CLASS } from './library-names';

export function readerFor(symbols: Symbols, decorators: LibraryDecorators, adapter: Adapter): Reader {
  const { origins, values, references, index } = symbols;
  const valueOf = (node: ts.Node): ts.Node => {
    const value = nodeOf(values.constant(node));
    return value && (value === unwrap(node) || !isChangedInPlace(symbols, value)) ? value : unwrap(node);
  };
  return {
    valueOf,
    exportName: (node) => {
      const origin = values.constant(node);
      const named = isExternal(origin) ? origin : origins.byName(node);
      return isExternal(named) && belongsTo(adapter, named.module) ? named.path.at(-1) : undefined;
    },
    isClass: (node) => {
      const origin = values.constant(node);
      return isExternal(origin) ? SPELLED_AS_CLASS.test(nameOf(node) ?? '') : ts.isClassLike(origin);
    },
    isAssigned: (name) => references.writesNamed(name).length > 0,
    isSame: (a, b) =>
      values.constant(a) === values.constant(b) ||
      (stringOf(valueOf(a)) !== undefined && stringOf(valueOf(a)) === stringOf(valueOf(b))),
    mentionsOf: (name) =>
      references.namesOf(origins.external(adapter.package, [name])).flatMap((alias) => index.usesOf(alias)),
    familyOf: (node) =>
      [symbols.classes.at(node) ?? []]
        .flat()
        .flatMap(familyOf)
        .map((cls) => cls.node),
    usesOf: (variable) => references.to(variable),
    decoratorsOf: (cls) => decorators.ofClass(cls).filter(({ locator }) => locator.library.adapter === adapter),
  };
}

/** Options, a table or a list in a constant may no longer be as they are written. */
function isChangedInPlace({ references }: Symbols, value: ts.Node): boolean {
  const { parent: variable } = wrapped(value);
  const isObject =
    ts.isObjectLiteralExpression(value) || ts.isArrayLiteralExpression(value) || ts.isCallExpression(value);
  if (!isObject || !ts.isVariableDeclaration(variable) || !ts.isIdentifier(variable.name)) return false;
  return references.to(variable).some((use) => {
    const access = accessOn(use);
    if (access) return writeTo(access) !== undefined || CHANGES_A_LIST.includes(nameOf(access) ?? '');
    const argument = receiverOfArgument(use);
    return argument?.index === 0 && argument.call.expression.getText() === 'Object.assign';
  });
}

export function belongsTo(adapter: Adapter, specifier: string): boolean {
  const name = packageNameOf(specifier);
  return name === adapter.package || (adapter.companions?.includes(name) ?? false);
}
