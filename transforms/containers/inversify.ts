import { ts } from '../compiler';
import { code, exported, type Code } from '../syntax/code';
import {
  accessOn,
  argumentsOf,
  callOf,
  chainOf,
  isAsync,
  isTrue,
  nameOf,
  propertyOf,
  receiverOfArgument,
} from '../syntax/nodes';
import { entryOf } from '../util/collections';
import {
  asks,
  builderFunction,
  optionOf,
  type Adapter,
  type Declared,
  type Injection,
  type Lifetime,
  type LookupKind,
  type Query,
  type Reader,
} from './adapter';

const SCOPES: Record<string, Lifetime> = { Singleton: 'singleton', Transient: 'transient', Request: 'resolution' };
const TARGETS: Record<string, Declared['provides']> = {
  to: 'class',
  toSelf: 'class',
  toConstantValue: 'value',
  toFunction: 'value',
  toDynamicValue: 'factory',
  toService: 'alias',
};

function scopeOf(node: ts.Node | undefined, reader: Reader): Lifetime | undefined {
  return node && (entryOf(SCOPES, nameOf(node)) ?? entryOf(SCOPES, nameOf(reader.valueOf(node))) ?? 'resolution');
}

/** `get`, `getAll` and `tryGet` with their `Named`, `Tagged` and `Async` forms, and the options that replace them. */
function lookupMethods(): Adapter['lookups'] {
  const methods: Record<string, Adapter['lookups'][string]> = {};
  const stems: Record<string, LookupKind> = { get: 'one', getAll: 'all', tryGet: 'optional', tryGetAll: 'all' };
  for (const [stem, kind] of Object.entries(stems)) {
    for (const suffix of ['', 'Async']) {
      const base: Query = { kind, isAsync: suffix !== '', hasOptions: stem === 'tryGetAll' };
      methods[`${stem}Named${suffix}`] = (args) => ({ ...base, name: args[1] });
      methods[`${stem}Tagged${suffix}`] = (args) => ({ ...base, tag: [args[1], args[2]] });
      methods[`${stem}${suffix}`] = ([, options], reader) =>
        options ? { ...base, ...readOptions(reader.valueOf(options), kind) } : base;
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

function isKept({ parent }: ts.Node): boolean {
  return (
    ts.isVariableDeclaration(parent) ||
    ts.isReturnStatement(parent) ||
    (ts.isArrowFunction(parent) && !receiverOfArgument(parent))
  );
}

/** In a module's callback there is no container, and `bind` stands alone. */
function bind(container: Code, key: Code): Code {
  return code`${container}${container.length > 0 ? '.' : ''}bind(${key})`;
}

export function inversify(pkg: string, major: number): Adapter {
  const resolveIn = ({ token, kind, name, tag }: Injection): Code | undefined => {
    if (kind === 'optional' || name || tag) return undefined;
    return code`context${major < 7 ? '.container' : ''}.${kind === 'all' ? 'getAll' : 'get'}(${token})`;
  };

  const readBinding = (bind: ts.CallExpression, reader: Reader): Declared[] => {
    const declared: Declared = { key: bind.arguments[0], provides: 'unknown' };
    // Version 7's `rebind` is awaited before the chain goes on.
    const start = ts.isAwaitExpression(bind.parent) ? bind.parent : bind;
    for (
      let step = accessOn(start), call = step && callOf(step);
      step && call;
      step = accessOn(call), call = step && callOf(step)
    ) {
      const method = nameOf(step) ?? '';
      const [first] = call.arguments;
      if (method.startsWith('to')) {
        declared.provides = entryOf(TARGETS, method) ?? 'unknown';
        declared.value = method === 'toSelf' ? (declared.key as ts.Node) : first;
        declared.isAsync = first && (isAsync(first) || /^(Promise\.|new Promise)/.test(first.getText()));
        declared.isConstrained =
          first && /\b(currentRequest|plan)\b/.test(reader.valueOf(first).getText()) && method === 'toDynamicValue';
        const range = { start: (step as ts.PropertyAccessExpression).name.getStart(), end: call.end };
        declared.asFactory = (build) => ({
          ...range,
          code: code`toDynamicValue(${builderFunction(build, 'context', resolveIn)})`,
        });
      } else if (/^in\w+Scope$/.test(method)) declared.lifetime = entryOf(SCOPES, method.slice(2, -5));
      else if (method === 'whenTargetNamed' || method === 'whenNamed') declared.name = first;
      else if (/^when(Target)?Tagged$/.test(method)) [declared.tagKey, declared.name] = call.arguments;
      else if (method.startsWith('when')) declared.isConstrained ||= !/Default$/.test(method);
      else declared.hasHooks = true;
    }
    const cls = declared.provides === 'class' && declared.value ? reader.valueOf(declared.value) : undefined;
    const injectable =
      cls && ts.isClassLike(cls)
        ? ts
            .getDecorators(cls)
            ?.map((it) => it.expression)
            .filter(ts.isCallExpression)
        : undefined;
    declared.lifetime ??= scopeOf(
      injectable?.find((it) => reader.exportName(it.expression) === 'injectable')?.arguments[0],
      reader,
    );
    // Whoever keeps the chain may set any scope on it, and a transient is the reading that shares least.
    if (isKept(chainOf(bind))) declared.lifetime ??= 'transient';
    return [{ ...declared, isMulti: nameOf(bind.expression) === 'bind' }];
  };

  return {
    name: 'inversify',
    package: pkg,
    makers: ['Container'],
    types: ['Container', 'ResolutionContext', 'Bind', 'Rebind', 'ContainerModuleLoadOptions'],
    children: ['createChild'],
    modules: ['ContainerModule', 'AsyncContainerModule'],
    lookups: {
      ...lookupMethods(),
      ...(major < 7 ? { resolve: () => ({ kind: 'one', hasOptions: true, buildsKey: true }) } : {}),
    },
    registrars: { bind: readBinding, rebind: readBinding, rebindSync: readBinding, rebindAsync: readBinding },
    resets: {
      unbind: 'token',
      unbindSync: 'token',
      unbindAsync: 'token',
      unbindAll: 'registrations',
      unbindAllAsync: 'registrations',
      unbindAllSync: 'registrations',
      unload: 'disposal',
      unloadSync: 'disposal',
      restore: 'disposal',
    },
    interceptors: ['onActivation', 'applyMiddleware'],
    classDecorators: { injectable: () => [], injectFromBase: () => [], injectFromHierarchy: () => [] },
    lifetimeSetting: 'defaultScope',
    decorateFunction: 'decorate',
    injectDecorators: { inject: 'one', multiInject: 'all' },
    defaults: (creation, reader) => {
      const [given] = creation ? argumentsOf(creation) : [];
      const option = (name: string): ts.Node | undefined => optionOf(given, name, reader);
      return {
        lifetime: scopeOf(option('defaultScope'), reader) ?? 'transient',
        buildsUnregistered: isTrue(option('autoBindInjectable') ?? option('autobind')),
      };
    },

    decorate: ({ token, kind, name, tag }) => [
      code`@${exported(pkg, kind === 'all' ? 'multiInject' : 'inject')}(${token})`,
      ...(name ? [code`@${exported(pkg, 'named')}(${name})`] : []),
      ...(tag ? [code`@${exported(pkg, 'tagged')}(${tag[0]}, ${tag[1]})`] : []),
      ...(kind === 'optional' ? [code`@${exported(pkg, 'optional')}()`] : []),
    ],
    classDecorator: 'injectable',
    inheritsTokens: (decorators) => major < 7 || decorators.some((name) => name.startsWith('injectFrom')),
    parentTokensWin: major < 7 ? 'over-classes' : undefined,
    registerFunction: (container, key, fn, { mayRepeat }) => {
      const guard = mayRepeat && container.length > 0 ? code`if (!${container}.isBound(${key})) ` : [];
      return code`${guard}${bind(container, key)}.toConstantValue(${fn})`;
    },
    registerScopedFunction: (container, key, write) =>
      code`${bind(container, key)}.toDynamicValue((context) => ${write(major < 7 ? 'context.container' : 'context')}).inTransientScope()`,
    registerClass: (container, key, cls, { isOwnToken, isRegistered }) =>
      isOwnToken
        ? code`${bind(container, key)}.toSelf()`
        : code`${bind(container, key)}.${isRegistered ? 'toService' : 'to'}(${cls})`,
  };
}
