import { ts } from '../../compiler';
import {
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
import { Trace } from '../symbols/values';
import type { Lookup, Registration, Reset, Token } from './facts';

const SPIES = ['spyOn', 'stub', 'replace', 'method', 'replaceProperty'];
const MODULE_MOCKS = ['mock', 'doMock', 'unstable_mockModule'];

/** The places that replace a locator, or its lookup method, while the program or a test runs. */
export function readSwaps(symbols: Symbols, lookups: readonly Lookup[]): Reset[] {
  return [...groupBy(lookups, ({ container }) => container.locator).values()].flatMap((own) => {
    const { container } = own[0];
    const traces = unique(own.flatMap(({ receiver }) => (receiver ? [symbols.values.trace(receiver)] : [])));
    const holders = unique(traces.flatMap((trace) => trace.holders));
    const ends = new Set(traces.flatMap((trace) => trace.ends));
    const methods = new Set(
      own.flatMap(({ node }) => (ts.isCallExpression(node) ? (nameOf(node.expression) ?? []) : [])),
    );
    const isLocator = (node: ts.Node): boolean => symbols.values.trace(node).ends.some((end) => ends.has(end));
    const nodes = [
      ...writesToHolders(symbols, holders).flatMap(({ node, isCreation }) => (isCreation ? [] : node)),
      ...patches(symbols, methods, isLocator),
      ...moduleMocks(symbols, own),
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

/** A lookup can't be made before its container is put in the variable that it reads, so that assignment counts as a registration. */
export function readHolders(symbols: Symbols, lookups: readonly Lookup[]): Registration[] {
  const made = new Map<ts.Node, Registration>();
  const creationOf = memo(
    (trace: Trace) => writesToHolders(symbols, trace.holders).find(({ isCreation }) => isCreation)?.node,
  );
  for (const lookup of lookups) {
    const node = lookup.receiver && creationOf(symbols.values.trace(lookup.receiver));
    if (!node) continue;
    const { container } = lookup;
    const token: Token = { kind: 'token', locator: container.locator, label: container.locator.name };
    if (!made.has(node)) made.set(node, { node, container, token, key: undefined, provides: 'value', by: 'holder' });
    lookup.holder = made.get(node)!.token;
  }
  return [...made.values()];
}

function patches(
  { index, references }: Symbols,
  methods: ReadonlySet<string>,
  isLocator: (node: ts.Node) => boolean,
): ts.Node[] {
  const spies = SPIES.flatMap((name) => index.usesOf(name)).flatMap((use) => callOf(use) ?? []);
  const assignments = [...methods]
    .flatMap((name) => references.writesNamed(name))
    .filter((use) => isAccess(use) && isAssignment(use.parent) && isLocator(use.expression));
  return [
    ...spies.filter(({ arguments: [object, method] }) => methods.has(stringOf(method) ?? '') && isLocator(object)),
    ...assignments.map(({ parent }) => parent),
  ];
}

function moduleMocks({ index, origins, project }: Symbols, lookups: readonly Lookup[]): ts.Node[] {
  const roots = unique(lookups.map(({ node }) => origins.byName(rootOf(node as ts.Expression))));
  const modules = new Set(roots.map((root) => (isExternal(root) ? root.module : root?.getSourceFile())));
  return MODULE_MOCKS.flatMap((name) => index.usesOf(name)).flatMap((use) => {
    const call = callOf(use);
    const specifier = stringOf(call?.arguments[0]);
    return call && specifier !== undefined && modules.has(project.resolve(specifier, call) ?? specifier) ? [call] : [];
  });
}

const RELEASES = ['release', 'dispose', 'free', 'recycle', 'giveBack', 'destroy'];

/** Calls that hand a service back to the locator that a class got it from. */
export function readReleases({ index }: Symbols, lookups: readonly Lookup[]): Lookup[] {
  const byClass = groupBy(lookups, ({ node }) => memberOf(node)?.parent);
  return RELEASES.flatMap((name) => index.usesOf(name)).flatMap((use) => {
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
