// Reads the registrations that the class decorators of container libraries make.
import { ts } from '../../compiler';
import { UNREAD_LIFETIME, unreadRegistration, type Declared, type Reader } from '../../containers/adapter';
import { objectOf } from '../../syntax/declarations';
import {
  argumentsOfDecorator,
  calleeOfDecorator,
  decoratorsOf,
  callOf,
  isAccess,
  nameOf,
  propertyOf,
  receiverOfArgument,
  unwrap,
} from '../../syntax/nodes';
import { entryOf, lazy } from '../../util/collections';
import type { Symbols } from '../symbols';
import type { Locator, Registration } from './facts';
import type { Libraries } from './libraries';
import type { AppliedDecorator, LibraryDecorator } from './library-decorators';

type Place = Pick<Registration, 'node' | 'container' | 'receiver' | 'by'>;

export function readDecoratorRegistrations(symbols: Symbols, libraries: Libraries): Registration[] {
  const loads = lazy(() => loadsOfDecoratorModules(symbols, libraries));
  const placesOf = ({ node, locator, is }: LibraryDecorator | AppliedDecorator): Place[] => {
    const isDeferred = is.role === 'class-decorator' && is.isDeferred;
    const loaded = isDeferred ? loads().filter(({ container }) => container.locator === locator) : [];
    if (loaded.length > 0) return loaded;
    const container = isDeferred ? { locator } : { locator, id: 'root' as const };
    return [{ node, container, by: ts.isDecorator(node) ? 'decorator' : 'call' }];
  };

  const read = symbols.classes.all.flatMap(({ node: cls }) =>
    libraries.decorators.ofClass(cls).flatMap((decorator) =>
      declaredBy(libraries, decorator, cls).flatMap((declared) =>
        placesOf(decorator).map((place): Registration => {
          // Where we see no load of its module, nothing says that it ever answers.
          const isNeverLoaded = place.container.id === undefined && place.node === decorator.node;
          return { ...declared, ...place, isConstrained: declared.isConstrained || isNeverLoaded };
        }),
      ),
    ),
  );
  return [...read, ...symbols.classes.all.flatMap(({ node }) => byUnknownDecorators(symbols, libraries, node))];
}

/** A container's decorator that its adapter does not know may register its class under any token that it names. */
function byUnknownDecorators({ values }: Symbols, libraries: Libraries, cls: ts.ClassLikeDeclaration): Registration[] {
  return decoratorsOf(cls).flatMap((node) => {
    const { locator, name, is } = libraries.exportOf(values.constant(calleeOfDecorator(node))) ?? {};
    if (!locator || is?.role !== 'unknown') return [];
    const { providers, isPartOfFramework, exports } = locator.library.adapter;
    // Most of a framework's decorators have nothing to do with its container.
    if (providers || (isPartOfFramework && !entryOf(exports, name))) return [];
    const keys = [cls, ...argumentsOfDecorator(node).filter((it) => !ts.isObjectLiteralExpression(it))];
    return keys.map((key): Registration => ({
      ...unreadRegistration(key),
      node,
      container: { locator, id: 'root' },
      by: 'decorator',
    }));
  });
}

function declaredBy(
  { decorators }: Libraries,
  decorator: LibraryDecorator | AppliedDecorator,
  cls: ts.ClassLikeDeclaration,
): Declared[] {
  const { is, args, made, bindings, handOvers, isSure, locator } = decorator;
  if (is.role !== 'class-decorator') return [];
  const { reader } = locator.library;

  /** What a wrapper's parameter, or a property of one, stands for at this class. */
  const outside = (node: ts.Node): ts.Node | undefined => {
    const inner = unwrap(node);
    if (handOvers.some((it) => nameOf(it) === nameOf(inner) && ts.isIdentifier(inner))) return cls;
    const object = isAccess(inner) ? decorators.bound(inner.expression, bindings) : undefined;
    const isOfArgument = object && object !== objectOf(inner);
    return (
      (isOfArgument && propertyOf(reader.valueOf(object), nameOf(inner) ?? '')) || decorators.bound(node, bindings)
    );
  };
  const atClass: Reader = { ...reader, valueOf: (node) => reader.valueOf(outside(reader.valueOf(node)) ?? node) };

  return is.read(args, cls, atClass, made).map(({ key, ...declared }) => ({
    ...declared,
    key: typeof key === 'object' && key !== cls ? (outside(key) ?? key) : key,
    lifetime: isSure ? declared.lifetime : UNREAD_LIFETIME,
  }));
}

/** Each `container.load(buildProviderModule())`. */
function loadsOfDecoratorModules({ index, origins, references }: Symbols, libraries: Libraries): Place[] {
  const locatorOf = (use: ts.Node): Locator | undefined => libraries.exportOf(origins.byName(use))?.locator;
  const modules = libraries
    .namesWithRole('decorators-module')
    .flatMap((name) => index.usesOf(name))
    .flatMap((use) => (locatorOf(use) && callOf(use)) ?? []);
  return modules
    .flatMap((call) => (ts.isVariableDeclaration(call.parent) ? references.to(call.parent) : [call]))
    .flatMap((module): Place[] => {
      const node = receiverOfArgument(module)?.call;
      const receiver = node && objectOf(node.expression);
      const container = receiver && libraries.containerOf(receiver);
      return node && container ? [{ node, container, receiver, by: 'call' }] : [];
    });
}
