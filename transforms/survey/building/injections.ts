import { ts } from '../../compiler';
import type { NamedParameters } from '../../containers/adapter';
import { accessOn, argumentsOfDecorator, decoratorsOf, nameOf } from '../../syntax/nodes';
import { entryOf, firstOf } from '../../util/collections';
import type { Locators } from '../locators';
import { libraryDecorators } from '../locators/declarations';
import type { Injected, Locator } from '../locators/facts';
import type { Symbols } from '../symbols';
import { effectiveConstructor, instanceFieldsOf, lineageOf, type ClassInfo } from '../symbols/classes';

/** What a container passes to a class that it builds, its parents' properties included. */
export function injectionsOf(
  symbols: Symbols,
  locators: Locators,
  owner: ClassInfo,
  locator: Locator,
  named: NamedParameters | undefined,
): Injected[] {
  const ctor = effectiveConstructor(owner);
  const parameters = ctor?.parameters ?? [];
  const injected = (node: Injected['node'], key: Injected['key'], kind: Injected['kind'] = 'one'): Injected => ({
    node,
    owner,
    key,
    kind,
    token: locators.tokens.of(locator, key),
  });

  if (named === 'list') return parameters.map((node) => injected(node, nameOf(node) ?? ''));
  if (named === 'object') {
    const [first] = parameters;
    if (first && ts.isObjectBindingPattern(first.name))
      return first.name.elements.map((node) => injected(node, nameOf(node.propertyName ?? node) ?? ''));
    return first
      ? symbols.references
          .to(first)
          .flatMap((use) => [nameOf(accessOn(use)) ?? []].flat().map((name) => injected(first, name)))
      : [];
  }

  const properties = lineageOf(owner)
    .flatMap(instanceFieldsOf)
    .filter((field) => decoratorsOf(field).length > 0);
  return [...parameters, ...properties].flatMap((node) => {
    const decorators = libraryDecorators(symbols, locators.libraries, node);
    const kind = firstOf(decorators, (it) => entryOf(it.locator.library.adapter.injectDecorators, it.name));
    const explicit = decorators.find((it) => entryOf(it.locator.library.adapter.injectDecorators, it.name));
    const typeName = node.type && ts.isTypeReferenceNode(node.type) ? node.type.typeName : undefined;
    const key =
      (explicit && argumentsOfDecorator(explicit.node)[0]) ?? (ts.isParameter(node) || explicit ? typeName : undefined);
    const isOptional = decorators.some(
      ({ name, node: decorator }) => /^optional$/i.test(name) || /isOptional/.test(decorator.getText()),
    );
    return key ? [injected(node, key, isOptional ? 'optional' : kind)] : [];
  });
}
