import type { PageGraph } from '../../page-data';
import { matches, type Filter } from '../filter';

export interface Subgraph extends PageGraph {
  /** The nodes that match. The others are there as their neighbours. */
  matching: Set<string>;
}

/** The classes that match, with what they use and, in a plain search, what uses them. */
export function subgraph(graph: PageGraph, filter: Filter): Subgraph {
  const matching = new Set(graph.nodes.filter((node) => matches(filter, node.facets)).map((node) => node.id));
  const withDependants = !filter.outcome && !filter.reason;
  const edges = graph.edges.filter((edge) => {
    if (filter.onlyCycles && !edge.inCycle) return false;
    if (filter.outcome && edge.kind !== filter.outcome) return false;
    return matching.has(edge.from) || (withDependants && matching.has(edge.to));
  });
  const ends = new Set(edges.flatMap((edge) => [edge.from, edge.to]));
  return { nodes: graph.nodes.filter((node) => matching.has(node.id) || ends.has(node.id)), edges, matching };
}
