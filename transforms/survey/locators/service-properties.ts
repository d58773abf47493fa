// Reads the lookups that are properties of an object, as on Awilix's cradle or a bottle's container.
import { ts } from '../../compiler';
import { entryAs, isKnown, namesWithRole, type Member, type Table } from '../../containers/surface';
import { objectOf } from '../../syntax/declarations';
import {
  accessOn,
  callOf,
  isAccess,
  isConst,
  isFunction,
  isParameterProperty,
  isPlainAssignment,
  isThis,
  nameOf,
  receiverOfArgument,
  stringOf,
  wrapped,
  writeTo,
} from '../../syntax/nodes';
import { entryOf, firstOf, groupBy, unique } from '../../util/collections';
import type { Symbols } from '../symbols';
import { isExternal, nodeOf, type Origin } from '../symbols/origins';
import { constructorOf } from '../symbols/values';
import {
  defaultsOf,
  servicesPropertyOf,
  type Container,
  type Locator,
  type Lookup,
  type Operations,
  type Registration,
} from './facts';
import type { Libraries } from './libraries';

export function readServiceProperties(
  symbols: Symbols,
  libraries: Libraries,
  registrations: readonly Registration[],
): Operations {
  const properties = unique(libraries.locators.flatMap((locator) => servicesPropertyOf(locator) ?? []));
  const direct = properties
    .flatMap((name) => symbols.index.usesOf(name))
    .flatMap((use) => {
      const container = containerBehind(libraries, use);
      return container ? propertyUses(symbols, use, container) : [];
    });
  const seen = new Set(direct.map(({ node }) => node));
  const handed = usesOfHandedObjects(symbols, libraries, registrations).filter(({ node }) => !seen.has(node));
  const found: Operations = { lookups: usesOfKeptArguments(symbols, registrations), registrations: [], resets: [] };
  for (const use of [...direct, ...handed]) add(use, found);
  return found;
}

/** Where the object is spread, or handed to code whose reads of it are no lookups. Any service may be built from there on. */
export function escapesOfServices(symbols: Symbols, libraries: Libraries): { node: ts.Node; locator: Locator }[] {
  const { index, references, values } = symbols;
  const mentionsOf = (object: ts.Node): ts.Node[] => {
    const { parent } = wrapped(object);
    const isAlias = ts.isVariableDeclaration(parent) && ts.isIdentifier(parent.name);
    return isAlias ? references.to(parent).flatMap(mentionsOf) : [object];
  };
  const escapes = (node: ts.Node, locator: Locator): boolean => {
    const call = receiverOfArgument(node)?.call;
    const isFollowed = call && isHandedOn(locator) && (ts.isNewExpression(call) || values.calleesOf(call).length > 0);
    return call ? !isFollowed : ts.isSpreadAssignment(wrapped(node).parent);
  };
  return unique(libraries.locators.flatMap((locator) => servicesPropertyOf(locator) ?? []))
    .flatMap((name) => index.usesOf(name))
    .flatMap((use) => {
      const locator = containerBehind(libraries, use)?.locator;
      return locator
        ? mentionsOf(use)
            .filter((node) => escapes(node, locator))
            .map((node) => ({ node, locator }))
        : [];
    });
}

/** Whether a library's users hand the object round, so that reads of it are lookups anywhere. */
function isHandedOn({ library }: Locator): boolean {
  return namesWithRole(library?.adapter.exports, 'services-type').length > 0;
}

/** A property that is written is registered anew, and a few names are the object's own methods. */
function add(use: Lookup, found: Operations): void {
  const { node, key, container } = use;
  const write = writeTo(node);
  const members = ownMembersOf(container.locator);
  const name = typeof key === 'string' ? key : undefined;
  if (write) found.registrations.push({ node: write, container, key, provides: 'unknown', by: 'call' });
  else if (!entryOf(members, name)) found.lookups.push(use);
  else if (!isKnown(members, name)) found.resets.push({ node: callOf(node) ?? node, container, drops: 'interception' });
}

function ownMembersOf(locator: Locator): Table<Member> | undefined {
  return entryAs(locator.library?.adapter.members, servicesPropertyOf(locator), 'services')?.members;
}

/** The container in `container.cradle`. */
function containerBehind(libraries: Libraries, use: ts.Node): Container | undefined {
  const receiver = objectOf(use);
  const container = receiver && libraries.containerOf(receiver);
  const name = nameOf(ts.isBindingElement(use) ? (use.propertyName ?? use) : use);
  return container && servicesPropertyOf(container.locator) === name ? container : undefined;
}

/** The reads of an object whose properties are services. */
export function propertyLookups(symbols: Symbols, object: ts.Node, container: Container): Lookup[] {
  return propertyUses(symbols, object, container).filter(({ node }) => !writeTo(node));
}

/** The uses of an object's properties, also through a constant that holds it. */
function propertyUses(symbols: Symbols, object: ts.Node, container: Container): Lookup[] {
  const shared = { container, receiver: object, kind: 'one' as const };
  const access = accessOn(object);
  if (access) {
    const key = ts.isElementAccessExpression(access) ? (nameOf(access) ?? access.argumentExpression) : nameOf(access);
    return [{ ...shared, node: access, key }];
  }
  const holder = ts.isBindingElement(object) ? object : wrapped(object).parent;
  if (!(ts.isVariableDeclaration(holder) || ts.isBindingElement(holder) || ts.isPropertyDeclaration(holder))) return [];
  if (ts.isObjectBindingPattern(holder.name)) {
    const { elements } = holder.name;
    const isPlain =
      holder !== object &&
      elements.every((it) => !it.dotDotDotToken && !it.initializer && nameOf(it.propertyName ?? it) !== undefined);
    return isPlain ? elements.map((node) => ({ ...shared, node, key: nameOf(node.propertyName ?? node) })) : [];
  }
  const isAlias = isConst(holder) || (ts.isPropertyDeclaration(holder) && symbols.values.isFixed(holder));
  return isAlias ? symbols.references.to(holder).flatMap((use) => propertyUses(symbols, use, container)) : [];
}

