// BottleJS: services are lazy singletons under names, read as properties of `bottle.container`.
import { ts } from '../compiler';
import { code } from '../syntax/code';
import { stringOf } from '../syntax/nodes';
import { unreadRegistration, type Adapter, type Declared, type Reader } from './adapter';
import { PLAIN_INJECTOR } from './injector';
import { flattened } from './options';
import { each, looksUp, registers, resets, surface, type Member } from './surface';

/** `'a.b'` fills a part of the service `a`, and a list of dependencies may be spread from anywhere. */
function readAs(provides: Declared['provides'], takesNames = false): Member {
  return registers((call, reader) => {
    const [key, value, ...names] = call.arguments;
    const nested = nestedName(key, reader);
    if (nested !== undefined) return [{ key: nested, provides: 'unknown' }];
    if (!takesNames) return [{ key, provides, value, parameters: provides === 'factory' ? 'object' : undefined }];
    const listedArguments = flattened(names, reader);
    if (!listedArguments) return [unreadRegistration(key)];
    return [{ key, provides, value, listedArguments, tokenList: { items: call.arguments, first: 2 } }];
  });
}

function nestedName(key: ts.Node, reader: Reader): string | undefined {
  const [outer, ...inner] = stringOf(reader.valueOf(key))?.split('.') ?? [];
  return inner.length > 0 ? outer : undefined;
}

export function bottle(pkg: string): Adapter {
  return {
    name: 'bottlejs',
    package: pkg,
    exports: {
      ...each(['default', 'Bottle'], { role: 'container', isMaker: true, isType: true, sharesByName: true }),
      pop: { role: 'container', isMaker: true, sharesByName: true },
      IContainer: { role: 'services-type' },
      ...surface({ harmless: 'list config', unknown: 'clear' }),
    },
    members: {
      container: { role: 'services', members: surface({ harmless: '$list', unknown: '$register $decorator' }) },
      ...each(['value', 'constant'], readAs('value')),
      service: readAs('class', true),
      serviceFactory: readAs('factory', true),
      factory: readAs('factory'),
      ...each(['provider', 'instanceFactory'], readAs('unknown')),
      register: registers(() => [unreadRegistration(undefined)]),
      digest: looksUp(() => ({ kind: 'all', hasOptions: true })),
      // Without a name, each applies to every service.
      ...each(['decorator', 'middleware'], { role: 'interception', namesToken: (args) => args.length > 1 }),
      resetProviders: resets('disposal'),
      // What `resolve` runs are the functions given to `defer`, which count as running at any later time.
      ...surface({ harmless: 'id list defer resolve' }),
    },
    defaults: () => ({ lifetime: 'singleton', answersUnregistered: true }),
    injector: {
      ...PLAIN_INJECTOR,
      lists: {
        entry: ({ token, kind }) => (kind === 'one' ? token : undefined),
      },
      acceptsBuilder: () => false,
      inheritance: () => ({ passesParentsTokens: true }),
      fillsOptional: () => false,
    },
    write: {
      function: (container, key, fn) => code`${container}.value(${key}, ${fn})`,
      class: (container, key, cls, { isRegistered }) =>
        isRegistered ? undefined : code`${container}.service(${key}, ${cls})`,
    },
  };
}
