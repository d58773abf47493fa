// Says which tokens a container asks for when it fills a class's parameters and properties.
import { ts } from '../../compiler';
import type { LookupKind, NamedParameters } from '../../containers/adapter';
import { decoratorsOf, nameOf, stringOf } from '../../syntax/nodes';
import type { Locators } from '../locators';
import type { Container, Injected, Locator } from '../locators/facts';
import { lazyPropertyAt } from '../locators/lazy-properties';
import type { AppliedDecorator, LibraryDecorator } from '../locators/library-decorators';
import type { Symbols } from '../symbols';
import { effectiveConstructor, instanceFieldsOf, lineageOf, type ClassInfo } from '../symbols/classes';
import { typesFetchedByDecorators } from './decorator-lookups';
import { namesReadFrom } from './named-reads';
import { entriesOf, ownListOf, tokenListsOf } from './token-lists';

type Target = ts.ParameterDeclaration | ts.PropertyDeclaration;
type LazyInjection = { injected: Injected; container: Container };
type Decorator = LibraryDecorator | AppliedDecorator;

/** What a container passes to a class that it builds, its parents' properties included. */
export function injectionsOf(
  symbols: Symbols,
  locators: Locators,
  owner: ClassInfo,
  locator: Locator,
  named: NamedParameters | undefined,
): Injected[] {
  const parameters = effectiveConstructor(owner)?.parameters ?? [];
  const injected = (node: Injected['node'], key: Injected['key'], kind: Injected['kind'] = 'one'): Injected => ({
    node,
    owner,
    key,
    kind,
    token: locators.tokens.of(locator, key),
  });

  if (named === 'list') return parameters.map((node) => injected(node, nameOf(node) ?? ''));
  if (named === 'object') return namesReadFrom(symbols, parameters[0]).map(({ node, name }) => injected(node, name));

  const lists = tokenListsOf(locators, locator, owner);
  if (lists.length > 0) {
    const listed = lists.flatMap((list) => (list === 'unread' ? [] : [...entriesOf(list).entries()]));
    return listed.flatMap(([position, entry]) => {
      const { key, kind } = askedByEntry(locator, entry);
      const parameter = parameters.at(position) ?? parameters.at(-1);
      return parameter ? [injected(parameter, key, position < parameters.length ? kind : 'computed')] : [];
    });
  }

  const isIgnored = !owner.ctor && locator.library?.adapter.injector.ignoresInheritedConstructor;
  const fields = lineageOf(owner).flatMap(instanceFieldsOf);
  const declared = [...(isIgnored ? [] : parameters), ...fields].flatMap((node) =>
    askedBy(node, decoratorsFor(locators, node)).map(({ key, kind }) => injected(node, key, kind)),
  );
  const undeclared = lineageOf(owner)
    .flatMap(({ node }) => locators.libraries.decorators.appliedTo(node))
    .flatMap(({ node, is, position, args: [key] }) => {
      const name = stringOf(position);
      const isUndeclared = name !== undefined && !fields.some((field) => nameOf(field) === name);
      return isUndeclared && is.role === 'inject-decorator' && key && ts.isCallExpression(node)
        ? [injected(node, key, is.kind)]
        : [];
    });
  return [...declared, ...undeclared];
}

/** What marks a method of this class for the container to call. */
export function hookOn({ libraries: { decorators } }: Locators, { node }: ClassInfo): ts.Node | undefined {
  const all = [...node.members.flatMap((member) => decorators.on(member)), ...decorators.appliedTo(node)];
  return all.find(({ is }) => is.role === 'hook-decorator')?.node;
}

/** The properties that ask a container when they are read, whoever built their object. */
export function lazyInjectionsOf(symbols: Symbols, locators: Locators, owner: ClassInfo): LazyInjection[] {
  const { libraries, tokens } = locators;
  const fetched = typesFetchedByDecorators(symbols, locators, owner).flatMap(({ node, container }) => {
    const key = typeNameOf(node.type);
    return key
      ? [
          {
            injected: { node, owner, key, kind: 'one' as const, token: tokens.of(container.locator, key) },
            container,
          },
        ]
      : [];
  });
  const lazy = owner.node.members.filter(ts.isPropertyDeclaration).flatMap((node) => {
    const asks = (container: Container, key: ts.Node, kind: LookupKind): LazyInjection => ({
      injected: { node, owner, key, kind, token: tokens.of(container.locator, key) },
      container,
    });
    const property = lazyPropertyAt(symbols, libraries, node);
    if (property) return [asks(property.container, property.args[0], property.query.kind)];
    const decorators = isLazy(locators, node) ? libraries.decorators.on(node) : [];
    return askedBy(node, decorators).map(({ key, kind }) =>
      asks({ locator: decorators[0].locator, id: 'root' }, key, kind),
    );
  });
  return [...fetched, ...lazy];
}

