import { ts } from '../../compiler';
import { nameOf, accessOn, receiverOfArgument, isSuper } from '../../syntax/nodes';
import { memberOf } from '../../syntax/scopes';
import { reachableFrom } from '../../util/graphs';
import type { Symbols } from '../symbols';
import { effectiveConstructor } from '../symbols/classes';

/**
 * The names that a function reads from the one object that it is given, also where it hands that object on.
 * Reads through a field come later, and are lookups.
 */
export function namesReadFrom(
  symbols: Symbols,
  first: ts.ParameterDeclaration | undefined,
): { node: ts.ParameterDeclaration | ts.BindingElement; name: string }[] {
  const usesOf = (parameter: ts.ParameterDeclaration): ts.Node[] =>
    ts.isIdentifier(parameter.name) ? symbols.references.to(parameter).filter(ts.isIdentifier) : [];
  const elementsOf = ({ name }: ts.ParameterDeclaration | ts.VariableDeclaration): readonly ts.BindingElement[] =>
    ts.isObjectBindingPattern(name) ? name.elements : [];
  const keyOf = (element: ts.BindingElement): string => nameOf(element.propertyName ?? element) ?? '';
  if (!first) return [];

  const parameters = reachableFrom([first], (it) => usesOf(it).flatMap((use) => receiversOf(symbols, use)));
  return [...parameters].flatMap((parameter) => [
    ...elementsOf(parameter).map((it) => ({ node: parameter === first ? it : first, name: keyOf(it) })),
    ...usesOf(parameter)
      .flatMap((use) =>
        ts.isVariableDeclaration(use.parent) ? elementsOf(use.parent).map(keyOf) : (nameOf(accessOn(use)) ?? []),
      )
      .map((name) => ({ node: first, name })),
  ]);
}

function receiversOf({ classes, origins, values }: Symbols, argument: ts.Node): ts.ParameterDeclaration[] {
  const { call, index } = receiverOfArgument(argument) ?? {};
  if (!call) return [];
  const built = isSuper(call.expression)
    ? classes.at(memberOf(call)?.parent)?.parent
    : classes.at(origins.of(call.expression));
  const callees = built ? [effectiveConstructor(built) ?? []].flat() : values.calleesOf(call);
  return callees.flatMap(({ parameters }) => parameters[index!] ?? []);
}
