// Aurelia 1: containers that register a class as a singleton when it is first asked for. One of them is `Container.instance`.
import { ts } from '../compiler';
import { code, exported, joinCode } from '../syntax/code';
import { baseOf } from '../syntax/declarations';
import {
  accessOn,
  callOf,
  isAccess,
  isPlainAssignment,
  isStatic,
  nameOf,
  soleReturnOf,
  isFunction,
} from '../syntax/nodes';
import { entryOf, firstOf } from '../util/collections';
import { UNREAD_LIFETIME, type Adapter, type Declared, type Lifetime, type LookupKind, type Reader } from './adapter';
import { PLAIN_INJECTOR, type TokenList } from './injector';
import { elementsOf } from './options';
import {
  asks,
  classDecorator,
  each,
  injectDecorator,
  looksUp,
  resets,
  surface,
  type Member,
  type ReadDecorator,
} from './surface';

const LIFETIME_DECORATORS: Record<string, Lifetime> = {
  singleton: 'singleton',
  transient: 'transient',
  registration: UNREAD_LIFETIME,
};

/** The resolvers that ask for their token as a lookup would. The others build it with arguments of their own. */
const ASKING_RESOLVERS = ['Lazy', 'All', 'Optional', 'Parent'];

/** What a class's decorators, or else its parent's, say of its lifetime. An argument moves it to another key or container. */
function decoratedLifetimeOf(cls: ts.Node, reader: Reader): Lifetime | undefined {
  const own = reader.decoratorsOf(cls).find(({ name }) => entryOf(LIFETIME_DECORATORS, name));
  if (own) return own.isSure && own.args.length === 0 ? LIFETIME_DECORATORS[own.name] : UNREAD_LIFETIME;
  const base = ts.isClassLike(cls) ? baseOf(cls) : undefined;
  return base && reader.valueOf(base) !== cls ? decoratedLifetimeOf(reader.valueOf(base), reader) : undefined;
}

const readLifetime: ReadDecorator = (_, cls, reader) =>
  reader
    .familyOf(cls)
    .filter((it) => it === cls || !reader.decoratorsOf(it).some(({ name }) => entryOf(LIFETIME_DECORATORS, name)))
    .map((it) => ({ key: it, provides: 'class', value: it, lifetime: decoratedLifetimeOf(it, reader) }));

/** It returns a resolver, and not the container. */
function registersAs(read: (args: readonly ts.Expression[], reader: Reader) => Declared[]): Member {
  return { role: 'registration', read: (call, reader) => read(call.arguments, reader), startsChain: true };
}

function provides(what: Declared['provides'], lifetime?: Lifetime): Member {
  return registersAs(([key, value = key]) => [{ key, provides: what, value, lifetime }]);
}

function autoRegistered(key: ts.Node, value: ts.Node, reader: Reader): Declared {
  return { key, provides: 'class', value, lifetime: decoratedLifetimeOf(reader.valueOf(value), reader) };
}

/** `@inject(A, B)`, `static inject = [A, B]`, `static inject() { return [A, B]; }` or `Class.inject = [A, B]`. */
function ownListOf(cls: ts.ClassLikeDeclaration, reader: Reader): TokenList | 'unread' | undefined {
  const decorator = reader.decoratorsOf(cls).find(({ name }) => name === 'inject');
  if (decorator) {
    const { made } = decorator;
    return ts.isCallExpression(made) && made.parent.parent === cls ? { items: made.arguments, first: 0 } : 'unread';
  }
  const member = cls.members.find((it) => isStatic(it) && nameOf(it) === 'inject');
  const assigned = firstOf(reader.mentionsOf('inject'), (use) =>
    isAccess(use) && isPlainAssignment(use.parent) && reader.valueOf(use.expression) === cls
      ? use.parent.right
      : undefined,
  );
  if (!member && !assigned) return undefined;
  const value = assigned ?? (member && ts.isPropertyDeclaration(member) ? member.initializer : member);
  const list = value && isFunction(value) ? soleReturnOf(value) : value;
  return list && ts.isArrayLiteralExpression(list) ? { items: list.elements, first: 0 } : 'unread';
}

function readEntry(entry: ts.Expression, reader: Reader): { key: ts.Node; kind: LookupKind } {
  const resolver = ts.isCallExpression(entry) && isAccess(entry.expression) ? entry.expression.expression : undefined;
  const asksForToken = resolver && ASKING_RESOLVERS.includes(reader.exportName(resolver) ?? '');
  const key = asksForToken && ts.isCallExpression(entry) ? entry.arguments.at(0) : undefined;
  return key ? { key, kind: 'qualified' } : { key: entry, kind: 'one' };
}

