// InversifyJS 5 to 8, with the packages that add decorators to it.
import { ts } from '../compiler';
import { code, exported, type Code } from '../syntax/code';
import { argumentsOf, isTrue, propertyOf } from '../syntax/nodes';
import {
  builderFunction,
  type Adapter,
  type Build,
  type Defaults,
  type Injection,
  type LookupKind,
  type Query,
  type Reader,
} from './adapter';
import { hasDecoratedLineage, PLAIN_INJECTOR, shadowsTokens, type Injector } from './injector';
import { BINDING_MEMBERS, readBinding, readProvide, scopeOf } from './inversify-bindings';
import { flagOf, hasUnreadOptions, optionOf } from './options';
import {
  asks,
  classDecorator,
  each,
  injectDecorator,
  looksUp,
  resets,
  surface,
  type LibraryExport,
  type Member,
  type Table,
} from './surface';

const SETTINGS = {
  container: surface({
    read: 'defaultScope autoBindInjectable autobind parent',
    harmless: 'skipBaseClassChecks jitless',
  }),
  lookup: surface({ read: 'name tag optional autobind', unknown: 'chained' }),
  binding: BINDING_MEMBERS,
};

/** From version 7, only these make a subclass take its parent's tokens. */
const INHERITING = ['injectFromBase', 'injectFromHierarchy'];

const MODULE_PARAMETERS = ['bind', 'unbind', 'isBound', 'rebind', 'unbindAsync', 'onActivation', 'onDeactivation'];

const EXPORTS: Table<LibraryExport> = {
  Container: { role: 'container', isMaker: true, isType: true },
  merge: { role: 'container', isMaker: true },
  ...each(['ResolutionContext', 'Bind', 'Rebind', 'ContainerModuleLoadOptions'], { role: 'container', isType: true }),
  injectable: classDecorator(),
  ...each(INHERITING, { ...classDecorator(), isAdjunct: true }),
  inject: injectDecorator('one'),
  multiInject: injectDecorator('all'),
  ...each(['named', 'tagged', 'targetName', 'unmanaged'], { role: 'qualifier' }),
  optional: { role: 'qualifier', isOptional: true },
  ...each(['postConstruct', 'preDestroy'], { role: 'hook-decorator' }),
  decorate: { role: 'decorate-function' },
  ...surface({
    read: 'BindingScopeEnum bindingScopeValues LazyServiceIdentifier LazyServiceIdentifer',
    // The constraints only make arguments for `when`, and a decorator that `createTaggedDecorator` makes counts as unread.
    harmless: `BindingTypeEnum bindingTypeValues TargetTypeEnum METADATA_KEY MetadataReader id getServiceIdentifierAsString
      traverseAncerstors taggedConstraint namedConstraint typeConstraint createTaggedDecorator`,
    unknown: 'multiBindToService',
  }),

  // inversify-binding-decorators
  provide: { ...classDecorator(readProvide), isDeferred: true },
  fluentProvide: { ...classDecorator(readProvide), isDeferred: true, startsChain: true },
  buildProviderModule: { role: 'decorators-module' },
  ...surface({ unknown: 'autoProvide' }),
};

/** `get`, `getAll` and `tryGet` with their `Named`, `Tagged` and `Async` forms, and the options that replace them. */
function lookupMethods(): Table<Member> {
  const methods: Record<string, Member> = {};
  const stems: Record<string, LookupKind> = { get: 'one', getAll: 'all', tryGet: 'optional', tryGetAll: 'all' };
  for (const [stem, kind] of Object.entries(stems)) {
    for (const suffix of ['', 'Async']) {
      const base: Query = { kind, isAsync: suffix !== '', hasOptions: stem === 'tryGetAll' };
      methods[`${stem}Named${suffix}`] = looksUp((args) => ({ ...base, name: args[1] }));
      methods[`${stem}Tagged${suffix}`] = looksUp((args) => ({ ...base, tag: [args[1], args[2]] }));
      methods[`${stem}${suffix}`] = looksUp(([, options], reader) =>
        options ? { ...base, ...readOptions(reader.valueOf(options), kind) } : base,
      );
    }
  }
  return {
    ...methods,
    isBound: asks('presence', 2),
    isCurrentBound: asks('presence', 2),
    isBoundNamed: asks('presence', 2),
    isBoundTagged: asks('presence', 3),
  };
}

function readOptions(options: ts.Node, kind: LookupKind): Partial<Query> {
  const [name, tag, optional] = ['name', 'tag', 'optional'].map(
    (key) => propertyOf(options, key) as ts.Expression | undefined,
  );
  const [tagKey, tagValue] = ['key', 'value'].map((key) => propertyOf(tag, key) as ts.Expression | undefined);
  const understood = [name, tagKey && tagValue, isTrue(optional)].filter(Boolean).length;
  return {
    kind: optional && kind === 'one' ? 'optional' : kind,
    name,
    tag: tagKey && tagValue ? [tagKey, tagValue] : undefined,
    buildsKey: propertyOf(options, 'autobind') !== undefined,
    hasOptions: !ts.isObjectLiteralExpression(options) || options.properties.length > understood,
  };
}

function defaultsOf(creation: ts.CallExpression | ts.NewExpression | undefined, reader: Reader): Defaults {
  // `merge` takes containers, and no options.
  const [options] = creation && reader.exportName(creation.expression) !== 'merge' ? argumentsOf(creation) : [];
  const isUnread = hasUnreadOptions(options, SETTINGS.container, reader);
  const mayBeOn = (name: string): boolean => flagOf(options, name, reader) !== 'off' || reader.isAssigned(name);
  // Where the default is not certain, a transient is the reading that shares least.
  const isCertain = !isUnread && !reader.isAssigned('defaultScope');
  const scope = isCertain ? scopeOf(optionOf(options, 'defaultScope', reader), reader) : undefined;
  return {
    lifetime: scope ?? 'transient',
    buildsUnregistered: isUnread || mayBeOn('autoBindInjectable') || mayBeOn('autobind'),
  };
}

