import type { GraphEdge } from '../../../../transforms/types';
import type { PageGraph, PageNode } from '../../page-data';
import { byId, element } from '../dom';

const MAX_LISTED = 8;

/** The card that names the class under the pointer or the focus, with its neighbours in the whole graph. */
export class Inspector {
  private readonly card = byId('inspector');
  private readonly labels: Map<string, string>;

  constructor(private readonly graph: PageGraph) {
    this.labels = new Map(graph.nodes.map((node) => [node.id, node.label]));
  }

  show(node: PageNode, side: 'left' | 'right'): void {
    const { edges } = this.graph;
    this.card.replaceChildren(
      element('strong', 'name', node.label),
      element('span', 'place', node.file ? [node.file, node.line].filter(Boolean).join(':') : 'A token'),
      ...this.neighbours(
        'Uses',
        edges.filter((edge) => edge.from === node.id),
        'to',
      ),
      ...this.neighbours(
        'Used by',
        edges.filter((edge) => edge.to === node.id),
        'from',
      ),
    );
    this.card.dataset.side = side;
    this.card.hidden = false;
  }

  hide(): void {
    this.card.hidden = true;
  }

  private neighbours(title: string, edges: GraphEdge[], end: 'from' | 'to'): HTMLElement[] {
    if (edges.length === 0) return [];
    const rows = edges.slice(0, MAX_LISTED).map((edge) => {
      const kind = `${edge.kind}${edge.inCycle ? ', cycle' : ''}`;
      const name = element('span', '', this.labels.get(edge[end]) ?? '');
      return element('li', '', element('i', `dot ${edge.kind}`), name, element('small', '', kind));
    });
    if (edges.length > MAX_LISTED) rows.push(element('li', 'more', `and ${edges.length - MAX_LISTED} more`));
    return [element('h4', '', title), element('ul', '', ...rows)];
  }
}
