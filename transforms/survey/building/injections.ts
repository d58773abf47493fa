import { ts } from '../../compiler';
import type { NamedParameters } from '../../containers/adapter';
import {
  accessOn,
  argumentsOf,
  argumentsOfDecorator,
  decoratorsOf,
  nameOf,
  receiverOfArgument,
} from '../../syntax/nodes';
import { entryOf, firstOf } from '../../util/collections';
import type { Locators } from '../locators';
import { libraryDecorators } from '../locators/declarations';
import type { Injected, Locator } from '../locators/facts';
import type { Symbols } from '../symbols';
import { effectiveConstructor, instanceFieldsOf, lineageOf, type ClassInfo } from '../symbols/classes';
import { namesReadFrom } from './named-reads';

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
  if (named === 'object') return namesReadFrom(symbols, parameters[0]).map(({ node, name }) => injected(node, name));

  const applied = ctor ? appliedDecorators(symbols, locators, ctor.parent) : [];
  const byCall = parameters.flatMap((node, position) => {
    const [only, ...others] = applied.filter((it) => it.position?.getText() === `${position}`);
    const kind = others.length === 0 ? entryOf(locator.library?.adapter.injectDecorators, only?.name) : undefined;
    return kind && only.key ? [injected(node, only.key, kind)] : [];
  });
  if (applied.some(({ position }) => position)) return byCall;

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

export interface AppliedDecorator {
  name?: string;
  key?: ts.Expression;
  /** A parameter's index or a member's name. */
  position?: ts.Expression;
  isOnMember: boolean;
}

/** The decorators that calls such as `decorate(inject(key), Class, 0)` give a class. */
export function appliedDecorators(
  { references, origins }: Symbols,
  { libraries }: Locators,
  cls: ts.Node,
): AppliedDecorator[] {
  if (!libraries.locators.some(({ library }) => library.adapter.decorateFunction)) return [];
  return references.to(cls).flatMap((use) => {
    const { call, index } = receiverOfArgument(accessOn(use) ?? use) ?? {};
    const callee = call && index === 1 ? libraries.exportOf(origins.byName(call.expression)) : undefined;
    if (!callee || callee.name !== callee.locator.library.adapter.decorateFunction) return [];
    const [decorator, , position] = argumentsOf(call!);
    const made = ts.isCallExpression(decorator) ? decorator : undefined;
    return {
      name: made && libraries.exportOf(origins.byName(made.expression))?.name,
      key: made?.arguments[0],
      position,
      isOnMember: position !== undefined && !ts.isNumericLiteral(position),
    };
  });
}
