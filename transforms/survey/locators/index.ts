// Runs the search for each kind of locator: libraries, keyed stores, bags, holders, singletons and those that the user names.
import { ts } from '../../compiler';
import { inSourceOrder, nameOf, rootOf } from '../../syntax/nodes';
import type { ContainerDescription } from '../../types';
import { groupBy, lazy, unique } from '../../util/collections';
import type { Symbols } from '../symbols';
import type { Origin } from '../symbols/origins';
import { throughAccessors } from './accessors';
import { settleAliases } from './aliases';
import { readBags } from './bags';
import { readDeclarations } from './declarations';
import { expand } from './expansion';
import type { Locator, Lookup, Operations, Registration } from './facts';
import { Holders, type HolderOperations } from './holders';
import { readLazyProperties } from './lazy-properties';
import { Libraries } from './libraries';
import { readLibraryCalls } from './library-calls';
import { readMetadataContainers } from './metadata-containers';
import { describesMock } from './mocks';
import { NamedLocator } from './named';
import { eachOnce } from './once';
import { readOpaqueLocators } from './opaque';
import { actsAsLocator, isInside } from './own';
import { classifyRegistrations } from './own-lifetimes';
import { readOtherMembers } from './own-members';
import { readStores } from './stores';
import { readHolders, readReleases, readSwaps } from './tampering';
import { Tokens, undeferred } from './tokens';
import { warningFor } from './unmatched';
import { readUnseenRegistrations } from './unseen';
import { throughWrappers } from './wrappers';

export interface LocatorOptions {
  named: readonly string[];
  /** Hand-written `X.getInstance()` and `X.instance` count as lookups. */
  singletons: boolean;
  descriptions: readonly ContainerDescription[];
}

export interface Locators extends Operations {
  all: Locator[];
  /** The assignments that put a container where lookups find it. Only their time matters. */
  holders: Registration[];
  libraries: Libraries;
  tokens: Tokens;
  /** Where the program makes no lookup at all: the hand-written singletons that `--singletons` would take. */
  singletonsToOffer: () => string[] | undefined;
  /** The names given with `--locator` that led to nothing. */
  warnings: string[];
}

/** Finds every locator, and every lookup, registration and reset of each. */
export function readLocators(symbols: Symbols, options: LocatorOptions): Locators {
  const libraries = new Libraries(symbols, options.descriptions);
  const tokens = new Tokens(symbols);
  const named = options.named.map((given) => new NamedLocator(symbols, given));
  const isNamed = (declarations: readonly ts.Node[]): boolean =>
    named.some(({ origins }) => declarations.some((it) => origins.has(it)));
  const isUnmatched = (name: NamedLocator, lookups: readonly Lookup[]): boolean =>
    !lookups.some((lookup) => name.owns(lookup));

  // Each kind is looked for among what the kinds before it have left.
  const ofLibraries = readLibraries(symbols, libraries, tokens);
  const own = readOwnStores(symbols, tokens, named);
  const storeless = readMetadataContainers(symbols, libraries, own).map((it) => withTokens(tokens, it));
  const known = merge([ofLibraries, ...own, ...storeless]);
  const opaque = readOpaqueLocators(symbols, known);
  const taken = holdersOf(symbols, merge([known, ...opaque]));
  const search = new Holders(symbols, tokens, { taken, isNamed });
  const { bags, holders } = chooseBetween(
    readBags(symbols, taken).map((it) => throughAccessors(symbols, withTokens(tokens, it))),
    search.holders(),
  );
  if (options.singletons || named.length > 0) holders.push(...search.singletons(options.singletons ? 'all' : 'named'));
  const soFar = merge([known, ...opaque, ...bags, ...holders]);
  const unread = named.filter((it) => isUnmatched(it, soFar.lookups)).map((it) => it.operations());

  const keyed = completed(symbols, libraries, tokens, merge([known, ...opaque, ...unread, ...bags]));
  const found = merge([keyed, ...holders]);
  for (const list of [found.lookups, found.registrations, found.resets])
    list.sort((a, b) => inSourceOrder(a.node, b.node));
  const all = unique([...found.lookups, ...found.registrations].map(({ container }) => container.locator));
  const names = unique(all.map(({ name }) => name));
  const otherSingletons = lazy(() => search.singletonNames().filter((name) => !names.includes(name)));
  return {
    ...found,
    holders: [...readHolders(symbols, libraries, keyed.lookups), ...holders.flatMap((it) => it.holders)],
    libraries,
    tokens,
    all,
    singletonsToOffer: () =>
      found.lookups.every(({ node }) => symbols.project.inTest(node)) ? otherSingletons() : undefined,
    warnings: named
      .filter((it) => !names.includes(it.given) && isUnmatched(it, found.lookups))
      .map((it) => warningFor(symbols, it, { locators: names, singletons: otherSingletons() })),
  };
}

