// Recognises a container of the project's own that builds classes from their parameters' types:
//
//   function get(type) {
//     const needs = Reflect.getMetadata('design:paramtypes', type) ?? [];
//     return new type(...needs.map((need) => get(need)));
//   }
import { ts } from '../../compiler';
import { byMetadata } from '../../containers/by-metadata';
import { objectOf } from '../../syntax/declarations';
import {
  argumentsOf,
  callOf,
  findAll,
  findFirst,
  isAccess,
  isAssignment,
  isAsync,
  isFunction,
  isInvocation,
  isNullish,
  nameOf,
  receiverOfArgument,
  soleReturnOf,
  stringOf,
  unwrap,
  wrapped,
  type FunctionNode,
} from '../../syntax/nodes';
import { isShortCircuit, scopeOf } from '../../syntax/scopes';
import { unique } from '../../util/collections';
import type { Symbols } from '../symbols';
import { nodeOf } from '../symbols/origins';
import { holderOf } from '../symbols/values';
import type { Container, Locator, Lookup, Operations, Registration } from './facts';
import type { Libraries } from './libraries';
import { BOOKKEEPING } from './library-names';
import { readerFor } from './library-reader';
import { throughWrappers } from './wrappers';

/** `builder` reads the metadata and calls `new`. It asks `entry` for each type, and may be `entry` itself. */
interface Machinery {
  builder: FunctionNode;
  entry: FunctionNode;
  construction: ts.NewExpression;
}

/** Gives each such locator among `own` an adapter, and returns the lookups of those that have no store. */
export function readMetadataContainers(
  symbols: Symbols,
  libraries: Libraries,
  own: readonly Operations[],
): Operations[] {
  const reads = ['getMetadata', 'getOwnMetadata'].flatMap((name) => symbols.index.usesOf(name));
  return reads.flatMap((use) => {
    const machinery = machineryRound(symbols, callOf(use));
    if (!machinery) return [];
    const { builder, entry } = machinery;
    const known = own.find(({ lookups }) => lookups.some(({ wrapper }) => wrapper === entry));
    const operations = known ?? storelessOperations(symbols, entry);
    const locator = operations.lookups.at(0)?.container.locator;
    if (!locator) return [];

    const adapter = byMetadata(locator.name, keepsWhatItBuilds(symbols, machinery) ? 'singleton' : 'transient');
    locator.library = { adapter, reader: readerFor(symbols, libraries.decorators, adapter) };
    locator.implementation.add(builder).add(entry);
    if (locator.own) locator.own.buildsKeys = false;

    const isInside = (node: ts.Node | undefined): boolean =>
      ts.findAncestor(node, (it) => it === builder || it === entry) !== undefined;
    const otherWork = otherWorkOf(symbols, machinery);
    operations.lookups = operations.lookups.filter(({ node }) => !isInside(node));
    for (const lookup of operations.lookups)
      lookup.extraWork = otherWork ?? (isInside(lookup.extraWork) ? undefined : lookup.extraWork);
    operations.registrations = operations.registrations.filter(
      (it) => !isInside(it.node) && !onlyMarksClass(symbols, it),
    );
    return known ? [] : [operations];
  });
}

function machineryRound(symbols: Symbols, read: ts.CallExpression | undefined): Machinery | undefined {
  const { values, origins, project, references } = symbols;
  const [key, type] = read?.arguments ?? [];
  if (!read || !type || stringOf(nodeOf(values.constant(key))) !== 'design:paramtypes') return undefined;
  const builder = scopeOf(read);
  if (!isFunction(builder) || isAsync(builder) || project.inTest(builder)) return undefined;
  const [given] = builder.parameters;
  const isGiven = (node: ts.Node): boolean => origins.byName(node) === given;
  if (!given || !isGiven(type) || references.writesTo(given).length > 0) return undefined;

  const constructions = findAll(builder, ts.isNewExpression).filter(({ expression }) => isGiven(expression));
  const [construction, ...others] = constructions.filter((it) => argumentsOf(it).length > 0);
  const [spread, ...more] = construction ? argumentsOf(construction) : [];
  if (!spread || !ts.isSpreadElement(spread) || more.length + others.length > 0) return undefined;
  const entry = functionMappedOver(symbols, spread.expression, read);
  const buildsThroughIt = (call: ts.CallExpression): boolean =>
    scopeOf(call) === entry && call.arguments.length === 1 && origins.byName(call.arguments[0]) === entry.parameters[0];
  const callsOfBuilder = values.callsTo(builder);
  const isOnlyWayIn = entry === builder || (callsOfBuilder.length > 0 && callsOfBuilder.every(buildsThroughIt));
  return entry && isOnlyWayIn && entry.parameters.length === 1 ? { builder, entry, construction } : undefined;
}

/** `get`, in `types.map((type) => get(type))`, where `types` is what the metadata holds. */
function functionMappedOver({ values, origins }: Symbols, list: ts.Node, read: ts.Node): FunctionNode | undefined {
  const mapping = nodeOf(values.constant(list));
  const types =
    mapping && ts.isCallExpression(mapping) && nameOf(mapping.expression) === 'map' && objectOf(mapping.expression);
  if (!types || !values.trace(types).ends.includes(read)) return undefined;
  const callback = nodeOf(values.constant(mapping.arguments[0]));
  if (!callback || !isFunction(callback)) return undefined;
  if (holderOf(callback) !== callback || callback.name) return callback;
  const call = unwrap(soleReturnOf(callback) ?? callback);
  const passesType =
    ts.isCallExpression(call) &&
    call.arguments.length === 1 &&
    origins.byName(call.arguments[0]) === callback.parameters[0];
  const [callee, ...others] = passesType ? values.calleesOf(call) : [];
  return others.length === 0 ? callee : undefined;
}

