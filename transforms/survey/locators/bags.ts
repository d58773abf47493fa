/**
 * Finds bags: objects and classes whose plain properties start-up code sets to services. The global object may be one.
 *
 *     App.mailer = new Mailer();
 *     App.ledger = new Ledger();
 *     App.mailer.send(letter);   // a lookup
 */
import { ts } from '../../compiler';
import { initializerOf, objectOf, thawed } from '../../syntax/declarations';
import {
  accessOn,
  argumentsOf,
  callOf,
  contains,
  isAssignment,
  isPrimitive,
  isStatic,
  isThis,
  nameOf,
  receiverOfArgument,
  unwrap,
  wrapped,
  writeTo,
} from '../../syntax/nodes';
import { memberOf } from '../../syntax/scopes';
import { groupBy, unique } from '../../util/collections';
import type { Symbols } from '../symbols';
import { GLOBAL, isExternal, type External, type Origin } from '../symbols/origins';
import { isLocal } from '../symbols/references';
import type { Container, Lookup, Operations, Registration, Reset, Token } from './facts';
import { escapesOf, patchesByName } from './holders/patches';
import { throughSetter } from './holders/slots';
import { propertyLookups } from './service-properties';
import { isTableOfOneType } from './look-alikes';
import { isService, kindsOf } from './services';
import { containerFor, entriesOf, initialEntries } from './stores';
import { BROWSER_GLOBALS, NAMED_FOR_DATA, SAYS_LOCATOR } from './telling-names';

/** `taken` holds the locators found already, and the objects that hold them. */
export function readBags(symbols: Symbols, taken: ReadonlySet<Origin>): Operations[] {
  const { index, origins, project } = symbols;
  const isOnInstance = (write: ts.BinaryExpression): boolean =>
    isThis(objectOf(write.left) ?? write) && !isStatic(memberOf(write) ?? write);
  const writes = index.propertyWrites.filter(
    (write) => !isOnInstance(write) && !project.inTest(write) && nameOf(write.left) !== undefined,
  );
  const byObject = groupBy(writes, ({ left }) => origins.byName(objectOf(left) ?? left));
  const literals = project.files
    .flatMap(({ statements }) => statements.filter(ts.isVariableStatement))
    .flatMap(({ declarationList }) => declarationList.declarations)
    .filter(holdsInstances);
  const merged = index.usesOf('assign').flatMap((use) => mergedInto(callOf(use)) ?? []);
  const globals = writes.map(({ left }) => origins.byName(left)).filter(isExternal);

  return unique([...byObject.keys(), ...literals, ...merged.map(origins.byName), ...globals]).flatMap((bag) => {
    if (!bag || taken.has(bag)) return [];
    if (isExternal(bag) && bag.module === GLOBAL && bag.path.length === 0)
      return readGlobals(symbols, bag, byObject.get(bag) ?? [], taken);
    return readBag(symbols, bag, taken);
  });
}

function holdsInstances({ initializer }: ts.VariableDeclaration): boolean {
  const value = initializer && thawed(initializer);
  const isInstance = (property: ts.Node): boolean => ts.isNewExpression(unwrap(initializerOf(property) ?? property));
  return value !== undefined && ts.isObjectLiteralExpression(value) && value.properties.filter(isInstance).length > 1;
}

function mergedInto(call: ts.Node | undefined): ts.Expression | undefined {
  const isMerge = call && ts.isCallExpression(call) && call.expression.getText() === 'Object.assign';
  return isMerge ? call.arguments[0] : undefined;
}

function isClassOrSharedObject({ values }: Symbols, origin: Origin): boolean {
  const isLiteral = (value: ts.Node | undefined): boolean =>
    value !== undefined && ts.isObjectLiteralExpression(thawed(value));
  if (isExternal(origin))
    return origin.module === GLOBAL && origin.path.length === 1 && values.assignedTo(origin).some(isLiteral);
  return ts.isClassLike(origin) || (!isLocal(origin) && isLiteral(initializerOf(origin)));
}

function readBag(symbols: Symbols, bag: Origin, taken: ReadonlySet<Origin | undefined>): Operations[] {
  if (!isClassOrSharedObject(symbols, bag)) return [];
  const { origins, references, values, project } = symbols;
  const container = containerFor([bag]);
  const { name } = container.locator;
  const uses = references.to(bag).filter((use) => !taken.has(origins.byName(accessOn(use) ?? use) ?? bag));
  const start = isExternal(bag)
    ? values.assignedTo(bag).flatMap((value) => entriesOf(value, container) ?? [])
    : initialEntries(bag, container);
  const stored = uses.flatMap((use) => registrationsAt(symbols, use, container));
  const registrations = [...start, ...stored].map((it): Registration => ({ ...it, provides: 'value' }));

  const services = registrations.filter(
    ({ value, node }) =>
      !project.inTest(node) &&
      memberOf(node)?.parent !== bag &&
      isService(symbols, value) &&
      !(value && isPartOf(symbols, bag, value)),
  );
  const enough = SAYS_LOCATOR.test(name) ? 1 : 2;
  if (unique(services.map(({ key }) => key)).length < enough || kindsOf(symbols, services) < enough) return [];

  const isOwnMember = ({ key }: Lookup): boolean =>
    !isExternal(bag) && ts.isClassLike(bag)
      ? !registrations.some((it) => it.key === key)
      : start.some((it) => it.key === key && it.value && ts.isFunctionLike(it.value));
  const lookups = uses.flatMap((use) => propertyLookups(symbols, use, container)).filter((it) => !isOwnMember(it));
  if (NAMED_FOR_DATA.test(name) || !isAskedForServices(symbols, container, lookups, services)) return [];

  const changes = [...patchesByName(uses).map(({ node }) => node), ...escapesOf(symbols, uses)];
  const resets = changes
    .filter((node) => !registrations.some((it) => contains(it.node, node)))
    .map((node): Reset => ({ node, container, drops: 'interception' }));
  return [{ lookups, registrations, resets }];
}

