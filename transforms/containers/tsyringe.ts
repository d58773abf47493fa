import { ts } from '../compiler';
import { code, exported, sliceOf, type Code } from '../syntax/code';
import { isAccess, nameOf, propertyOf } from '../syntax/nodes';
import { entryOf } from '../util/collections';
import {
  asks,
  builderFunction,
  optionOf,
  type Adapter,
  type Build,
  type Declared,
  type Lifetime,
  type Reader,
} from './adapter';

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
    ? (entryOf(LIFECYCLES, nameOf(node)) ?? entryOf(LIFECYCLES, nameOf(reader.valueOf(node))) ?? 'resolution')
    : 'transient';
}

function readProvider(
  key: ts.Node | undefined,
  given: ts.Node | undefined,
  options: ts.Node | undefined,
  reader: Reader,
): Declared {
  const provider = given && reader.valueOf(given);
  const lifetime = lifecycleOf(optionOf(options, 'lifecycle', reader), reader);
  const [useValue, useClass, useToken, useFactory] = ['useValue', 'useClass', 'useToken', 'useFactory'].map((name) =>
    propertyOf(provider, name),
  );
  if (useValue) return { key, provides: 'value', value: useValue };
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
  if (useClass ?? (provider && !ts.isObjectLiteralExpression(provider)))
    return { key, provides: 'class', value: useClass ?? given, lifetime };
  return { key, provides: 'unknown' };
}

function readTarget(key: ts.Node, target: ts.Node, lifetime: Lifetime, reader: Reader): Declared {
  const isToken = ts.isStringLiteralLike(reader.valueOf(target)) || ts.isCallExpression(reader.valueOf(target));
  return { key, provides: isToken ? 'alias' : 'class', value: target, lifetime };
}

export function tsyringe(pkg: string): Adapter {
  const factoryProvider = (lifetime: Lifetime, build: Build): Code | undefined => {
    const factory = builderFunction(build, 'resolver', ({ token, kind }) =>
      kind === 'optional' ? undefined : code`resolver.${kind === 'all' ? 'resolveAll' : 'resolve'}(${token})`,
    );
    const caching = Object.keys(CACHING).find((name) => CACHING[name] === lifetime);
    if (caching) return code`{ useFactory: ${exported(pkg, caching)}(${factory}) }`;
    return lifetime === 'transient' ? code`{ useFactory: ${factory} }` : undefined;
  };

  const rebuildable = (call: ts.CallExpression, declared: Declared): Declared[] => {
    const asFactory: Declared['asFactory'] = (build, lifetime) => {
      const provider = factoryProvider(lifetime, build);
      if (!provider || !isAccess(call.expression) || !ts.isPropertyAccessExpression(call.expression)) return undefined;
      const types = call.typeArguments ? code`<${sliceOf(call.typeArguments[0])}>` : [];
      return {
        start: call.expression.name.getStart(),
        end: call.end,
        code: code`register${types}(${sliceOf(call.arguments[0])}, ${provider})`,
      };
    };
    return [{ ...declared, asFactory }];
  };

  return {
    name: 'tsyringe',
    package: pkg,
    roots: ['container'],
    types: ['DependencyContainer'],
    children: ['createChildContainer'],
    lookups: { resolve: asks('one'), resolveAll: asks('all'), isRegistered: asks('presence', 2) },
    registrars: {
      register: (call, reader) =>
        rebuildable(call, readProvider(call.arguments[0], call.arguments[1], call.arguments[2], reader)),
      registerSingleton: (call, reader) =>
        rebuildable(call, readTarget(call.arguments[0], call.arguments[1] ?? call.arguments[0], 'singleton', reader)),
      registerType: (call, reader) =>
        rebuildable(call, readTarget(call.arguments[0], call.arguments[1] ?? call.arguments[0], 'transient', reader)),
      registerInstance: ({ arguments: [key, value] }) => [{ key, provides: 'value', value }],
    },
    resets: { reset: 'registrations', clearInstances: 'instances', dispose: 'disposal' },
    interceptors: ['beforeResolution', 'afterResolution'],
    classDecorators: {
      injectable: ([options], cls) => {
        const tokens = propertyOf(options, 'token');
        const keys = tokens && ts.isArrayLiteralExpression(tokens) ? [...tokens.elements] : [tokens ?? []].flat();
        return keys.map((key) => ({ key, provides: 'class', value: cls, lifetime: 'transient' }));
      },
      autoInjectable: () => [],
      singleton: (_, cls) => [{ key: cls, provides: 'class', value: cls, lifetime: 'singleton' }],
      scoped: ([lifecycle, token], cls, reader) => [
        { key: token ?? cls, provides: 'class', value: cls, lifetime: lifecycleOf(lifecycle, reader) },
      ],
      registry: ([list], _, reader) => {
        const entries = list && reader.valueOf(list);
        if (!entries || !ts.isArrayLiteralExpression(entries))
          return list ? [{ key: undefined, provides: 'unknown' }] : [];
        return entries.elements.map((entry) =>
          readProvider(propertyOf(entry, 'token'), entry, propertyOf(entry, 'options'), reader),
        );
      },
    },
    injectDecorators: { inject: 'one', injectAll: 'all' },
    wrappingDecorators: ['autoInjectable'],
    defaults: () => ({ lifetime: 'transient', buildsUnregistered: true }),

    decorate: ({ token, kind }) =>
      kind === 'one' || kind === 'all'
        ? [code`@${exported(pkg, kind === 'all' ? 'injectAll' : 'inject')}(${token})`]
        : undefined,
    classDecorator: 'injectable',
    needsPolyfill: true,
    rejectsEmptyValues: true,
    destroyHook: 'dispose',
    // `clearInstances` drops values and keeps factories.
    registerFunction: (container, key, fn, { hasResets }) =>
      hasResets
        ? code`${container}.register(${key}, { useFactory: () => ${fn} })`
        : code`${container}.register(${key}, { useValue: ${fn} })`,
    registerScopedFunction: (container, key, write) =>
      code`${container}.register(${key}, { useFactory: (resolver) => ${write('resolver')} })`,
    registerClass: (container, key, cls, { isRegistered }) =>
      code`${container}.register(${key}, { ${isRegistered ? 'useToken' : 'useClass'}: ${cls} })`,
    registerBuilder: (container, key, lifetime, build) => {
      const provider = factoryProvider(lifetime, build);
      return provider && code`${container}.register(${key}, ${provider})`;
    },
  };
}
