// Reads the maps and keyed objects that a locator of the project's own may be built on.
import { ts } from '../../compiler';
import {
  accessOn,
  argumentsOf,
  callOf,
  isAccess,
  isAssignment,
  isFunctionValue,
  isJavaScript,
  isPlainAssignment,
  isThis,
  nameOf,
  receiverOfArgument,
  soleReturnOf,
  wrapped,
  writeTo,
} from '../../syntax/nodes';
import { scopeOf } from '../../syntax/scopes';
import { groupBy, memo, pushTo } from '../../util/collections';
import { reachableFrom } from '../../util/graphs';
import type { Symbols } from '../symbols';
import { GLOBAL, isExternal, nodeOf, type Origin } from '../symbols/origins';
import { initializerOf, objectOf, thawed } from '../../syntax/declarations';
import { isLocal } from '../symbols/references';
import type { Container, Locator, Operations } from './facts';
import { keyParameterOf } from './keys';

interface StoreAccess {
  store: Origin;
  node: ts.Node;
  receiver: ts.Node;
  does: 'get' | 'set' | 'has' | 'delete' | 'clear';
  key?: ts.Node | string;
  value?: ts.Node;
}

const MAP_METHODS = { get: 1, set: 2, has: 1, delete: 1, clear: 0 } as const;

function isMap(value: ts.Node): value is ts.NewExpression {
  return ts.isNewExpression(value) && /^(Weak)?Map$/.test(nameOf(value.expression) ?? '');
}

function isTable(value: ts.Node): boolean {
  // Old scripts use an empty array as a dictionary.
  const isDictionary = ts.isArrayLiteralExpression(value) && value.elements.length === 0 && isJavaScript(value);
  return (
    isDictionary ||
    ts.isObjectLiteralExpression(value) ||
    (ts.isCallExpression(value) && value.expression.getText() === 'Object.create')
  );
}

/**
 * Reads every map and keyed object as if it were a locator. Most are caches and tables,
 * and are dropped once their wrappers and callers are known.
 */
export function readStores(symbols: Symbols): Operations {
  const accesses = findAccesses(symbols);
  const byStore = groupBy(accesses, ({ store }) => store);
  const found: Operations = { lookups: [], registrations: [], resets: [] };

  for (const stores of familiesOf(symbols, accesses)) {
    const own = stores.flatMap((store) => byStore.get(store)!);
    if (!own.some(({ does }) => does === 'get')) continue;
    const container = containerFor(stores);
    for (const { does, store: _, ...access } of [...own, ...stores.flatMap((store) => otherWrites(symbols, store))]) {
      const operation = { ...access, container, key: access.key };
      if (does === 'get' || does === 'has')
        found.lookups.push({ ...operation, kind: does === 'get' ? 'one' : 'presence' });
      else if (does === 'set') found.registrations.push({ ...operation, provides: 'unknown', by: 'call' });
      else
        found.resets.push({
          ...operation,
          key: access.key as ts.Node | undefined,
          drops: does === 'delete' ? 'token' : 'registrations',
        });
    }
    found.registrations.push(...stores.flatMap((store) => initialEntries(store, container)));
  }
  return found;
}

export function containerFor(stores: readonly Origin[]): Container {
  const owners = stores.flatMap((store) => (nodeOf(store) && ts.findAncestor(store as ts.Node, ts.isClassLike)) ?? []);
  const [first] = stores;
  const name = nameOf(owners[0]) ?? (isExternal(first) ? (first.path[0] ?? 'globalThis') : nameOf(first)) ?? 'locator';
  const locator: Locator = {
    name,
    implementation: new Set(owners),
    own: { stores, makers: new Set(), callsValues: false, passesArguments: false, caches: false, buildsKeys: false },
  };
  return { locator, id: 'root' };
}

function findAccesses(symbols: Symbols): StoreAccess[] {
  const { index, origins, values } = symbols;
  const holds = (test: (value: ts.Node) => boolean): ((origin: Origin) => boolean) =>
    memo((origin: Origin) => {
      if (isExternal(origin) ? origin.module !== GLOBAL || origin.path.length !== 1 : ts.isParameter(origin))
        return false;
      const start = nodeOf(origin) && initializerOf(origin as ts.Node);
      return (start ? [start] : values.assignedTo(origin)).some((value) => test(thawed(value)));
    });
  const [holdsMap, holdsTable] = [holds(isMap), holds(isTable)];
  const storeOf = (receiver: ts.Node, isStore: (origin: Origin) => boolean): Origin | undefined => {
    const origin = isThis(receiver) ? undefined : origins.byName(receiver);
    const diesWithItsCall = origin && !isExternal(origin) && isLocal(origin) && scopeOf(origin) === scopeOf(receiver);
    return origin && !diesWithItsCall && isStore(origin) ? origin : undefined;
  };

  const accesses: StoreAccess[] = [];
  for (const [does, count] of Object.entries(MAP_METHODS) as [StoreAccess['does'], number][]) {
    for (const use of index.usesOf(does)) {
      const call = callOf(use);
      const store = call?.arguments.length === count && isAccess(use) ? storeOf(use.expression, holdsMap) : undefined;
      if (store)
        accesses.push({
          store,
          node: call!,
          receiver: objectOf(use)!,
          does,
          key: call!.arguments[0],
          value: call!.arguments[1],
        });
    }
  }
  for (const access of index.computedAccesses) {
    const store = storeOf(access.expression, holdsTable);
    if (store) accesses.push(tableAccess(store, access, access.argumentExpression));
  }
  // A list that is searched by class.
  for (const use of index.usesOf('find')) {
    const [test] = callOf(use)?.arguments ?? [];
    const check = test && isFunctionValue(test) ? soleReturnOf(test) : undefined;
    const store =
      check &&
      ts.isBinaryExpression(check) &&
      check.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword &&
      isAccess(use)
        ? storeOf(use.expression, holds(ts.isArrayLiteralExpression))
        : undefined;
    if (!store) continue;
    accesses.push({
      store,
      node: callOf(use)!,
      receiver: objectOf(use)!,
      does: 'get',
      key: (check as ts.BinaryExpression).right,
    });
    for (const receiver of symbols.references.to(store).filter((it) => nameOf(accessOn(it)) === 'push')) {
      const node = callOf(accessOn(receiver)!);
      if (node) accesses.push({ store, node, receiver, does: 'set', key: node.arguments[0], value: node.arguments[0] });
    }
  }
  const tables = new Set(accesses.filter(({ node }) => !ts.isCallExpression(node)).map(({ store }) => store));
  return [
    ...accesses,
    ...[...tables].flatMap((store) => symbols.references.to(store).flatMap((use) => otherTableAccess(store, use))),
  ];
}

