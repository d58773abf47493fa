// Reads what Awilix is asked to register: resolvers such as `asClass(Api).singleton()`, tables of them, and file patterns.
import { posix as path } from 'node:path';
import { ts } from '../compiler';
import { baseOf, objectOf } from '../syntax/declarations';
import {
  contains,
  findAll,
  isAccess,
  isAsync,
  isFunction,
  nameOf,
  soleReturnOf,
  stringOf,
  unwrap,
  wrapped,
} from '../syntax/nodes';
import { usesOfThis } from '../syntax/scopes';
import { entryOf, firstOf } from '../util/collections';
import {
  UNREAD_LIFETIME,
  unreadRegistration,
  type Declared,
  type Lifetime,
  type NamedParameters,
  type Reader,
} from './adapter';
import { elementsOf, flagOf, hasUnreadOptions, optionOf } from './options';
import { surface } from './surface';

export const RESOLVER_OPTIONS = surface({
  read: 'lifetime injectionMode injector dispose name register',
  harmless: 'isLeakSafe',
});
export const RESOLVER_MEMBERS = surface({
  read: 'singleton scoped transient setLifetime proxy classic setInjectionMode inject disposer',
  unknown: 'resolve',
});
export const LOAD_OPTIONS = surface({ read: 'formatName resolverOptions esModules', harmless: 'cwd' });

const LIFETIMES: Record<string, Lifetime> = { singleton: 'singleton', scoped: 'scoped', transient: 'transient' };
const MODES: Record<string, NamedParameters> = { proxy: 'object', classic: 'list' };
const RESOLVERS: Record<string, Declared['provides']> = {
  asValue: 'value',
  asClass: 'class',
  asFunction: 'factory',
  aliasTo: 'alias',
};
const MAX_NESTED_TABLES = 4;

/** What options, or chained calls, say of a registration. `isUnread` is for what we can't tell. */
type Settings = Pick<Declared, 'lifetime' | 'parameters' | 'hasHooks'> & { isUnread?: boolean };

/** `singleton`, for `Lifetime.SINGLETON` and for `'SINGLETON'`. */
function wordOf(node: ts.Node, reader: Reader): string | undefined {
  const value = reader.valueOf(node);
  const isFixed = ts.isStringLiteralLike(value) || reader.exportName(value) !== undefined;
  const name = nameOf(value);
  return isFixed || name === name?.toUpperCase() ? name?.toLowerCase() : undefined;
}

export function modeOf(node: ts.Node, reader: Reader): NamedParameters | undefined {
  return entryOf(MODES, wordOf(node, reader));
}

function lifetimeSetting(node: ts.Node, reader: Reader): Settings {
  return { lifetime: entryOf(LIFETIMES, wordOf(node, reader)) ?? UNREAD_LIFETIME };
}

function modeSetting(node: ts.Node, reader: Reader): Settings {
  const parameters = modeOf(node, reader);
  return parameters ? { parameters } : { isUnread: true };
}

function readOptions(options: ts.Node | undefined, reader: Reader): Settings {
  if (options && entryOf(LIFETIMES, wordOf(options, reader))) return lifetimeSetting(options, reader);
  if (hasUnreadOptions(options, RESOLVER_OPTIONS, reader)) return { isUnread: true };
  const [lifetime, mode, injector, dispose] = ['lifetime', 'injectionMode', 'injector', 'dispose'].map((name) =>
    optionOf(options, name, reader),
  );
  return {
    ...(lifetime && lifetimeSetting(lifetime, reader)),
    ...(mode && modeSetting(mode, reader)),
    ...((injector ?? dispose) && { hasHooks: true }),
  };
}

function readChained({ expression, arguments: [given] }: ts.CallExpression, reader: Reader): Settings {
  const method = nameOf(expression);
  const [lifetime, parameters] = [entryOf(LIFETIMES, method), entryOf(MODES, method)];
  if (lifetime) return { lifetime };
  if (parameters) return { parameters };
  if (given && method === 'setLifetime') return lifetimeSetting(given, reader);
  if (given && method === 'setInjectionMode') return modeSetting(given, reader);
  return method === 'inject' || method === 'disposer' ? { hasHooks: true } : { isUnread: true };
}

