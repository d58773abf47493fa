// A container of the project's own that builds any class, and asks itself for each type in `design:paramtypes`.
import type { Adapter, Lifetime } from './adapter';
import { PLAIN_INJECTOR } from './injector';

export function byMetadata(name: string, lifetime: Lifetime): Adapter {
  return {
    name,
    package: name,
    exports: {},
    members: {},
    defaults: () => ({ lifetime, buildsUnregistered: true }),
    injector: {
      ...PLAIN_INJECTOR,
      readsTypes: true,
      decorate: ({ kind, isOwnType }) => (kind === 'one' && isOwnType ? [] : undefined),
      // Only a decorated class has metadata. A parameter's decorator may tie a token to its position, which a subclass inherits.
      acceptsDecorators: (cls) =>
        cls.metadata === 'all' &&
        cls.isDecorated &&
        !cls.ancestors().some(({ parameters }) => parameters.some(({ isDecorated }) => isDecorated)),
      acceptsBuilder: () => false,
    },
    write: {},
  };
}
