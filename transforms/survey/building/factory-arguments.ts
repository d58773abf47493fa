// Says which tokens a container asks for on behalf of a registration, apart from a class's own injections:
//
//   asFunction(({ mailer, clock }) => remind(mailer, clock))
import type { ts } from '../../compiler';
import { isFunction, nameOf } from '../../syntax/nodes';
import { defaultsOf, servicesPropertyOf, type Registration } from '../locators/facts';
import type { Symbols } from '../symbols';
import { nodeOf } from '../symbols/origins';
import { namesReadFrom } from './named-reads';

export function keysAskedBy(symbols: Symbols, registration: Registration): (ts.Node | string)[] {
  const { provides, value, listedArguments, container } = registration;
  if (provides === 'alias') return value ? [value] : [];
  if (listedArguments) return [...listedArguments];
  if (provides !== 'factory' || !value || !container.locator.library || !servicesPropertyOf(container.locator))
    return [];

  const mode = registration.parameters ?? defaultsOf(container).parameters;
  const factories = symbols.values.trace(value).ends.flatMap((end) => nodeOf(end) ?? []);
  // Where we can't tell how it passes them, either way may be meant.
  return factories
    .filter(isFunction)
    .flatMap(({ parameters }) => [
      ...(mode === 'object' ? [] : parameters.flatMap((it) => nameOf(it) ?? [])),
      ...(mode === 'list' ? [] : namesReadFrom(symbols, parameters[0]).map(({ name }) => name)),
    ]);
}
