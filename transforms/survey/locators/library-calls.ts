// Reads the lookups, registrations and resets that a project makes directly on a library's containers.
import { ts } from '../../compiler';
import type { Reader } from '../../containers/adapter';
import { entryAs, namesWithRole, type Member } from '../../containers/surface';
import { callOf, isAccess, nameOf } from '../../syntax/nodes';
import { unique } from '../../util/collections';
import type { Symbols } from '../symbols';
import { servicesPropertyOf, type Container, type Operations, type Registration } from './facts';
import type { Libraries } from './libraries';
import { readServiceProperties } from './service-properties';
import { readUnknownUses } from './unknown-uses';

/** A call of a container's method. */
interface MemberCall {
  node: ts.CallExpression;
  container: Container;
  receiver?: ts.Node;
  member: Member;
  reader: Reader;
  /** The method of the project's subclass that runs in the library's place. */
  override?: ts.Node;
}

function callsOfRole(symbols: Symbols, libraries: Libraries, role: Member['role']): MemberCall[] {
  const names = unique(libraries.locators.flatMap(({ library }) => namesWithRole(library.adapter.members, role)));
  return names.flatMap((name) =>
    symbols.index.usesOf(name).flatMap((use): MemberCall[] => {
      const receiver = isAccess(use) ? use.expression : undefined;
      const node = callOf(use);
      // A module's callback is given `bind` and its like as bare functions.
      const holder = receiver ?? (ts.isIdentifier(use) && isParameter(symbols, use) ? use : undefined);
      const container = node && holder && libraries.containerOf(holder);
      const library = container?.locator.library;
      const member = entryAs(library?.adapter.members, name, role);
      return node && container && library && member
        ? [
            {
              node,
              container,
              receiver,
              member,
              reader: library.reader,
              override: overrideOf(symbols, container, name),
            },
          ]
        : [];
    }),
  );
}

function overrideOf({ classes, origins }: Symbols, { id }: Container, name: string): ts.Node | undefined {
  const subclass = typeof id === 'object' && ts.isNewExpression(id) ? classes.at(origins.of(id.expression)) : undefined;
  return subclass && origins.instanceMember(subclass.node, name);
}

/** The direct calls of library containers' methods. */
export function readLibraryCalls(symbols: Symbols, libraries: Libraries): Operations {
  const found: Operations = { lookups: [], registrations: [], resets: [] };
  const readAll = (role: Member['role']): void =>
    callsOfRole(symbols, libraries, role).forEach((call) => addOperations(call, found));

  readAll('registration');
  for (const { key, value, provides, container } of found.registrations) {
    const name = typeof key === 'string' ? key : nameOf(key);
    const isByName = servicesPropertyOf(container.locator) !== undefined;
    const held = isByName && provides === 'value' && value ? libraries.containerOf(value) : undefined;
    if (held && name !== undefined) libraries.byName.set(name, held);
  }
  if (libraries.byName.size > 0) libraries.forget();
  readAll('lookup');
  readAll('reset');
  readAll('interception');

  const properties = readServiceProperties(symbols, libraries, found.registrations);
  found.lookups.push(...properties.lookups);
  found.registrations.push(...properties.registrations);
  found.resets.push(...properties.resets);
  found.resets.push(...readUnknownUses(symbols, libraries, found));
  return found;
}

function addOperations({ member, reader, override, ...operation }: MemberCall, found: Operations): void {
  const { node } = operation;
  const key = node.arguments.at(0);
  const onlyKey = node.arguments.length === 1 ? key : undefined;
  if (member.role === 'lookup' && key) {
    const query = member.read(node.arguments, reader);
    found.lookups.push({ ...query, ...operation, key, extraWork: override ?? query.observedBy });
  }
  if (member.role === 'registration' && key)
    found.registrations.push(
      ...member.read(node, reader).map((it): Registration => ({ ...it, ...operation, by: 'call' })),
    );
  if (member.role === 'reset') {
    const drops = (key && member.dropsWithArguments) ?? member.drops;
    found.resets.push({ ...operation, drops, key: drops === 'token' ? onlyKey : undefined });
  }
  if (member.role === 'interception') {
    const namesToken = member.namesToken?.(node.arguments) ?? true;
    found.resets.push({ ...operation, drops: 'interception', key: namesToken ? key : undefined });
  }
}

function isParameter({ origins }: Symbols, name: ts.Identifier): boolean {
  const declaration = origins.localDeclarationOf(name);
  return (
    declaration !== undefined &&
    ts.isParameter(ts.isBindingElement(declaration) ? declaration.parent.parent : declaration)
  );
}
