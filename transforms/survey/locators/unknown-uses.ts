// Finds what a project does with a container that its adapter does not know. Each such use may register, replace or reset.
//
//   container.cache.delete('clock');
//   (container as any)._registry.clear();
//   container[method](token);
import { isBuiltin } from 'node:module';
import { ts } from '../../compiler';
import { namesWithRole } from '../../containers/surface';
import { objectOf } from '../../syntax/declarations';
import { specifierOf } from '../../syntax/modules';
import {
  accessOn,
  argumentsOf,
  isFunction,
  isInvocation,
  receiverOfArgument,
  type FunctionNode,
  callOf,
  isAccess,
  isPlainAssignment,
  nameOf,
  wrapped,
} from '../../syntax/nodes';
import { entryOf, unique } from '../../util/collections';
import type { Symbols } from '../symbols';
import { GLOBAL, isExternal, nodeOf } from '../symbols/origins';
import { providerListsOf, type Container, type Locator, type Operations, type Reset } from './facts';
import type { Libraries } from './libraries';
import { ONLY_ASK_THE_CONTAINER } from './library-names';

interface UnknownUse {
  node: ts.Node;
  container: Container;
}

export function readUnknownUses(symbols: Symbols, libraries: Libraries, known: Operations): Reset[] {
  const mentions = mentionsOfContainers(symbols, known);
  const uses = [
    ...unknownMembers(symbols, libraries, mentions),
    ...handOversToPackages(symbols, libraries, mentions),
    ...callsOfUnknownExports(symbols, libraries),
    ...unreadModuleMembers(symbols, libraries),
  ];
  // Like an interceptor, each may act at any later time too.
  return uses.map((use) => ({ ...use, drops: 'interception' }));
}

/** The uses of each variable and function that is known to give a container. */
function mentionsOfContainers({ values, references }: Symbols, known: Operations): ts.Node[] {
  const receivers = [...known.lookups, ...known.registrations].flatMap(({ receiver }) => receiver ?? []);
  const traces = unique(receivers.map((receiver) => values.trace(receiver)));
  const holders = unique(traces.flatMap(({ holders, ends }) => [...holders, ...ends.filter(isExternal)]));
  return holders.flatMap((holder) => references.to(holder)).map((use) => callOf(use) ?? use);
}

function unknownMembers(symbols: Symbols, libraries: Libraries, mentions: readonly ts.Node[]): UnknownUse[] {
  const listed = libraries.locators
    .flatMap(({ library }) => namesWithRole(library.adapter.members, 'unknown'))
    .flatMap((name) => symbols.index.usesOf(name));
  return unique([...mentions.flatMap(membersReadFrom), ...listed]).flatMap((node) => {
    const object = objectOf(node);
    const container = object && libraries.containerOf(object);
    return container && isUnknown(symbols, node, container) ? [{ node: callOf(node) ?? node, container }] : [];
  });
}

/** `installPlugin(container)`. A framework's injector can't be given new providers, so it is safe anywhere. */
function handOversToPackages(
  { origins, project }: Symbols,
  libraries: Libraries,
  mentions: readonly ts.Node[],
): UnknownUse[] {
  return mentions.flatMap((mention) => {
    const node = receiverOfArgument(mention)?.call;
    const callee = node && !project.inTest(node) ? origins.byName(node.expression) : undefined;
    if (!node || !isExternal(callee) || callee.module === GLOBAL || libraries.exportOf(callee)) return [];
    const container = libraries.containerOf(mention);
    const isHarmless = isBuiltin(callee.module) || ONLY_ASK_THE_CONTAINER.includes(callee.module);
    return container && !isHarmless && !providerListsOf(container.locator) ? [{ node, container }] : [];
  });
}

function membersReadFrom(object: ts.Node): ts.Node[] {
  const { parent } = wrapped(object);
  if (ts.isVariableDeclaration(parent) && ts.isObjectBindingPattern(parent.name)) return [...parent.name.elements];
  const access = accessOn(object);
  return access ? [access] : [];
}

