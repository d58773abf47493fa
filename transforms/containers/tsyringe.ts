// tsyringe: one global container, which also builds classes that nobody registered.
import { ts } from '../compiler';
import { code, exported, sliceOf, type Code } from '../syntax/code';
import { nameOf } from '../syntax/nodes';
import { entryOf } from '../util/collections';
import {
  builderFunction,
  UNREAD_LIFETIME,
  unreadRegistration,
  type Adapter,
  type Build,
  type Declared,
  type Lifetime,
  type Reader,
} from './adapter';
import { inheritsUnreadParameters, PLAIN_INJECTOR } from './injector';
import { elementsOf, hasUnreadOptions, optionOf } from './options';
import {
  asks,
  classDecorator,
  each,
  injectDecorator,
  registers,
  resets,
  surface,
  type Member,
  type ReadDecorator,
} from './surface';

const SETTINGS = {
  registration: surface({ read: 'lifecycle' }),
  provider: surface({ read: 'useValue useClass useToken useFactory token options' }),
  injectable: surface({ read: 'token' }),
};

const LIFECYCLES: Record<string, Lifetime> = {
  Transient: 'transient',
  Singleton: 'singleton',
  ContainerScoped: 'scoped',
  ResolutionScoped: 'resolution',
};
const CACHING: Record<string, Lifetime> = {
  instanceCachingFactory: 'singleton',
  instancePerContainerCachingFactory: 'scoped',
};

function lifecycleOf(node: ts.Node | undefined, reader: Reader): Lifetime {
  return node
    ? (entryOf(LIFECYCLES, nameOf(node)) ?? entryOf(LIFECYCLES, nameOf(reader.valueOf(node))) ?? UNREAD_LIFETIME)
    : 'transient';
}

function readProvider(
  key: ts.Node | undefined,
  given: ts.Node | undefined,
  options: ts.Node | undefined,
  reader: Reader,
): Declared {
  const provider = given && reader.valueOf(given);
  const isProvider = provider !== undefined && ts.isObjectLiteralExpression(provider);
  if (isProvider && hasUnreadOptions(provider, SETTINGS.provider, reader)) return unreadRegistration(key);
  const lifetime = hasUnreadOptions(options, SETTINGS.registration, reader)
    ? UNREAD_LIFETIME
    : lifecycleOf(optionOf(options, 'lifecycle', reader), reader);
  const [useValue, useClass, useToken, useFactory] = ['useValue', 'useClass', 'useToken', 'useFactory'].map((name) =>
    optionOf(provider, name, reader),
  );
  if (useValue) return { key, provides: 'value', value: useValue, rejectsEmpty: true };
  if (useToken) return { key, provides: 'alias', value: useToken, lifetime };
  if (useFactory) {
    const caching = ts.isCallExpression(useFactory)
      ? entryOf(CACHING, reader.exportName(useFactory.expression))
      : undefined;
    return {
      key,
      provides: 'factory',
      value: caching ? (useFactory as ts.CallExpression).arguments[0] : useFactory,
      lifetime: caching ?? 'transient',
    };
  }
  if (useClass ?? (provider && !isProvider)) return { key, provides: 'class', value: useClass ?? given, lifetime };
  return { key, provides: 'unknown' };
}

function readTarget(key: ts.Node, target: ts.Node, lifetime: Lifetime, reader: Reader): Declared {
  const value = reader.valueOf(target);
  const isToken = ts.isStringLiteralLike(value) || ts.isCallExpression(value) || ts.isEnumMember(value);
  return { key, provides: isToken ? 'alias' : 'class', value: target, lifetime };
}

const readRegistry: ReadDecorator = ([list], _, reader) => {
  const entries = list ? elementsOf(list, reader) : [];
  return (
    entries?.map((entry) =>
      readProvider(optionOf(entry, 'token', reader), entry, optionOf(entry, 'options', reader), reader),
    ) ?? [{ key: undefined, provides: 'unknown' }]
  );
};

const readInjectable: ReadDecorator = ([options], cls, reader) => {
  const tokens = optionOf(options, 'token', reader);
  const written = tokens ? (elementsOf(tokens, reader) ?? [tokens]) : [];
  const keys = hasUnreadOptions(options, SETTINGS.injectable, reader) ? [undefined] : written;
  return keys.map((key) => ({ key, provides: 'class', value: cls, lifetime: 'transient' }));
};

