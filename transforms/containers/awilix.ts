import { posix as path } from 'node:path';
import { ts } from '../compiler';
import { code, exported } from '../syntax/code';
import {
  argumentsOf,
  contains,
  findAll,
  isAccess,
  isAsync,
  isFunction,
  isTrue,
  nameOf,
  propertyOf,
  soleReturnOf,
  stringOf,
  unwrap,
} from '../syntax/nodes';
import { entryOf, firstOf } from '../util/collections';
import {
  asks,
  optionOf,
  type Adapter,
  type Declared,
  type Lifetime,
  type NamedParameters,
  type Reader,
} from './adapter';

const LIFETIMES: Record<string, Lifetime> = { singleton: 'singleton', scoped: 'scoped', transient: 'transient' };
const MODES: Record<string, NamedParameters> = { proxy: 'object', classic: 'list' };
const RESOLVERS: Record<string, Declared['provides']> = {
  asValue: 'value',
  asClass: 'class',
  asFunction: 'factory',
  aliasTo: 'alias',
};

function readOptions(options: ts.Node | undefined, reader: Reader): Partial<Declared> {
  const option = (name: string): ts.Node | undefined => optionOf(options, name, reader);
  const word = (name: string): string | undefined =>
    nameOf(option(name) && reader.valueOf(option(name)!))?.toLowerCase();
  const found = {
    lifetime: entryOf(LIFETIMES, word('lifetime') ?? nameOf(options)?.toLowerCase()),
    parameters: entryOf(MODES, word('injectionMode')),
    hasHooks: (option('injector') ?? option('dispose')) && true,
  };
  return Object.fromEntries(Object.entries(found).filter(([, value]) => value !== undefined));
}

/** The options that a class carries in its `[RESOLVER]` property. */
function inlineOptions(cls: ts.Node, reader: Reader): Partial<Declared> {
  const file = cls.getSourceFile();
  const names = file.text.includes('RESOLVER')
    ? findAll(file, ts.isIdentifier).filter(({ text }) => text === 'RESOLVER')
    : [];
  const options = firstOf(names, (name) => {
    const holder = ts.findAncestor(name, (it) => ts.isPropertyDeclaration(it) || ts.isBinaryExpression(it));
    if (!holder || ts.isPropertyDeclaration(holder)) return holder?.parent === cls ? holder.initializer : undefined;
    return isAccess(holder.left) && reader.valueOf(holder.left.expression) === cls ? holder.right : undefined;
  });
  return readOptions(options, reader);
}

function readResolver(key: Declared['key'], given: ts.Node | undefined, reader: Reader): Declared {
  const chained: Partial<Declared> = {};
  for (let call = given && reader.valueOf(given); call && ts.isCallExpression(call);) {
    const provides = entryOf(RESOLVERS, reader.exportName(call.expression));
    const [first, options] = call.arguments;
    if (provides) {
      const inline = provides !== 'value' && first ? inlineOptions(reader.valueOf(first), reader) : {};
      return {
        key,
        provides,
        value: first,
        isAsync: first && isAsync(first),
        ...readOptions(options, reader),
        ...inline,
        ...chained,
      };
    }
    const helped = throughHelper(key, call, reader);
    if (helped) return { ...helped, ...chained };
    const method = nameOf(call.expression);
    const setting = method?.startsWith('set') ? nameOf(first)?.toLowerCase() : method;
    if (entryOf(LIFETIMES, setting)) chained.lifetime ??= LIFETIMES[setting!];
    else if (entryOf(MODES, setting)) chained.parameters ??= MODES[setting!];
    else if (method === 'inject' || method === 'disposer') chained.hasHooks = true;
    call = isAccess(call.expression) ? unwrap(call.expression.expression) : undefined;
  }
  return { key, provides: 'unknown' };
}

/** `single(Api)`, where `single` is `(cls) => asClass(cls).singleton()`. */
function throughHelper(key: Declared['key'], call: ts.CallExpression, reader: Reader): Declared | undefined {
  const helper = reader.valueOf(call.expression);
  if (!isFunction(helper) || helper.parameters.length !== 1 || contains(helper, call) || !soleReturnOf(helper))
    return undefined;
  const { value, ...declared } = readResolver(key, soleReturnOf(helper), reader);
  const [argument] = call.arguments;
  const isPassedOn = argument && value && ts.isIdentifier(value) && value.text === nameOf(helper.parameters[0]);
  return isPassedOn ? { ...declared, value: argument, ...inlineOptions(reader.valueOf(argument), reader) } : undefined;
}

