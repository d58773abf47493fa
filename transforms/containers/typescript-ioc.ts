// typescript-ioc: one static container whose tokens are classes, with a second table of values under names.
import type { ts } from '../compiler';
import { code, exported, type Code } from '../syntax/code';
import { isAccess, stringOf } from '../syntax/nodes';
import { entryOf } from '../util/collections';
import {
  builderFunction,
  UNREAD_LIFETIME,
  unreadRegistration,
  type Adapter,
  type Declared,
  type Lifetime,
  type Reader,
} from './adapter';
import { PLAIN_INJECTOR } from './injector';
import { elementsOf, flattened, hasUnreadOptions, linksAfter, optionOf } from './options';
import { asks, classDecorator, each, isKnown, registers, resets, surface, type ReadDecorator } from './surface';

const SETTINGS = {
  binding: surface({ read: 'to factory scope withParams' }),
  configuration: surface({ read: 'bind bindName to factory scope withParams', unknown: 'env namespace' }),
};

const SCOPES: Record<string, Lifetime> = { Singleton: 'singleton', Local: 'transient', Request: 'resolution' };
const SCOPE_DECORATORS: Record<string, Lifetime> = { Singleton: 'singleton', InRequestScope: 'resolution' };
const BINDING_DECORATORS = [...Object.keys(SCOPE_DECORATORS), 'Scoped', 'Factory'];

/** A binding's settings, which chained calls and `configure` spell alike. */
interface Binding {
  to?: ts.Node;
  factory?: ts.Node;
  scope?: ts.Node;
  withParams?: readonly ts.Node[];
}

function scopeOf(node: ts.Node | undefined, reader: Reader): Lifetime | undefined {
  return node && (entryOf(SCOPES, reader.exportName(reader.valueOf(node))) ?? UNREAD_LIFETIME);
}

function declaredBy(key: ts.Node, { to, factory, scope, withParams }: Binding, reader: Reader): Declared {
  const lifetime = scopeOf(scope, reader);
  if (factory) return { key, provides: 'factory', value: factory, lifetime };
  // `getType` hands a binding's class to code that may build it.
  const isAsked = (use: ts.Node): boolean => isAccess(use) && reader.exportName(use.expression) === 'Container';
  if (to && reader.mentionsOf('getType').some(isAsked)) return unreadRegistration(key);
  // The container is asked for the target in its turn, so the target's own binding applies too.
  if (to && !reader.isSame(key, to)) return { key, provides: 'alias', value: to, lifetime: lifetime ?? 'transient' };
  return { key, provides: 'class', value: to ?? key, lifetime, listedArguments: withParams };
}

function readBind(bind: ts.CallExpression, reader: Reader): Declared[] {
  const [key] = bind.arguments;
  const links = linksAfter(bind);
  if (links.length === 0 || links.some(({ method }) => !isKnown(SETTINGS.binding, method)))
    return [unreadRegistration(key)];
  const given = (name: string): readonly ts.Expression[] | undefined =>
    links.findLast(({ method }) => method === name)?.call.arguments;
  const [to, factory, scope] = ['to', 'factory', 'scope'].map((name) => given(name)?.[0]);
  return [declaredBy(key, { to, factory, scope, withParams: given('withParams') }, reader)];
}

/** A name with dots changes a part of the value that its first word names. */
function namedValue(key: ts.Node, value: ts.Node | undefined, reader: Reader): Declared {
  const [root, ...rest] = stringOf(reader.valueOf(key))?.split('.') ?? [];
  if (rest.length > 0) return { key: root, provides: 'unknown' };
  return { key, provides: value ? 'value' : 'unknown', value };
}

function readBindName(bind: ts.CallExpression, reader: Reader): Declared[] {
  const value = linksAfter(bind).findLast(({ method }) => method === 'to')?.call.arguments[0];
  return [namedValue(bind.arguments[0], value, reader)];
}

function readConfiguration(entry: ts.Node, reader: Reader): Declared {
  const [bind, bindName, to, factory, scope, withParams] = [
    'bind',
    'bindName',
    'to',
    'factory',
    'scope',
    'withParams',
  ].map((name) => optionOf(entry, name, reader));
  if (hasUnreadOptions(entry, SETTINGS.configuration, reader)) return unreadRegistration(bind ?? bindName);
  if (bindName) return namedValue(bindName, to, reader);
  if (!bind) return unreadRegistration(undefined);
  // It passes the whole list as one parameter's type.
  if (withParams && elementsOf(withParams, reader)?.length !== 0) return unreadRegistration(bind);
  return declaredBy(bind, { to, factory: to ? undefined : factory, scope }, reader);
}

