// Tells the objects that do work from those that hold data. Nobody saves or prints a service by accident, so for one
// of those only what is seen to happen counts, and not that a library gets it or that we lose sight of it.
import { ts } from '../../compiler';
import { isAssignment, isParameterProperty, isThis, nameOf, wrapped } from '../../syntax/nodes';
import type { Building } from '../building';
import type { Locators } from '../locators';
import type { Symbols } from '../symbols';
import { lineageOf, type ClassInfo } from '../symbols/classes';
import { GLOBAL, isExternal } from '../symbols/origins';

/** An object that must be shut down holds live resources. */
const SHUTS_DOWN = /^(dispose|destroy|ngOnDestroy|onModuleDestroy|Disposable)$/;

export function serviceTest(symbols: Symbols, locators: Locators, building: Building): (cls: ClassInfo) => boolean {
  const { classes, origins } = symbols;
  const keepers = new Set(locators.lookups.flatMap(keeperOf));

  const takesService = ({ ctor }: ClassInfo): boolean =>
    ctor?.parameters.filter(isParameterProperty).some(({ type }) => {
      const held = type && ts.isTypeReferenceNode(type) ? classes.at(origins.ofType(type.typeName)) : undefined;
      return held !== undefined && building.builds.has(held);
    }) ?? false;

  /** A library is given it in order to call it. */
  const implementsLibrary = ({ node }: ClassInfo): boolean =>
    node.heritageClauses
      ?.filter(({ token }) => token === ts.SyntaxKind.ImplementsKeyword)
      .flatMap(({ types }) => types.map(({ expression }) => origins.ofType(expression)))
      .some((type) => isExternal(type) && type.module !== GLOBAL) ?? false;

  const shutsDown = ({ node, foreignBase }: ClassInfo): boolean =>
    [...node.members, foreignBase].some((it) => SHUTS_DOWN.test(nameOf(it) ?? ''));

  return (cls) =>
    building.builds.has(cls) ||
    lineageOf(cls).some((it) => keepers.has(it.node) || takesService(it) || implementsLibrary(it) || shutsDown(it));
}

/** The class that keeps this service, or the container that gives it, in an ordinary field already. */
function keeperOf({ node, receiver }: Locators['lookups'][number]): ts.Node[] {
  const { parent } = wrapped(node);
  const isOnThis = (it: ts.Node | undefined): boolean =>
    it !== undefined && ts.isPropertyAccessExpression(it) && isThis(it.expression);
  const isKept =
    ts.isPropertyDeclaration(parent) || (isAssignment(parent) && isOnThis(parent.left)) || isOnThis(receiver);
  const owner = isKept ? ts.findAncestor(node, ts.isClassLike) : undefined;
  return owner ? [owner] : [];
}