/** In a module's callback there is no container, and `bind` stands alone. */
function bind(container: Code, key: Code): Code {
  return code`${container}${container.length > 0 ? '.' : ''}bind(${key})`;
}

/** A second binding of a key would make it ambiguous. */
function bindOnce(container: Code, key: Code, mayRepeat: boolean | undefined): Code {
  const guard = mayRepeat && container.length > 0 ? code`if (!${container}.isBound(${key})) ` : [];
  return code`${guard}${bind(container, key)}`;
}

function injectorOf(pkg: string, major: number): Injector {
  return {
    ...PLAIN_INJECTOR,
    classDecorator: 'injectable',
    decorate: ({ token, kind, name, tag }) => [
      code`@${exported(pkg, kind === 'all' ? 'multiInject' : 'inject')}(${token})`,
      ...(name ? [code`@${exported(pkg, 'named')}(${name})`] : []),
      ...(tag ? [code`@${exported(pkg, 'tagged')}(${tag[0]}, ${tag[1]})`] : []),
      ...(kind === 'optional' ? [code`@${exported(pkg, 'optional')}()`] : []),
    ],
    acceptsDecorators: (cls) => {
      const { parameters } = cls;
      if (parameters.some(({ decorators, isOptional }) => decorators.includes('unmanaged') && !isOptional))
        return false;
      // Before version 7, a class with no token at all takes its parent's, and a first token would end that.
      const hasOnlyTypes = parameters.length > 0 && !parameters.some(({ isDecorated }) => isDecorated);
      return !(major < 7 && hasOnlyTypes && shadowsTokens(cls));
    },
    inheritance: (cls) => {
      const asksForThem = cls.decorators.some((name) => INHERITING.includes(name));
      const stopsShort = cls.decorators.includes('injectFromBase') && !cls.ancestors().at(0)?.hasConstructor;
      return {
        passesParentsTokens: (major < 7 || asksForThem) && !stopsShort,
        checksParents: major >= 7 && asksForThem,
      };
    },
    // It compares a subclass's count of parameters with its parent's.
    fillsOptional: (cls) => hasDecoratedLineage(cls) && (cls.metadata !== 'none' || cls.ancestors().length > 0),
  };
}

export function inversify(pkg: string, major: number): Adapter {
  const resolveIn = ({ token, kind, name, tag }: Injection): Code | undefined => {
    if ((kind !== 'one' && kind !== 'all') || name || tag) return undefined;
    return code`context${major < 7 ? '.container' : ''}.${kind === 'all' ? 'getAll' : 'get'}(${token})`;
  };

  const dynamicValue = (build: Build): Code => builderFunction(build, 'context', resolveIn);
  const binds = {
    role: 'registration',
    read: (call, reader) => [readBinding(call, reader, dynamicValue)],
    startsChain: true,
  } satisfies Member;

  return {
    name: 'inversify',
    package: pkg,
    companions: ['inversify-binding-decorators'],
    exports: {
      ...EXPORTS,
      ...each(['ContainerModule', 'AsyncContainerModule'], {
        role: 'module',
        parameters: major < 7 ? MODULE_PARAMETERS : undefined,
      }),
    },
    members: {
      ...lookupMethods(),
      ...(major < 7 && { resolve: looksUp(() => ({ kind: 'one', hasOptions: true, buildsKey: true })) }),
      bind: { ...binds, onlyAdds: true },
      ...each(['rebind', 'rebindSync', 'rebindAsync'], binds),
      createChild: { role: 'child' },
      ...each(['unbind', 'unbindSync', 'unbindAsync'], resets('token')),
      ...each(['unbindAll', 'unbindAllAsync', 'unbindAllSync'], resets('registrations')),
      ...each(['unload', 'unloadSync', 'unloadAsync', 'restore'], resets('disposal')),
      ...each(['onActivation', 'onDeactivation'], { role: 'interception' }),
      applyMiddleware: { role: 'interception', namesToken: () => false },
      parent: { role: 'parent' },
      ...surface({
        read: 'load loadSync loadAsync options container',
        harmless: 'id snapshot inspectCurrentPlan getActivations currentRequest plan',
        unknown: 'register applyCustomMetadataReader',
      }),
    },
    settings: SETTINGS,
    lazyProperties: {
      package: 'inversify-inject-decorators',
      decorators: {
        lazyInject: 'get',
        lazyInjectNamed: 'getNamed',
        lazyInjectTagged: 'getTagged',
        lazyMultiInject: 'getAll',
      },
    },
    defaults: defaultsOf,
    injector: injectorOf(pkg, major),
    write: {
      function: (container, key, fn, { mayRepeat }) =>
        code`${bindOnce(container, key, mayRepeat)}.toConstantValue(${fn})`,
      supplier: (container, key, fn, { mayRepeat }) =>
        code`${bindOnce(container, key, mayRepeat)}.toDynamicValue(${fn}).inTransientScope()`,
      scopedFunction: (container, key, write) =>
        code`${bind(container, key)}.toDynamicValue((context) => ${write(major < 7 ? 'context.container' : 'context')}).inTransientScope()`,
      class: (container, key, cls, { isOwnToken, isRegistered }) =>
        isOwnToken
          ? code`${bind(container, key)}.toSelf()`
          : code`${bind(container, key)}.${isRegistered ? 'toService' : 'to'}(${cls})`,
    },
  };
}
