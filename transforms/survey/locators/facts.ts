// What the survey knows of locators: their containers and tokens, and each lookup, registration and reset.
import type { ts } from '../../compiler';
import type {
  Adapter,
  Declared,
  Defaults,
  Lifetime,
  LookupKind,
  Query,
  Reader,
  ResetKind,
} from '../../containers/adapter';
import type { Module, ProviderLists } from '../../containers/providers';
import { namesWithRole } from '../../containers/surface';
import type { FunctionNode, Invocation } from '../../syntax/nodes';
import type { LazyProperty } from './lazy-properties';
import type { ClassInfo } from '../symbols/classes';
import type { Origin } from '../symbols/origins';

/** A library's containers, or one of the project's own. Each has its own tokens. */
export interface Locator {
  name: string;
  library?: { adapter: Adapter; reader: Reader };
  /** The classes and functions that it is made of. */
  implementation: Set<ts.Node>;
  own?: OwnLocator;
  /** It gives services through its properties and getters, or is one class's hand-written singleton. */
  holder?: {
    kind: 'services' | 'singleton';
    /** The class whose members give the services. */
    home?: ts.ClassLikeDeclaration;
    /** They are the members of its one instance, and not its static ones. */
    isInstance?: boolean;
  };
}

/** How a locator of the project's own works. */
export interface OwnLocator {
  /** The maps and objects that hold its entries. */
  stores: readonly Origin[];
  /** The lookup functions that build what they give, or keep it. */
  makers: Set<ts.Node>;
  /** A lookup calls what is stored. */
  callsValues: boolean;
  /** It does so with its caller's arguments. */
  passesArguments: boolean;
  /** A lookup keeps what it made. */
  caches: boolean;
  /** A lookup builds the class that is its key. */
  buildsKeys: boolean;
}

export interface Container {
  locator: Locator;
  /** `root` for a library's one global container, else where it was made. Absent when we know only its type. */
  id?: 'root' | ts.Node;
  isChild?: boolean;
  parent?: Container;
  creation?: Invocation;
}

export interface Token {
  kind: 'token';
  locator: Locator;
  label: string;
  /** The class that serves as the token. */
  cls?: ClassInfo;
  /** The string that serves as the token. */
  text?: string;
  /** The expression that made it, such as `new Token<T>()`. */
  creation?: ts.Node;
}

interface Operation {
  node: ts.Node;
  container: Container;
  /** Absent for a key that is known only at run time. */
  token?: Token;
  /** The expression that it was called on. */
  receiver?: ts.Node;
  /** The project's function that it goes through. */
  wrapper?: FunctionNode;
}

export interface Lookup extends Operation, Query {
  key: ts.Node | string | undefined;
  /** It reads the object that the container gave the constructor, and not the container itself. */
  isOnArgument?: boolean;
  /** For a use of an accessor such as `Services.log`: the lookup that the accessor returns. */
  inner?: Lookup;
  /** Stands for the variable that it reaches the container through, where that is set after its declaration. */
  holder?: Token;
  /** For a call of the class's own `get(key)`: the lookup that this method only passes its arguments to. */
  forwardsTo?: ts.CallExpression;
  /** For a read of a property that a decorator makes a lookup: that property. */
  property?: LazyProperty;
  /** The part of a wrapper that does more than fetch the service. */
  extraWork?: ts.Node;
  /** The type that a holder declares for it. */
  declaredType?: ts.TypeNode;
}

export interface Registration extends Operation, Declared {
  by: 'call' | 'decorator' | 'list' | 'entry' | 'holder';
  /** The class that the container builds for it. */
  cls?: ClassInfo;
  /** For what a holder makes when it is first asked: the code that runs then, and the expression that it keeps. */
  firstUse?: { code: readonly ts.Node[]; value?: ts.Expression };
  /** The loop variables that stand for its key and value in the code. */
  written?: readonly ts.Node[];
  /** The module that lists it. */
  module?: Module;
}

export interface Reset extends Operation {
  /** `swap` replaces the locator or one of its methods; `interception` adds code to its lookups. */
  drops: ResetKind | 'swap' | 'interception';
  key?: ts.Node;
}

/** A constructor parameter or a property that the container fills. */
export interface Injected {
  /** A call stands for a property that it decorates and the class does not declare. */
  node: ts.ParameterDeclaration | ts.PropertyDeclaration | ts.BindingElement | ts.CallExpression;
  owner: ClassInfo;
  key: ts.Node | string;
  token?: Token;
  kind: LookupKind;
}

export interface Operations {
  lookups: Lookup[];
  registrations: Registration[];
  resets: Reset[];
}

export function defaultsOf({ locator, creation }: Container): Defaults {
  return (
    locator.library?.adapter.defaults(creation, locator.library.reader) ?? {
      lifetime: 'transient',
      buildsUnregistered: locator.own?.buildsKeys,
    }
  );
}

/** Whether a lookup asks for one service by its token alone, and does nothing more. */
export function isOrdinary({ kind, hasOptions, extraWork, name, tag }: Lookup): boolean {
  return kind === 'one' && !hasOptions && !extraWork && !name && !tag;
}

export function topmost(container: Container): Container {
  return container.parent ? topmost(container.parent) : container;
}

export function lifetimeOf(registration: Registration): Lifetime {
  return registration.provides === 'value'
    ? 'singleton'
    : (registration.lifetime ?? defaultsOf(registration.container).lifetime);
}

/** The property of a container whose own properties are lookups, if it has one. */
export function servicesPropertyOf({ library }: Locator): string | undefined {
  return namesWithRole(library?.adapter.members, 'services').at(0);
}

/** How a framework's modules list their providers. Nothing for a plain container. */
export function providerListsOf({ library }: Locator): ProviderLists | undefined {
  return library?.adapter.providers;
}
