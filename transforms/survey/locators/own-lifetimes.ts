/** Says what each registration of a project's own locator provides, and for how long. */
import { ts } from '../../compiler';
import { isFunction, isPrimitive, isTrue, nameOf, propertyOf, unwrap } from '../../syntax/nodes';
import { unique } from '../../util/collections';
import type { Symbols } from '../symbols';
import { nodeOf } from '../symbols/origins';
import { holderOf } from '../symbols/values';
import type { Locator, Registration } from './facts';
import { LIFETIME_NAMES } from './telling-names';

/** What a registration's own flag says, as in `register(name, make, true)` or `register(name, make, { singleton: true })`. */
export function keptByFlag({ node, wrapper }: Pick<Registration, 'node' | 'wrapper'>): boolean | undefined {
  const parameter = wrapper?.parameters[2];
  if (!parameter || !ts.isCallExpression(node)) return undefined;
  const given = node.arguments[2] ?? parameter.initializer;
  const flag = LIFETIME_NAMES.keepingFlag.test(nameOf(parameter) ?? '')
    ? given
    : (propertyOf(given, 'singleton') ?? propertyOf(given, 'shared'));
  return flag && isTrue(flag);
}

export function classifyRegistrations(
  symbols: Symbols,
  { own }: Locator,
  registrations: readonly Registration[],
): void {
  const nameOfWriter = ({ wrapper }: Registration): string => (wrapper && nameOf(holderOf(wrapper))) ?? '';
  const isForValues = (registration: Registration): boolean => LIFETIME_NAMES.value.test(nameOfWriter(registration));
  // One way to register a maker, with no flag, leaves the lookup no way to tell which to keep.
  const [writer, ...otherWriters] = unique(
    registrations.filter((it) => !isForValues(it)).map(({ wrapper }) => wrapper),
  );
  const keepsAll =
    otherWriters.length === 0 && writer?.parameters.length === 2 && !LIFETIME_NAMES.fresh.test(nameOf(writer) ?? '');

  for (const registration of registrations) {
    const ends = registration.value ? symbols.values.trace(registration.value).ends.map(nodeOf) : [];
    const [maker] = ends;
    if (!own?.callsValues || (ends.length > 0 && ends.every(isReadyMade)) || isForValues(registration)) {
      registration.provides = 'value';
    } else if (ends.length === 1 && maker && isFunction(maker)) {
      const isKept = keptByFlag(registration) ?? (keepsAll || LIFETIME_NAMES.kept.test(nameOfWriter(registration)));
      registration.provides = 'factory';
      registration.value = unwrap(maker);
      registration.lifetime = isKept && own.caches ? 'singleton' : 'transient';
    }
  }
}

/** A value that a lookup could not call or build. */
function isReadyMade(value: ts.Node | undefined): boolean {
  if (!value) return false;
  if (ts.isObjectLiteralExpression(value))
    return !value.properties.some((it) => LIFETIME_NAMES.recipeProperty.test(nameOf(it) ?? ''));
  return ts.isNewExpression(value) || isPrimitive(value) || ts.isArrayLiteralExpression(value);
}