/** Whether the program itself reads some property by name, and can tell the services apart. */
function isAskedForServices(
  symbols: Symbols,
  { locator }: Container,
  lookups: readonly Lookup[],
  services: readonly Registration[],
): boolean {
  const tokenFor = (key: Lookup['key']): Token | undefined =>
    typeof key === 'string' ? { kind: 'token', locator, label: key } : undefined;
  const reads = lookups
    .filter(({ node }) => !symbols.project.inTest(node))
    .map((it) => ({ ...it, token: tokenFor(it.key) }));
  return reads.some(({ token }) => token) && !isTableOfOneType(symbols, locator, reads, services);
}

/** What one use of a bag stores in it, by an assignment or by `Object.assign`. */
function registrationsAt(symbols: Symbols, use: ts.Node, container: Container): Registration[] {
  const node = receiverOfArgument(use)?.call;
  if (node && mergedInto(node) === wrapped(use)) {
    const unread: Registration = { node, container, key: undefined, provides: 'unknown', by: 'call' };
    const [, ...sources] = argumentsOf(node);
    return sources.flatMap((source) => entriesOf(source, container)?.map((it) => ({ ...it, node })) ?? unread);
  }
  const access = accessOn(use);
  if (!access) return [];
  const key = nameOf(access) ?? (ts.isElementAccessExpression(access) ? access.argumentExpression : undefined);
  return registrationOf(access, container, key).flatMap((it) => throughSetter(symbols, it));
}

/** An object that holds itself, or a constant of a class, as in `Colour.Red = new Colour('red')`. */
function isPartOf({ origins }: Symbols, bag: Origin, value: ts.Node): boolean {
  const made = unwrap(value);
  if (!ts.isNewExpression(made)) return origins.byName(made) === bag;
  const given = argumentsOf(made);
  return origins.byName(made.expression) === bag && given.length > 0 && given.every(isPrimitive);
}

function readGlobals(
  symbols: Symbols,
  global: External,
  writes: readonly ts.BinaryExpression[],
  taken: ReadonlySet<Origin>,
): Operations[] {
  const container = containerFor([global]);
  const written = writes.filter((it) => setsProjectService(symbols, it)).flatMap(({ left }) => nameOf(left) ?? []);
  const names = unique(written).filter(
    (name) => !(name in globalThis) && !NAMED_FOR_DATA.test(name) && !BROWSER_GLOBALS.test(name),
  );
  const found: Operations = { lookups: [], registrations: [], resets: [] };
  for (const name of names) {
    const origin = symbols.origins.member(global, name);
    if (!origin || taken.has(origin) || readBag(symbols, origin, taken).length > 0) continue;
    for (const use of symbols.references.to(origin)) {
      found.registrations.push(...registrationOf(use, container, name));
      if (readsGlobal(use))
        found.lookups.push({ node: use, container, kind: 'one', key: name, receiver: objectOf(use) });
    }
  }
  return found.lookups.length > 0 ? [found] : [];
}

function setsProjectService(symbols: Symbols, write: ts.BinaryExpression): boolean {
  const member = memberOf(write);
  const isProjects =
    symbols.values.classesMade(write.right).length > 0 || ts.isObjectLiteralExpression(thawed(write.right));
  const publishesItself = member !== undefined && !isStatic(member) && isThis(write.right);
  return isProjects && !publishesItself && isService(symbols, write.right);
}

/** `typeof name` does not throw where a read would, and `<canvas>` names an element whatever global has that name. */
function readsGlobal(use: ts.Node): boolean {
  const { parent } = use;
  const isTag = ts.isJsxOpeningLikeElement(parent) || ts.isJsxClosingElement(parent);
  return !writeTo(use) && !ts.isTypeOfExpression(parent) && !isTag;
}

function registrationOf(target: ts.Node, container: Container, key: Registration['key']): Registration[] {
  const node = writeTo(target);
  if (!node) return [];
  const value = isAssignment(node) ? node.right : undefined;
  return [{ node, container, key, value, provides: value ? 'value' : 'unknown', by: 'call' }];
}
