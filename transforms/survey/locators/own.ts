import { ts } from '../../compiler';
import {
  isFunction,
  isJavaScript,
  isPrimitive,
  isStatic,
  isThis,
  nameOf,
  returnsOf,
  rootOf,
  wrapped,
} from '../../syntax/nodes';
import { memberOf, scopeOf } from '../../syntax/scopes';
import { unique } from '../../util/collections';
import type { Symbols } from '../symbols';
import { GLOBAL, isExternal, nodeOf, type Origin } from '../symbols/origins';
import { initializerOf } from '../../syntax/declarations';
import { isLocal } from '../symbols/references';
import type { Locator, Lookup, Operations, Registration } from './facts';

const DATA_CLASSES = /^(Date|Map|Set|WeakMap|WeakSet|Array|RegExp|Error|URL|Promise|Buffer|\w+Array|ArrayBuffer)$/;

// Behaviour decides, but a store that holds only plain values, or one object, could be either, and then its name does.
export const NAMED_FOR_SERVICES = /service|locator|^ioc$|inject|dependenc/i;
export const NAMED_FOR_DATA = /config|setting|option|cache|memo|flag|preference|session|state$|^env/i;

export function isInside(locator: Locator, node: ts.Node): boolean {
  return ts.findAncestor(node, (ancestor) => locator.implementation.has(ancestor)) !== undefined;
}

/** Whether a value has behaviour: an instance, a class, a function, or an object with methods. */
export function isService(symbols: Symbols, value: ts.Node | undefined, depth = 0): boolean {
  return (
    value !== undefined &&
    symbols.values.trace(value).ends.some((end) => {
      if (isExternal(end)) return false;
      if (ts.isNewExpression(end)) return !DATA_CLASSES.test(end.expression.getText());
      if (ts.isObjectLiteralExpression(end))
        return end.properties.some(
          (it) => isFunction(it) || symbols.values.trace(initializerOf(it) ?? it).ends.some(isFunctionOrigin),
        );
      // A function that only gives data is a lazy setting.
      if (isFunction(end))
        return depth > 0 || end.parameters.length > 0 || !returnsOf(end).every((it) => isData(symbols, it));
      return ts.isClassLike(end) || isThis(end);
    })
  );
}

function isFunctionOrigin(origin: Origin): boolean {
  return !isExternal(origin) && isFunction(origin);
}

function isData({ values }: Symbols, value: ts.Node): boolean {
  return values
    .trace(value)
    .ends.every(
      (end) =>
        !isExternal(end) && (isPrimitive(end) || ts.isTemplateExpression(end) || ts.isArrayLiteralExpression(end)),
    );
}

/** Whether the same object answers from anywhere: it is static, exported or global. */
function isGloballyReached({ values, origins }: Symbols, { receiver }: Lookup): boolean {
  if (!receiver) return true;
  const isGlobal = (holder: Origin): boolean =>
    isExternal(holder)
      ? holder.module === GLOBAL
      : memberOf(holder) || ts.isClassElement(holder)
        ? isStatic(memberOf(holder) ?? holder) && !isLocal(holder)
        : !isFunction(holder) && ts.isSourceFile(scopeOf(holder));
  const root = isThis(rootOf(receiver as ts.Expression))
    ? undefined
    : origins.byName(rootOf(receiver as ts.Expression));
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
    member !== undefined &&
    ts.isMethodDeclaration(member) &&
    !isStatic(member) &&
    !/boot|init|start|setup|configure/i.test(nameOf(member) ?? '')
  );
}

/** The lookup's result is typed for each call, as a locator's is and a table of one kind of thing is not. */
function isTypedPerCall({ node, wrapper, token }: Lookup): boolean {
  if (isJavaScript(wrapper ?? node) || token?.cls || (wrapped(node) !== node && !ts.isNonNullExpression(wrapped(node))))
    return true;
  return (
    wrapper !== undefined &&
    (!wrapper.type || wrapper.typeParameters !== undefined || /^(any|unknown)\b/.test(wrapper.type.getText()))
  );
}

function asksForService({ node, token }: Lookup): boolean {
  const cast = wrapped(node);
  const type =
    ts.isCallExpression(node) && node.typeArguments
      ? node.typeArguments[0]
      : ts.isAssertionExpression(cast)
        ? cast.type
        : undefined;
  return (
    token?.cls !== undefined ||
    (type !== undefined &&
      ts.isTypeReferenceNode(type) &&
      !/^(Array|Record|Map|Set|Date)$/.test(type.typeName.getText()))
  );
}