function readLibraries(symbols: Symbols, libraries: Libraries, tokens: Tokens): Operations {
  const calls = throughWrappers(symbols, readLibraryCalls(symbols, libraries));
  const registrations = [...calls.registrations, ...readDeclarations(symbols, libraries)];
  const expanded = registrations.flatMap((it) => expand(symbols, it));
  return throughAccessors(symbols, withTokens(tokens, { ...calls, registrations: expanded }));
}

/** The project's maps and keyed objects that act as locators, or that the user named. */
function readOwnStores(symbols: Symbols, tokens: Tokens, named: readonly NamedLocator[]): Operations[] {
  const calls = withTokens(tokens, throughWrappers(symbols, readStores(symbols)));
  return byLocator(throughAccessors(symbols, calls)).flatMap(([locator, operations]) => {
    locator.name = nameInUse(locator, operations.lookups);
    const isNamed = named.some((it) => operations.lookups.some((lookup) => it.owns(lookup)));
    if (!isNamed && !actsAsLocator(symbols, locator, operations)) return [];
    classifyRegistrations(symbols, locator, operations.registrations);
    return { ...operations, resets: [...operations.resets, ...readOtherMembers(symbols, locator, operations)] };
  });
}

/** An object with plain properties reads both ways. It is a holder if that finds more, as when it has getters too. */
function chooseBetween(
  bags: readonly Operations[],
  holders: readonly HolderOperations[],
): { bags: Operations[]; holders: HolderOperations[] } {
  const nodesOf = (found: readonly Operations[]): Set<ts.Node> => new Set(merge(found).lookups.map(({ node }) => node));
  const inBags = nodesOf(bags);
  const fuller = holders.filter(({ lookups }) =>
    lookups.some(({ node, container }) => !inBags.has(node) && !isInside(container.locator, node)),
  );
  const inHolders = nodesOf(fuller);
  return { bags: bags.filter(({ lookups }) => !lookups.some(({ node }) => inHolders.has(node))), holders: fuller };
}

/** Drops what only describes a mock, and adds what follows from the operations: releases, swaps and unseen changes. */
function completed(symbols: Symbols, libraries: Libraries, tokens: Tokens, operations: Operations): Operations {
  const all = withTokens(tokens, eachOnce(symbols, operations));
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
  settleAliases(symbols, tokens, found.registrations);
  found.lookups.push(...readReleases(symbols, found.lookups));
  found.resets.push(
    ...readSwaps(symbols, libraries, found.lookups),
    ...readUnseenRegistrations(symbols, libraries, tokens, found),
  );
  found.lookups.push(...readLazyProperties(symbols, libraries, tokens, found));
  return found;
}

function withTokens(tokens: Tokens, operations: Operations): Operations {
  for (const operation of [...operations.lookups, ...operations.registrations, ...operations.resets])
    operation.token = tokens.of(operation.container.locator, operation.key);
  return operations;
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
