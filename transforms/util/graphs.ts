// Nothing here recurses, because a project's chain of classes or imports can be deeper than the stack.

type Edges<N> = (node: N) => Iterable<N>;

export function reachableFrom<N>(starts: Iterable<N>, edges: Edges<N>): Set<N> {
  const seen = new Set(starts);
  for (const node of seen) for (const next of edges(node)) seen.add(next);
  return seen;
}

/** The strongly connected components, each after all that it can reach (Tarjan). */
export function components<N>(starts: Iterable<N>, edges: Edges<N>, skip: (node: N) => boolean = () => false): N[][] {
  const found: N[][] = [];
  const marks = new Map<N, { index: number; low: number; open: boolean }>();
  const open: N[] = [];
  const path: { node: N; rest: Iterator<N> }[] = [];
  const enter = (node: N): void => {
    marks.set(node, { index: marks.size, low: marks.size, open: true });
    open.push(node);
    path.push({ node, rest: edges(node)[Symbol.iterator]() });
  };

  for (const start of starts) {
    if (!marks.has(start) && !skip(start)) enter(start);
    while (path.length > 0) {
      const { node, rest } = path.at(-1)!;
      const mark = marks.get(node)!;
      const step = rest.next();
      if (!step.done) {
        const next = marks.get(step.value);
        if (next?.open) mark.low = Math.min(mark.low, next.index);
        else if (!next && !skip(step.value)) enter(step.value);
        continue;
      }
      path.pop();
      const caller = path.length > 0 ? marks.get(path.at(-1)!.node) : undefined;
      if (caller) caller.low = Math.min(caller.low, mark.low);
      if (mark.low !== mark.index) continue;
      const component = open.splice(open.lastIndexOf(node));
      for (const member of component) marks.get(member)!.open = false;
      found.push(component);
    }
  }
  return found;
}

/** Maps each node that lies on a cycle to its component. */
export function cyclesOf<N>(starts: Iterable<N>, edges: Edges<N>): Map<N, N[]> {
  const cycles = new Map<N, N[]>();
  for (const component of components(starts, edges)) {
    if (component.length === 1 && ![...edges(component[0])].includes(component[0])) continue;
    for (const member of component) cycles.set(member, component);
  }
  return cycles;
}

/** A cached function that merges `own` over everything a node can reach, itself included. */
export function foldReachable<N, V>(edges: Edges<N>, own: (node: N) => V, merge: (a: V, b: V) => V): (node: N) => V {
  const results = new Map<N, V>();
  return (start) => {
    if (results.has(start)) return results.get(start) as V;
    for (const component of components([start], edges, (node) => results.has(node))) {
      let value = component.map(own).reduce(merge);
      for (const member of component) {
        for (const next of edges(member)) if (results.has(next)) value = merge(value, results.get(next) as V);
      }
      for (const member of component) results.set(member, value);
    }
    return results.get(start) as V;
  };
}