/** Where a container gives each class one object, the reads of that object after its constructor has kept it. */
function usesOfKeptArguments(symbols: Symbols, registrations: readonly Registration[]): Lookup[] {
  const takesObject = ({ provides, parameters, container }: Registration): boolean =>
    provides === 'class' && (parameters ?? defaultsOf(container).parameters) === 'object';
  const given = new Map(
    registrations
      .filter(takesObject)
      .map(({ value, container }) => [value && nodeOf(symbols.values.constant(value)), container]),
  );
  const kept = new Map(
    [...given].flatMap(([cls, container]) => keptForLater(symbols, cls).map((use) => [use, container] as const)),
  );
  return [...kept]
    .flatMap(([use, container]) => propertyLookups(symbols, use, container))
    .map((lookup) => ({ ...lookup, isOnArgument: true }));
}

/** The uses of a field in which a constructor, or a parent that it passes it to, keeps its one argument. */
function keptForLater(symbols: Symbols, node: ts.Node | undefined): ts.Node[] {
  const { references, origins, classes } = symbols;
  const cls = classes.at(node);
  if (cls && !cls.ctor) return keptForLater(symbols, cls.parent?.node);
  const [parameter] = (node && constructorOf(node)?.parameters) ?? [];
  if (!parameter || !ts.isIdentifier(parameter.name)) return [];
  const assigned = references
    .to(parameter)
    .flatMap(({ parent }) =>
      isPlainAssignment(parent) && isAccess(parent.left) && isThis(parent.left.expression)
        ? (origins.byName(parent.left) ?? [])
        : [],
    );
  const [passedUp] = cls?.superCall?.arguments ?? [];
  return [...assigned, ...(isParameterProperty(parameter) ? [parameter] : [])]
    .flatMap((field) => references.to(field))
    .filter((use) => isAccess(use) && !writeTo(use))
    .concat(passedUp && origins.byName(passedUp) === parameter ? keptForLater(symbols, cls?.parent?.node) : []);
}

/** Where code hands the object on, as BottleJS does to each factory, the uses of registered names on what may be it. */
function usesOfHandedObjects(symbols: Symbols, libraries: Libraries, registrations: readonly Registration[]): Lookup[] {
  const { index, values } = symbols;
  const own = registrations.filter(({ container }) => isHandedOn(container.locator));
  const factories = groupBy(
    own.filter(({ provides, listedArguments }) => provides !== 'value' && !listedArguments),
    ({ value }) => value && nodeOf(values.constant(value)),
  );

  const givenTo = (holder: Origin): Container | undefined => {
    const parameter = nodeOf(holder);
    const isFirst = parameter && ts.isParameter(parameter) && parameter.parent.parameters[0] === parameter;
    if (!isFirst || !isFunction(parameter.parent)) return undefined;
    // A provider's function that is given the object stands somewhere inside what is registered.
    const provider = ts.findAncestor(parameter.parent, (it) => factories.get(it)?.[0].provides === 'unknown');
    return factories.get(provider ?? parameter.parent)?.[0].container;
  };
  const containerOf = (object: ts.Node): Container | undefined => {
    const { ends, holders } = values.trace(object);
    return (
      firstOf(ends, (end) => (isExternal(end) ? undefined : containerBehind(libraries, end))) ??
      firstOf([...holders, object], (holder) => givenTo(holder) ?? declaredAsServices(symbols, libraries, holder))
    );
  };

  const names = own.flatMap(
    ({ key }) => (typeof key === 'object' ? stringOf(nodeOf(values.constant(key))) : key) ?? [],
  );
  return unique(names).flatMap((key) =>
    index.usesOf(key).flatMap((node): Lookup[] => {
      const receiver = objectOf(node);
      const container = receiver && !isThis(receiver) ? containerOf(receiver) : undefined;
      return container ? [{ node, container, receiver, key, kind: 'one' }] : [];
    }),
  );
}

/** A variable whose type is the library's for that object, or an interface that extends it. */
function declaredAsServices({ origins }: Symbols, libraries: Libraries, holder: Origin): Container | undefined {
  const declaration = nodeOf(holder);
  const isTyped =
    declaration &&
    (ts.isParameter(declaration) ||
      ts.isPropertyDeclaration(declaration) ||
      ts.isVariableDeclaration(declaration) ||
      ts.isPropertySignature(declaration));
  const type = isTyped ? declaration.type : undefined;
  if (!type || !ts.isTypeReferenceNode(type)) return undefined;
  const named = nodeOf(origins.ofType(type.typeName));
  const bases =
    named && ts.isInterfaceDeclaration(named) ? (named.heritageClauses ?? []).flatMap(({ types }) => types) : [];
  const exported = [type.typeName, ...bases.map(({ expression }) => expression)]
    .map((name) => libraries.exportOf(origins.ofType(name)))
    .find((it) => it?.is.role === 'services-type');
  return exported && { locator: exported.locator };
}
