// What an adapter is asked about a class that its container builds: can you supply a new parameter, and how?
import type { ts } from '../compiler';
import type { Code } from '../syntax/code';
import type { Injection, LookupKind, Reader } from './adapter';

export interface ParameterFacts {
  node: ts.ParameterDeclaration;
  /** The library's decorators on it. */
  decorators: readonly string[];
  /** It has a decorator of any origin. */
  isDecorated: boolean;
  isOptional: boolean;
}

/** A class as it is before the lift. */
export interface ClassFacts {
  /** The library's decorators on it. */
  decorators: readonly string[];
  /** It or a parameter of its own constructor has a decorator of any origin. */
  isDecorated: boolean;
  hasConstructor: boolean;
  /** Those of the constructor that runs, which may be a parent's. */
  parameters: readonly ParameterFacts[];
  isBuiltByContainer: boolean;
  /** Which of the compilers that see it emit decorator metadata. */
  metadata: 'all' | 'some' | 'none';
  /** Nearest first. */
  ancestors(): ClassFacts[];
  children(): ClassFacts[];
}

/** What bears on replacing the container's own building by a factory that calls `new`. */
export interface BuilderFacts {
  hasInjectedMembers: boolean;
  /** Each of its registrations can take the factory in place. */
  keepsRegistrations: boolean;
  /** Some reset drops the instance that is kept for it. */
  isCleared: boolean;
  /** It takes arguments, which a child container may be the one to supply. */
  mayAskChild: boolean;
}

/** Tokens that are written apart from the parameters, one for each in order. Items before `first` are something else. */
export interface TokenList {
  items: ts.NodeArray<ts.Expression>;
  first: number;
}

/** How a container reads and takes such lists. Without `ownOf`, they stand in registrations. */
export interface TokenLists {
  /** The list that a class carries itself. */
  ownOf?(cls: ts.ClassLikeDeclaration, reader: Reader): TokenList | 'unread' | undefined;
  /** What an entry asks for, where that may be more than the entry itself. */
  read?(entry: ts.Expression, reader: Reader): { key: ts.Node; kind: LookupKind };
  /** The entry for an injection, or nothing if none can express it. */
  entry(injection: Injection): Code | undefined;
  /** A first list for a class. */
  create?(cls: Code, entries: readonly Code[], takesDecorators: boolean): { decorator: Code } | { statement: Code };
}

export interface Injector {
  lists?: TokenLists;
  /** It can pass a function that asks for a token, with nothing registered for that function. */
  makesFactories?: boolean;
  /** The decorator that a class needs before the container reads its parameters. */
  classDecorator?: string;
  /** It passes nothing to a constructor that a class inherits. */
  ignoresInheritedConstructor?: boolean;
  /** Its decorator names no class, so a parameter's type must be the token itself. */
  readsTypes?: boolean;
  /** Parameter decorators for an injection, or nothing if they can't express it. */
  decorate?(injection: Injection): Code[] | undefined;
  /** Would it read decorators on new parameters, and fill the others as before? */
  acceptsDecorators(cls: ClassFacts): boolean;
  /** Would it supply this from a list of the parameters' types that is written by hand, as metadata? */
  acceptsListed?(injection: Injection): boolean;
  /** Would a factory that calls `new` give what its own building gave? */
  acceptsBuilder(facts: BuilderFacts): boolean;
  /** Does it pass a subclass with no constructor its parent's tokens, and does it want tokens on a parent that it never builds? */
  inheritance(cls: ClassFacts): { passesParentsTokens?: boolean; checksParents?: boolean };
  /** The parameters of subclasses that it would fill by this class's new tokens. */
  misledBy(cls: ClassFacts): ts.ParameterDeclaration[];
  /** Would it fill in, or refuse, an optional last parameter? */
  fillsOptional(cls: ClassFacts): boolean;
}

/** A container that reads only a class's own decorators, and passes only what they name. */
export const PLAIN_INJECTOR: Injector = {
  acceptsDecorators: () => true,
  acceptsBuilder: ({ hasInjectedMembers, isCleared }) => !hasInjectedMembers && !isCleared,
  inheritance: () => ({}),
  misledBy: () => [],
  fillsOptional: (cls) => hasDecoratedLineage(cls) && cls.metadata !== 'none',
};

export function hasDecoratedLineage(cls: ClassFacts): boolean {
  return [cls, ...cls.ancestors()].some(({ isDecorated }) => isDecorated);
}

/** Whether a class has a constructor of its own, and a parent's names tokens. */
export function shadowsTokens(cls: ClassFacts): boolean {
  const hasTokens = ({ parameters }: ClassFacts): boolean => parameters.some(({ decorators }) => decorators.length > 0);
  return cls.hasConstructor && cls.ancestors().some(hasTokens);
}

/** With no decorator of its own, a subclass gets none of its parent's parameters, and a first decorator would change that. */
export function inheritsUnreadParameters({ hasConstructor, decorators, parameters }: ClassFacts): boolean {
  return !hasConstructor && decorators.length === 0 && parameters.length > 0;
}
