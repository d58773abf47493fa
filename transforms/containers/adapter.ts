import { ts } from '../compiler';
import type { Code } from '../syntax/code';
import { nameOf, propertyOf } from '../syntax/nodes';
import { firstOf } from '../util/collections';

/** `scoped` is one instance for each child container or request, `resolution` one for each outermost lookup. */
export type Lifetime = 'singleton' | 'transient' | 'scoped' | 'resolution';

export type LookupKind = 'one' | 'all' | 'optional' | 'presence' | 'release';

/** What a lookup asks for, beyond its token. */
export interface Query {
  kind: LookupKind;
  name?: ts.Expression;
  tag?: readonly [ts.Expression, ts.Expression];
  isAsync?: boolean;
  /** It has options that the container can't apply to a constructor parameter. */
  hasOptions?: boolean;
  /** What an optional lookup gives when nothing is registered. */
  fallback?: ts.Expression;
  /** Only the providers of the asking class's own module answer. */
  isOwnModuleOnly?: boolean;
  /** It builds the class that it is given, whatever is registered. */
  buildsKey?: boolean;
  /** It builds that class with arguments that no registration describes. */
  buildsItsOwnWay?: boolean;
}

/** One constructor argument for the container to supply. */
export interface Injection {
  token: Code;
  kind: LookupKind;
  name?: Code;
  tag?: readonly [Code, Code];
  isClass: boolean;
  /** The parameter's type is the token, so metadata alone could supply it. */
  isOwnType: boolean;
}

/** Writes `new X(...)`, given the way to ask the container that is building it. */
export type Build = (resolve: (injection: Injection) => Code | undefined) => Code;

export interface Replacement {
  start: number;
  end: number;
  code: Code;
}

/** A registration as it is written. */
export interface Declared {
  key: ts.Node | string | undefined;
  provides: 'value' | 'class' | 'factory' | 'alias' | 'unknown';
  value?: ts.Node;
  /** Absent for the container's default. */
  lifetime?: Lifetime;
  name?: ts.Node;
  /** The tag whose value `name` is. */
  tagKey?: ts.Node;
  /** It answers only some requests, in a way that `name` does not capture. */
  isConstrained?: boolean;
  /** It adds to the token's registrations and does not replace them. */
  isMulti?: boolean;
  isAsync?: boolean;
  /** The container builds it unasked, as soon as it is registered. */
  isEager?: boolean;
  /** The container runs more code when it builds it. */
  hasHooks?: boolean;
  /** The same instance answers in every child container. */
  isShared?: boolean;
  /** How the class takes its dependencies, where the container goes by name. */
  parameters?: NamedParameters;
  /** The tokens that it passes to its factory, or to its class whatever the constructor says. */
  listedArguments?: readonly ts.Node[];
  /** Patterns of files whose exports it registers, each under the name that `keyOf` gives. */
  files?: { patterns: string[]; keyOf(exported: ts.Node): string | undefined };
  /** Rewrites it to build its class by hand, with the same lifetime. */
  asFactory?(build: Build, lifetime: Lifetime): Replacement | undefined;
}

export type NamedParameters = 'object' | 'list';

/** What an adapter may ask about the code it reads. */
export interface Reader {
  /** The expression or declaration behind constants and imports. */
  valueOf(node: ts.Node): ts.Node;
  /** The name under which the adapter's package exports this. */
  exportName(node: ts.Node): string | undefined;
  isClass(node: ts.Node): boolean;
  isSame(a: ts.Node, b: ts.Node): boolean;
}

/** `registrations` drops all that was registered, `instances` only what was built or given as a value. */
export type ResetKind = 'registrations' | 'instances' | 'token' | 'disposal';

/** A framework whose modules list their providers, and which builds its classes itself. */
export interface ProviderLists {
  /** The properties of a module that list classes, the one that takes new providers first. */
  properties: readonly string[];
  read(element: ts.Expression, reader: Reader): Declared | undefined;
  /** Whether a class in the module `consumer` can be given `key`, which the module `provider` lists. */
  isVisible(
    key: ts.Node,
    provider: ts.ObjectLiteralExpression,
    consumer: ts.ObjectLiteralExpression,
    reader: Reader,
  ): boolean;
  /** A class that a decorator names, as it would a guard, is built in the decorated class's module too. */
  buildsDecoratorArguments?: boolean;
  /** Class decorators that give each instance an injector of its own. */
  ownInjectors?: readonly string[];
  /** A provider for a function. `write` takes the injector's name, which is needed only if `injector` is given. */
  provide(key: Code, write: (injector: string) => Code, injector?: Code): Code;
  /** A token that provides itself, for a class that no module lists. */
  selfProviding?(label: string, type: Code, write: (injector: string) => Code, injector?: Code): Code;
}

/** Everything that unlocate knows about one container library. */
export interface Adapter {
  name: string;
  /** Where its decorators are imported from. */
  package: string;
  /** Other packages that hold parts of it. */
  companions?: readonly string[];

  /** Exports that are the one global container. */
  roots?: readonly string[];
  /** Exports that make a container when called or constructed. */
  makers?: readonly string[];
  /** Names of the container's type. */
  types?: readonly string[];
  /** Methods that return a child container. */
  children?: readonly string[];
  /** Exports that take a callback which registers when the result is loaded. */
  modules?: readonly string[];
  /** Functions that return the service for a token while the container builds a class. */
  injectFunctions?: readonly string[];