/** A first lookup registers its class, and `hasResolver(X)` and `Optional.of(X)` answer differently from then on. */
function presenceTestOf(key: ts.Node, reader: Reader): ts.Node | undefined {
  const callees = [
    ...reader.mentionsOf('hasResolver'),
    ...reader.mentionsOf('Optional').flatMap((it) => accessOn(it) ?? []),
  ];
  const tests = reader.isClass(key) ? callees.flatMap((callee) => callOf(callee) ?? []) : [];
  return tests.find(({ arguments: [tested] }) => tested && reader.isSame(tested, key));
}

export function aurelia(pkg: string): Adapter {
  const named = (name: string): ReturnType<typeof exported> => exported(pkg, name);
  return {
    name: 'aurelia',
    package: pkg,
    companions: ['aurelia-dependency-injection', 'aurelia-framework'],
    isPartOfFramework: true,
    exports: {
      Container: { role: 'container', isMaker: true, isType: true },
      instance: { role: 'container', isRoot: true, staticOf: 'Container' },
      autoinject: classDecorator(),
      ...each(Object.keys(LIFETIME_DECORATORS), { ...classDecorator(readLifetime), isAdjunct: true }),
      inject: injectDecorator('one'),
      all: injectDecorator('all'),
      lazy: injectDecorator('qualified'),
      optional: { role: 'qualifier', isOptional: true },
      parent: { role: 'redirect-decorator' },
      resolve: { role: 'inject-function' },
      ...surface({
        read: ASKING_RESOLVERS.join(' '),
        // A class that one of these is given, or is written on, counts as built in a way that we can't see.
        unknown: `Factory NewInstance factory newInstance invoker invokeAsFactory resolver getDecoratorDependencies
          Strategy StrategyResolver FactoryInvoker InvocationHandler SingletonRegistration TransientRegistration`,
      }),
    },
    members: {
      // The framework registers its own classes anew in the child container that builds each view.
      get: looksUp(([key], reader) => ({
        kind: 'one',
        observedBy: presenceTestOf(key, reader),
        hasOptions: reader.isClass(key) && !ts.isClassLike(reader.valueOf(key)),
      })),
      getAll: asks('all'),
      hasResolver: asks('presence', 2),
      invoke: looksUp((args) => ({
        kind: 'one',
        hasOptions: true,
        buildsKey: args.length === 1,
        buildsItsOwnWay: args.length > 1,
      })),
      registerInstance: provides('value'),
      registerSingleton: provides('class', 'singleton'),
      registerTransient: provides('class', 'transient'),
      registerHandler: provides('factory', 'transient'),
      registerResolver: provides('unknown'),
      registerAlias: registersAs(([value, key]) => [{ key, provides: 'alias', value, lifetime: 'transient' }]),
      autoRegister: registersAs(([key, value = key], reader) => [autoRegistered(key, value, reader)]),
      autoRegisterAll: registersAs(([list], reader) =>
        (elementsOf(list, reader) ?? [list]).map((it) => autoRegistered(it, it, reader)),
      ),
      unregister: resets('token'),
      createChild: { role: 'child' },
      ...each(['parent', 'root'], { role: 'parent' }),
      makeGlobal: { role: 'makes-root' },
      ...surface({ unknown: 'getResolver setHandlerCreatedCallback' }),
    },
    defaults: () => ({ lifetime: 'singleton', buildsUnregistered: true, answersUnregistered: true }),
    injector: {
      ...PLAIN_INJECTOR,
      classDecorator: 'autoinject',
      readsTypes: true,
      makesFactories: true,
      decorate: ({ token, kind, isOwnType, isFactory }) => {
        if (isFactory) return kind === 'one' ? [code`@${named('lazy')}(${token})`] : undefined;
        if (kind === 'all') return [code`@${named('all')}(${token})`];
        if (kind !== 'one') return undefined;
        return isOwnType ? [] : [code`@${named('inject')}(${token})`];
      },
      // A class with no tokens of its own takes its parents', and `@autoinject` would end that.
      acceptsDecorators: (cls) =>
        cls.metadata === 'all' &&
        (cls.decorators.includes('autoinject') || cls.ancestors().every(({ parameters }) => parameters.length === 0)),
      acceptsBuilder: () => false,
      lists: {
        ownOf: ownListOf,
        read: readEntry,
        entry: ({ token, kind, isFactory }) => {
          if (kind === 'one') return isFactory ? code`${named('Lazy')}.of(${token})` : token;
          return kind === 'all' && !isFactory ? code`${named('All')}.of(${token})` : undefined;
        },
        create: (cls, entries, takesDecorators) =>
          takesDecorators
            ? { decorator: code`@${named('inject')}(${joinCode(entries, ', ')})` }
            : { statement: code`${cls}.inject = [${joinCode(entries, ', ')}]` },
      },
    },
    write: {},
  };
}
