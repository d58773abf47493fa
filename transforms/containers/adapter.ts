// The questions that every container library's adapter answers, and the facts that its answers are made of.
import type { ts } from '../compiler';
import type { Code } from '../syntax/code';
import type { Injector, TokenList } from './injector';
import type { ProviderLists } from './providers';
import type { LibraryExport, Member, Setting, Table } from './surface';

/** `scoped` is one instance for each child container or request, `resolution` one for each outermost lookup. */
export type Lifetime = 'singleton' | 'transient' | 'scoped' | 'resolution';

/** Stands for a lifetime that we can't read. Nothing is shared under it, and no factory is written for it. */
export const UNREAD_LIFETIME: Lifetime = 'resolution';

/**
 * The last two are for parameters only. A `qualified` one has a decorator that picks among the token's registrations,
 * and a `computed` one gets what other code makes of the service.
 */
export type LookupKind = 'one' | 'all' | 'optional' | 'presence' | 'release' | 'qualified' | 'computed';

/** What a lookup asks for, beyond its token. */
export interface Query {
  kind: LookupKind;
  name?: ts.Expression;
  tag?: readonly [ts.Expression, ts.Expression];
  isAsync?: boolean;
  /** It has options that the container can't apply to a constructor parameter. */
  hasOptions?: boolean;
  /** Code that can tell whether this lookup has been made. */
  observedBy?: ts.Node;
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
  /** It is a function that asks for the token, which the container makes by itself. */
  isFactory?: boolean;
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
  /** The container throws when it is asked for this value, if that is `null` or `undefined`. */
  rejectsEmpty?: boolean;
  /** The same instance answers in every child container. */
  isShared?: boolean;
  /** How the class takes its dependencies, where the container goes by name. */
  parameters?: NamedParameters;
  /** The tokens that it passes to its factory, or to its class whatever the constructor says. */
  listedArguments?: readonly ts.Node[];
  /** Where those are written, if more can be added there. */
  tokenList?: TokenList;
  /** Patterns of files, and what it registers for each class or function that they export. */
  files?: { patterns: string[]; read(exported: ts.Node, exportName: string): Declared | undefined };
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
  /** Whether any code assigns a property of this name. */
  isAssigned(name: string): boolean;
  /** Wherever code uses this name, as a variable or as a property. */
  mentionsOf(name: string): readonly ts.Node[];
  /** Where a variable is used. */
  usesOf(variable: ts.VariableDeclaration): readonly ts.Node[];
  /** The library's decorators that a class has, whether they are written on it, wrapped or applied by a call. */
  decoratorsOf(
    cls: ts.Node,
  ): readonly { name: string; args: readonly ts.Expression[]; made: ts.Node; isSure: boolean }[];
  /** A class and all its subclasses. */
  familyOf(cls: ts.Node): readonly ts.ClassLikeDeclaration[];
}

/** `registrations` drops all that was registered, `instances` only what was built or given as a value. */
export type ResetKind = 'registrations' | 'instances' | 'token' | 'disposal';

/** Everything that unlocate knows about one container library. Its quirks stay behind these questions. */
export interface Adapter {
  name: string;
  /** Where its decorators are imported from. */
  package: string;
  /** Other packages that hold parts of it. */
  companions?: readonly string[];
  /** It throws as it loads unless a metadata polyfill was loaded first. */
  needsPolyfill?: boolean;
  /** Its package exports much else, so only a use of a container counts against a lift when it is unknown. */
  isPartOfFramework?: boolean;
  /** What is this export? */
  exports: Table<LibraryExport>;
  /** What does this member of a container do? */
  members: Table<Member>;
  /** Which options and chained calls does it read? One table for each kind of options object or chain. */
  settings?: Table<Table<Setting>>;
  /** How does this container behave? `creation` is the expression that made it, where we know it. */
  defaults(creation: ts.CallExpression | ts.NewExpression | undefined, reader: Reader): Defaults;
  /** Can you supply this to that class? */
  injector: Injector;
  /** Write this registration. */
  write: Writers;
  /** Which package makes decorators that turn a property into a lookup, and which method does each of them call? */
  lazyProperties?: { package: string; decorators: Table<string> };
  /** For a framework: what do its modules provide, and to whom? */
  providers?: ProviderLists;
}

/** The new registrations that a library can express. */
export interface Writers {
  function?(container: Code, key: Code, fn: Code, options: FunctionOptions): Code;
  /** A function that the container calls for each user, to supply its result. */
  supplier?(container: Code, key: Code, fn: Code, options: FunctionOptions): Code;
  /** A function that asks whichever container builds its user. `write` takes what that user would be given. */
  scopedFunction?(container: Code, key: Code, write: (resolver: string) => Code): Code;
  /** A function as a value in a table of registrations, for a library that takes one. */
  functionEntry?(fn: Code): Code;
  /** A class for the container to build. `isRegistered` says that it already is, under its own name. */
  class?(
    container: Code,
    key: Code,
    cls: Code,
    options: { isOwnToken: boolean; isRegistered: boolean },
  ): Code | undefined;
  /** A class that is built by hand. */
  builder?(container: Code, key: Code, lifetime: Lifetime, build: Build): Code | undefined;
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
  /** A lookup of a name that nobody registered does not throw. */
  answersUnregistered?: boolean;
  parameters?: NamedParameters;
  /** It refuses to inject a dependency that lives shorter than its consumer. */
  isStrict?: boolean;
  /** A constructor that nothing describes is given the container first. */
  passesItself?: boolean;
  /** Child containers build their own copy of a parent's services. */
  childrenCopy?: boolean;
  /** The method that it calls on what it built, when it is itself disposed of. */
  destroyHook?: string;
}

/** A registration of which only the key is known. A class that it names counts as built in a way that we can't see. */
export function unreadRegistration(key: Declared['key']): Declared {
  return { key, provides: 'class', lifetime: UNREAD_LIFETIME };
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
