/** Tells a project's own locator from a cache, a table of settings or an event bus, by how its store is filled and read. */
import { ts } from '../../compiler';
import { isFunction, isJavaScript, isStatic, isThis, nameOf, rootOf, wrapped } from '../../syntax/nodes';
import { memberOf, scopeOf } from '../../syntax/scopes';
import type { Symbols } from '../symbols';
import { GLOBAL, isExternal, type Origin } from '../symbols/origins';
import { isLocal } from '../symbols/references';
import type { Locator, Lookup, Operations, Registration } from './facts';
import { isFactoryOfData, isTableOfOneType } from './look-alikes';
import { isData, isService, kindsOf } from './services';
import { DATA_TYPES, NAMED_FOR_CACHE, NAMED_FOR_DATA, NAMED_FOR_SERVICES, STARTS_UP } from './telling-names';

export function isInside(locator: Locator, node: ts.Node): boolean {
  return ts.findAncestor(node, (ancestor) => locator.implementation.has(ancestor)) !== undefined;
}

/** Only the program's own reads count: a store that just the tests read is their fixture, or a table that they check. */
export function actsAsLocator(symbols: Symbols, locator: Locator, { lookups, registrations }: Operations): boolean {
  const { project } = symbols;
  const isNamedSo = NAMED_FOR_SERVICES.test(locator.name);
  const reads = lookups.filter(
    ({ kind, node }) => kind !== 'presence' && !isInside(locator, node) && !project.inTest(node),
  );
  const asking = readsThatAskForServices(symbols, locator, reads);
  if (asking.length === 0) return false;
  if (locator.own?.buildsKeys && asking.some(({ token }) => token?.cls)) return true;

  const isFixedData = ({ by, value }: Registration): boolean =>
    by === 'entry' && value !== undefined && isData(symbols, value);
  if (registrations.length > 0 && registrations.every(isFixedData)) return false;
  // A library's users fill its locator, so its tests may be the only code here that does.
  const handedIn = handedInByOthers(locator, reads, registrations).filter(
    ({ node }) => isNamedSo || !project.inTest(node),
  );
  const services = handedIn.filter(({ value }) => isService(symbols, value));
  if (isTableOfOneType(symbols, locator, reads, services) || isFactoryOfData(symbols, locator, services)) return false;

  const holdsSeveralKinds = kindsOf(symbols, services) > 1;
  if (NAMED_FOR_DATA.test(locator.name)) return holdsSeveralKinds && !NAMED_FOR_CACHE.test(locator.name);
  const isFilled = handedIn.length > 0 || registrations.some(({ token, node }) => !token && !memberOf(node));
  if (isNamedSo && isFilled && asking.some(({ wrapper }) => wrapper)) return true;
  if (asking.every(isDirectRead)) return holdsSeveralKinds;
  if (holdsSeveralKinds || services.some(({ by }) => by === 'call')) return true;
  const unread = handedIn.filter(({ value, node }) => value && !memberOf(node) && isMadeOutOfSight(symbols, value));
  return asking.some((it) => namesServiceType(it) && unread.some(({ token }) => token === it.token));
}

function isDirectRead({ wrapper, inner, node }: Lookup): boolean {
  return !wrapper && !inner && !ts.isCallExpression(node);
}

/** The reads that could each give another type, from a store that is global or that is made once and passed around. */
function readsThatAskForServices(symbols: Symbols, locator: Locator, reads: readonly Lookup[]): Lookup[] {
  const isNamedSo = NAMED_FOR_SERVICES.test(locator.name);
  const telling = reads.filter((it) =>
    it.token
      ? isTypedPerCall(it.inner ?? it) || (!it.wrapper && !ts.isCallExpression(it.node))
      : it.wrapper !== undefined && (isNamedSo || it.wrapper.typeParameters !== undefined),
  );
  if (telling.length === 0) return [];
  // What methods make again and again holds an object's own parts.
  const creations = creationsOf(symbols, locator);
  if (!isNamedSo && creations.some(isInOrdinaryMethod)) return [];
  if (telling.some((it) => isGloballyReached(symbols, it))) return telling;
  const isPassedAround = creations.length > 0 && creations.length <= 2;
  return isPassedAround ? telling.filter((it) => it.wrapper && it.token) : [];
}

