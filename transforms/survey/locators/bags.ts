import { ts } from '../../compiler';
import {
  accessOn,
  argumentsOf,
  callOf,
  isAssignment,
  isFunction,
  isPrimitive,
  isStatic,
  isThis,
  nameOf,
  receiverOfArgument,
  unwrap,
  wrapped,
  writeTo,
} from '../../syntax/nodes';
import { alwaysRunsIn, memberOf } from '../../syntax/scopes';
import { groupBy, unique } from '../../util/collections';
import type { Symbols } from '../symbols';
import { GLOBAL, isExternal, type External, type Origin } from '../symbols/origins';
import { initializerOf, objectOf, thawed } from '../../syntax/declarations';
import { isLocal } from '../symbols/references';
import type { Operations, Registration } from './facts';
import { parameterOf } from './keys';
import { propertyLookups } from './library-calls';
import { isService, kindsOf, NAMED_FOR_DATA } from './own';
import { containerFor, entriesOf, initialEntries } from './stores';

/**
 * Objects whose properties start-up code sets to services, the global object among them.
 * `taken` holds the locators found already, and the objects that hold them.
 */
export function readBags(symbols: Symbols, taken: ReadonlySet<Origin>): Operations[] {
  const { index, origins, project } = symbols;
  const writes = index.propertyWrites.filter(
    (write) =>
      (!isThis(objectOf(write.left)!) || isStatic(memberOf(write) ?? write)) &&
      !project.inTest(write) &&
      nameOf(write.left) !== undefined,
  );
  const byObject = groupBy(writes, ({ left }) => origins.byName(objectOf(left)!));
  const literals = project.files.flatMap(({ statements }) =>
    statements.filter(ts.isVariableStatement).flatMap((it) => it.declarationList.declarations),
  );
  const holdsInstances = (declaration: ts.VariableDeclaration): boolean => {
    const value = declaration.initializer && thawed(declaration.initializer);
    return (
      value !== undefined &&
      ts.isObjectLiteralExpression(value) &&
      value.properties.filter((it) => ts.isNewExpression(unwrap(initializerOf(it) ?? it))).length > 1
    );
  };

  const merged = index
    .usesOf('assign')
    .flatMap((use) => mergedInto(callOf(use)) ?? [])
    .map(origins.byName);
  const globals = writes.map(({ left }) => origins.byName(left)).filter(isExternal);
  return unique([...byObject.keys(), ...literals.filter(holdsInstances), ...merged, ...globals]).flatMap((bag) => {
    if (!bag || taken.has(bag)) return [];
    if (isExternal(bag) && bag.module === GLOBAL && bag.path.length === 0)
      return readGlobals(symbols, bag, byObject.get(bag)!, taken);
    return isBag(symbols, bag) ? readBag(symbols, bag, taken) : [];
  });
}

function mergedInto(call: ts.Node | undefined): ts.Expression | undefined {
  return call && ts.isCallExpression(call) && call.expression.getText() === 'Object.assign'
    ? call.arguments[0]
    : undefined;
}

/** `provideAudio(audio)` registers where it is called. */
function throughSetter(symbols: Symbols, registration: Registration): Registration[] {
  const parameter = parameterOf(symbols, registration.value, registration.node);
  const setter = parameter?.parent;
  if (!setter || !isFunction(setter) || ts.isConstructorDeclaration(setter) || !alwaysRunsIn(registration.node, setter))
    return [registration];
  const calls = symbols.values.callsTo(setter);
  return calls.length > 0
    ? calls.map((node) => ({ ...registration, node, value: node.arguments[setter.parameters.indexOf(parameter)] }))
    : [registration];
}

function isBag({ values }: Symbols, origin: Origin): boolean {
  if (isExternal(origin))
    return (
      origin.module === GLOBAL &&
      origin.path.length === 1 &&
      values.assignedTo(origin).some((it) => ts.isObjectLiteralExpression(thawed(it)))
    );
  const start = initializerOf(origin);
  return (
    ts.isClassLike(origin) || (!isLocal(origin) && start !== undefined && ts.isObjectLiteralExpression(thawed(start)))
  );
}

