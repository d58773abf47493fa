// Finds what changes a locator from outside its own methods: swapping it, patching or mocking it, and handing services back.
import { ts } from '../../compiler';
import {
  accessOn,
  callOf,
  isAccess,
  isAssignment,
  isFunction,
  isStatic,
  nameOf,
  receiverOfArgument,
  rootOf,
  stringOf,
  unwrap,
} from '../../syntax/nodes';
import { memberOf, scopeOf } from '../../syntax/scopes';
import { groupBy, memo, unique } from '../../util/collections';
import type { Symbols } from '../symbols';
import { isExternal, nodeOf, type Origin } from '../symbols/origins';
import { isLocal } from '../symbols/references';
import type { Trace } from '../symbols/values';
import type { Lookup, Registration, Reset, Token } from './facts';
import type { Libraries } from './libraries';
import { REPLACES_A_METHOD, TAKES_A_SERVICE_BACK } from './library-names';

/** The places that replace a locator, or its lookup method, while the program or a test runs. */
export function readSwaps(symbols: Symbols, libraries: Libraries, lookups: readonly Lookup[]): Reset[] {
  return [...groupBy(lookups, ({ container }) => container.locator).values()].flatMap((own) => {
    const { container } = own[0];
    const traces = unique(own.flatMap(({ receiver }) => (receiver ? [symbols.values.trace(receiver)] : [])));
    const holders = unique(traces.flatMap((trace) => trace.holders));
    const ends = new Set(traces.flatMap((trace) => trace.ends));
    const methods = new Set(
      own.flatMap(({ node }) => (ts.isCallExpression(node) ? (nameOf(node.expression) ?? []) : [])),
    );
    const isLocator = (node: ts.Node): boolean => symbols.values.trace(node).ends.some((end) => ends.has(end));
    const setters = unique(own.flatMap((lookup) => settersOfRoot(symbols, libraries, lookup)));
    const nodes = [
      ...writesToHolders(symbols, holders).flatMap(({ node, isCreation }) => (isCreation ? [] : node)),
      ...(setters.length > 1 ? setters : []),
      ...patches(symbols, methods, isLocator),
      ...moduleMocks(symbols, own),
      ...(container.locator.library || container.locator.holder || methods.size === 0
        ? []
        : pickedCalls(symbols, unique([...holders, ...ends].filter(isNamed)))),
    ];
    return unique(nodes).map((node): Reset => ({ node, container, drops: 'swap' }));
  });
}

/** The writes to each shared variable on the way to a locator. `isCreation` marks the one that first gives it a value. */
function writesToHolders(
  { references }: Symbols,
  holders: readonly Origin[],
): { node: ts.Node; isCreation: boolean }[] {
  const isShared = (holder: Origin): boolean =>
    isExternal(holder) ||
    isStatic(memberOf(holder) ?? holder) ||
    (ts.isVariableDeclaration(holder) && !isLocal(holder));
  return holders
    .filter((holder) => isShared(holder) && !isFunction(holder as ts.Node))
    .flatMap((holder) => {
      // The accessor that fills it on first use is among the holders too.
      const writes = references.writesTo(holder).filter((write) => !holders.includes(scopeOf(write)));
      const isCreation =
        writes.length === 1 &&
        ts.isSourceFile(scopeOf(writes[0])) &&
        !(nodeOf(holder) as ts.VariableDeclaration | undefined)?.initializer;
      return writes.map((node) => ({ node, isCreation }));
    });
}

/** What sets a library's global container that starts out empty: `container.makeGlobal()`, or an assignment. */
function settersOfRoot(symbols: Symbols, libraries: Libraries, { receiver, container }: Lookup): ts.Node[] {
  const isUnset = (end: Origin): boolean => {
    const is = libraries.exportOf(end)?.is;
    return is?.role === 'container' && is.staticOf !== undefined;
  };
  const root = receiver && container.id === 'root' ? symbols.values.trace(receiver).ends.find(isUnset) : undefined;
  return root ? [...libraries.made.callsMakingRoot(container.locator), ...symbols.references.writesTo(root)] : [];
}

/** A lookup can't be made before its container is put in the variable that it reads, so that assignment counts as a registration. */
export function readHolders(symbols: Symbols, libraries: Libraries, lookups: readonly Lookup[]): Registration[] {
  const made = new Map<ts.Node, Registration>();
  const creationOf = memo(
    (trace: Trace) => writesToHolders(symbols, trace.holders).find(({ isCreation }) => isCreation)?.node,
  );
  for (const lookup of lookups) {
    const setters = settersOfRoot(symbols, libraries, lookup);
    const node =
      setters.length === 1 ? setters[0] : lookup.receiver && creationOf(symbols.values.trace(lookup.receiver));
    if (!node) continue;
    const { container } = lookup;
    const token: Token = { kind: 'token', locator: container.locator, label: container.locator.name };
    const holder = made.get(node) ?? { node, container, token, key: undefined, provides: 'value', by: 'holder' };
    made.set(node, holder);
    lookup.holder = holder.token;
  }
  return [...made.values()];
}

function patches(
  { index, references }: Symbols,
  methods: ReadonlySet<string>,
  isLocator: (node: ts.Node) => boolean,
): ts.Node[] {
  const spies = REPLACES_A_METHOD.flatMap((name) => index.usesOf(name)).flatMap((use) => callOf(use) ?? []);
  const assignments = [...methods]
    .flatMap((name) => references.writesNamed(name))
    .filter((use) => isAccess(use) && isAssignment(use.parent) && isLocator(use.expression));
  return [
    ...spies.filter(({ arguments: [object, method] }) => methods.has(stringOf(method) ?? '') && isLocator(object)),
    ...assignments.map(({ parent }) => parent),
  ];
}

/** `locator[method](...)` may be any of its methods. */
function pickedCalls({ references }: Symbols, holders: readonly Origin[]): ts.Node[] {
  return holders
    .flatMap((holder) => references.to(holder))
    .flatMap((use) => accessOn(use) ?? [])
    .flatMap((access) => (nameOf(access) === undefined && callOf(access)) || []);
}

function moduleMocks({ origins, mockedModules }: Symbols, lookups: readonly Lookup[]): ts.Node[] {
  const roots = unique(lookups.map(({ node }) => origins.byName(rootOf(node as ts.Expression))));
  const modules = new Set(roots.map((root) => (isExternal(root) ? root.module : root?.getSourceFile())));
  return mockedModules().flatMap(({ call, specifier, file }) => (modules.has(file ?? specifier) ? call : []));
}

/** Calls that hand a service back to the locator that a class got it from. */
export function readReleases({ index }: Symbols, lookups: readonly Lookup[]): Lookup[] {
  const byClass = groupBy(lookups, ({ node }) => memberOf(node)?.parent);
  return TAKES_A_SERVICE_BACK.flatMap((name) => index.usesOf(name)).flatMap((use) => {
    const call = callOf(use);
    const cls = memberOf(use)?.parent;
    if (!cls || !isAccess(use) || call?.arguments.length !== 1 || receiverOfArgument(call)) return [];
    const paired = byClass
      .get(cls)
      ?.find(({ receiver }) => receiver && unwrap(receiver).getText() === unwrap(use.expression).getText());
    return paired
      ? [
          {
            node: call,
            container: paired.container,
            receiver: use.expression,
            kind: 'release',
            key: undefined,
            hasOptions: true,
          },
        ]
      : [];
  });
}

function isNamed(origin: Origin): boolean {
  return !isExternal(origin) && (ts.isVariableDeclaration(origin) || ts.isClassDeclaration(origin));
}
