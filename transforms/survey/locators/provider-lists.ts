// Reads the registrations that a framework's modules make by listing their providers. A provider that no list is seen to
// hold still counts, as one that may be anywhere:
//
//   providers.push({ provide: Mailer, useClass: FakeMailer });
import { ts } from '../../compiler';
import type { Declared } from '../../containers/adapter';
import type { Module, ProviderLists } from '../../containers/providers';
import { callOf, isFunctionValue, isPrimitive, propertyOf, unwrap } from '../../syntax/nodes';
import { unique } from '../../util/collections';
import type { Symbols } from '../symbols';
import { nodeOf } from '../symbols/origins';
import type { Registration } from './facts';
import type { Libraries, LibraryLocator } from './libraries';
import { entriesOfList } from './list-entries';

export function readProviderLists(symbols: Symbols, libraries: Libraries): Registration[] {
  return libraries.locators.flatMap((locator) => {
    const lists = locator.library.adapter.providers;
    return lists ? readLists(symbols, libraries, locator, lists) : [];
  });
}

/** The calls that make an injector from a list, with no application round it. */
export function injectorCalls(
  { index, origins }: Symbols,
  libraries: Libraries,
  lists: ProviderLists,
): ts.CallExpression[] {
  return Object.keys(lists.calls)
    .filter((name) => lists.calls[name] === 'injects')
    .flatMap((name) => index.usesOf(name))
    .flatMap((use) => (libraries.exportOf(origins.byName(use)) && callOf(use)) || []);
}

export function objectsWith({ index }: Symbols, property: string): ts.ObjectLiteralExpression[] {
  return index
    .propertiesNamed(property)
    .map(({ parent }) => parent)
    .filter(ts.isObjectLiteralExpression);
}

function readLists(
  symbols: Symbols,
  libraries: Libraries,
  locator: LibraryLocator,
  lists: ProviderLists,
): Registration[] {
  const { reader } = locator.library;
  const read = (node: ts.Expression, module: Module | undefined, isConstrained: boolean): Registration[] => {
    const declared = lists.read(node, reader);
    if (!declared) return [];
    const isAsync = lists.buildsAllAtOnce && mayBePromise(symbols, declared);
    return [{ ...declared, isAsync, isConstrained, node, module, container: { locator }, by: 'list' }];
  };
  const readList = (module: Module, list: ts.Node | undefined, isClosed: boolean): Registration[] =>
    entriesOfList(symbols, lists, list).flatMap(({ node, isCertain }) => read(node, module, isClosed || !isCertain));

  const inProperties = [lists.property, ...lists.closedProperties].flatMap((name) =>
    objectsWith(symbols, name).flatMap((module) => readList(module, propertyOf(module, name), name !== lists.property)),
  );
  const bareLists = injectorCalls(symbols, libraries, lists)
    .flatMap(({ arguments: args }) => args.slice(0, 1).map(reader.valueOf))
    .filter(ts.isArrayLiteralExpression);
  const listed = [...inProperties, ...unique(bareLists).flatMap((list) => readList(list, list, false))];
  const seen = new Set(listed.map(({ node }) => reader.valueOf(node)));
  const strays = objectsWith(symbols, 'provide').filter((it) => !seen.has(it) && it.properties.length > 1);
  return [...listed, ...strays.flatMap((node) => read(node, undefined, true))];
}

/** A constructor is given what a promised value resolves to, and a lookup the promise. */
function mayBePromise({ values, project }: Symbols, { provides, value }: Declared): boolean {
  if (provides !== 'value' || !value) return false;
  const given = unwrap(nodeOf(values.constant(value)) ?? value);
  const isLiteral = ts.isObjectLiteralExpression(given) || ts.isArrayLiteralExpression(given) || isFunctionValue(given);
  if (isLiteral || isPrimitive(given) || ts.isAwaitExpression(given)) return false;
  const type = project.checker.getTypeAtLocation(value);
  if (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown))
    return !ts.isNewExpression(given) && !project.inTest(value);
  return (type.isUnion() ? type.types : [type]).some((it) => it.getProperty('then') !== undefined);
}
