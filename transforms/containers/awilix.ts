import { posix as path } from 'node:path';
import { ts } from '../compiler';
import { code, exported } from '../syntax/code';
import { argumentsOf, findAll, isAccess, isAsync, isTrue, nameOf, propertyOf, stringOf, unwrap } from '../syntax/nodes';
import { entryOf } from '../util/collections';
import { asks, type Adapter, type Declared, type Lifetime, type NamedParameters, type Reader } from './adapter';

const LIFETIMES: Record<string, Lifetime> = { singleton: 'singleton', scoped: 'scoped', transient: 'transient' };
const MODES: Record<string, NamedParameters> = { proxy: 'object', classic: 'list' };
const RESOLVERS: Record<string, Declared['provides']> = {
  asValue: 'value',
  asClass: 'class',
  asFunction: 'factory',
  aliasTo: 'alias',
};

function readOptions(options: ts.Node | undefined, reader: Reader): Partial<Declared> {
  const given = options && reader.valueOf(options);
  const word = (name: string): string | undefined => nameOf(propertyOf(given, name))?.toLowerCase();
  const found = {
    lifetime: entryOf(LIFETIMES, word('lifetime') ?? nameOf(options)?.toLowerCase()),
    parameters: entryOf(MODES, word('injectionMode')),
  };
  return Object.fromEntries(Object.entries(found).filter(([, value]) => value !== undefined));
}

/** The options that a class carries in its `[RESOLVER]` property. */
function inlineOptions(cls: ts.Node, reader: Reader): Partial<Declared> {
  const [name] = findAll(cls.getSourceFile(), ts.isIdentifier).filter(
    (it) => it.text === 'RESOLVER' && !ts.isImportSpecifier(it.parent) && !ts.isBindingElement(it.parent),
  );
  const holder = name && ts.findAncestor(name, (it) => ts.isPropertyDeclaration(it) || ts.isBinaryExpression(it));
  return holder ? readOptions(ts.isPropertyDeclaration(holder) ? holder.initializer : holder.right, reader) : {};
}

function readResolver(key: Declared['key'], given: ts.Node | undefined, reader: Reader): Declared {
  const chained: Partial<Declared> = {};
  for (let call = given && reader.valueOf(given); call && ts.isCallExpression(call);) {
    const provides = entryOf(RESOLVERS, reader.exportName(call.expression));
    const [first, options] = call.arguments;
    if (provides) {
      const inline = provides === 'class' && first ? inlineOptions(reader.valueOf(first), reader) : {};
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
    const method = nameOf(call.expression);
    const setting = method?.startsWith('set') ? nameOf(first)?.toLowerCase() : method;
    if (entryOf(LIFETIMES, setting)) chained.lifetime ??= LIFETIMES[setting!];
    else if (entryOf(MODES, setting)) chained.parameters ??= MODES[setting!];
    else if (method === 'inject' || method === 'disposer') chained.hasHooks = true;
    call = isAccess(call.expression) ? unwrap(call.expression.expression) : undefined;
  }
  return { key, provides: 'unknown' };
}

function readRegister({ arguments: [first, resolver] }: ts.CallExpression, reader: Reader): Declared[] {
  if (resolver) return [readResolver(first, resolver, reader)];
  const table = first && reader.valueOf(first);
  if (!table || !ts.isObjectLiteralExpression(table)) return [{ key: undefined, provides: 'unknown' }];
  return table.properties.map((property) => {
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
  const keyOf = (cls: ts.ClassLikeDeclaration): string | undefined => {
    const file = path.parse(cls.getSourceFile().fileName).name;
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

export function awilix(pkg: string): Adapter {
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
    },
    lookupProperty: 'cradle',
    registrars: { register: readRegister, loadModules: readLoadModules },
    resets: { dispose: 'disposal' },
    defaults: (creation, reader) => {
      const [options] = creation ? argumentsOf(creation) : [];
      const isStrict = isTrue(propertyOf(options && reader.valueOf(options), 'strict'));
      return { lifetime: 'transient', parameters: readOptions(options, reader).parameters ?? 'object', isStrict };
    },
    passesExtraArguments: true,
    registerClass: (container, key, cls, { isRegistered }) =>
      isRegistered ? undefined : code`${container}.register(${key}, ${exported(pkg, 'asClass')}(${cls}))`,
    registerFunction: (container, key, fn) => code`${container}.register(${key}, ${exported(pkg, 'asValue')}(${fn}))`,
  };
}
