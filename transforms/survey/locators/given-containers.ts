// Says which parameters a library fills with a container: those of factories, modules and some constructors.
import { ts } from '../../compiler';
import { entryAs } from '../../containers/surface';
import { objectOf } from '../../syntax/declarations';
import {
  findFirst,
  isFunction,
  isInvocation,
  isJavaScript,
  nameOf,
  receiverOfArgument,
  type Invocation,
} from '../../syntax/nodes';
import type { Symbols } from '../symbols';
import { defaultsOf, servicesPropertyOf, type Container } from './facts';
import type { Libraries } from './libraries';
import { PASSES_DATA, TAKES_THE_CONTAINER } from './library-names';

/** `given` is a parameter, or a name that a parameter destructures. */
export function containerGivenTo(symbols: Symbols, libraries: Libraries, given: ts.Node): Container | undefined {
  const parameter = ts.isBindingElement(given) ? given.parent.parent : given;
  if (!ts.isParameter(parameter)) return undefined;
  if (!ts.isConstructorDeclaration(parameter.parent)) return givenToCallback(symbols, libraries, parameter);
  const name = nameOf(ts.isBindingElement(given) ? (given.propertyName ?? given) : given) ?? '';
  return libraries.byName.get(name) ?? (given === parameter ? givenFirst(libraries, parameter) : undefined);
}

/** The first parameter of a factory or a module, which the library calls with a container or its context. */
function givenToCallback(
  symbols: Symbols,
  libraries: Libraries,
  parameter: ts.ParameterDeclaration,
): Container | undefined {
  const callback = parameter.parent;
  const call = isFunction(callback)
    ? ts.findAncestor(callback.parent, (it) => isInvocation(it) || (isFunction(it) && 'quit'))
    : undefined;
  if (!call || !isInvocation(call)) return undefined;
  const exported = libraries.exportOf(symbols.origins.byName(call.expression));
  if (exported?.is.role === 'module') return loaderOf(symbols, libraries, call) ?? { locator: exported.locator };
  if (callback.parameters[0] !== parameter || PASSES_DATA.includes(nameOf(call.expression) ?? '')) return undefined;

  const statement = ts.findAncestor(call, ts.isStatement) ?? call;
  const registrarIn = (root: ts.Node): ts.Node | undefined => findFirst(root, (it) => isRegistrar(libraries, it));
  const registrar = registrarIn(receiverOfArgument(call)?.call ?? statement) ?? registrarIn(statement);
  const container = registrar && libraries.containerOf(objectOf(registrar) ?? registrar);
  // Such a library passes the object whose properties are services.
  if (!container || servicesPropertyOf(container.locator) !== undefined) return undefined;
  return { locator: container.locator, creation: container.creation };
}

function isRegistrar({ locators }: Libraries, node: ts.Node): boolean {
  const isCallee = node.parent !== undefined && ts.isCallExpression(node.parent) && node.parent.expression === node;
  return isCallee && locators.some(({ library }) => entryAs(library.adapter.members, nameOf(node), 'registration'));
}

/** The one container that loads a module. */
function loaderOf({ references }: Symbols, libraries: Libraries, module: Invocation): Container | undefined {
  const uses = ts.isVariableDeclaration(module.parent) ? references.to(module.parent) : [module];
  const loaders = uses
    .map((use) => objectOf(receiverOfArgument(use)?.call.expression ?? use))
    .map((it) => it && libraries.containerOf(it));
  return loaders.every((loader) => loader?.id === loaders[0]?.id) ? loaders[0] : undefined;
}

/** In JavaScript, the first parameter of a constructor that no code calls. */
function givenFirst({ locators }: Libraries, parameter: ts.ParameterDeclaration): Container | undefined {
  const locator = locators.find((it) => defaultsOf({ locator: it }).passesItself);
  const isFirst = parameter.parent.parameters[0] === parameter;
  const isNamedSo = isJavaScript(parameter) && TAKES_THE_CONTAINER.test(nameOf(parameter) ?? '');
  return locator && isFirst && isNamedSo ? { locator } : undefined;
}
