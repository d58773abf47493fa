import type { ts } from '../compiler';
import { SEAM_OBSTACLES, type SeamObstacle } from './seam-reasons';

interface Wording {
  /** `subject` is the token, class or name that the reason is about. */
  message(subject: string): string;
  /** What to change in the code. It names no flag, since a flag may do nothing for a given lookup. */
  remedy: string;
  /** The flags that may remove the reason. The summary tries them before it names them. */
  flags?: readonly string[];
}

/** Why a lookup is a factory and not a plain parameter. */
export const FACTORY_REASONS = {
  'runtime-key': {
    message: () => 'its key, arguments or type are known only at run time',
    remedy: 'Inject the few services that it chooses between, or keep the function.',
  },
  'presence-test': {
    message: (token) => `the code tests whether ${token} is registered`,
    remedy: 'Always register it, with a do-nothing implementation if need be, and drop the test.',
  },
  'async-lookup': {
    message: (token) => `${token} is supplied asynchronously`,
    remedy: 'Await it once in the bootstrap and register the result as a value.',
  },
  released: {
    message: (token) => `${token} is handed back or disposed of after use`,
    remedy: 'Keep the factory, or let the bootstrap own the service and release it.',
  },
  'in-try': {
    message: (token) => `the lookup of ${token} is inside a try, which catches its failure`,
    remedy: 'Register it in every program and test, then remove the try.',
  },
  'wrapper-does-work': {
    message: () => 'the locator does more than return the service',
    remedy: 'Move that work out of the lookup.',
    flags: ['--eager'],
  },
  'fresh-array': {
    message: (token) => `each lookup of every ${token} gives a new array, which the code may change or keep`,
    remedy: 'Copy the array where it is changed or kept.',
  },
  'unknown-registration': {
    message: (token) => `no registration that shows what ${token} is was found`,
    remedy: 'Register it under a constant key, as a class, a value or an inline factory.',
  },
  'stateful-transient': {
    message: (token) => `each lookup of ${token} builds a new instance that has state`,
    remedy: 'Register it as a singleton if one instance may be shared.',
  },
  'scoped-lifetime': {
    message: (token) => `${token} lives only as long as a scope or one resolution`,
    remedy: 'Keep the factory, or give the class the same lifetime and inject by hand.',
  },
  'constructor-effect': {
    message: (token) => `building ${token} has an effect, which would happen sooner`,
    remedy: 'Move the work out of that constructor.',
    flags: ['--eager'],
  },
  'effect-order': {
    message: (token) => `code that runs before the lookup of ${token} may affect it`,
    remedy: 'Make the lookup the first thing that construction does.',
    flags: ['--eager'],
  },
  'registered-late': {
    message: (token) => `the class may be built before ${token} and all that it needs are registered`,
    remedy: 'Register it before the class is built, in every program and test.',
    flags: ['--eager'],
  },
  replaced: {
    message: (token) =>
      `${token}, or something that it needs, may be registered again or reset after the class is built`,
    remedy: 'Register it once, or build the class again after each change.',
  },
  'construction-cycle': {
    message: (token) => `building ${token} needs this class`,
    remedy: 'Break the cycle: move what both need into a third class.',
  },
  'import-cycle': {
    message: (token) => `${token} may not be loaded yet where the parameter would name it`,
    remedy: 'Break the import cycle, or declare it above the class that uses it.',
  },
  'other-container': {
    message: (token) => `a different container might answer for ${token} when the class is built`,
    remedy: 'Register the class and the service in the same container or module.',
  },
  'test-container': {
    message: () =>
      'a test watches this lookup, or passes a container that may not know the token when the class is built',
    remedy: 'Have the tests pass the service itself, then turn the factory into a parameter.',
  },
  'not-injectable': {
    message: (token) => `the container that builds the class can't supply ${token} in the way that the lookup did`,
    remedy: 'Register it with that container under a plain token.',
  },
  'fails-tests': {
    message: (name) => `the tests fail when ${name} takes plain parameters, and pass with factories`,
    remedy: 'Find what depends on the time of the lookup: migrate this file alone, and run the tests.',
  },
} as const satisfies Record<string, Wording>;

