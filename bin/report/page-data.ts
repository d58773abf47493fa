// What the page's markup hands to its script.
import type { GraphEdge, GraphNode, Outcome } from '../../transforms/types';

/** What the search and the filters see of a class, a lookup or a file. */
export interface Facets {
  text: string;
  outcomes: Outcome[];
  reasons: string[];
  inCycle: boolean;
}

export interface PageNode extends GraphNode {
  facets: Facets;
  /** The id of its file's diff or, when the file is unchanged, of its first listed lookup. */
  target?: string;
}

export interface PageGraph {
  nodes: PageNode[];
  edges: GraphEdge[];
}
