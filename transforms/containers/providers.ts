// What Angular and Nest share: modules that list their providers, and classes that the framework builds itself.
import { ts } from '../compiler';
import { code, exported, type Code } from '../syntax/code';
import { isTrue } from '../syntax/nodes';
import type { Declared, Reader } from './adapter';
import { elementsOf, hasUnreadOptions, optionOf } from './options';
import { PLAIN_INJECTOR, type Injector } from './injector';
import { surface, type Table } from './surface';

/** An object with lists of providers or imports, or a bare list that an injector is made from. */
export type Module = ts.ObjectLiteralExpression | ts.ArrayLiteralExpression;

/** How a project's modules hang together. What can't be read is left out of everything that is certain. */
export interface Modules {
  classOf(module: Module): ts.ClassLikeDeclaration | undefined;
  /** The module, and for the result of a `forRoot()` the options of its class too. */
  partsOf(module: Module): Module[];
  /** What is certainly in one of its lists. */
  entriesOf(module: Module, list: string): ts.Node[];
  importsOf(module: Module): Module[];
  /** The module and all that it certainly imports, however indirectly. */
  loadedBy(root: Module): ReadonlySet<Module>;
  mayBeLoadedBy(root: Module): ReadonlySet<Module>;
  /** The modules that a program, a test or a lazy route may start from. */
  roots(): readonly Module[];
  /** Whether an application is started from it. */
  isStarted(module: Module): boolean;
  isInTest(module: Module): boolean;
}

/** May a class be given what another module provides? */
export interface Sight {
  key: ts.Node;
  provider: Module;
  /** Absent for a class that no module lists. */
  consumer: Module | undefined;
  /** The lookup was made on the injector that the class was given. */
  asksOwnInjector: boolean;
}

/** What a new provider gives: a function that makes a lookup, or the lookup's result. */
export interface Provided {
  isFunction: boolean;
  /** It takes the injector's name, which is needed only where there is an injector. */
  write(injector: string): Code;
  /** The type of the injector that builds its user, where the lookup asks that. */
  injector?: Code;
}

/** A framework whose modules list their providers, and which builds its classes itself. */
export interface ProviderLists {
  /** The property of a module that lists providers. */
  property: string;
  /** Properties that list classes which a lookup finds, and a constructor may not be given. */
  closedProperties: readonly string[];
  /** Properties that name a class without providing it. */
  namingProperties: readonly string[];
  /** The class decorator of a module, and the property by which the result of a `forRoot()` names its class. */
  moduleDecorator: string;
  moduleProperty: string;
  /** What a call does with the classes and lists that it is given. One that is not listed may provide them anywhere. */
  calls: Table<CallRole>;
  /** A library's services that are the same for every injector of an application, by package. */
  rootServices?: Table<readonly string[]>;
  /** What its tests make their container with, and the method by which they replace a provider. */
  tests: { container: string; override: string };
  read(element: ts.Expression, reader: Reader): Declared | undefined;
  sees(sight: Sight, modules: Modules, reader: Reader): boolean;
  /** It builds all providers at its start, side by side, and awaits each value. */
  buildsAllAtOnce?: boolean;
  /** Class decorators that give each instance an injector of its own, and whether they take a list of providers. */
  ownInjectors?: Table<{ takesProviders: boolean }>;
  /** A provider, whose value is made once. */
  provide(key: Code, value: Provided): Code;
  /** Declares a token. With a value it provides itself, in the root injector. */
  declareToken?(label: string, type: Code, value?: Provided): Code;
}

/**
 * `names` only mentions its arguments. `passes-on` gives them back as a list. `starts` makes an application of them, and
 * `injects` an injector with no application. `hosts` has a class built in the calling class's module, and `enhances` in that of
 * the class that the call decorates. `replaces` swaps a module for another, and `edits` changes a class's lists.
 */
export type CallRole = 'names' | 'passes-on' | 'starts' | 'injects' | 'hosts' | 'enhances' | 'replaces' | 'edits';

export const PROVIDER_SETTINGS = surface({
  read: 'provide useValue useClass useExisting useFactory deps inject multi scope',
  harmless: 'durable',
});

/** Calls of test libraries that compare, mock or describe a class. */
export const TESTS_NAMING_CALLS = `expect toBeInstanceOf instanceOf instanceof any mock mocked spyOn stub createMock
  createStubInstance createSpyFromClass mockDeep getMetadata`.split(/\s+/);

/** Reads an entry of a `providers` list, in the form that Angular and Nest share. */
export function readProvider(element: ts.Expression, reader: Reader): Declared | undefined {
  if (reader.isClass(element)) return { key: element, provides: 'class', value: element };
  const option = (name: string): ts.Node | undefined => optionOf(element, name, reader);
  const key = option('provide');
  if (!key) return undefined;
  const scope = option('scope');
  const shared = { key, isMulti: isTrue(option('multi')), lifetime: scope && ('scoped' as const) };
  const list = option('deps') ?? option('inject');
  const listedArguments = list && elementsOf(list, reader);
  if (hasUnreadOptions(element, PROVIDER_SETTINGS, reader) || (list && !listedArguments))
    return { ...shared, provides: 'unknown', value: option('useClass') };

  const [useValue, useClass, useExisting, useFactory] = ['useValue', 'useClass', 'useExisting', 'useFactory'].map(
    option,
  );
  if (useValue) return { ...shared, provides: 'value', value: useValue };
  if (useExisting) return { ...shared, provides: 'alias', value: useExisting };
  if (useFactory) return { ...shared, provides: 'factory', value: useFactory, listedArguments: listedArguments ?? [] };
  return { ...shared, provides: 'class', value: useClass ?? key, listedArguments };
}

/** These frameworks always read types, and their code names a token only where it is not the type. */
export function frameworkInjector(pkg: string): Injector {
  return {
    ...PLAIN_INJECTOR,
    classDecorator: 'Injectable',
    decorate: ({ token, kind, isOwnType }) => {
      if (kind !== 'one') return undefined;
      return isOwnType ? [] : [code`@${exported(pkg, 'Inject')}(${token})`];
    },
    inheritance: () => ({ passesParentsTokens: true }),
    fillsOptional: () => true,
  };
}
