// TypeDI: one global container with named scopes, where a service is a singleton unless it says otherwise.
import { ts } from '../compiler';
import { code, exported, sliceOf, type Code } from '../syntax/code';
import { isAccess, isFunctionValue } from '../syntax/nodes';
import {
  builderFunction,
  UNREAD_LIFETIME,
  type Adapter,
  type Build,
  type Declared,
  type Lifetime,
  type Reader,
} from './adapter';
import { PLAIN_INJECTOR, shadowsTokens, type ClassFacts } from './injector';
import { elementsOf, flagOf, hasUnreadOptions, optionOf } from './options';
import { asks, classDecorator, each, injectDecorator, registers, resets, surface, type ReadDecorator } from './surface';

const SETTINGS = { service: surface({ read: 'id type value factory multiple eager global transient' }) };

function readOptions(options: ts.Node | undefined, cls: ts.Node | undefined, reader: Reader): Declared {
  const [id, type, value, factory] = ['id', 'type', 'value', 'factory'].map((name) => optionOf(options, name, reader));
  const isUnread = hasUnreadOptions(options, SETTINGS.service, reader);
  const shared = {
    key: id ?? type ?? cls,
    isMulti: flagOf(options, 'multiple', reader) === 'on',
    isEager: isUnread || flagOf(options, 'eager', reader) !== 'off',
    isShared: flagOf(options, 'global', reader) === 'on',
  };
  if (value) return { ...shared, provides: isUnread ? 'unknown' : 'value', value };
  const written: Lifetime = flagOf(options, 'transient', reader) === 'off' ? 'singleton' : 'transient';
  const lifetime = isUnread ? UNREAD_LIFETIME : written;
  if (factory) return { ...shared, provides: 'factory', value: factory, lifetime };
  return { ...shared, provides: (type ?? cls) ? 'class' : 'unknown', value: type ?? cls, lifetime };
}

function readSet([first, value]: readonly ts.Expression[], reader: Reader): Declared[] {
  if (value) return [{ key: first, provides: 'value', value }, ...builtAfterReset(first, reader)];
  return (elementsOf(first, reader) ?? [first]).map((options) => readOptions(options, undefined, reader));
}

/** A value that is set under a class gives way to a new instance of that class at a reset. */
function builtAfterReset(key: ts.Node, reader: Reader): Declared[] {
  const cls = reader.valueOf(key);
  const isUnmarked = ts.isClassLike(cls) && reader.decoratorsOf(cls).length === 0;
  const isReset = (use: ts.Node): boolean => isAccess(use) && reader.exportName(use.expression) !== undefined;
  return isUnmarked && reader.mentionsOf('reset').some(isReset) ? [{ key, provides: 'class', value: key }] : [];
}

/** What a call gives, or a variable holds, may be options as well as a token. */
function isToken(given: ts.Node, reader: Reader): boolean {
  const value = reader.valueOf(given);
  return (
    ts.isStringLiteralLike(value) ||
    ts.isTemplateExpression(value) ||
    ts.isEnumMember(value) ||
    ts.isNewExpression(value) ||
    reader.isClass(given) ||
    (ts.isPropertyAccessExpression(value) && reader.isClass(value.expression))
  );
}

/** From 0.10 a parent's token beats its subclass's in the same place, so their new parameters must line up. */
function mixesTokensWithKin(cls: ClassFacts): boolean {
  const count = cls.parameters.length;
  const [parent] = cls.ancestors();
  const isOverruled = shadowsTokens(cls) && count < parent.parameters.length;
  const isOutOfLine = (child: ClassFacts): boolean =>
    child.hasConstructor && child.isBuiltByContainer && child.parameters.length !== count;
  return isOverruled || cls.children().some(isOutOfLine);
}