function readRegister({ arguments: [first, resolver] }: ts.CallExpression, reader: Reader): Declared[] {
  if (resolver) return [readResolver(first, resolver, reader)];
  return readTable(first, reader);
}

function readTable(given: ts.Node | undefined, reader: Reader, depth = 0): Declared[] {
  const table = given && reader.valueOf(given);
  if (!table || !ts.isObjectLiteralExpression(table) || depth > 4) return [{ key: undefined, provides: 'unknown' }];
  return table.properties.flatMap((property) => {
    if (ts.isSpreadAssignment(property)) return readTable(property.expression, reader, depth + 1);
    const key = property.name && ts.isComputedPropertyName(property.name) ? property.name.expression : nameOf(property);
    return readResolver(key, ts.isPropertyAssignment(property) ? property.initializer : property.name, reader);
  });
}

/** The part of a glob that is written out, since its start is often computed. */
function patternOf(node: ts.Node): string {
  const literals = findAll(
    node,
    (it): it is ts.LiteralLikeNode => ts.isStringLiteralLike(it) || ts.isTemplateLiteralToken(it),
  );
  return (
    literals
      .map((it) => it.text)
      .filter((text) => text !== '')
      .join('/')
      .replace(/\/+/g, '/') || '**/*'
  );
}

function readLoadModules({ arguments: [globs, given] }: ts.CallExpression, reader: Reader): Declared[] {
  const list = globs && reader.valueOf(globs);
  const options = given && reader.valueOf(given);
  const format = propertyOf(options, 'formatName');
  const keyOf = (exported: ts.Node): string | undefined => {
    const file = path.parse(exported.getSourceFile().fileName).name;
    if (!format) return file;
    const camelCased = file
      .replace(/[-_.]+(.)/g, (_, letter: string) => letter.toUpperCase())
      .replace(/^./, (letter) => letter.toLowerCase());
    return stringOf(format) === 'camelCase' ? camelCased : undefined;
  };
  return (list && ts.isArrayLiteralExpression(list) ? [...list.elements] : [list]).map((entry) => {
    const [pattern, own] = entry && ts.isArrayLiteralExpression(entry) ? entry.elements : [entry];
    const settings = { ...readOptions(propertyOf(options, 'resolverOptions'), reader), ...readOptions(own, reader) };
    return {
      key: undefined,
      provides: 'class',
      ...settings,
      files: { patterns: [pattern ? patternOf(reader.valueOf(pattern)) : '**/*'], keyOf },
    };
  });
}

export function awilix(pkg: string, major: number): Adapter {
  // Strict mode, and this way out of its check, came with version 10.
  const leakSafe = major >= 10 ? ', { isLeakSafe: true }' : '';
  return {
    name: 'awilix',
    package: pkg,
    makers: ['createContainer'],
    types: ['AwilixContainer'],
    children: ['createScope'],
    lookups: {
      resolve: ([, options]) => ({
        kind: isTrue(propertyOf(options, 'allowUnregistered')) ? 'optional' : 'one',
        hasOptions: options !== undefined,
      }),
      hasRegistration: asks('presence'),
      build: (args) => ({
        kind: 'one',
        hasOptions: true,
        buildsKey: args.length === 1,
        buildsItsOwnWay: args.length > 1,
      }),
    },
    lookupProperty: 'cradle',
    registrars: { register: readRegister, loadModules: readLoadModules },
    resets: { dispose: 'disposal' },
    defaults: (creation, reader) => {
      const [options] = creation ? argumentsOf(creation) : [];
      const isStrict = isTrue(optionOf(options, 'strict', reader));
      return { lifetime: 'transient', parameters: readOptions(options, reader).parameters ?? 'object', isStrict };
    },
    passesExtraArguments: true,
    registerClass: (container, key, cls, { isRegistered }) =>
      isRegistered ? undefined : code`${container}.register(${key}, ${exported(pkg, 'asClass')}(${cls}))`,
    registerScopedFunction: (container, key, write) =>
      code`${container}.register(${key}, ${exported(pkg, 'asFunction')}((cradle) => ${write('cradle')}${leakSafe}).proxy())`,
    functionEntry: (fn) => code`${exported(pkg, 'asValue')}(${fn})`,
    registerFunction: (container, key, fn) => code`${container}.register(${key}, ${exported(pkg, 'asValue')}(${fn}))`,
  };
}