  lookups: Readonly<Record<string, (args: readonly ts.Expression[], reader: Reader) => Query>>;
  /** A property of the container whose own properties are lookups. */
  lookupProperty?: string;
  registrars?: Readonly<Record<string, (call: ts.CallExpression, reader: Reader) => Declared[]>>;
  resets?: Readonly<Record<string, ResetKind>>;
  /** Methods that make every later lookup of a token run more code. */
  interceptors?: readonly string[];
  classDecorators?: Readonly<
    Record<string, (args: readonly ts.Expression[], cls: ts.ClassLikeDeclaration, reader: Reader) => Declared[]>
  >;
  /** Parameter and property decorators that name a token. */
  injectDecorators?: Readonly<Record<string, LookupKind>>;
  /** An export that applies a decorator by a call: `(decorator, class, position)`. */
  decorateFunction?: string;
  /** Class decorators that fill in missing arguments of a plain `new`. */
  wrappingDecorators?: readonly string[];
  providers?: ProviderLists;

  /** `creation` is the expression that made the container, where we know it. */
  defaults(creation: ts.CallExpression | ts.NewExpression | undefined, reader: Reader): Defaults;

  /** Parameter decorators for an injection, or nothing if they can't express it. */
  decorate?(injection: Injection): Code[] | undefined;
  /** The decorator that a class needs before the container reads its parameters. */
  classDecorator?: string;
  /** Parameter decorators are ignored unless decorator metadata is emitted. */
  needsMetadata?: boolean;
  /** It throws as it loads unless a metadata polyfill was loaded first. */
  needsPolyfill?: boolean;
  /** A property through which code can change the default lifetime of a container that exists. */
  lifetimeSetting?: string;
  /** It throws when asked for a value that was registered as `null` or `undefined`. */
  rejectsEmptyValues?: boolean;
  /** It fills in injected properties on what a class's own factory returns. */
  completesFactoryResults?: boolean;
  /** Parameter decorators that make another container answer. */
  redirectingDecorators?: readonly string[];
  /** The method that it calls on what it built, when it is itself disposed of. */
  destroyHook?: string;
  /** A constructor that nothing describes is given the container first. */
  passesItself?: boolean;
  /** It passes more arguments than a constructor declares. */
  passesExtraArguments?: boolean;
  /** Whether a subclass with no constructor, and these decorators, gets its parent's tokens. */
  inheritsTokens?(decorators: readonly string[]): boolean;
  /**
   * When a subclass's parameter takes the token that its parent has in the same place: while the subclass
   * has no token at all, while that parameter has none, or always.
   */
  parentTokensWin?: 'over-classes' | 'over-types' | 'always';
  /** Child containers build their own copy of a parent's services. */
  childrenCopy?: boolean;
  registerFunction?(container: Code, key: Code, fn: Code, options: FunctionOptions): Code;
  /** Registers a function that asks whichever container builds its user. `write` takes what that user would be given. */
  registerScopedFunction?(container: Code, key: Code, write: (resolver: string) => Code): Code;
  /** The same as a value in a table of registrations, for a library that takes one. */
  functionEntry?(fn: Code): Code;
  /** Registers a class for the container to build. `isRegistered` says that it already is, under its own name. */
  registerClass?(
    container: Code,
    key: Code,
    cls: Code,
    options: { isOwnToken: boolean; isRegistered: boolean },
  ): Code | undefined;
  /** Registers a class that is built by hand. */
  registerBuilder?(container: Code, key: Code, lifetime: Lifetime, build: Build): Code | undefined;
}

export interface FunctionOptions {
  hasChildren: boolean;
  hasResets: boolean;
  /** The code round the new statement is written to run again on the same container. */
  mayRepeat?: boolean;
}

export interface Defaults {
  lifetime: Lifetime;
  /** It builds a class that nobody registered. */
  buildsUnregistered?: boolean;
  parameters?: NamedParameters;
  /** It refuses to inject a dependency that lives shorter than its consumer. */
  isStrict?: boolean;
}

export function asks(kind: LookupKind, expectedArguments = 1): (args: readonly ts.Expression[]) => Query {
  return (args) => ({ kind, hasOptions: args.length > expectedArguments });
}

/** An option's value, also where it is spread in from a constant. */
export function optionOf(options: ts.Node | undefined, name: string, reader: Reader): ts.Node | undefined {
  const literal = options && reader.valueOf(options);
  if (!literal || !ts.isObjectLiteralExpression(literal)) return undefined;
  return firstOf(literal.properties.toReversed(), (it) =>
    ts.isSpreadAssignment(it)
      ? optionOf(it.expression, name, reader)
      : nameOf(it) === name
        ? propertyOf(literal, name)
        : undefined,
  );
}

/** `(name) => body`, with the parameter only if the body asks the container for something. */
export function builderFunction(build: Build, name: string, resolve: (injection: Injection) => Code | undefined): Code {
  let isUsed = false;
  const body = build((injection) => {
    isUsed = true;
    return resolve(injection);
  });
  return [`(${isUsed ? name : ''}) => `, ...body];
}
