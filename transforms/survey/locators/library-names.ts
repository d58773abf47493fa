// Everything that the reading of libraries' containers decides by name, each with the reason why a symbol can't.

/** A request has no type that says so, and tracing every property that is ever assigned would be slow. */
export const KEEPS_A_SCOPE = /container|scope|injector/i;

/** In JavaScript nothing else tells a parameter that TypeDI fills with itself from one that a caller fills. */
export const TAKES_THE_CONTAINER = /container/i;

/** A callback of these gets data, even where it stands in the same statement as a registration. */
export const PASSES_DATA = ['forEach', 'map', 'then'];

/** A package's declarations are not loaded, so only its spelling says that an export is a class. */
export const SPELLED_AS_CLASS = /^[A-Z][a-z]/;

/** They put off reading a token. Forks and re-exports keep these names, and keys are read before their library is known. */
export const DEFERS_A_TOKEN = ['delay', 'forwardRef', 'LazyServiceIdentifier', 'LazyServiceIdentifer'];

/** Test runners are global or come from one of many packages. These replace a method, given its object and its name. */
export const REPLACES_A_METHOD = ['spyOn', 'stub', 'replace', 'method', 'replaceProperty'];

/** A pool's way to take a service back has no shape of its own. */
export const TAKES_A_SERVICE_BACK = ['release', 'dispose', 'free', 'recycle', 'giveBack', 'destroy'];

/** Packages that are handed a container to ask it for their users' classes, or to give each request a child of it. */
export const ONLY_ASK_THE_CONTAINER = [
  'awilix-express',
  'awilix-koa',
  'class-validator',
  'event-dispatch',
  'inversify-express-utils',
  'inversify-inject-decorators',
  'inversify-koa-utils',
  'inversify-restify-utils',
  'routing-controllers',
  'socket-controllers',
  'type-graphql',
  'typeorm',
];

/** The methods that change a list in place, whose type is not asked for. */
export const CHANGES_A_LIST = ['push', 'unshift', 'splice', 'pop', 'shift'];

/** What a container of the project's own calls to keep its books. Any other call is work that a lookup does. */
export const BOOKKEEPING = ['getMetadata', 'getOwnMetadata', 'map', 'get', 'set', 'has', 'Error', 'TypeError'];