/** Whether a call such as `decorate(inject(key), Class, 'name')` decorates one of a class's members. */
export function hasMemberDecoratedByCall({ libraries }: Locators, cls: ts.Node): boolean {
  return libraries.decorators.appliedTo(cls).some(({ position }) => stringOf(position) !== undefined);
}

/** Whether a call gives this parameter a decorator, by a position that a new parameter could shift. */
export function isDecoratedByCall(locators: Locators, parameter: ts.ParameterDeclaration): boolean {
  return decoratorsFor(locators, parameter).some(({ node }) => ts.isCallExpression(node));
}

/** The mentions of classes that are a library decorator's business: its target, and the tokens that it names. */
export function decoratorOperandsOf(symbols: Symbols, locators: Locators, cls: ClassInfo): ts.Node[] {
  const { node, ctor } = cls;
  const { decorators } = locators.libraries;
  const listed = locators.libraries.locators.flatMap((locator) => {
    const list = ownListOf(locator, cls);
    return list && list !== 'unread' ? entriesOf(list).map((entry) => askedByEntry(locator, entry).key) : [];
  });
  const lazy = node.members.flatMap((member) => lazyPropertyAt(symbols, locators.libraries, member)?.args ?? []);
  const written = [...node.members, ...(ctor?.parameters ?? [])].flatMap((it) => decorators.on(it));
  const applied = decorators.appliedTo(node);
  const onParameters = applied.filter(({ position }) => position && ts.isNumericLiteral(position));
  return [
    ...[...written, ...onParameters].flatMap(({ args }) => args),
    ...applied.flatMap(({ handOvers }) => handOvers),
    ...listed,
    ...lazy,
  ];
}

function askedByEntry({ library }: Locator, entry: ts.Expression): { key: ts.Node; kind: LookupKind } {
  return library?.adapter.injector.lists?.read?.(entry, library.reader) ?? { key: entry, kind: 'one' };
}

function decoratorsFor({ libraries: { decorators } }: Locators, node: Target): Decorator[] {
  const cls = ts.isParameter(node) ? node.parent.parent : node.parent;
  const place = ts.isParameter(node) ? `${node.parent.parameters.indexOf(node)}` : nameOf(node);
  const isHere = ({ position }: AppliedDecorator): boolean =>
    position !== undefined && (stringOf(position) ?? position.getText()) === place;
  return [...decorators.on(node), ...decorators.appliedTo(cls).filter(isHere)];
}

function askedBy(node: Target, decorators: readonly Decorator[]): { key: ts.Node; kind: LookupKind }[] {
  const explicit = decorators.find(({ is }) => is.role === 'inject-decorator');
  const key = explicit?.args[0] ?? (ts.isParameter(node) || explicit ? typeNameOf(node.type) : undefined);
  if (!key) return [];
  const kind = kindOf(node, decorators);
  // A decorator that computes the value asks for the class that does so, too.
  const keys = kind === 'computed' ? [key, ...(explicit?.args.slice(1, 2) ?? [])] : [key];
  return keys.map((it) => ({ key: it, kind }));
}

function kindOf(node: Target, decorators: readonly Decorator[]): LookupKind {
  const roles = decorators.map(({ is }) => is);
  const written = roles.find((it) => it.role === 'inject-decorator')?.kind ?? 'one';
  const hasUnread = decoratorsOf(node).some((it) => !decorators.some((known) => known.node === it));
  if (written === 'computed' || hasUnread) return 'computed';
  const isOptional =
    roles.some((it) => it.role === 'qualifier' && it.isOptional) ||
    decorators.some(({ args }) => args.slice(1).some((options) => options.getText().includes('isOptional')));
  if (isOptional) return 'optional';
  return roles.some(({ role }) => role === 'qualifier') ? 'qualified' : written;
}

/** The class that metadata records for a type. `Mailer | undefined` gives `Mailer`. */
function typeNameOf(type: ts.TypeNode | undefined): ts.EntityName | undefined {
  const named = (type && ts.isUnionTypeNode(type) ? [...type.types] : [type ?? []].flat()).filter(
    ts.isTypeReferenceNode,
  );
  return named.length === 1 ? named[0].typeName : undefined;
}

function isLazy({ libraries }: Locators, property: ts.Node): boolean {
  return libraries.decorators.on(property).some(({ is }) => is.role === 'inject-decorator' && is.isLazy);
}