/** Why a lookup stays where it is. */
export const LEFT_REASONS = {
  'static-member': {
    message: () => 'it is in a static member, so there is no instance to inject into',
    remedy: 'Make it an instance method or pass the service as an argument.',
    flags: ['--seams'],
  },
  'built-elsewhere': {
    message: (name) => `${name} may be built by code that can't be given new arguments`,
    remedy: 'Hand that code a function that builds the class.',
    flags: ['--seams'],
  },
  'called-elsewhere': {
    message: (name) => `${name} may be called by code that can't be given new arguments`,
    remedy: 'Leave the lookup at this root, or have a small handler call a function that takes the service.',
  },
  entity: {
    message: (name) => `instances of ${name} are copied or stored in a way that no new field would survive unseen`,
    remedy: 'Pass the service to the method, or move the method to a service.',
    flags: ['--seams'],
  },
  'used-before-stored': {
    message: (member) => `a parent's constructor may run ${member} before this class can store a parameter`,
    remedy: 'Call it after construction, not from the parent.',
    flags: ['--seams'],
  },
  'detached-method': {
    message: (member) => `${member} may be called with no instance, or on another one`,
    remedy: 'Call it on an instance of the class.',
    flags: ['--seams'],
  },
  'public-api': {
    message: (name) => `a published package exports ${name}, so its users call this constructor`,
    remedy: 'Change it in a major release, or give the new parameters defaults.',
    flags: ['--break-public-api', '--keep-signatures'],
  },
  'unreadable-file': {
    message: (name) => `a file that can't be analysed names ${name}`,
    remedy: 'Fix that file, or move its use of the class into a module.',
  },
  'unclear-import': {
    message: (name) => `an import that does not resolve, or resolves two ways, may give ${name}`,
    remedy: 'Import it by a relative path, or map the alias to one file in the tsconfig.',
  },
  'ignored-caller': {
    message: (name) => `an ignored or generated file builds ${name}`,
    remedy: 'Stop ignoring that file, or give the new parameters defaults.',
    flags: ['--keep-signatures'],
  },
  'local-container': {
    message: () => 'the container is made or chosen while the code runs, so no caller could make this lookup',
    remedy: 'Move the code that makes or picks the container into a function in the bootstrap, and inject that.',
  },
  'unknown-type': {
    message: (name) => `the type of ${name} can't be written in a constructor`,
    remedy: 'Give it a type argument or an annotation that names an exported type.',
  },
  'unusual-constructor': {
    message: (name) => `the constructor of ${name} can't take new parameters as it is written`,
    remedy:
      "Declare its parameters in place of `arguments`, don't read the class's `length`, call super as a statement of its own, and give overloaded parents one signature.",
  },
  'unusual-call': {
    message: (name) => `a call that builds ${name} can't take new arguments as it is written`,
    remedy:
      'Write its arguments out: no spread, the container in a constant, and nothing that may be undefined in place of a default lookup.',
  },
  'no-wiring': {
    message: (name) =>
      `the container builds ${name}, and can't be told of new parameters without changing what it does`,
    remedy: 'Enable parameter decorators, or register the class with a factory that calls new.',
  },
  'load-order': {
    message: (name) => `the imports needed to build ${name} would make modules run in another order`,
    remedy: "Break the import cycle, or move the work out of those modules' top level.",
  },
  'unreachable-name': {
    message: (name) => `${name} can't be imported where the class is built`,
    remedy: 'Export it from its module and its package.',
  },
  'container-misreads-default': {
    message: (name) => `the container that builds ${name} would fill in or reject an optional parameter`,
    remedy: 'Run a plain unlocate migrate, which changes the callers and the wiring too.',
  },
  'needs-other-files': {
    message: (name) => `lifting ${name} has to change other files too`,
    remedy: 'Run unlocate migrate, which edits the whole project.',
  },
  'no-gain': {
    message: (name) => `lifting ${name} would put lookups into more source files than it frees`,
    remedy: 'Lift what builds the class first, or build it in the bootstrap.',
  },
  'fails-tests': {
    message: (name) => `the tests fail when ${name} is lifted`,
    remedy: 'Migrate this file alone, and mend the tests that then fail.',
  },
  'would-not-compile': {
    message: (error) => `the edit would add a compiler error: ${error}`,
    remedy: 'Remove the cause of that error, or lift the class by hand.',
  },
} as const satisfies Record<string, Wording>;

export type FactoryCode = keyof typeof FACTORY_REASONS;
export type LeftCode = keyof typeof LEFT_REASONS;

export interface Reason<C extends string = FactoryCode | LeftCode> {
  code: C;
  /** The code that caused it, or a place as `file:line`. */
  at: ts.Node | string;
  subject: string;
  /** The class that builds the lookup's class, where the reason is that builder's. */
  builder?: string;
  /** With `--seams`: why no seam serves the lookup either. */
  withoutSeam?: SeamObstacle;
  /** The class or function that `--trust` would have to name for this reason to go. */
  trustable?: string;
}

export function because<C extends FactoryCode | LeftCode>(code: C, at: ts.Node | string, subject = ''): Reason<C> {
  return { code, at, subject };
}

export function wordingOf({
  code,
  subject,
  builder,
  withoutSeam,
}: Reason): Pick<Wording, 'remedy' | 'flags'> & { message: string } {
  const { message, remedy, flags }: Wording = { ...FACTORY_REASONS, ...LEFT_REASONS }[code];
  return {
    message:
      (builder === undefined ? '' : `${builder} builds the class and can't take the dependency: `) +
      message(subject) +
      (withoutSeam ? `; it gets no seam, since ${SEAM_OBSTACLES[withoutSeam]}` : ''),
    remedy,
    ...(flags && { flags }),
  };
}
