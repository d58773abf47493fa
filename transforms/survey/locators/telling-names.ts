/** Everything that the search for a project's own locators decides by name, each with the reason why behaviour can't. */

/**
 * A store of plain values, or of one object, could be a locator or not, and then its name decides.
 * `GuildService` is one service, and no home for others.
 */
export const NAMED_FOR_SERVICES = /^service$|service(?!$)|locator|^ioc$|inject|^_*dependenc|(app|global)dependenc/i;

/** Settings and caches are filled by start-up and read everywhere, just as a locator is. */
export const NAMED_FOR_DATA = /config|setting|option|cache|memo|flag|preference|session|state$|^env/i;

/** A cache is no locator even when it holds several kinds of service. */
export const NAMED_FOR_CACHE = /cache|memo/i;

/** A container whose registrations are all transient behaves as a factory of data does. */
export const NAMED_FOR_CONTAINER = /container|kernel|^di$/i;

/** A store that a method makes holds one object's parts, unless that method starts the program. */
export const STARTS_UP = /boot|init|start|setup|configure/i;

/** Built-in classes whose instances are data. Their declarations are not loaded, so only the name is known. */
export const DATA_CLASSES =
  /^(Date|Map|Set|WeakMap|WeakSet|Array|RegExp|Error|URL|Promise|Buffer|\w+Array|ArrayBuffer)$/;

/** Built-in types that a lookup of data is cast to. */
export const DATA_TYPES = /^(Array|Record|Map|Set|Date)$/;

/** An object with such a name is a holder even while other code reads only one of its services. */
export const NAMED_FOR_HOLDER = /services|locator|container|registry|dependencies|^deps$|^ioc$|^di$/i;

/** `Range.EMPTY` and `Colour.Red` are made and read as a holder's services are. */
export const CONSTANT_NAME = /^[A-Z]/;

/** A class that is also built elsewhere is a singleton only if it says so. */
export const SINGLETON_ACCESSOR = /^_*(get)?(instance|singleton|sharedInstance)$/i;

/** Test runners are global or come from one of many packages, so their functions are known by name. */
export const TYPES_A_MOCK = /^mocked$/;
export const SETS_STUB_ANSWER = /^(mockReturnValue|returns|value)$/;

/** The steps from a locator's name to its one instance, which `--locator` may leave out. */
export const STEP_TO_INSTANCE = /^(instance|current|getInstance)$/;

/** What the methods are called of a locator whose store we can't read. */
export const LOOKUP_METHODS =
  'get resolve locate make lookup find fetch use inject service getService require retrieve obtain'.split(' ');
export const REGISTERING_METHODS =
  'register set add bind provide put singleton registerSingleton registerInstance define'.split(' ');

/** Such a locator has nothing but its name, and the services that it is handed, to show what it is. */
export const NAMED_AS_LOCATOR =
  /locator|^(ioc|di|services|injector|dependencies)$|(service|ioc|di|dependency)(map|registry|container|provider)$/i;

/** A bag that calls itself a locator needs only one service. */
export const SAYS_LOCATOR = /locator/i;

/** What tests of browser code set on Node's global object. */
export const BROWSER_GLOBALS = /^(window|document)$/;

/** Which registrations a project's own lookup keeps is decided at run time, so the registering method's words must say. */
export const LIFETIME_NAMES = {
  value: /instance|value|constant/i,
  kept: /singleton|lazy|shared|once/i,
  fresh: /transient|factory/i,
  keepingFlag: /^(is)?(singleton|shared|cached?)$/i,
  recipeProperty: /^(use|factory|create|make)/,
};

/** A function that passes further arguments to what it fetched is a locator only if it says so; otherwise it dispatches. */
export const FETCHING_NAME = /get|resolve|locate|make|create|build|inject|use|find|service|instance/i;

/** The properties and methods that turn a key into its name or its canonical form. */
export const NORMALISES_KEY = /^(name|key|id|symbol|description|constructor|toString|toLowerCase|toUpperCase|trim)$/;

/** The calls by which a wrapper names its key, tests for it, or reaches the locator. */
export const WRAPPERS_BOOKKEEPING =
  /^(String|Object\.hasOwn|Object\.prototype\.hasOwnProperty\.call)$|\.(toString|toLowerCase|toUpperCase|trim|hasOwnProperty|has|includes)$|\bget(Instance|Container|Locator)$|\.instance$/;
