// The roles that a library's exports and its containers' members can have. What an adapter does not list is unknown.
import type { ts } from '../compiler';
import { entryOf } from '../util/collections';
import type { Declared, LookupKind, Query, Reader, ResetKind } from './adapter';

export type Table<Role> = Readonly<Record<string, Role>>;

/** Stands for every export of a package whose description lists none. */
export const ANY_EXPORT = '*';

/** The adapter's own code takes it into account. */
export const READ = { role: 'read' } as const;
/** It can't change what any lookup gives. */
export const HARMLESS = { role: 'harmless' } as const;
/** It may register, replace or reset. */
export const UNKNOWN = { role: 'unknown' } as const;

/** An option, or a member of a registration's chain of calls. */
export type Setting = typeof READ | typeof HARMLESS | typeof UNKNOWN;

export type ReadQuery = (args: readonly ts.Expression[], reader: Reader) => Query;
export type ReadRegistration = (call: ts.CallExpression, reader: Reader) => Declared[];
/** `made` is the expression that gives the decorator. It stands elsewhere if the project wraps it. */
export type ReadDecorator = (
  args: readonly ts.Expression[],
  cls: ts.ClassLikeDeclaration,
  reader: Reader,
  made: ts.Node,
) => Declared[];

export type Member =
  | { role: 'lookup'; read: ReadQuery }
  /** With `startsChain` it returns the registration's settings, and otherwise the container. With `onlyAdds` it replaces nothing. */
  | { role: 'registration'; read: ReadRegistration; startsChain?: boolean; onlyAdds?: boolean }
  | { role: 'reset'; drops: ResetKind; dropsWithArguments?: ResetKind }
  /** Later lookups run more code: those of its first argument, unless `namesToken` says that it is for all. */
  | { role: 'interception'; namesToken?: (args: readonly ts.Expression[]) => boolean }
  /** It changes nothing yet, and returns an object whose members are listed with the container's. */
  | { role: 'snapshot' }
  /** It makes the container the global one, and returns it. */
  | { role: 'makes-root' }
  /** It returns a child container. */
  | { role: 'child' }
  /** A property that holds the container's parent, and makes it a child when it is assigned. */
  | { role: 'parent' }
  /** A property whose own properties are lookups, apart from `members`. */
  | { role: 'services'; members?: Table<Setting> }
  | Setting;

export type LibraryExport =
  | ContainerRole
  /** It names the type of the object whose properties are lookups, which code then hands round. */
  | { role: 'services-type' }
  /** It takes a callback, which registers when the result is loaded. `parameters` are the members that it is given one by one. */
  | { role: 'module'; parameters?: readonly string[] }
  /** It returns the service for a token while the container builds a class. */
  | { role: 'inject-function' }
  /** It returns a module that makes the registrations of the deferred class decorators. */
  | { role: 'decorators-module' }
  | ClassDecoratorRole
  /** It names the token of a parameter or a property. A lazy property is fetched when it is read, whoever built its object. */
  | { role: 'inject-decorator'; kind: LookupKind; isLazy?: boolean }
  /** It makes a parameter or a property optional, or picks among the token's registrations. */
  | { role: 'qualifier'; isOptional?: boolean }
  /** It marks a method that the container calls on what it builds or lets go of. */
  | { role: 'hook-decorator' }
  /** It makes another container answer for a parameter. */
  | { role: 'redirect-decorator' }
  /** It applies a decorator by a call: `(decorator, class, position)`. */
  | { role: 'decorate-function' }
  | Setting;

export interface ContainerRole {
  role: 'container';
  /** It is the one global container. */
  isRoot?: boolean;
  /** It is a static property of this export, and has no value until start-up sets it. */
  staticOf?: string;
  /** It makes a container when it is called or constructed. */
  isMaker?: boolean;
  /** Calls with the same name give the same container. */
  sharesByName?: boolean;
  /** It names the containers' type. */
  isType?: boolean;
}

export interface ClassDecoratorRole {
  role: 'class-decorator';
  read: ReadDecorator;
  /** It leaves the class's parameters unread. */
  isAdjunct?: boolean;
  /** It fills in the missing arguments of a plain `new`. */
  wrapsClass?: boolean;
  /** More calls are chained on it before it gives the decorator. */
  startsChain?: boolean;
  /** It registers only when the decorators' module is loaded. */
  isDeferred?: boolean;
}

type WithRole<Entry, Name> = Extract<Entry, { role: Name }>;

/** The entry for a name, if it has this role. */
export function entryAs<Entry extends { role: string }, Name extends Entry['role']>(
  table: Table<Entry> | undefined,
  name: string | undefined,
  role: Name,
): WithRole<Entry, Name> | undefined {
  const entry = entryOf(table, name);
  return entry?.role === role ? (entry as WithRole<Entry, Name>) : undefined;
}

export function namesWithRole<Entry extends { role: string }>(
  table: Table<Entry> | undefined,
  role: Entry['role'],
): string[] {
  return Object.entries(table ?? {}).flatMap(([name, entry]) => (entry.role === role ? [name] : []));
}

/** The exports that are the one global container. */
export function rootsOf(exports: Table<LibraryExport>): string[] {
  return Object.keys(exports).filter((name) => {
    const is = entryAs(exports, name, 'container');
    return is?.isRoot && !is.staticOf;
  });
}

/** A table that gives each of these names the same role. */
export function each<Entry>(names: readonly string[], entry: Entry): Table<Entry> {
  return Object.fromEntries(names.map((name) => [name, entry]));
}

/** The names that need no role of their own, each list written as words with spaces between them. */
export function surface(lists: Partial<Record<Setting['role'], string>>): Table<Setting> {
  const words = (list = ''): string[] => list.split(/\s+/).filter((word) => word !== '');
  return {
    ...each(words(lists.read), READ),
    ...each(words(lists.harmless), HARMLESS),
    ...each(words(lists.unknown), UNKNOWN),
  };
}

/** Whether a table lists this name as anything but unknown. */
export function isKnown(table: Table<{ role: string }> | undefined, name: string | undefined): boolean {
  return (entryOf(table, name) ?? UNKNOWN).role !== 'unknown';
}

export function looksUp(read: ReadQuery): Member {
  return { role: 'lookup', read };
}

export function asks(kind: LookupKind, expectedArguments = 1): Member {
  return looksUp((args) => ({ kind, hasOptions: args.length > expectedArguments }));
}

export function registers(read: ReadRegistration): Member {
  return { role: 'registration', read };
}

export function resets(drops: ResetKind): Member {
  return { role: 'reset', drops };
}

export function classDecorator(read: ReadDecorator = () => []): ClassDecoratorRole {
  return { role: 'class-decorator', read };
}

export function injectDecorator(kind: LookupKind): LibraryExport {
  return { role: 'inject-decorator', kind };
}