function readConfigure(call: ts.CallExpression, reader: Reader): Declared[] {
  const entries = flattened(call.arguments, reader);
  return entries?.map((entry) => readConfiguration(entry, reader)) ?? [unreadRegistration(undefined)];
}

/** A class's decorators all change the one binding, so the first of them stands for it. */
function bindingDecorator(own: string): ReadDecorator {
  return (_, cls, reader) => {
    const decorators = reader.decoratorsOf(cls).filter(({ name }) => BINDING_DECORATORS.includes(name));
    if (decorators[0]?.name !== own) return [];
    const [factory, scope] = ['Factory', 'Scoped'].map((name) => decorators.find((it) => it.name === name)?.args[0]);
    const declared = declaredBy(cls, { factory, scope }, reader);
    const named = decorators.flatMap(({ name }) => entryOf(SCOPE_DECORATORS, name) ?? []);
    return [{ ...declared, lifetime: declared.lifetime ?? named[0] }];
  };
}

export function typescriptIoc(pkg: string): Adapter {
  const container = exported(pkg, 'Container');
  const scopeCall = (lifetime: Lifetime): Code =>
    lifetime === 'singleton' ? code`.scope(${exported(pkg, 'Scope')}.Singleton)` : [];
  return {
    name: 'typescript-ioc',
    package: pkg,
    exports: {
      Container: { role: 'container', isRoot: true },
      ...each(['BuildContext', 'Snapshot'], { role: 'container', isType: true }),
      ...Object.fromEntries(BINDING_DECORATORS.map((name) => [name, classDecorator(bindingDecorator(name))])),
      OnlyInstantiableByContainer: classDecorator(),
      ...each(['Inject', 'InjectValue'], { role: 'inject-decorator', kind: 'one', isLazy: true }),
      ...surface({ read: 'Scope' }),
    },
    members: {
      ...each(['get', 'getValue', 'resolve'], asks('one')),
      bind: { role: 'registration', read: readBind, startsChain: true },
      bindName: { role: 'registration', read: readBindName, startsChain: true },
      configure: registers(readConfigure),
      snapshot: { role: 'snapshot' },
      ...each(['restore', 'select'], resets('disposal')),
      // Each of these switches to another set of bindings, and gives a way to switch back at any time.
      ...surface({ unknown: 'namespace environment', read: 'getType', harmless: 'build' }),
    },
    settings: SETTINGS,
    defaults: () => ({ lifetime: 'transient', buildsUnregistered: true }),
    injector: {
      ...PLAIN_INJECTOR,
      readsTypes: true,
      ignoresInheritedConstructor: true,
      decorate: ({ token, kind, isClass, isOwnType }) => {
        if (kind !== 'one') return undefined;
        if (!isClass) return [code`@${exported(pkg, 'InjectValue')}(${token})`];
        return isOwnType ? [code`@${exported(pkg, 'Inject')}`] : undefined;
      },
      // It passes only the parameters that have its decorators, one after the other.
      acceptsDecorators: ({ metadata, parameters, hasConstructor }) =>
        metadata === 'all' &&
        (hasConstructor || parameters.length === 0) &&
        parameters.every(({ decorators, isOptional }) => decorators.length > 0 || isOptional),
      // An injected property is a getter on the prototype, whoever builds the object.
      acceptsBuilder: () => true,
      fillsOptional: () => false,
    },
    write: {
      function: (on, key, fn) => code`${on}.bindName(${key}).to(${fn})`,
      class: (on, key, cls, { isOwnToken }) => (isOwnToken ? undefined : code`${on}.bind(${key}).to(${cls})`),
      builder: (on, key, lifetime, build) => {
        const factory = builderFunction(build, '', ({ token, kind, isClass }) =>
          kind === 'one' ? code`${container}.${isClass ? 'get' : 'getValue'}(${token})` : undefined,
        );
        const isWritable = lifetime === 'singleton' || lifetime === 'transient';
        return isWritable ? code`${on}.bind(${key}).factory(${factory})${scopeCall(lifetime)}` : undefined;
      },
    },
  };
}
