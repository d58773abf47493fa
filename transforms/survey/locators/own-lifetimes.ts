import { ts } from '../../compiler';
import { isFunction, isPrimitive, isTrue, nameOf, propertyOf, unwrap } from '../../syntax/nodes';
import { unique } from '../../util/collections';
import type { Symbols } from '../symbols';
import { nodeOf } from '../symbols/origins';
import { holderOf } from '../symbols/values';
import type { Locator, Registration } from './facts';

/** What a registration's own flag says, as in `register(name, make, true)` or `register(name, make, { singleton: true })`. */
export function keptByFlag({ node, wrapper }: Pick<Registration, 'node' | 'wrapper'>): boolean | undefined {
  const parameter = wrapper?.parameters[2];
  if (!parameter || !ts.isCallExpression(node)) return undefined;
  const given = node.arguments[2] ?? parameter.initializer;
  const flag = /^(is)?(singleton|shared|cached?)$/i.test(nameOf(parameter) ?? '')
    ? given
    : (propertyOf(given, 'singleton') ?? propertyOf(given, 'shared'));
  return flag && isTrue(flag);
}

/** Says what each registration of a project's own locator provides, and for how long. */
export function classifyRegistrations(
  symbols: Symbols,
  { own }: Locator,
  registrations: readonly Registration[],
): void {
  const nameOfWriter = ({ wrapper }: Registration): string => (wrapper && nameOf(holderOf(wrapper))) ?? '';
  const isForValues = (registration: Registration): boolean =>
    /instance|value|constant/i.test(nameOfWriter(registration));
  const makerWriters = unique(registrations.filter((it) => !isForValues(it)).map(({ wrapper }) => wrapper));
  const cachesAll =
    makerWriters.length === 1 &&
    makerWriters[0]?.parameters.length === 2 &&
    !/transient|factory/i.test(nameOf(makerWriters[0]) ?? '');

  for (const registration of registrations) {
    const ends = registration.value ? symbols.values.trace(registration.value).ends.map(nodeOf) : [];
    const isInert =
      ends.length > 0 &&
      ends.every(
        (end) =>
          end &&
          (ts.isNewExpression(end) ||
            isPrimitive(end) ||
            ts.isArrayLiteralExpression(end) ||
            (ts.isObjectLiteralExpression(end) &&
              !end.properties.some((it) => /^(use|factory|create|make)/.test(nameOf(it) ?? '')))),
      );
    if (!own!.callsValues || isInert || isForValues(registration)) {
      registration.provides = 'value';
    } else if (ends.length === 1 && ends[0] && isFunction(ends[0])) {
      const isKept =
        keptByFlag(registration) ?? (cachesAll || /singleton|lazy|shared|once/i.test(nameOfWriter(registration)));
      registration.provides = 'factory';
      registration.value = unwrap(ends[0]);
      registration.lifetime = isKept && own!.caches ? 'singleton' : 'transient';
    }
  }
}
