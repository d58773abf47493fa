/**
 * The members of a project's own locator that neither look up nor register. What they do with the store is not
 * understood, so it counts against the lift.
 *
 *     shutdown() {
 *       for (const service of built.values()) service.stop();   // building a service sooner would show here
 *     }
 */
import { ts } from '../../compiler';
import {
  accessOn,
  callOf,
  findFirst,
  isAccess,
  isAssignment,
  isFunction,
  nameOf,
  receiverOfArgument,
  wrapped,
  writeTo,
} from '../../syntax/nodes';
import { scopeOf } from '../../syntax/scopes';
import type { Symbols } from '../symbols';
import type { Origin } from '../symbols/origins';
import type { Locator, Operations, Reset } from './facts';

/** What one use does with a store: it changes entries, reads which keys it has, reads its values, or hands it on. */
type Touch = 'write' | 'keys' | 'values' | 'escape';

interface StoreUse {
  store: Origin;
  node: ts.Node;
  touch: Touch;
  /** The code that it stands in. */
  scope: ts.Node;
}

const METHODS: ReadonlyMap<string, Touch> = new Map([
  ...['set', 'delete', 'clear', 'push'].map((name) => [name, 'write'] as const),
  ...['has', 'keys', 'size', 'length', 'hasOwnProperty'].map((name) => [name, 'keys'] as const),
]);

const FUNCTIONS: ReadonlyMap<string, Touch> = new Map([
  ['Object.assign', 'write'],
  ['Object.keys', 'keys'],
  ['Object.hasOwn', 'keys'],
  ['Object.getOwnPropertyNames', 'keys'],
  ['Object.prototype.hasOwnProperty.call', 'keys'],
  ['Object.values', 'values'],
  ['Object.entries', 'values'],
  ['Array.from', 'values'],
]);

/** Marks the lookups whose building another member can see, and gives the changes that those members may make. */
export function readOtherMembers(symbols: Symbols, locator: Locator, { lookups, registrations }: Operations): Reset[] {
  const { own } = locator;
  if (!own || lookups.length === 0) return [];
  const uses = own.stores.flatMap((store) =>
    symbols.references.to(store).map((node): StoreUse => ({ store, node, touch: touchOf(node), scope: scopeOf(node) })),
  );
  const readByName = new Set(lookups.filter(({ token }) => token).map(({ receiver }) => receiver));
  const others = uses.filter(({ scope, node }) => !own.makers.has(scope) && !readByName.has(node));

  const observer = own.caches && findObserver(symbols, own.makers, uses, others);
  const isReadyMade = (token: unknown): boolean => {
    const providers = registrations.filter((it) => it.token === token && !symbols.project.inTest(it.node));
    return token !== undefined && providers.length > 0 && providers.every(({ provides }) => provides === 'value');
  };
  if (observer) for (const lookup of lookups) if (!isReadyMade(lookup.token)) lookup.extraWork ??= observer.node;

  const { container } = lookups[0];
  return others.flatMap(({ node, touch, scope }): Reset[] => {
    if (touch === 'escape') return [{ node, container, drops: 'interception' }];
    // An entry that holds a maker may hold what it made, or its lifetime, too.
    const mayChangeEntry = touch === 'values' && own.callsValues && !locator.implementation.has(scope);
    return mayChangeEntry && writesProperty(scope) ? [{ node, container, drops: 'registrations' }] : [];
  });
}

/** A use that can tell a service that has been built from one that has not. */
function findObserver(
  { values }: Symbols,
  makers: ReadonlySet<ts.Node>,
  uses: readonly StoreUse[],
  others: readonly StoreUse[],
): StoreUse | undefined {
  const caches = new Set(uses.filter((it) => makers.has(it.scope) && it.touch === 'write').map(({ store }) => store));
  const servesMakers = ({ scope }: StoreUse): boolean => {
    const calls = isFunction(scope) ? values.callsTo(scope) : [];
    return calls.length > 0 && calls.every((call) => makers.has(scopeOf(call)));
  };
  // `built.has(name) || recipes.has(name)` answers the same before and after.
  const asksRecipesToo = ({ scope }: StoreUse): boolean =>
    others.some((it) => it.scope === scope && it.touch === 'keys' && !caches.has(it.store));
  const observes = (use: StoreUse): boolean => {
    if (use.touch === 'write') return false;
    // With no store of its own, what was built is kept on the entries.
    if (caches.size === 0) return use.touch !== 'keys';
    return caches.has(use.store) && !(use.touch === 'keys' && asksRecipesToo(use));
  };
  return others.find((use) => observes(use) && !servesMakers(use));
}

function touchOf(use: ts.Node): Touch {
  const access = accessOn(use);
  if (writeTo(use) || (access && writeTo(access))) return 'write';
  if (access) return METHODS.get(nameOf(access) ?? '') ?? (isOnlyTested(callOf(access) ?? access) ? 'keys' : 'values');
  const { parent } = wrapped(use);
  const isInTest = ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InKeyword;
  if (isInTest || ts.isForInStatement(parent) || isOnlyTested(use)) return 'keys';
  if (ts.isForOfStatement(parent) || ts.isSpreadElement(parent) || ts.isSpreadAssignment(parent)) return 'values';
  const call = receiverOfArgument(use)?.call;
  if (call && ts.isNewExpression(call) && nameOf(call.expression) === 'Map') return 'values';
  return FUNCTIONS.get(call?.expression.getText() ?? '') ?? 'escape';
}

/** A value that is only compared or used as a condition. */
function isOnlyTested(value: ts.Node): boolean {
  const { parent } = wrapped(value);
  const isComparison = ts.isBinaryExpression(parent) && /^[!=]==?$/.test(parent.operatorToken.getText());
  return isComparison || ts.isIfStatement(parent) || ts.isPrefixUnaryExpression(parent);
}

function writesProperty(scope: ts.Node): boolean {
  const isPropertyWrite = (node: ts.Node): boolean =>
    ts.isDeleteExpression(node) || (isAssignment(node) && isAccess(node.left));
  return isFunction(scope) && findFirst(scope, isPropertyWrite) !== undefined;
}