export function typedi(pkg: string, minor: number): Adapter {
  const isOld = minor < 9;
  const factoryFor = (build: Build): Code =>
    builderFunction(build, '', ({ token, kind }) =>
      kind === 'one' || kind === 'all'
        ? code`${exported(pkg, 'Container')}.${kind === 'all' ? 'getMany' : 'get'}(${token})`
        : undefined,
    );

  /** The options to keep beside a new factory, if they are written where we can add one. */
  const keptOptions = (given: ts.Node | undefined, reader: Reader): Code | undefined => {
    if (!given) return [];
    if (ts.isObjectLiteralExpression(given)) return given.properties.flatMap((it) => code`${sliceOf(it)}, `);
    return isToken(given, reader) ? code`id: ${sliceOf(given)}, ` : undefined;
  };

  const readService: ReadDecorator = ([given], cls, reader, made) => {
    const options = given && reader.valueOf(given);
    if (options && (isFunctionValue(options) || ts.isArrayLiteralExpression(options))) return [];
    const declared =
      given && isToken(given, reader)
        ? { ...readOptions(undefined, cls, reader), key: given }
        : readOptions(given, cls, reader);
    const asFactory: Declared['asFactory'] = (build) => {
      const kept = keptOptions(given, reader);
      const isOnClass = ts.isCallExpression(made) && made.parent.parent === cls;
      return kept && isOnClass
        ? { start: made.arguments.pos, end: made.end - 1, code: code`{ ${kept}factory: ${factoryFor(build)} }` }
        : undefined;
    };
    return [{ ...declared, asFactory }];
  };

  return {
    name: 'typedi',
    package: pkg,
    exports: {
      ...each(['Container', 'default'], { role: 'container', isRoot: true }),
      ContainerInstance: { role: 'container', isType: true },
      Service: classDecorator(readService),
      Inject: injectDecorator('one'),
      InjectMany: injectDecorator('all'),
      ...surface({ harmless: 'Token CannotInjectValueError CannotInstantiateValueError ServiceNotFoundError' }),
    },
    members: {
      get: asks('one'),
      getMany: asks('all'),
      has: asks('presence'),
      set: registers((call, reader) => readSet(call.arguments, reader)),
      of: { role: 'child' },
      // An argument names a scope to remove, or may ask for the registrations to go too.
      reset: { role: 'reset', drops: isOld ? 'registrations' : 'instances', dropsWithArguments: 'registrations' },
      remove: resets('token'),
      // A handler fills only the parameter or property whose decorator made it, and that decorator counts as unread.
      ...surface({ harmless: 'id import registerHandler', unknown: 'handlers' }),
    },
    settings: SETTINGS,
    defaults: () => ({ lifetime: 'singleton', buildsUnregistered: isOld, passesItself: true, childrenCopy: true }),
    injector: {
      ...PLAIN_INJECTOR,
      // A function given to `@Inject` is called, so a class goes inside one.
      decorate: ({ token, kind, isClass }) => [
        code`@${exported(pkg, kind === 'all' ? 'InjectMany' : 'Inject')}(${isClass ? '() => ' : ''}${token})`,
      ],
      acceptsListed: ({ kind, isClass }) => kind === 'one' && isClass,
      // It ignores parameter decorators unless metadata is emitted.
      acceptsDecorators: (cls) => cls.metadata === 'all' && (isOld || !mixesTokensWithKin(cls)),
      // It fills in injected properties on what a class's own factory returns. A factory asks the root, where each scope supplied its own copy.
      acceptsBuilder: ({ hasInjectedMembers, keepsRegistrations, mayAskChild }) =>
        (!hasInjectedMembers || keepsRegistrations) && !mayAskChild,
      // It passes itself after the arguments that a constructor declares.
      fillsOptional: () => true,
    },
    write: {
      function: (container, key, fn, { hasChildren, hasResets }) => {
        if (hasResets && !isOld) return code`${container}.set({ id: ${key}, factory: () => ${fn}, global: true })`;
        return hasChildren
          ? code`${container}.set({ id: ${key}, value: ${fn}, global: true })`
          : code`${container}.set(${key}, ${fn})`;
      },
      class: (container, key, cls, { isRegistered }) =>
        isRegistered
          ? code`${container}.set({ id: ${key}, factory: () => ${container}.get(${cls}), transient: true })`
          : code`${container}.set({ id: ${key}, type: ${cls} })`,
      builder: (container, key, lifetime, build) =>
        code`${container}.set({ id: ${key}, factory: ${factoryFor(build)}${lifetime === 'transient' ? ', transient: true' : ''} })`,
    },
  };
}