/** The options that a class or a function carries in its `[RESOLVER]` property, or that it inherits. */
function inlineOptionsOf(target: ts.Node, reader: Reader): ts.Node | undefined {
  const own = firstOf(reader.mentionsOf('RESOLVER'), (name) => {
    const { parent } = wrapped(name);
    if (ts.isComputedPropertyName(parent) && parent.parent.parent === target)
      return ts.isPropertyDeclaration(parent.parent) ? parent.parent.initializer : parent.parent;
    const isOnTarget = ts.isElementAccessExpression(parent) && reader.valueOf(parent.expression) === target;
    return isOnTarget && ts.isBinaryExpression(parent.parent) ? parent.parent.right : undefined;
  });
  const base = ts.isClassLike(target) ? baseOf(target) : undefined;
  return own ?? (base && reader.valueOf(base) !== target ? inlineOptionsOf(reader.valueOf(base), reader) : undefined);
}

function withSettings(declared: Declared, ...layers: Settings[]): Declared {
  const { isUnread, ...settings } = layers.reduce((sum, layer) => ({ ...sum, ...layer }), {});
  return isUnread ? unreadRegistration(declared.key) : { ...declared, ...settings };
}

function readResolver(key: Declared['key'], given: ts.Node | undefined, reader: Reader): Declared {
  const call = given && reader.valueOf(given);
  if (!call || !ts.isCallExpression(call)) return { key, provides: 'unknown' };
  const provides = entryOf(RESOLVERS, reader.exportName(call.expression));
  const [value, options] = call.arguments;
  if (provides && value) {
    const inline = provides === 'value' ? undefined : inlineOptionsOf(reader.valueOf(value), reader);
    const declared = { key, provides, value, isAsync: provides === 'factory' && isAsync(reader.valueOf(value)) };
    return withSettings(declared, readOptions(options, reader), readOptions(inline, reader));
  }
  const helped = throughHelper(key, call, reader);
  if (helped) return helped;
  const callee = unwrap(call.expression);
  return isAccess(callee)
    ? withSettings(readResolver(key, callee.expression, reader), readChained(call, reader))
    : { key, provides: 'unknown' };
}

/** `single(Api)`, where `single` is `(cls) => asClass(cls).singleton()`. */
function throughHelper(key: Declared['key'], call: ts.CallExpression, reader: Reader): Declared | undefined {
  const helper = reader.valueOf(call.expression);
  if (!isFunction(helper) || helper.parameters.length !== 1 || contains(helper, call) || !soleReturnOf(helper))
    return undefined;
  const { value, ...declared } = readResolver(key, soleReturnOf(helper), reader);
  const [argument] = call.arguments;
  const isPassedOn = argument && value && ts.isIdentifier(value) && value.text === nameOf(helper.parameters[0]);
  if (!isPassedOn) return undefined;
  // A class's own options beat the helper's options but not its chained calls, so where the two differ we can't tell.
  const inline = readOptions(inlineOptionsOf(reader.valueOf(argument), reader), reader);
  const differs = (name: 'lifetime' | 'parameters'): boolean =>
    inline[name] !== undefined && declared[name] !== undefined && inline[name] !== declared[name];
  return withSettings(
    { ...declared, value: argument },
    inline,
    differs('lifetime') ? { lifetime: UNREAD_LIFETIME } : {},
    differs('parameters') ? { isUnread: true } : {},
  );
}

export function readRegister({ arguments: [first, resolver] }: ts.CallExpression, reader: Reader): Declared[] {
  return resolver ? [readResolver(first, resolver, reader)] : readTable(first, reader);
}

function readTable(given: ts.Node, reader: Reader, depth = 0): Declared[] {
  const table = reader.valueOf(given);
  if (!ts.isObjectLiteralExpression(table) || depth > MAX_NESTED_TABLES)
    return [{ key: undefined, provides: 'unknown' }];
  return table.properties.flatMap((property) => {
    if (ts.isSpreadAssignment(property)) return readTable(property.expression, reader, depth + 1);
    const key = ts.isComputedPropertyName(property.name) ? property.name.expression : nameOf(property);
    return readResolver(key, ts.isPropertyAssignment(property) ? property.initializer : property.name, reader);
  });
}