function readBag(symbols: Symbols, bag: Origin, taken: ReadonlySet<Origin>): Operations[] {
  const container = containerFor([bag]);
  const holdsLocator = (use: ts.Node): boolean => taken.has(symbols.origins.byName(accessOn(use) ?? use)!);
  const uses = symbols.references.to(bag).filter((use) => !holdsLocator(use));
  const stored = uses.flatMap((use): Registration[] => {
    const access = accessOn(use);
    const node = receiverOfArgument(use)?.call;
    if (node && mergedInto(node) === wrapped(use))
      return argumentsOf(node)
        .slice(1)
        .flatMap(
          (source) =>
            entriesOf(source, container)?.map((it) => ({ ...it, node })) ??
            ({ node, container, key: undefined, provides: 'unknown', by: 'call' } as const),
        );
    return access
      ? registrationOf(
          access,
          container,
          nameOf(access) ?? (access as ts.ElementAccessExpression).argumentExpression,
        ).flatMap((it) => throughSetter(symbols, it))
      : [];
  });
  const start = isExternal(bag)
    ? symbols.values.assignedTo(bag).flatMap((value) => entriesOf(value, container) ?? [])
    : initialEntries(bag, container);
  const registrations = [...start, ...stored].map((it): Registration => ({ ...it, provides: 'value' }));
  const services = registrations.filter(
    ({ value, node }) =>
      !symbols.project.inTest(node) &&
      memberOf(node)?.parent !== bag &&
      isService(symbols, value) &&
      !isPartOf(symbols, bag, value!),
  );
  const enough = /locator/i.test(container.locator.name) ? 1 : 2;
  if (unique(services.map(({ key }) => key)).length < enough || kindsOf(symbols, services) < enough) return [];

  const isCalled = (key: unknown): boolean =>
    !isExternal(bag) && ts.isClassLike(bag) && !registrations.some((it) => it.key === key);
  const isMethod = (key: unknown): boolean =>
    start.some((it) => it.key === key && it.value && ts.isFunctionLike(it.value));
  const lookups = uses
    .flatMap((use) => propertyLookups(symbols, use, container))
    .filter(({ key }) => !isCalled(key) && !isMethod(key));
  return [{ lookups, registrations, resets: [] }];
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
  const isProjectService = (write: ts.BinaryExpression): boolean =>
    isService(symbols, write.right) &&
    (symbols.values.classesMade(write.right).length > 0 || ts.isObjectLiteralExpression(thawed(write.right))) &&
    (!memberOf(write) || isStatic(memberOf(write)!) || !isThis(write.right));
  const names = unique(writes.filter(isProjectService).map(({ left }) => nameOf(left)!)).filter(
    (name) => !(name in globalThis) && !NAMED_FOR_DATA.test(name) && !/^(window|document)$/.test(name),
  );
  const found: Operations = { lookups: [], registrations: [], resets: [] };
  for (const name of names) {
    const origin = symbols.origins.member(global, name)!;
    if (taken.has(origin) || (isBag(symbols, origin) && readBag(symbols, origin, taken).length > 0)) continue;
    for (const use of symbols.references.to(origin)) {
      found.registrations.push(...registrationOf(use, container, name));
      // `typeof name` does not throw where a read would.
      if (!writeTo(use) && !ts.isTypeOfExpression(use.parent))
        found.lookups.push({ node: use, container, kind: 'one', key: name, receiver: objectOf(use) });
    }
  }
  return found.lookups.length > 0 ? [found] : [];
}

function registrationOf(
  target: ts.Node,
  container: Registration['container'],
  key: Registration['key'],
): Registration[] {
  const node = writeTo(target);
  return node
    ? [
        {
          node,
          container,
          key,
          provides: isAssignment(node) ? 'value' : 'unknown',
          value: isAssignment(node) ? node.right : undefined,
          by: 'call',
        },
      ]
    : [];
}
