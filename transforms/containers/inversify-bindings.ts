// Reads an InversifyJS binding: the chain of calls after `bind(token)`, or after a decorator that binds its class.
import { ts } from '../compiler';
import { code, type Code } from '../syntax/code';
import { chainOf, findFirst, isInvocation, rootOf, isAsync, nameOf, receiverOfArgument } from '../syntax/nodes';
import { entryOf } from '../util/collections';
import { UNREAD_LIFETIME, unreadRegistration, type Build, type Declared, type Lifetime, type Reader } from './adapter';
import { elementsOf, firstCallOf, linksAfter, optionOf, type Link } from './options';
import { each, isKnown, READ, surface, type ReadDecorator } from './surface';

const SCOPES: Record<string, Lifetime> = { Singleton: 'singleton', Transient: 'transient', Request: 'resolution' };
const SCOPE_CALLS: Record<string, Lifetime> = {
  inSingletonScope: 'singleton',
  inTransientScope: 'transient',
  inRequestScope: 'resolution',
};
const TARGETS: Record<string, Declared['provides']> = {
  to: 'class',
  toSelf: 'class',
  toConstantValue: 'value',
  toFunction: 'value',
  toDynamicValue: 'factory',
  toResolvedValue: 'factory',
  toService: 'alias',
  ...each(['toConstructor', 'toFactory', 'toAutoFactory', 'toAutoNamedFactory', 'toProvider'], 'unknown'),
};
const BY_NAME = ['whenNamed', 'whenTargetNamed'];
const BY_TAG = ['whenTagged', 'whenTargetTagged'];
/** Through these, a dynamic value's context says who is asking. */
const REQUEST_MEMBERS = ['currentRequest', 'plan'];
const HOOKS = ['onActivation', 'onDeactivation'];
/** They make a binding's answer depend on who asks. */
const CONSTRAINTS = surface({
  read: `when whenInjectedInto whenParent whenParentIs whenParentNamed whenParentTagged
    whenNoParent whenNoParentIs whenNoParentNamed whenNoParentTagged
    whenAnyAncestor whenAnyAncestorIs whenAnyAncestorNamed whenAnyAncestorTagged whenAnyAncestorMatches
    whenNoAncestor whenNoAncestorIs whenNoAncestorNamed whenNoAncestorTagged whenNoAncestorMatches`,
});

export const BINDING_MEMBERS = {
  ...each([...Object.keys(TARGETS), ...Object.keys(SCOPE_CALLS), ...BY_NAME, ...BY_TAG, ...HOOKS], READ),
  ...CONSTRAINTS,
  ...surface({ harmless: 'whenDefault whenTargetIsDefault getIdentifier done' }),
};

export function scopeOf(node: ts.Node | undefined, reader: Reader): Lifetime | undefined {
  return node && (entryOf(SCOPES, nameOf(node)) ?? entryOf(SCOPES, nameOf(reader.valueOf(node))) ?? UNREAD_LIFETIME);
}

/** The scope in `@injectable('Singleton')`. */
function scopeOfClass(cls: ts.Node | undefined, reader: Reader): Lifetime | undefined {
  const decorators = cls ? reader.decoratorsOf(reader.valueOf(cls)) : [];
  const injectable = decorators.find(({ name, args }) => name === 'injectable' && args.length > 0);
  return injectable && (injectable.isSure ? scopeOf(injectable.args[0], reader) : UNREAD_LIFETIME);
}

/** `new Promise(...)`, or a call such as `Promise.resolve(...)`. */
function isPromise(value: ts.Node): boolean {
  return isInvocation(value) && nameOf(rootOf(value.expression)) === 'Promise';
}

function readsRequest(factory: ts.Node): boolean {
  return findFirst(factory, (it) => ts.isIdentifier(it) && REQUEST_MEMBERS.includes(it.text)) !== undefined;
}