export function tsyringe(pkg: string): Adapter {
  const factoryProvider = (lifetime: Lifetime, build: Build): Code | undefined => {
    const factory = builderFunction(build, 'resolver', ({ token, kind }) =>
      kind === 'one' || kind === 'all'
        ? code`resolver.${kind === 'all' ? 'resolveAll' : 'resolve'}(${token})`
        : undefined,
    );
    const caching = Object.keys(CACHING).find((name) => CACHING[name] === lifetime);
    if (caching) return code`{ useFactory: ${exported(pkg, caching)}(${factory}) }`;
    return lifetime === 'transient' ? code`{ useFactory: ${factory} }` : undefined;
  };

  const rebuildable = (call: ts.CallExpression, declared: Declared): Declared[] => {
    const asFactory: Declared['asFactory'] = (build, lifetime) => {
      const provider = factoryProvider(lifetime, build);
      if (!provider || !ts.isPropertyAccessExpression(call.expression)) return undefined;
      const types = call.typeArguments ? code`<${sliceOf(call.typeArguments[0])}>` : [];
      return {
        start: call.expression.name.getStart(),
        end: call.end,
        code: code`register${types}(${sliceOf(call.arguments[0])}, ${provider})`,
      };
    };
    return [{ ...declared, asFactory }];
  };

  const registersTarget = (lifetime: Lifetime): Member =>
    registers((call, reader) => {
      const [key, target = key] = call.arguments;
      const declared = readTarget(key, target, lifetime, reader);
      // Given a class and then a name, `registerSingleton` ignores the name.
      const ignoresTarget =
        lifetime === 'singleton' && reader.isClass(key) && ts.isStringLiteralLike(reader.valueOf(target));
      return rebuildable(call, ignoresTarget ? readTarget(key, key, lifetime, reader) : declared);
    });

  return {
    name: 'tsyringe',
    package: pkg,
    needsPolyfill: true,
    exports: {
      container: { role: 'container', isRoot: true },
      DependencyContainer: { role: 'container', isType: true },
      injectable: classDecorator(readInjectable),
      autoInjectable: { ...classDecorator(), wrapsClass: true },
      singleton: classDecorator((_, cls) => [{ key: cls, provides: 'class', value: cls, lifetime: 'singleton' }]),
      scoped: classDecorator(([lifecycle, token], cls, reader) => [
        { key: token ?? cls, provides: 'class', value: cls, lifetime: lifecycleOf(lifecycle, reader) },
      ]),
      registry: { ...classDecorator(readRegistry), isAdjunct: true },
      inject: injectDecorator('one'),
      injectAll: injectDecorator('all'),
      ...each(['injectWithTransform', 'injectAllWithTransform'], injectDecorator('computed')),
      ...surface({
        read: 'Lifecycle delay instanceCachingFactory instancePerContainerCachingFactory',
        // The first gives a factory whose code we don't see, and that is reason enough wherever it is registered.
        harmless: `predicateAwareClassFactory
          isClassProvider isFactoryProvider isNormalToken isTokenProvider isValueProvider`,
      }),
    },
    members: {
      resolve: asks('one'),
      resolveAll: asks('all'),
      isRegistered: asks('presence', 2),
      register: registers((call, reader) =>
        rebuildable(call, readProvider(call.arguments[0], call.arguments[1], call.arguments[2], reader)),
      ),
      registerSingleton: registersTarget('singleton'),
      registerType: registersTarget('transient'),
      registerInstance: registers(({ arguments: [key, value] }) => [
        { key, provides: 'value', value, rejectsEmpty: true },
      ]),
      createChildContainer: { role: 'child' },
      reset: resets('registrations'),
      clearInstances: resets('instances'),
      dispose: resets('disposal'),
      ...each(['beforeResolution', 'afterResolution'], { role: 'interception' }),
    },
    settings: SETTINGS,
    defaults: () => ({ lifetime: 'transient', buildsUnregistered: true, destroyHook: 'dispose' }),
    injector: {
      ...PLAIN_INJECTOR,
      classDecorator: 'injectable',
      acceptsListed: ({ kind }) => kind === 'one',
      decorate: ({ token, kind }) =>
        kind === 'one' || kind === 'all'
          ? [code`@${exported(pkg, kind === 'all' ? 'injectAll' : 'inject')}(${token})`]
          : undefined,
      acceptsDecorators: (cls) => !inheritsUnreadParameters(cls),
    },
    write: {
      // `clearInstances` drops values and keeps factories.
      function: (container, key, fn, { hasResets }) =>
        hasResets
          ? code`${container}.register(${key}, { useFactory: () => ${fn} })`
          : code`${container}.register(${key}, { useValue: ${fn} })`,
      supplier: (container, key, fn) => code`${container}.register(${key}, { useFactory: ${fn} })`,
      scopedFunction: (container, key, write) =>
        code`${container}.register(${key}, { useFactory: (resolver) => ${write('resolver')} })`,
      class: (container, key, cls, { isRegistered }) =>
        code`${container}.register(${key}, { ${isRegistered ? 'useToken' : 'useClass'}: ${cls} })`,
      builder: (container, key, lifetime, build) => {
        const provider = factoryProvider(lifetime, build);
        return provider && code`${container}.register(${key}, ${provider})`;
      },
    },
  };
}