/** A cache is filled by the code that reads it, and a locator by other code. */
function handedInByOthers(
  locator: Locator,
  reads: readonly Lookup[],
  registrations: readonly Registration[],
): Registration[] {
  const classOf = (node: ts.Node): ts.Node | undefined => memberOf(node)?.parent;
  const isSameCode = (write: ts.Node, read: ts.Node): boolean =>
    classOf(write)
      ? classOf(read) === classOf(write)
      : !ts.isSourceFile(scopeOf(write)) && scopeOf(read) === scopeOf(write);
  return registrations.filter(({ node, token, wrapper }) => {
    if (!token) return wrapper !== undefined && !memberOf(node) && !isInside(locator, node);
    const readers = reads.filter((it) => it.token === token);
    if (!readers.some((it) => isSameCode(node, it.node))) return true;
    return NAMED_FOR_SERVICES.test(locator.name) && readers.some((it) => classOf(it.node) !== classOf(node));
  });
}

/** Whether the same object answers from anywhere: it is static, exported or global. */
function isGloballyReached({ values, origins }: Symbols, { receiver }: Lookup): boolean {
  if (!receiver) return true;
  const isGlobal = (holder: Origin): boolean => {
    if (isExternal(holder)) return holder.module === GLOBAL;
    if (memberOf(holder) || ts.isClassElement(holder)) return isStatic(memberOf(holder) ?? holder) && !isLocal(holder);
    return !isFunction(holder) && ts.isSourceFile(scopeOf(holder));
  };
  const start = rootOf(receiver as ts.Expression);
  const root = isThis(start) ? undefined : origins.byName(start);
  return (root !== undefined && isGlobal(root)) || values.trace(receiver).holders.some(isGlobal);
}

/** Where the program makes instances of a class that holds a store, leaving out the class's own children. */
function creationsOf({ references, project }: Symbols, locator: Locator): ts.Node[] {
  const uses = [...locator.implementation].filter(ts.isClassLike).flatMap((cls) => references.to(cls));
  return uses.filter(
    (use) =>
      ts.isNewExpression(use.parent) &&
      !project.inTest(use) &&
      (!isInside(locator, use) || isStatic(memberOf(use) ?? use)),
  );
}

function isInOrdinaryMethod(node: ts.Node): boolean {
  const member = memberOf(node);
  return (
    member !== undefined && ts.isMethodDeclaration(member) && !isStatic(member) && !STARTS_UP.test(nameOf(member) ?? '')
  );
}

/** The lookup's result is typed for each call, as a locator's is and a table of one kind of thing is not. */
function isTypedPerCall({ node, wrapper, token }: Lookup): boolean {
  if (isJavaScript(wrapper ?? node) || token?.cls) return true;
  if (wrapped(node) !== node && !ts.isNonNullExpression(wrapped(node))) return true;
  return (
    wrapper !== undefined &&
    (!wrapper.type || wrapper.typeParameters !== undefined || /^(any|unknown)\b/.test(wrapper.type.getText()))
  );
}

function isMadeOutOfSight({ values }: Symbols, value: ts.Node): boolean {
  return values.trace(value).ends.some((end) => !isExternal(end) && (ts.isCallExpression(end) || ts.isParameter(end)));
}

function namesServiceType({ node, token }: Lookup): boolean {
  if (token?.cls) return true;
  const cast = wrapped(node);
  const typeArgument = ts.isCallExpression(node) ? node.typeArguments?.[0] : undefined;
  const type = typeArgument ?? (ts.isAssertionExpression(cast) ? cast.type : undefined);
  return type !== undefined && ts.isTypeReferenceNode(type) && !DATA_TYPES.test(type.typeName.getText());
}