/** Tells a locator from a cache, a table of settings or an event bus, by how it is filled and read. */
export function actsAsLocator(symbols: Symbols, locator: Locator, { lookups, registrations }: Operations): boolean {
  const outside = lookups.filter((it) => it.kind !== 'presence' && !isInside(locator, it.node));
  const isNamedSo = NAMED_FOR_SERVICES.test(locator.name);
  const isTelling = (it: Lookup): boolean =>
    it.token
      ? isTypedPerCall(it.inner ?? it) || (!it.wrapper && !ts.isCallExpression(it.node))
      : it.wrapper !== undefined && (isNamedSo || it.wrapper.typeParameters !== undefined);
  const telling = outside.filter(isTelling);
  // A locator that is passed around is made once or twice. What methods make again and again holds an object's own parts.
  const creations = telling.length > 0 ? creationsOf(symbols, locator) : [];
  const isPassedAround = creations.length > 0 && creations.length <= 2;
  const reached = telling.some((it) => isGloballyReached(symbols, it))
    ? telling
    : isPassedAround
      ? telling.filter((it) => it.wrapper && it.token)
      : [];
  if (reached.length === 0 || (!isNamedSo && creations.some(isInOrdinaryMethod))) return false;
  if (locator.own!.buildsKeys && reached.some(({ token }) => token?.cls)) return true;

  const classOf = (node: ts.Node): ts.Node | undefined => memberOf(node)?.parent;
  // A cache is filled by the code that reads it.
  const isFilledByReader = ({ node, token }: Registration): boolean =>
    outside.some(
      (it) =>
        it.token === token &&
        (classOf(node)
          ? classOf(it.node) === classOf(node)
          : !ts.isSourceFile(scopeOf(node)) && scopeOf(it.node) === scopeOf(node)),
    );
  const isReadByOthers = ({ node, token }: Registration): boolean =>
    outside.some((it) => it.token === token && classOf(it.node) !== classOf(node));
  const elsewhere = registrations.filter(
    (it) =>
      (it.token && (!isFilledByReader(it) || (isNamedSo && isReadByOthers(it)))) ||
      (!it.token && !memberOf(it.node) && !isInside(locator, it.node) && it.wrapper),
  );
  const isFixedData = ({ by, value }: Registration): boolean =>
    by === 'entry' && value !== undefined && isData(symbols, value);
  if (registrations.length > 0 && registrations.every(isFixedData)) return false;
  const services = elsewhere.filter(({ value }) => isService(symbols, value));
  const isReadDirectly = reached.every(({ wrapper, node, inner }) => !wrapper && !inner && !ts.isCallExpression(node));
  // A table whose entries only its tests name is walked by the program, and not asked for services.
  if (isReadDirectly && reached.every(({ node }) => symbols.project.inTest(node) && !memberOf(node))) return false;
  if (NAMED_FOR_DATA.test(locator.name)) return kindsOf(symbols, services) > 1 && !/cache|memo/i.test(locator.name);
  if (
    isNamedSo &&
    reached.some(({ wrapper }) => wrapper) &&
    (elsewhere.length > 0 || registrations.some(({ token, node }) => !token && !memberOf(node)))
  )
    return true;
  if (isReadDirectly) return kindsOf(symbols, services) > 1;
  if (services.some(({ by }) => by === 'call') || kindsOf(symbols, services) > 1) return true;
  const unseen = elsewhere.filter(
    ({ value, node }) =>
      value &&
      !memberOf(node) &&
      symbols.values
        .trace(value)
        .ends.some((end) => !isExternal(end) && (ts.isCallExpression(end) || ts.isParameter(end))),
  );
  return reached.some((it) => asksForService(it) && unseen.some(({ token }) => token === it.token));
}

/** How many different classes or objects these registrations hold. */
export function kindsOf({ values }: Symbols, registrations: readonly Registration[]): number {
  const ends = registrations.flatMap(({ value }) =>
    value ? values.trace(value).ends.flatMap((end) => nodeOf(end) ?? []) : [],
  );
  return unique(
    ends.flatMap((end) =>
      ts.isNewExpression(end) ? end.expression.getText() : ts.isObjectLiteralExpression(end) ? `${end.pos}` : [],
    ),
  ).length;
}
