export function pushTo<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const values = map.get(key);
  if (values) values.push(value);
  else map.set(key, [value]);
}

export function groupBy<K, V>(values: Iterable<V>, keyOf: (value: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>();
  for (const value of values) pushTo(groups, keyOf(value), value);
  return groups;
}

export function unique<T>(values: Iterable<T>): T[] {
  return [...new Set(values)];
}

/** Of two lists that each have no repeats. Most are empty, and then nothing is copied. */
export function union<T>(a: readonly T[], b: readonly T[]): readonly T[] {
  if (a.length === 0) return b;
  return b.length === 0 ? a : unique([...a, ...b]);
}

export function isDefined<T>(value: T | undefined | null): value is T {
  return value !== undefined && value !== null;
}

/** The first result that is not undefined. */
export function firstOf<T, R>(values: Iterable<T>, pick: (value: T) => R | undefined): R | undefined {
  for (const value of values) {
    const result = pick(value);
    if (result !== undefined) return result;
  }
  return undefined;
}

export function memo<K, V>(compute: (key: K) => V): (key: K) => V {
  const cache = new Map<K, V>();
  return (key) => {
    const known = cache.get(key);
    if (known !== undefined || cache.has(key)) return known as V;
    const value = compute(key);
    cache.set(key, value);
    return value;
  };
}

/** Like `memo`, for a computation that may ask for its own result, and then gets `whileComputing`. */
export function memoRecursive<K, V>(whileComputing: V, compute: (key: K) => V): (key: K) => V {
  const cache = new Map<K, V>();
  return (key) => {
    const known = cache.get(key);
    if (known !== undefined || cache.has(key)) return known as V;
    cache.set(key, whileComputing);
    const value = compute(key);
    cache.set(key, value);
    return value;
  };
}

export function lazy<V>(compute: () => V): () => V {
  const cached = memo<undefined, V>(compute);
  return () => cached(undefined);
}

/** A table look-up that ignores `Object.prototype`, since the keys come from users' code. */
export function entryOf<V>(table: Readonly<Record<string, V>> | undefined, key: string | undefined): V | undefined {
  return table && key !== undefined && Object.hasOwn(table, key) ? table[key] : undefined;
}