/** The part of a glob that is written out, since its start is often computed. */
function patternOf(node: ts.Node): string {
  const literals = findAll(
    node,
    (it): it is ts.LiteralLikeNode => ts.isStringLiteralLike(it) || ts.isTemplateLiteralToken(it),
  );
  const parts = literals.map((it) => it.text).filter((text) => text !== '');
  return parts.join('/').replace(/\/+/g, '/') || '**/*';
}

/** Whether a function is `(name, descriptor) => descriptor.value.name`. */
function givesOwnName(format: ts.Node): boolean {
  const result = isFunction(format) ? soleReturnOf(format) : undefined;
  const value = result && nameOf(result) === 'name' ? objectOf(unwrap(result)) : undefined;
  const descriptor = value && nameOf(value) === 'value' ? objectOf(unwrap(value)) : undefined;
  return (
    isFunction(format) && descriptor !== undefined && unwrap(descriptor).getText() === nameOf(format.parameters[1])
  );
}

/** Nothing where a function of the project's makes the name in some other way. */
function formatted(name: string, value: ts.Node, format: ts.Node | undefined, reader: Reader): string | undefined {
  if (!format) return name;
  if (givesOwnName(reader.valueOf(format))) return ts.isClassLike(value) ? value.name?.text : undefined;
  if (stringOf(reader.valueOf(format)) !== 'camelCase') return undefined;
  return name
    .replace(/[-_.]+(.)/g, (_, letter: string) => letter.toUpperCase())
    .replace(/^./, (letter) => letter.toLowerCase());
}

/** One export of a loaded file. Its own options beat its pattern's, which beat those of the whole call. */
function readExport(
  value: ts.Node,
  exportName: string,
  options: ts.Node | undefined,
  patternOptions: ts.Node | undefined,
  reader: Reader,
): Declared | undefined {
  const inline = inlineOptionsOf(value, reader);
  if (exportName !== 'default' && !inline) return undefined;
  const ownName = optionOf(inline, 'name', reader);
  const name = exportName === 'default' ? path.parse(value.getSourceFile().fileName).name : exportName;
  const key = ownName ?? formatted(name, value, optionOf(options, 'formatName', reader), reader);

  const layers = [optionOf(options, 'resolverOptions', reader), patternOptions, inline];
  const register = firstOf(layers.toReversed(), (layer) => optionOf(layer, 'register', reader));
  const byShape = ts.isClassLike(value) ? 'class' : 'factory';
  const provides = register ? entryOf(RESOLVERS, reader.exportName(register)) : byShape;
  if (provides === 'value') return { key, provides, value };
  // A function that uses `this` is a constructor, whose code we don't read as a class's.
  const isConstructorFunction = isFunction(value) && usesOfThis(value).length > 0;
  if (provides !== byShape || isConstructorFunction || hasUnreadOptions(options, LOAD_OPTIONS, reader))
    return unreadRegistration(key);
  return withSettings(
    { key, provides, value, isAsync: isAsync(value) },
    ...layers.map((it) => readOptions(it, reader)),
  );
}

export function readLoadModules(call: ts.CallExpression, reader: Reader): Declared[] {
  const [globs, options] = call.arguments;
  // ES modules are registered once they have all loaded, which the code after the call may not wait for.
  const isLate = flagOf(options, 'esModules', reader) !== 'off' && !ts.isAwaitExpression(call.parent);
  return (elementsOf(globs, reader) ?? [globs]).map((entry) => {
    const [pattern, own] = elementsOf(entry, reader) ?? [entry];
    return {
      key: undefined,
      provides: 'class',
      isConstrained: isLate,
      files: {
        patterns: [patternOf(reader.valueOf(pattern))],
        read: (value, exportName) => readExport(value, exportName, options, own, reader),
      },
    };
  });
}
