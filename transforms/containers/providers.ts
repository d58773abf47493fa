import { ts } from '../compiler';
import { code, exported } from '../syntax/code';
import { isTrue, propertyOf } from '../syntax/nodes';
import type { Adapter, Declared, Reader } from './adapter';

/** Reads an entry of a `providers` list, in the form that Angular and Nest share. */
export function readProvider(element: ts.Expression, reader: Reader): Declared | undefined {
  if (reader.isClass(element)) return { key: element, provides: 'class', value: element };
  const provider = reader.valueOf(element);
  const key = propertyOf(provider, 'provide');
  if (!key) return undefined;
  const [useValue, useClass, useExisting, useFactory] = ['useValue', 'useClass', 'useExisting', 'useFactory'].map(
    (name) => propertyOf(provider, name),
  );
  const shared = {
    key,
    isMulti: isTrue(propertyOf(provider, 'multi')),
    lifetime: propertyOf(provider, 'scope') ? ('scoped' as const) : undefined,
  };
  if (useValue) return { ...shared, provides: 'value', value: useValue };
  if (useExisting) return { ...shared, provides: 'alias', value: useExisting };
  if (useFactory)
    return {
      ...shared,
      provides: 'factory',
      value: useFactory,
      listedArguments: [...listed(provider, 'deps', reader), ...listed(provider, 'inject', reader)],
    };
  return {
    ...shared,
    provides: 'class',
    value: useClass ?? key,
    listedArguments: propertyOf(provider, 'deps') && listed(provider, 'deps', reader),
  };
}

/** These frameworks always read types, and their code names a token only where it is not the type. */
export function injectUnlessOwnType(pkg: string): Adapter['decorate'] {
  return ({ token, kind, isOwnType }) =>
    kind !== 'one' ? undefined : isOwnType ? [] : [code`@${exported(pkg, 'Inject')}(${token})`];
}

export function listed(module: ts.Node | undefined, property: string, reader: Reader): ts.Expression[] {
  const given = propertyOf(module, property);
  const flatten = (node: ts.Node | undefined): ts.Expression[] => {
    const list = node && reader.valueOf(node);
    if (!list || !ts.isArrayLiteralExpression(list)) return [];
    return list.elements.flatMap((element) => (ts.isSpreadElement(element) ? flatten(element.expression) : [element]));
  };
  return flatten(given);
}
