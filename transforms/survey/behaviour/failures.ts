import { ts } from '../../compiler';
import { decoratorsOf, isAccess, isJavaScript, isNullish, isOptionalParameter } from '../../syntax/nodes';
import type { Building } from '../building';
import { defaultsOf, type Registration } from '../locators/facts';
import type { Symbols } from '../symbols';
import { effectiveConstructor, type ClassInfo } from '../symbols/classes';

/** A parameter for which we see no token. The container throws there, or asks for something that we can't name. */
export function unsuppliedParameterOf(building: Building, cls: ClassInfo): ts.Node | undefined {
  const { locator, parameters } = building.builds.get(cls) ?? {};
  const ctor = effectiveConstructor(cls);
  if (!locator || parameters || !ctor) return undefined;
  const classDecorator = locator.library?.adapter.injector.classDecorator;
  const { passesItself } = defaultsOf({ locator });
  const isRead =
    !classDecorator ||
    locator.library?.adapter.injector.lists !== undefined ||
    [ctor.parent, ...ctor.parameters].some((it) => decoratorsOf(it).length > 0);
  const hasToken = (parameter: ts.Node): boolean =>
    building.injectedInto
      .get(cls)!
      .some(({ node, token, kind }) => node === parameter && token && kind !== 'computed') &&
    decoratorsOf(parameter).length === building.decoratorsOf(parameter).length &&
    (isRead || isJavaScript(parameter));
  const isContainer = (parameter: ts.Node): boolean =>
    Boolean(passesItself) && isJavaScript(parameter) && parameter === ctor.parameters[0];
  return ctor.parameters.find((it) => !isOptionalParameter(it) && !hasToken(it) && !isContainer(it));
}

/** A value that may be missing, in a container that then throws when it is asked for. */
export function mayBeRejected(symbols: Symbols, { provides, value, rejectsEmpty }: Registration): boolean {
  if (provides !== 'value' || !value || !rejectsEmpty) return false;
  if (/^process\.env\W+\w+\W*$/.test(value.getText()) || isNullish(value)) return true;
  const type = isAccess(value) || ts.isIdentifier(value) ? symbols.project.checker.getTypeAtLocation(value) : undefined;
  return type !== undefined && type.isUnion() && type.getNonNullableType() !== type;
}