function tableAccess(
  store: Origin,
  access: ts.PropertyAccessExpression | ts.ElementAccessExpression,
  key: ts.Node | string,
): StoreAccess {
  const write = writeTo(access);
  const shared = { store, receiver: access.expression, key };
  if (!write) return { ...shared, node: access, does: 'get' };
  return isAssignment(write)
    ? { ...shared, node: write, does: 'set', value: write.right }
    : { ...shared, node: write, does: 'delete', key: typeof key === 'string' ? undefined : key };
}

/** `key in table`, and a property of the table that is written out. */
function otherTableAccess(store: Origin, use: ts.Node): StoreAccess[] {
  const { parent } = wrapped(use);
  if (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InKeyword)
    return [{ store, node: parent, receiver: use, does: 'has', key: parent.left }];
  const access = accessOn(use);
  const name = nameOf(access);
  const call = access && callOf(access);
  if (name === 'hasOwnProperty' && call)
    return [{ store, node: call, receiver: use, does: 'has', key: call.arguments[0] }];
  return access && name !== undefined && !(call && name in Array.prototype) && name !== 'length'
    ? [tableAccess(store, access, name)]
    : [];
}

/** Replacing the store, or filling it wholesale, may change any key. */
function otherWrites({ references }: Symbols, store: Origin): StoreAccess[] {
  const writes = references
    .writesTo(store)
    .filter((write) => write !== nodeOf(store)?.parent && !ts.isConstructorDeclaration(scopeOf(write)));
  const merges = references.to(store).flatMap((use) => {
    const argument = receiverOfArgument(use);
    return argument?.index === 0 && argument.call.expression.getText() === 'Object.assign' ? [argument.call] : [];
  });
  const isOnlyCreation = isExternal(store) && writes.length === 1;
  return [...(isOnlyCreation ? [] : writes.filter(isPlainAssignment)), ...merges].map((node) => ({
    store,
    node,
    receiver: node,
    does: 'clear',
  }));
}

export function initialEntries(store: Origin, container: Container): Operations['registrations'] {
  const start = nodeOf(store) && initializerOf(store as ts.Node);
  return (start && entriesOf(start, container)) ?? [];
}

/** What an object literal or a new map holds, if that is written out. */
export function entriesOf(written: ts.Node, container: Container): Operations['registrations'] | undefined {
  const value = thawed(written);
  const shared = { container, provides: 'unknown' as const, by: 'entry' as const };
  if (ts.isObjectLiteralExpression(value)) {
    return value.properties.map((node) => {
      const key = node.name && ts.isComputedPropertyName(node.name) ? node.name.expression : nameOf(node);
      return { ...shared, node, key, value: initializerOf(node) ?? node };
    });
  }
  const [entries] = isMap(value) ? argumentsOf(value) : [];
  if (!entries || !ts.isArrayLiteralExpression(entries)) return undefined;
  return entries.elements
    .filter(ts.isArrayLiteralExpression)
    .map((node) => ({ ...shared, node, key: node.elements[0], value: node.elements[1] }));
}

/** Stores that one function uses under the same key, such as makers and what they made, are one locator. */
function familiesOf(symbols: Symbols, accesses: readonly StoreAccess[]): Origin[][] {
  const links = new Map<Origin, Origin[]>();
  for (const { store, key, node } of accesses) {
    const parameter = keyParameterOf(symbols, key, node)?.parameter;
    if (!links.has(store)) links.set(store, []);
    if (!parameter) continue;
    pushTo(links, store, parameter);
    pushTo(links, parameter, store);
  }
  const seen = new Set<Origin>();
  return accesses.flatMap(({ store }) => {
    if (seen.has(store)) return [];
    const family = [...reachableFrom([store], (it) => links.get(it) ?? [])].filter(
      (it) => isExternal(it) || !ts.isParameter(it),
    );
    family.forEach((member) => seen.add(member));
    return [family];
  });
}