function readTarget(key: ts.Node, { method, call }: Link, reader: Reader): Declared {
  const provides = entryOf(TARGETS, method) ?? 'unknown';
  const [value = key, listed] = call.arguments;
  const declared: Declared = {
    key,
    provides,
    value,
    isAsync: isAsync(reader.valueOf(value)) || isPromise(reader.valueOf(value)),
    isConstrained: method === 'toDynamicValue' && readsRequest(reader.valueOf(value)),
  };
  // An alias keeps nothing, whatever the default scope is.
  if (provides === 'alias') return { ...declared, lifetime: 'transient' };
  if (method === 'toAutoFactory' || method === 'toAutoNamedFactory') return { ...declared, listedArguments: [value] };
  if (!listed) return declared;
  const tokens = elementsOf(listed, reader)?.map((it) => optionOf(it, 'serviceIdentifier', reader) ?? it);
  return tokens ? { ...declared, listedArguments: tokens } : { key, provides: 'unknown' };
}

function withSettings(target: Declared, links: readonly Link[]): Declared {
  const declared = { ...target };
  for (const { method = '', call } of links) {
    if (!isKnown(BINDING_MEMBERS, method)) return unreadRegistration(target.key);
    declared.lifetime = entryOf(SCOPE_CALLS, method) ?? declared.lifetime;
    if (BY_NAME.includes(method)) declared.name = call.arguments[0];
    if (BY_TAG.includes(method)) [declared.tagKey, declared.name] = call.arguments;
    if (HOOKS.includes(method)) declared.hasHooks = true;
    if (isKnown(CONSTRAINTS, method)) declared.isConstrained = true;
  }
  return declared;
}

/** Whoever keeps a chain may add to it, on some paths or on all. Each answer here is the one that shares least. */
function withLaterSettings(declared: Declared, chain: ts.Node, reader: Reader): Declared {
  const { parent } = chain;
  if (receiverOfArgument(chain)) return { ...declared, lifetime: declared.lifetime ?? 'transient', hasHooks: true };
  const isReturned = ts.isReturnStatement(parent) || (ts.isArrowFunction(parent) && !receiverOfArgument(parent));
  if (!isReturned && !ts.isVariableDeclaration(parent)) return declared;
  const links = ts.isVariableDeclaration(parent) ? reader.usesOf(parent).flatMap(linksAfter) : [];
  const later = withSettings({ key: declared.key, provides: 'unknown' }, links);
  return {
    ...declared,
    lifetime: later.lifetime === 'resolution' ? later.lifetime : (declared.lifetime ?? 'transient'),
    hasHooks: declared.hasHooks || later.hasHooks,
    isConstrained: declared.isConstrained || later.isConstrained || later.name !== undefined,
  };
}

/** `dynamicValue` writes the function that builds a class by hand. */
export function readBinding(bind: ts.CallExpression, reader: Reader, dynamicValue: (build: Build) => Code): Declared {
  const [key] = bind.arguments;
  const [first, ...settings] = linksAfter(bind);
  const isMulti = nameOf(bind.expression) === 'bind';
  if (!first || !entryOf(TARGETS, first.method)) return { ...unreadRegistration(key), isMulti };

  const written = withSettings(readTarget(key, first, reader), settings);
  const classScope =
    written.provides === 'class' && !written.lifetime ? scopeOfClass(written.value, reader) : undefined;
  const declared = withLaterSettings({ ...written, lifetime: written.lifetime ?? classScope }, chainOf(bind), reader);
  // With a reader of its own, the container goes by something else than decorators.
  if (declared.provides === 'class' && reader.mentionsOf('applyCustomMetadataReader').length > 0)
    declared.listedArguments = [];

  const asFactory: Declared['asFactory'] = (build) => {
    const { expression: callee, end } = first.call;
    if (!ts.isPropertyAccessExpression(callee) || classScope === UNREAD_LIFETIME) return undefined;
    // The scope in the class's decorator no longer applies once the binding does not name the class.
    const scopeCall = Object.keys(SCOPE_CALLS).find((name) => SCOPE_CALLS[name] === classScope);
    const scope = scopeCall ? `.${scopeCall}()` : '';
    return { start: callee.name.getStart(), end, code: code`toDynamicValue(${dynamicValue(build)})${scope}` };
  };
  return { ...declared, isMulti, asFactory };
}

/** `@provide(token)`, and `@(fluentProvide(token).inSingletonScope().done())`. */
export const readProvide: ReadDecorator = ([key], cls, _, made) => {
  const links = ts.isCallExpression(made) ? linksAfter(firstCallOf(made)) : [];
  const own = links.filter(({ call }) => call.end <= made.end);
  return [{ ...withSettings({ key, provides: 'class', value: cls }, own), isMulti: true }];
};
