import { ts } from '../../compiler';
import { accessOn, isAssignment, isStatic, isThis, nameOf, unwrap, writeTo } from '../../syntax/nodes';
import { memberOf } from '../../syntax/scopes';
import { groupBy, unique } from '../../util/collections';
import type { Symbols } from '../symbols';
import { GLOBAL, initializerOf, isExternal, nodeOf, objectOf, thawed, type External, type Origin } from '../symbols/origins';
import { isLocal } from '../symbols/references';
import type { Operations, Registration } from './facts';
import { propertyLookups } from './library-calls';
import { isService, kindsOf, NAMED_FOR_DATA } from './own';
import { containerFor, initialEntries } from './stores';

/**
 * Objects whose properties start-up code sets to services, the global object among them.
 * `taken` holds the locators found already, and the objects that hold them.
 */
export function readBags(symbols: Symbols, taken: ReadonlySet<Origin>): Operations[] {
  const { index, origins, project } = symbols;
  const writes = index.propertyWrites.filter((write) => !isThis(objectOf(write.left)!) && !project.inTest(write) && nameOf(write.left) !== undefined);
  const byObject = groupBy(writes, ({ left }) => origins.byName(objectOf(left)!));
  const literals = project.files.flatMap(({ statements }) => statements.filter(ts.isVariableStatement).flatMap((it) => it.declarationList.declarations));
  const holdsInstances = (declaration: ts.VariableDeclaration): boolean => {
    const value = declaration.initializer && thawed(declaration.initializer);
    return value !== undefined && ts.isObjectLiteralExpression(value) && value.properties.filter((it) => ts.isNewExpression(unwrap(initializerOf(it) ?? it))).length > 1;
  };

  return unique([...byObject.keys(), ...literals.filter(holdsInstances)]).flatMap((bag) => {
    if (!bag || taken.has(bag)) return [];
    if (isExternal(bag) && bag.module === GLOBAL && bag.path.length === 0) return readGlobals(symbols, bag, byObject.get(bag)!, taken);
    return isBag(symbols, bag) ? readBag(symbols, bag) : [];
  });
}

function isBag({ values }: Symbols, origin: Origin): boolean {
  if (isExternal(origin)) return origin.module === GLOBAL && origin.path.length === 1 && values.assignedTo(origin).some((it) => ts.isObjectLiteralExpression(thawed(it)));
  const start = initializerOf(origin);
  return ts.isClassLike(origin) || (!isLocal(origin) && start !== undefined && ts.isObjectLiteralExpression(thawed(start)));
}

function readBag(symbols: Symbols, bag: Origin): Operations[] {
  const container = containerFor([bag]);
  const uses = symbols.references.to(bag);
  const stored = uses.flatMap((use) => {
    const access = accessOn(use);
    return access ? registrationOf(access, container, nameOf(access) ?? (access as ts.ElementAccessExpression).argumentExpression) : [];
  });
  const start = isExternal(bag) ? symbols.values.assignedTo(bag).flatMap((value) => initialEntries(value.parent, container)) : initialEntries(bag, container);
  const registrations = [...start, ...stored].map((it): Registration => ({ ...it, provides: 'value' }));
  const services = registrations.filter(({ value, node }) => !symbols.project.inTest(node) && memberOf(node)?.parent !== bag && isService(symbols, value));
  if (unique(services.map(({ key }) => key)).length < 2 || kindsOf(symbols, services) < 2) return [];

  const isCalled = (key: unknown): boolean => ts.isClassLike(nodeOf(bag) ?? uses[0]) && !registrations.some((it) => it.key === key);
  const isMethod = (key: unknown): boolean => start.some((it) => it.key === key && it.value && ts.isFunctionLike(it.value));
  const lookups = uses.flatMap((use) => propertyLookups(symbols, use, container)).filter(({ key }) => !isCalled(key) && !isMethod(key));
  return [{ lookups, registrations, resets: [] }];
}

function readGlobals(symbols: Symbols, global: External, writes: readonly ts.BinaryExpression[], taken: ReadonlySet<Origin>): Operations[] {
  const container = containerFor([global]);
  const isProjectService = (write: ts.BinaryExpression): boolean =>
    isService(symbols, write.right) && (symbols.values.classesMade(write.right).length > 0 || ts.isObjectLiteralExpression(thawed(write.right))) && (!memberOf(write) || isStatic(memberOf(write)!) || !isThis(write.right));
  const names = unique(writes.filter(isProjectService).map(({ left }) => nameOf(left)!)).filter((name) => !(name in globalThis) && !NAMED_FOR_DATA.test(name) && !/^(window|document)$/.test(name));
  const found: Operations = { lookups: [], registrations: [], resets: [] };
  for (const name of names) {
    const origin = symbols.origins.member(global, name)!;
    if (taken.has(origin) || (isBag(symbols, origin) && readBag(symbols, origin).length > 0)) continue;
    for (const use of symbols.references.to(origin)) {
      found.registrations.push(...registrationOf(use, container, name));
      // `typeof name` does not throw where a read would.
      if (!writeTo(use) && !ts.isTypeOfExpression(use.parent)) found.lookups.push({ node: use, container, kind: 'one', key: name, receiver: objectOf(use) });
    }
  }
  return found.lookups.length > 0 ? [found] : [];
}

function registrationOf(target: ts.Node, container: Registration['container'], key: Registration['key']): Registration[] {
  const node = writeTo(target);
  return node ? [{ node, container, key, provides: isAssignment(node) ? 'value' : 'unknown', value: isAssignment(node) ? node.right : undefined, by: 'call' }] : [];
}
