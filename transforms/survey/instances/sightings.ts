// What can happen to an instance that bears on a new field of its class.
import type { ts } from '../../compiler';

export type SightingKind =
  /** Its fields are listed, printed, serialised or compared: `JSON.stringify(order)`, `throw error`. */
  | 'listed'
  /** The same, by code that asks `toJSON` first. */
  | 'serialised'
  /** A member is picked by a name that only the running program knows: `shell[word]`. Even a field that is not enumerable shows. */
  | 'probed'
  /** It is tested for a member, as in `'logger' in plugin`. The sighting is at that name. */
  | 'tested'
  /** Another object stands in front of it, and is `this` to its methods: `new Proxy(cart, traps)`. */
  | 'fronted'
  /** A twin is made with its prototype and without its constructor: `Object.create(Object.getPrototypeOf(query))`. */
  | 'copied'
  /** Its class is called again: `new form.constructor()`. */
  | 'rebuilt'
  /** Its class is compared or named: `event.constructor.name`. */
  | 'classified'
  /** It goes to a library, which may do any of these. */
  | 'given'
  /** It goes where we can't follow. */
  | 'lost';

export interface Sighting {
  kind: SightingKind;
  at: ts.Node;
  /** The expression that is the instance, or holds it this many levels down. */
  value?: ts.Node;
  depth: number;
  /** What the instance's fields hold shares its fate. */
  isDeep: boolean;
}

/** Functions that copy an object together with its prototype. They go by name, because many libraries have one. */
export const COPIERS = {
  deep: /^(cloneDeep(With)?|deepClone|deepCopy|clone|copy|klona|rfdc|produce|instanceToInstance|classToClass)$/,
  shallow: /^(cloneWith|shallowClone|shallowCopy|setPrototypeOf)$/,
} as const;

/** Functions that see properties which can't be enumerated. */
export const PROBES = /^(getOwnPropertyNames|getOwnPropertyDescriptors?|ownKeys|hasOwn)$/;

/** The platform's functions that keep, call or test an object, and never look at its fields. */
export const INDIFFERENT =
  /^(isArray|Boolean|String|Number|is|isFrozen|freeze|seal|preventExtensions|defineProperty|defineProperties|isPrototypeOf|captureStackTrace|(define|get|has)(Own)?Metadata|(add|remove)EventListener)$/;

/** Functions that call a callback and drop its result. */
export const DROPS_RESULT =
  /^(set(Timeout|Interval|Immediate)|requestAnimationFrame|queueMicrotask|nextTick|on|once|off|subscribe|finally|Promise|(add|remove)(Event)?Listener)$/;

/** Test functions that put a proxy in front of an object. */
export const MOCKS_IN_FRONT = /^(ofInstance|spy|wrap|mockDeep|mockObject)$/;

/** Packages that put a proxy in front of whatever their state holds, with no call that names it. */
export const REACTIVE_PACKAGES = ['vue', 'nuxt', 'pinia', 'mobx', 'valtio', 'immer', 'alpinejs', 'solid-js', 'comlink'];
