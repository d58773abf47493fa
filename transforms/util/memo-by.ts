// Like `memo`, for a result that depends on several things.

interface Branch<V> {
  next?: Map<unknown, Branch<V>>;
  result?: { value: V };
}

/** Keys are compared by identity. `compute` runs once for each list of them. */
export type MemoBy<V> = (keys: readonly unknown[], compute: () => V) => V;

export function memoBy<V>(): MemoBy<V> {
  const root: Branch<V> = {};
  return (keys, compute) => {
    let branch = root;
    for (const key of keys) {
      const choices = (branch.next ??= new Map<unknown, Branch<V>>());
      branch = choices.get(key) ?? {};
      choices.set(key, branch);
    }
    return (branch.result ??= { value: compute() }).value;
  };
}
