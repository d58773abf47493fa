import { ts } from '../compiler';
import { code, exported, sliceOf, type Code } from '../syntax/code';
import { isFunctionValue, isTrue } from '../syntax/nodes';
import { asks, builderFunction, optionOf, type Adapter, type Build, type Declared, type Reader } from './adapter';

function readOptions(options: ts.Node | undefined, cls: ts.Node | undefined, reader: Reader): Declared {
  const [id, type, value, factory] = ['id', 'type', 'value', 'factory'].map((name) => optionOf(options, name, reader));
  const flag = (name: string): boolean => isTrue(optionOf(options, name, reader));
  const shared = {
    key: id ?? type ?? cls,
    isMulti: flag('multiple'),
    isEager: flag('eager'),
    isShared: flag('global'),
  };
  if (value) return { ...shared, provides: 'value', value };
  const transient = optionOf(options, 'transient', reader);
  const lifetime = transient && transient.kind !== ts.SyntaxKind.FalseKeyword ? 'transient' : 'singleton';
  if (factory) return { ...shared, provides: 'factory', value: factory, lifetime };
  return { ...shared, provides: (type ?? cls) ? 'class' : 'unknown', value: type ?? cls, lifetime };
}

function readSet([first, value]: readonly ts.Expression[], reader: Reader): Declared[] {
  if (value) return [{ key: first, provides: 'value', value }];
  const options = first && reader.valueOf(first);
  return options && ts.isArrayLiteralExpression(options)
    ? options.elements.map((it) => readOptions(it, undefined, reader))
    : [readOptions(options, undefined, reader)];
}

export function typedi(pkg: string, minor: number): Adapter {
  const isOld = minor < 9;
  const factoryFor = (build: Build): Code =>
    builderFunction(
      build,
      '',
      ({ token, kind }) => code`${exported(pkg, 'Container')}.${kind === 'all' ? 'getMany' : 'get'}(${token})`,
    );
  return {
    name: 'typedi',
    package: pkg,
    roots: ['Container', 'default'],
    types: ['ContainerInstance'],
    children: ['of'],
    lookups: { get: asks('one'), getMany: asks('all'), has: asks('presence') },
    registrars: { set: (call, reader) => readSet(call.arguments, reader) },
    resets: { reset: isOld ? 'registrations' : 'instances', remove: 'token' },
    classDecorators: {
      Service: ([given], cls, reader) => {
        const options = given && reader.valueOf(given);
        if (options && (isFunctionValue(options) || ts.isArrayLiteralExpression(options))) return [];
        const isToken = options !== undefined && !ts.isObjectLiteralExpression(options);
        const declared = isToken
          ? { ...readOptions(undefined, cls, reader), key: given }
          : readOptions(options, cls, reader);
        const decorator = ts
          .getDecorators(cls)
          ?.find(
            (it) => ts.isCallExpression(it.expression) && reader.exportName(it.expression.expression) === 'Service',
          );
        const call = decorator?.expression as ts.CallExpression;
        const kept =
          given && ts.isObjectLiteralExpression(given)
            ? given.properties.flatMap((it) => code`${sliceOf(it)}, `)
            : given
              ? code`id: ${sliceOf(given)}, `
              : [];
        const asFactory: Declared['asFactory'] = (build) =>
          given && !isToken && given !== options
            ? undefined
            : { start: call.arguments.pos, end: call.end - 1, code: code`{ ${kept}factory: ${factoryFor(build)} }` };
        return [{ ...declared, asFactory }];
      },
    },
    injectDecorators: { Inject: 'one', InjectMany: 'all' },
    defaults: () => ({ lifetime: 'singleton', buildsUnregistered: isOld }),

    // A function given to `@Inject` is called, so a class goes inside one.
    decorate: ({ token, kind, isClass }) => [
      code`@${exported(pkg, kind === 'all' ? 'InjectMany' : 'Inject')}(${isClass ? '() => ' : ''}${token})`,
    ],
    needsMetadata: true,
    passesItself: true,
    completesFactoryResults: true,
    passesExtraArguments: true,
    parentTokensWin: isOld ? undefined : 'always',
    childrenCopy: true,
    registerFunction: (container, key, fn, { hasChildren, hasResets }) => {
      if (hasResets && !isOld) return code`${container}.set({ id: ${key}, factory: () => ${fn}, global: true })`;
      return hasChildren
        ? code`${container}.set({ id: ${key}, value: ${fn}, global: true })`
        : code`${container}.set(${key}, ${fn})`;
    },
    registerClass: (container, key, cls, { isRegistered }) =>
      isRegistered
        ? code`${container}.set({ id: ${key}, factory: () => ${container}.get(${cls}), transient: true })`
        : code`${container}.set({ id: ${key}, type: ${cls} })`,
    registerBuilder: (container, key, lifetime, build) =>
      code`${container}.set({ id: ${key}, factory: ${factoryFor(build)}${lifetime === 'transient' ? ', transient: true' : ''} })`,
  };
}
