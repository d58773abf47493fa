import { ts } from '../../compiler';
import { inSourceOrder, nameOf, rootOf } from '../../syntax/nodes';
import type { ContainerDescription } from '../../types';
import { groupBy, unique } from '../../util/collections';
import type { Symbols } from '../symbols';
import type { Origin } from '../symbols/origins';
import { throughAccessors } from './accessors';
import { readBags } from './bags';
import { readDeclarations } from './declarations';
import { expand } from './expansion';
import type { Locator, Lookup, Operations, Registration } from './facts';
import { Libraries } from './libraries';
import { readLibraryCalls } from './library-calls';
import { describesMock } from './mocks';
import { NamedLocator } from './named';
import { readOpaqueLocators } from './opaque';
import { actsAsLocator, isInside } from './own';
import { classifyRegistrations } from './own-lifetimes';
import { readStores } from './stores';
import { readHolders, readReleases, readSwaps } from './tampering';
import { Tokens, undeferred } from './tokens';
import { readUnseenRegistrations } from './unseen';
import { throughWrappers } from './wrappers';

export interface LocatorOptions {
  named: readonly string[];
  descriptions: readonly ContainerDescription[];
}

export interface Locators extends Operations {
  all: Locator[];
  /** The assignments that put a container where lookups find it. Only their time matters. */
  holders: Registration[];
  libraries: Libraries;
  tokens: Tokens;
}

/** Finds every locator, and every lookup, registration and reset of each. */
export function readLocators(symbols: Symbols, options: LocatorOptions): Locators {
  const libraries = new Libraries(symbols, options.descriptions);
  const tokens = new Tokens(symbols);
  const withTokens = (operations: Operations): Operations => {
    for (const operation of [...operations.lookups, ...operations.registrations, ...operations.resets]) {
      operation.token = tokens.of(operation.container.locator, operation.key);
    }
    return operations;
  };

  const ofLibraries = throughWrappers(symbols, readLibraryCalls(symbols, libraries));
  ofLibraries.registrations = [...ofLibraries.registrations, ...readDeclarations(symbols, libraries)].flatMap((it) =>
    expand(symbols, it),
  );

  const named = options.named.map((given) => new NamedLocator(symbols, given));
  const stores = byLocator(throughAccessors(symbols, withTokens(throughWrappers(symbols, readStores(symbols)))));
  for (const [locator, { lookups }] of stores) locator.name = nameInUse(locator, lookups);
  const own = stores.filter(
    ([locator, operations]) =>
      named.some((it) => operations.lookups.some((lookup) => it.owns(lookup))) ||
      actsAsLocator(symbols, locator, operations),
  );
  for (const [locator, { registrations }] of own) classifyRegistrations(symbols, locator, registrations);

  const known = merge([throughAccessors(symbols, withTokens(ofLibraries)), ...own.map(([, operations]) => operations)]);
  const unread = named.filter((it) => !known.lookups.some((lookup) => it.owns(lookup))).map((it) => it.operations());
  const opaque = [...unread, ...readOpaqueLocators(symbols, merge([known, ...unread]))];
  const bags = readBags(symbols, holdersOf(symbols, merge([known, ...opaque]))).map((it) =>
    throughAccessors(symbols, withTokens(it)),
  );
  const all = withTokens(merge([known, ...opaque, ...bags]));
  const isReal = ({ node }: { node: ts.Node }): boolean => !describesMock(symbols, node);
  const found = {
    lookups: all.lookups.filter(isReal),
    registrations: all.registrations.filter(isReal),
    resets: all.resets.filter(isReal),
  };
  for (const registration of found.registrations) {
    const { provides, value, container } = registration;
    if (provides === 'class' && value && container.locator.library)
      registration.cls = symbols.classes.at(symbols.values.constant(undeferred(value)));
  }
  found.lookups.push(...readReleases(symbols, found.lookups));
  found.resets.push(
    ...readSwaps(symbols, found.lookups),
    ...readUnseenRegistrations(symbols, libraries, tokens, found),
  );
  for (const list of [found.lookups, found.registrations, found.resets])
    list.sort((a, b) => inSourceOrder(a.node, b.node));
  return {
    ...found,
    holders: readHolders(symbols, found.lookups),
    libraries,
    tokens,
    all: unique([...found.lookups, ...found.registrations].map(({ container }) => container.locator)),
  };
}

/** A locator is known by its class, or else by what its lookups call it. */
function nameInUse(locator: Locator, lookups: readonly Lookup[]): string {
  const first = lookups.find(({ node }) => !isInside(locator, node));
  const isClass = [...locator.implementation].some(ts.isClassLike);
  const object = first?.wrapper && ts.findAncestor(first.wrapper, ts.isObjectLiteralExpression)?.parent;
  const declared = object && nameOf(ts.isBinaryExpression(object) ? object.left : object);
  return (
    (first && !isClass
      ? ((declared === 'exports' ? undefined : declared) ??
        nameOf(first.receiver ?? rootOf(first.node as ts.Expression)))
      : undefined) ?? locator.name
  );
}

function merge(parts: readonly Operations[]): Operations {
  return {
    lookups: parts.flatMap((it) => it.lookups),
    registrations: parts.flatMap((it) => it.registrations),
    resets: parts.flatMap((it) => it.resets),
  };
}

function byLocator({ lookups, registrations, resets }: Operations): [Locator, Operations][] {
  const [registered, reset] = [
    groupBy(registrations, (it) => it.container.locator),
    groupBy(resets, (it) => it.container.locator),
  ];
  return [...groupBy(lookups, (it) => it.container.locator)].map(([locator, own]) => [
    locator,
    { lookups: own, registrations: registered.get(locator) ?? [], resets: reset.get(locator) ?? [] },
  ]);
}

/** What holds a locator is not itself a service. */
function holdersOf({ values, origins }: Symbols, { lookups, registrations }: Operations): Set<Origin> {
  const receivers = [...lookups, ...registrations].flatMap(({ receiver }) => receiver ?? []);
  return new Set(
    receivers.flatMap((receiver) => [origins.byName(receiver) ?? [], values.trace(receiver).holders].flat()),
  );
}
