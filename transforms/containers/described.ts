import { code, exported } from '../syntax/code';
import type { ContainerDescription, DescribedMethod } from '../types';
import { asks, builderFunction, type Adapter, type Declared, type Lifetime } from './adapter';

/** Stands for every export of a package whose description lists none. */
export const ANY_EXPORT = '*';

/** The adapter for a container that `unlocate.config.json` describes, on top of the one it is like. */
export function described(description: ContainerDescription, like: Adapter | undefined): Adapter {
  const { package: pkg, decorators = {}, defaultLifetime } = description;
  const names = (method: DescribedMethod): string[] => [description.methods?.[method] ?? []].flat();
  const table = <V>(method: DescribedMethod, value: V): Record<string, V> =>
    Object.fromEntries(names(method).map((name) => [name, value]));
  const registers = (
    method: DescribedMethod,
    provides: Declared['provides'],
    lifetime?: Lifetime,
  ): Adapter['registrars'] =>
    table(method, ({ arguments: [key, value] }) => [{ key, provides, value: value ?? key, lifetime }]);
  const holders = description.exports ?? (like ? [] : [ANY_EXPORT]);
  const [registerValue] = names('registerValue');
  const [registerClass] = names('registerClass');
  const [registerFactory] = names('registerFactory');
  const { inject, injectable, singleton } = decorators;

  return {
    ...like,
    name: pkg,
    package: pkg,
    roots: [...(like?.roots ?? []), ...holders],
    makers: [...(like?.makers ?? []), ...holders],
    types: [...(like?.types ?? []), ...holders],
    children: [...(like?.children ?? []), ...names('createChild')],
    lookups: {
      ...like?.lookups,
      ...table('get', asks('one')),
      ...table('getAll', asks('all')),
      ...table('tryGet', asks('optional')),
      ...table('has', asks('presence')),
    },
    registrars: {
      ...like?.registrars,
      ...registers('registerValue', 'value'),
      ...registers('registerClass', 'class'),
      ...registers('registerSingleton', 'class', 'singleton'),
      ...registers('registerFactory', 'factory'),
    },
    resets: { ...like?.resets, ...table('reset', 'registrations' as const) },
    classDecorators: {
      ...like?.classDecorators,
      ...(injectable && { [injectable]: () => [] }),
      ...(singleton && {
        [singleton]: (_, cls) => [{ key: cls, provides: 'class', value: cls, lifetime: 'singleton' }],
      }),
    },
    injectDecorators: { ...like?.injectDecorators, ...(inject && { [inject]: 'one' }) },
    defaults: (creation, reader) => {
      const inherited = like?.defaults(creation, reader) ?? {
        lifetime: 'transient',
        buildsUnregistered: injectable !== undefined,
      };
      return { ...inherited, lifetime: defaultLifetime ?? inherited.lifetime };
    },
    classDecorator: injectable ?? like?.classDecorator,
    decorate: inject
      ? ({ token, kind }) => (kind === 'one' ? [code`@${exported(pkg, inject)}(${token})`] : undefined)
      : like?.decorate,
    registerFunction: registerValue
      ? (container, key, fn) => code`${container}.${registerValue}(${key}, ${fn})`
      : like?.registerFunction,
    registerClass: registerClass
      ? (container, key, cls, { isRegistered }) =>
          isRegistered ? undefined : code`${container}.${registerClass}(${key}, ${cls})`
      : like?.registerClass,
    registerBuilder:
      like?.registerBuilder ??
      ((container, key, lifetime, build) =>
        registerFactory && lifetime === (defaultLifetime ?? 'transient')
          ? code`${container}.${registerFactory}(${key}, ${builderFunction(build, 'resolver', () => undefined)})`
          : undefined),
  };
}
