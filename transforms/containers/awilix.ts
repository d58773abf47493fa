// Awilix 8 to 14: containers that pass dependencies by name, in one object or as a list of parameters.
import { code, exported } from '../syntax/code';
import { argumentsOf, isTrue, propertyOf } from '../syntax/nodes';
import type { Adapter } from './adapter';
import {
  LOAD_OPTIONS,
  modeOf,
  readLoadModules,
  readRegister,
  RESOLVER_MEMBERS,
  RESOLVER_OPTIONS,
} from './awilix-resolvers';
import { PLAIN_INJECTOR } from './injector';
import { flagOf, hasUnreadOptions, optionOf } from './options';
import { asks, looksUp, registers, resets, surface } from './surface';

const SETTINGS = {
  container: surface({ read: 'injectionMode strict', harmless: 'require' }),
  lookup: surface({ read: 'allowUnregistered' }),
  resolver: RESOLVER_OPTIONS,
  chain: RESOLVER_MEMBERS,
  loadModules: LOAD_OPTIONS,
};

export function awilix(pkg: string, major: number): Adapter {
  // Strict mode, and this way out of its check, came with version 10.
  const leakSafe = major >= 10 ? ', { isLeakSafe: true }' : '';
  return {
    name: 'awilix',
    package: pkg,
    exports: {
      createContainer: { role: 'container', isMaker: true },
      AwilixContainer: { role: 'container', isType: true },
      ...surface({
        read: 'asValue asClass asFunction aliasTo RESOLVER Lifetime InjectionMode',
        // A resolver that the two `create` functions make is an unread registration.
        harmless: `createBuildResolver createDisposableResolver listModules isClass isFunction DisposalMode
          ExtendableError AwilixError AwilixRegistrationError AwilixResolutionError AwilixTypeError`,
      }),
    },
    members: {
      resolve: looksUp(([, options]) => ({
        kind: isTrue(propertyOf(options, 'allowUnregistered')) ? 'optional' : 'one',
        hasOptions: options !== undefined,
      })),
      hasRegistration: asks('presence'),
      build: looksUp((args) => ({
        kind: 'one',
        hasOptions: true,
        buildsKey: args.length === 1,
        buildsItsOwnWay: args.length > 1,
      })),
      cradle: { role: 'services' },
      register: registers(readRegister),
      loadModules: registers(readLoadModules),
      createScope: { role: 'child' },
      dispose: resets('disposal'),
      ...surface({ read: 'options', harmless: 'inspect registrations getRegistration', unknown: 'cache' }),
    },
    settings: SETTINGS,
    defaults: (creation, reader) => {
      const [options] = creation ? argumentsOf(creation) : [];
      const mode = optionOf(options, 'injectionMode', reader);
      // With no known way to pass it a dependency, a class that the container builds is left.
      if (hasUnreadOptions(options, SETTINGS.container, reader) || reader.isAssigned('injectionMode'))
        return { lifetime: 'transient' };
      return {
        lifetime: 'transient',
        parameters: mode ? modeOf(mode, reader) : 'object',
        isStrict: flagOf(options, 'strict', reader) !== 'off',
      };
    },
    // It fills every parameter by its name.
    injector: { ...PLAIN_INJECTOR, fillsOptional: () => true },
    write: {
      class: (container, key, cls, { isRegistered }) =>
        isRegistered ? undefined : code`${container}.register(${key}, ${exported(pkg, 'asClass')}(${cls}))`,
      scopedFunction: (container, key, write) =>
        code`${container}.register(${key}, ${exported(pkg, 'asFunction')}((cradle) => ${write('cradle')}${leakSafe}).proxy())`,
      functionEntry: (fn) => code`${exported(pkg, 'asValue')}(${fn})`,
      function: (container, key, fn) => code`${container}.register(${key}, ${exported(pkg, 'asValue')}(${fn}))`,
    },
  };
}
