// Gives an alias the lifetime of what it stands for. It keeps nothing itself, so an adapter reads it as transient.
//
//   container.bind(Urn).toSelf().inSingletonScope();
//   container.bind('urn').toService(Urn);
import { groupBy, memoRecursive } from '../../util/collections';
import type { Symbols } from '../symbols';
import { defaultsOf, lifetimeOf, type Registration } from './facts';
import type { Tokens } from './tokens';

export function settleAliases({ project }: Symbols, tokens: Tokens, registrations: readonly Registration[]): void {
  const byToken = groupBy(registrations, ({ token }) => token);
  const isSingleton = memoRecursive<Registration, boolean>(false, (registration): boolean => {
    const { provides, value, container } = registration;
    if (provides !== 'alias' || lifetimeOf(registration) === 'singleton')
      return lifetimeOf(registration) === 'singleton';
    const target = value && lifetimeOf(registration) === 'transient' ? tokens.of(container.locator, value) : undefined;
    const providers = (target && byToken.get(target)) ?? [];
    // Until a call has registered a class, some containers build a new one each time.
    const mayBeUnregistered = target?.cls !== undefined && defaultsOf(container).buildsUnregistered;
    const isThere = ({ node, by }: Registration): boolean =>
      !project.inTest(node) && (by === 'decorator' || !mayBeUnregistered);
    return providers.some(isThere) && providers.every(isSingleton);
  });

  const hasUnknownKeys = new Set(byToken.get(undefined)?.map(({ container }) => container.locator));
  const aliases = registrations.filter((it) => it.provides === 'alias' && !hasUnknownKeys.has(it.container.locator));
  for (const alias of aliases.filter(isSingleton)) alias.lifetime = 'singleton';
}
