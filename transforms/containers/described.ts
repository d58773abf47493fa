// Makes an adapter from a container's description in the config.
import { code, exported } from '../syntax/code';
import type { ContainerDescription, DescribedMethod } from '../types';
import { builderFunction, type Adapter, type Declared, type Lifetime, type Writers } from './adapter';
import { inheritsUnreadParameters, PLAIN_INJECTOR, type Injector } from './injector';
import {
  ANY_EXPORT,
  asks,
  classDecorator,
  each,
  injectDecorator,
  registers,
  resets,
  type Member,
  type Table,
} from './surface';

/** The adapter for a container that `unlocate.config.json` describes, on top of the one it is like. */
export function described(description: ContainerDescription, like: Adapter | undefined): Adapter {
  const { package: pkg, decorators = {}, defaultLifetime } = description;
  const { inject, injectable, singleton } = decorators;
  const holders = description.exports ?? (like ? [] : [ANY_EXPORT]);
  return {
    ...like,
    name: pkg,
    package: pkg,
    exports: {
      ...like?.exports,
      ...each(holders, { role: 'container', isRoot: true, isMaker: true, isType: true }),
      ...(injectable && { [injectable]: classDecorator() }),
      ...(singleton && {
        [singleton]: classDecorator((_, cls) => [{ key: cls, provides: 'class', value: cls, lifetime: 'singleton' }]),
      }),
      ...(inject && { [inject]: injectDecorator('one') }),
    },
    members: { ...like?.members, ...membersOf(description) },
    defaults: (creation, reader) => {
      const inherited = like?.defaults(creation, reader) ?? {
        lifetime: 'transient',
        buildsUnregistered: injectable !== undefined,
      };
      return { ...inherited, lifetime: defaultLifetime ?? inherited.lifetime };
    },
    injector: injectorOf(description, like?.injector),
    write: writersOf(description, like?.write),
  };
}

function namesOf({ methods }: ContainerDescription, method: DescribedMethod): string[] {
  return [methods?.[method] ?? []].flat();
}

function membersOf(description: ContainerDescription): Table<Member> {
  const provides = (what: Declared['provides'], lifetime?: Lifetime): Member =>
    registers(({ arguments: [key, value] }) => [{ key, provides: what, value: value ?? key, lifetime }]);
  const roles: [DescribedMethod, Member][] = [
    ['get', asks('one')],
    ['getAll', asks('all')],
    ['tryGet', asks('optional')],
    ['has', asks('presence')],
    ['registerValue', provides('value')],
    ['registerClass', provides('class')],
    ['registerSingleton', provides('class', 'singleton')],
    ['registerFactory', provides('factory')],
    ['createChild', { role: 'child' }],
    ['reset', resets('registrations')],
  ];
  return Object.fromEntries(
    roles.flatMap(([method, member]) => namesOf(description, method).map((name) => [name, member])),
  );
}

function injectorOf({ package: pkg, decorators = {} }: ContainerDescription, like: Injector | undefined): Injector {
  const { inject, injectable } = decorators;
  const base = like ?? { ...PLAIN_INJECTOR, acceptsDecorators: (cls) => !injectable || !inheritsUnreadParameters(cls) };
  return {
    ...base,
    classDecorator: injectable ?? base.classDecorator,
    decorate: inject
      ? ({ token, kind }) => (kind === 'one' ? [code`@${exported(pkg, inject)}(${token})`] : undefined)
      : base.decorate,
  };
}

function writersOf(description: ContainerDescription, like: Writers | undefined): Writers {
  const [registerValue] = namesOf(description, 'registerValue');
  const [registerClass] = namesOf(description, 'registerClass');
  const [registerFactory] = namesOf(description, 'registerFactory');
  const writers: Writers = { ...like };
  if (registerValue) writers.function = (container, key, fn) => code`${container}.${registerValue}(${key}, ${fn})`;
  if (registerClass)
    writers.class = (container, key, cls, { isRegistered }) =>
      isRegistered ? undefined : code`${container}.${registerClass}(${key}, ${cls})`;
  writers.builder ??= (container, key, lifetime, build) =>
    registerFactory && lifetime === (description.defaultLifetime ?? 'transient')
      ? code`${container}.${registerFactory}(${key}, ${builderFunction(build, 'resolver', () => undefined)})`
      : undefined;
  return writers;
}