function storelessOperations(symbols: Symbols, entry: FunctionNode): Operations {
  const cls = ts.isClassLike(entry.parent) ? entry.parent : undefined;
  const calls = symbols.values.callsTo(entry).filter(({ arguments: args }) => args.length === 1);
  const receivers = calls.map(({ expression }) => objectOf(unwrap(expression)));
  const name = nameOf(cls) ?? receivers.map(nameOf).find(Boolean) ?? nameOf(holderOf(entry)) ?? 'container';
  const locator: Locator = { name, implementation: new Set([cls ?? entry]) };
  const containerAt = (receiver: ts.Node | undefined): Container => {
    const ends = cls && receiver ? symbols.values.trace(receiver).ends.flatMap((end) => nodeOf(end) ?? []) : [];
    return { locator, id: ends.length === 1 && ts.isNewExpression(ends[0]) ? ends[0] : 'root' };
  };
  const lookups = calls.map((node, index): Lookup => {
    const receiver = receivers[index];
    return { node, receiver, container: containerAt(receiver), key: node.arguments[0], kind: 'one', wrapper: entry };
  });
  const outside = lookups.filter(({ node }) => !ts.findAncestor(node, (it) => it === entry));
  return throughWrappers(symbols, { lookups: outside, registrations: [], resets: [] });
}

/** It stores each new instance, and its conditions only ask whether something is stored already. */
function keepsWhatItBuilds({ values, references }: Symbols, { builder, entry, construction }: Machinery): boolean {
  const made = entry === builder ? construction : values.callsTo(builder)[0];
  const { parent } = wrapped(made);
  const carriers = ts.isVariableDeclaration(parent) ? references.to(parent) : [made];
  const stores = carriers.flatMap((value): ts.Node[] => {
    const use = wrapped(value).parent;
    if (isAssignment(use) && isAccess(use.left)) return [use.left];
    return ts.isCallExpression(use) && nameOf(use.expression) === 'set' && receiverOfArgument(value)?.index === 1
      ? [use]
      : [];
  });

  const asksWhatIsStored = (condition: ts.Node): boolean => {
    const test = unwrap(condition);
    if (ts.isPrefixUnaryExpression(test)) return asksWhatIsStored(test.operand);
    if (ts.isBinaryExpression(test) && isNullish(test.right)) return asksWhatIsStored(test.left);
    const value = nodeOf(values.constant(test));
    if (value && ts.isCallExpression(value))
      return ['get', 'has'].includes(nameOf(value.expression) ?? '') || readsTypes(value);
    return value !== undefined && isAccess(value) && stores.some((it) => isAccess(it) && nameOf(it) === nameOf(value));
  };
  const conditions = unique([builder, entry]).flatMap(conditionsIn);
  return stores.length > 0 && conditions.some((it) => !readsTypes(unwrap(it))) && conditions.every(asksWhatIsStored);
}

function readsTypes(node: ts.Node): boolean {
  return ts.isCallExpression(node) && stringOf(node.arguments[0]) === 'design:paramtypes';
}

function conditionsIn(fn: FunctionNode): ts.Node[] {
  return findAll(fn, (_): _ is ts.Node => true).flatMap((node) => {
    if (ts.isIfStatement(node) || ts.isSwitchStatement(node)) return [node.expression];
    if (ts.isConditionalExpression(node)) return [node.condition];
    const isConditional =
      isShortCircuit(node) || (isAssignment(node) && node.operatorToken.kind !== ts.SyntaxKind.EqualsToken);
    return isConditional ? [(node as ts.BinaryExpression).left] : [];
  });
}

function otherWorkOf({ values }: Symbols, { builder, entry, construction }: Machinery): ts.Node | undefined {
  const isOther = (node: ts.Node): boolean => {
    if (ts.isPostfixUnaryExpression(node)) return true;
    if (!isInvocation(node) || node.expression.getText() === construction.expression.getText()) return false;
    const callees = values.calleesOf(node);
    return callees.length > 0
      ? callees.some((callee) => callee !== builder && callee !== entry)
      : !BOOKKEEPING.includes(nameOf(node.expression) ?? '');
  };
  return findFirst(entry, isOther) ?? findFirst(builder, isOther);
}

/** A class decorator that notes its target in the store, with nothing built yet. */
function onlyMarksClass({ origins, references }: Symbols, { key, value, node }: Registration): boolean {
  const fn = scopeOf(node);
  if (!isFunction(fn) || typeof key !== 'object' || origins.byName(key) !== fn.parameters[0]) return false;
  const outer = holderOf(fn) === fn && !fn.name ? scopeOf(fn) : fn;
  const uses = isFunction(outer) ? references.to(holderOf(outer)) : [];
  const isDecorator = uses.length > 0 && uses.every((use) => ts.isDecorator((callOf(use) ?? use).parent));
  return isDecorator && !(value && findFirst(value, isInvocation));
}
