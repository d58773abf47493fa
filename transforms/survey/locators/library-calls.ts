import { ts } from '../../compiler';
import {
  accessOn,
  callOf,
  isAccess,
  isConst,
  isParameterProperty,
  isPlainAssignment,
  isThis,
  nameOf,
  wrapped,
  writeTo,
} from '../../syntax/nodes';
import { entryOf, unique } from '../../util/collections';
import type { Symbols } from '../symbols';
import { nodeOf } from '../symbols/origins';
import { objectOf } from '../../syntax/declarations';
import { constructorOf } from '../symbols/values';
import { defaultsOf, type Container, type Lookup, type Operations, type Registration } from './facts';
import type { Libraries } from './libraries';

/** The direct calls of library containers' methods. */
export function readLibraryCalls(symbols: Symbols, libraries: Libraries): Operations {
  const found: Operations = { lookups: [], registrations: [], resets: [] };
  const adapters = libraries.locators.map(({ library }) => library.adapter);

  const eachCall = (
    names: string[],
    read: (call: ts.CallExpression, method: string, container: Container, receiver?: ts.Node) => void,
  ): void => {
    for (const method of unique(names)) {
      for (const use of symbols.index.usesOf(method)) {
        const receiver = isAccess(use) ? use.expression : undefined;
        const call = callOf(use);
        // A module's callback is given `bind` and its like as bare functions.
        const holder = receiver ?? (ts.isIdentifier(use) && isParameter(symbols, use) ? use : undefined);
        const container = call && holder && libraries.containerOf(holder);
        if (container) read(call, method, container, receiver);
      }
    }
  };

  eachCall(
    adapters.flatMap((it) => Object.keys(it.registrars ?? {})),
    (node, method, container, receiver) => {
      const { adapter, reader } = container.locator.library!;
      const declared = node.arguments.length > 0 ? entryOf(adapter.registrars, method)?.(node, reader) : undefined;
      found.registrations.push(
        ...(declared ?? []).map((it) => ({ ...it, node, container, receiver, by: 'call' as const })),
      );
    },
  );

  // Where a container's default is set again, a transient is the reading that shares least.
  const settings = adapters.flatMap((it) => it.lifetimeSetting ?? []);
  if (settings.some((name) => symbols.references.writesNamed(name).length > 0))
    for (const registration of found.registrations) registration.lifetime ??= 'transient';

  for (const { key, value, provides, container } of found.registrations) {
    const name = typeof key === 'string' ? key : nameOf(key);
    const isByName = container.locator.library!.adapter.lookupProperty !== undefined;
    const held = isByName && provides === 'value' && value ? libraries.containerOf(value) : undefined;
    if (held && name !== undefined) libraries.byName.set(name, held);
  }
  if (libraries.byName.size > 0) libraries.forget();

  eachCall(
    adapters.flatMap((it) => Object.keys(it.lookups)),
    (node, method, container, receiver) => {
      const { adapter, reader } = container.locator.library!;
      const query = node.arguments.length > 0 ? entryOf(adapter.lookups, method)?.(node.arguments, reader) : undefined;
      if (query) found.lookups.push({ ...query, node, container, receiver, key: node.arguments[0] });
    },
  );

  eachCall(
    adapters.flatMap((it) => [...Object.keys(it.resets ?? {}), ...(it.interceptors ?? [])]),
    (node, method, container, receiver) => {
      const { adapter } = container.locator.library!;
      const drops = adapter.interceptors?.includes(method) ? 'interception' : entryOf(adapter.resets, method);
      if (drops)
        found.resets.push({
          node,
          container,
          receiver,
          drops,
          key: drops === 'token' || drops === 'interception' ? node.arguments[0] : undefined,
        });
    },
  );

  for (const use of unique(adapters.flatMap((it) => it.lookupProperty ?? [])).flatMap((name) =>
    symbols.index.usesOf(name),
  )) {
    const receiver = objectOf(use);
    const container = receiver && libraries.containerOf(receiver);
    if (container?.locator.library?.adapter.lookupProperty)
      found.lookups.push(...propertyLookups(symbols, use, container));
  }
  const given = new Map(
    found.registrations
      .filter(takesLookupProperty)
      .map(({ value, container }) => [nodeOf(symbols.values.constant(value!)), container]),
  );
  const kept = new Map(
    [...given].flatMap(([cls, container]) => keptForLater(symbols, cls).map((use) => [use, container] as const)),
  );
  for (const [use, container] of kept)
    found.lookups.push(...propertyLookups(symbols, use, container).map((it) => ({ ...it, isOnArgument: true })));
  return found;
}

function takesLookupProperty({ provides, value, parameters, container }: Registration): boolean {
  return provides === 'class' && value !== undefined && (parameters ?? defaultsOf(container).parameters) === 'object';
}

/**
 * The uses of a field in which a constructor, or a parent that it passes it to, keeps its one argument.
 * That object's properties are looked up as they are read.
 */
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

function isParameter({ origins }: Symbols, name: ts.Identifier): boolean {
  const declaration = origins.localDeclarationOf(name);
  return (
    declaration !== undefined &&
    ts.isParameter(ts.isBindingElement(declaration) ? declaration.parent.parent : declaration)
  );
}

/** The reads of an object whose properties are services, also through a constant that holds it. */
export function propertyLookups(symbols: Symbols, object: ts.Node, container: Container): Lookup[] {
  const shared = { container, receiver: object, kind: 'one' as const };
  const access = accessOn(object);
  if (access)
    return writeTo(access)
      ? []
      : [{ ...shared, node: access, key: nameOf(access) ?? (access as ts.ElementAccessExpression).argumentExpression }];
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
  return isAlias ? symbols.references.to(holder).flatMap((use) => propertyLookups(symbols, use, container)) : [];
}
