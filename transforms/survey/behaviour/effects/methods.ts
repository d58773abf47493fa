// The methods of built-in values. They go by name, since a value's type is often in a package whose types are not
// loaded. A name alone proves nothing: each set says what must be known of the object.
const setOf = (names: string): ReadonlySet<string> => new Set(names.split(' '));

/** No object but a string or a number has these. */
export const ONLY_OF_PRIMITIVES = setOf(
  'toUpperCase toLowerCase toLocaleUpperCase toLocaleLowerCase trim trimStart trimEnd padStart padEnd charAt charCodeAt ' +
    'substring substr toFixed startsWith endsWith localeCompare',
);

/** On a collection, they run their first argument. */
export const VISITING = setOf(
  'map flatMap forEach filter find findIndex findLast findLastIndex some every reduce reduceRight sort toSorted',
);

/** On a collection or a string, they give a new one. */
export const COPYING = setOf('map flatMap filter slice concat flat toSorted toReversed keys values entries split');

/** On a collection, they give one of the same elements. */
export const KEEPING_ELEMENTS = setOf('filter slice sort reverse toSorted toReversed values');

/** On a collection, they change nothing. */
export const READING: ReadonlySet<string> = new Set(
  [...VISITING, ...COPYING, ...setOf('includes indexOf lastIndexOf join at get has hasOwnProperty')].filter(
    (name) => name !== 'sort',
  ),
);

/** On an object that the code has just made, they touch nothing else and run no listener. */
export const FILLING = setOf(
  'push unshift pop shift splice fill sort reverse set add delete clear append test exec toString getTime toISOString ' +
    'format encode on once addListener addEventListener setMaxListeners subscribe getValue',
);

/** On any observable, they only describe another. A stream's `pipe` differs, and is told apart by its arguments. */
export const DESCRIBING = setOf('asObservable pipe');

/** On an object that others hold, they are sure to be seen. */
export const PUBLISHING = setOf('push unshift add set delete emit write');