function isUnknown(symbols: Symbols, use: ts.Node, { locator }: Container): boolean {
  const { origins, references, project } = symbols;
  const name = nameOf(ts.isBindingElement(use) ? (use.propertyName ?? use) : use);
  const member = entryOf(locator.library?.adapter.members, name);
  if (name === undefined) return true;
  if (!member) {
    const holder = origins.byName(objectOf(use) ?? use);
    const isExport = isExternal(holder) && holder.path.length === 0;
    const declaration = nodeOf(origins.of(use));
    const isAdded = !name.startsWith('_') && references.writesNamed(name).length > 0;
    const isProjects = isAdded || (declaration !== undefined && project.owns(declaration));
    return !isExport && !isProjects && !(name in Object.prototype);
  }
  // A method that is taken from the container and not called at once is called where we don't look.
  const isTaken = !callOf(use) && !project.inTest(use) && !isPlainAssignment(use.parent);
  if (member.role === 'registration') return isTaken && !isAccess(use);
  return member.role === 'unknown' || (isTaken && (member.role === 'reset' || member.role === 'interception'));
}

/** A module's callback is given members as bare functions, which are read only under their own names. */
function unreadModuleMembers(symbols: Symbols, libraries: Libraries): UnknownUse[] {
  const { index, origins, values } = symbols;
  return libraries
    .namesWithRole('module')
    .flatMap((name) => index.usesOf(name))
    .flatMap((use) => {
      const { locator, is } = libraries.exportOf(origins.byName(use)) ?? {};
      const [given] = isInvocation(use.parent) ? argumentsOf(use.parent) : [];
      const callback = given && nodeOf(values.constant(given));
      if (!locator || is?.role !== 'module' || !callback || !isFunction(callback)) return [];
      return membersGivenTo(callback, is.parameters)
        .filter(({ name }) => mayReplace(locator, name))
        .flatMap(({ name, variable }) => usesUnderOtherName(symbols, variable, name))
        .map((node) => ({ node, container: { locator } }));
    });
}

function membersGivenTo(
  { parameters }: FunctionNode,
  names: readonly string[] | undefined,
): { name: string; variable: ts.Node }[] {
  if (names)
    return parameters.slice(0, names.length).map((variable, position) => ({ name: names[position], variable }));
  const pattern = parameters.at(0)?.name;
  const elements = pattern && ts.isObjectBindingPattern(pattern) ? pattern.elements : [];
  return elements.map((variable) => ({ name: nameOf(variable.propertyName ?? variable) ?? '', variable }));
}

/** A binding that is only added changes no answer that a lookup had. */
function mayReplace({ library }: Locator, name: string): boolean {
  const member = entryOf(library?.adapter.members, name);
  return (
    member?.role === 'reset' || member?.role === 'interception' || (member?.role === 'registration' && !member.onlyAdds)
  );
}

function usesUnderOtherName({ references, values }: Symbols, variable: ts.Node, name: string): ts.Node[] {
  const keepsName = (use: ts.Node): boolean => {
    const { call, index = 0 } = receiverOfArgument(use) ?? {};
    const callees = call ? values.calleesOf(call) : [];
    return callOf(use)
      ? nameOf(use) === name
      : callees.length > 0 && callees.every(({ parameters }) => nameOf(parameters.at(index)) === name);
  };
  return references.to(variable).filter((use) => !keepsName(use));
}

/** A framework exports far more than its container, so only a container library's unknown functions count. */
function callsOfUnknownExports(symbols: Symbols, libraries: Libraries): UnknownUse[] {
  const { index, origins } = symbols;
  const plain = libraries.locators.filter(
    ({ library }) => !library.adapter.providers && !library.adapter.isPartOfFramework,
  );
  if (plain.length === 0) return [];
  const listed = plain.flatMap(({ library }) => namesWithRole(library.adapter.exports, 'unknown'));
  return unique([...listed, ...unknownImports(symbols, libraries)])
    .flatMap((name) => index.usesOf(name))
    .flatMap((use) => {
      const exported = libraries.exportOf(origins.byName(use));
      const node = callOf(use);
      const counts = exported?.is.role === 'unknown' && plain.includes(exported.locator);
      return counts && node && !ts.isDecorator(node.parent) ? [{ node, container: { locator: exported.locator } }] : [];
    });
}

/** The local names of what files import from a library that its adapter does not list. */
function unknownImports({ project, origins }: Symbols, libraries: Libraries): string[] {
  const packages = new Set(libraries.locators.map(({ library }) => library.adapter.package));
  return project.files
    .flatMap(({ statements }) => statements.filter(ts.isImportDeclaration))
    .filter((declaration) => packages.has(specifierOf(declaration) ?? ''))
    .flatMap(({ importClause }) => importClause?.namedBindings ?? [])
    .flatMap((bindings) => (ts.isNamedImports(bindings) ? [...bindings.elements] : []))
    .filter((specifier) => libraries.exportOf(origins.ofDeclaration(specifier))?.is.role === 'unknown')
    .map(({ name }) => name.text);
}
