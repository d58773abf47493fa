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
import type { FunctionNode, Invocation } from '../../syntax/nodes';
import type { ClassInfo } from '../symbols/classes';

/** A library's containers, or one of the project's own. Each has its own tokens. */
export interface Locator {
  name: string;
  library?: { adapter: Adapter; reader: Reader };
  /** The classes and functions that it is made of. */
  implementation: Set<ts.Node>;
  /** For a locator of the project's own: what its lookups do with the stored value. */
  own?: { callsValues: boolean; caches: boolean; buildsKeys: boolean };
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
  /** The part of a wrapper that does more than fetch the service. */
  extraWork?: ts.Node;
}

export interface Registration extends Operation, Declared {
  by: 'call' | 'decorator' | 'list' | 'entry' | 'holder';
  /** The class that the container builds for it. */
  cls?: ClassInfo;
  /** The loop variables that stand for its key and value in the code. */
  written?: readonly ts.Node[];
  /** The project's decorator that makes it applies the library's class decorator too. */
  marksClass?: boolean;
  /** The module that lists it. */
  module?: ts.ObjectLiteralExpression;
}

export interface Reset extends Operation {
  /** `swap` replaces the locator or one of its methods; `interception` adds code to its lookups. */
  drops: ResetKind | 'swap' | 'interception';
  key?: ts.Node;
}

/** A constructor parameter or a property that the container fills. */
export interface Injected {
  node: ts.ParameterDeclaration | ts.PropertyDeclaration | ts.BindingElement;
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

export function topmost(container: Container): Container {
  return container.parent ? topmost(container.parent) : container;
}

export function lifetimeOf(registration: Registration): Lifetime {
  return registration.provides === 'value'
    ? 'singleton'
    : (registration.lifetime ?? defaultsOf(registration.container).lifetime);
}
