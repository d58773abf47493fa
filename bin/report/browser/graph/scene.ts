import { MOST_PRESSING_FIRST } from '../../outcomes';
import type { PageNode } from '../../page-data';
import { svg } from '../dom';
import type { Layout } from './layout';

const CROWD_OF_EDGES = 400;

/** One layout, drawn. */
export class Scene {
  /** One for each of the layout's nodes, in its order. */
  readonly links: SVGAElement[];
  private readonly spotlight = svg('g', { class: 'spotlight' });

  constructor(
    private readonly root: SVGGElement,
    private readonly layout: Layout,
    matching: Set<string>,
  ) {
    this.links = layout.nodes.map(({ node, shapes }) => nodeLink(node, shapes, matching.has(node.id)));
    const edges = svg('g', { class: layout.edges.length > CROWD_OF_EDGES ? 'edges crowded' : 'edges' });
    for (const path of edgePaths(layout.edges)) edges.append(path);
    root.dataset.layout = layout.name;
    root.classList.remove('spotlit');
    root.replaceChildren(edges, this.spotlight, ...layout.captions, ...this.links);
  }

  /** Lights up one node with its edges and neighbours, or none. */
  light(id: string | undefined): void {
    const edges = this.layout.edges.filter(({ edge }) => edge.from === id || edge.to === id);
    const lit = new Set([id, ...edges.flatMap(({ edge }) => [edge.from, edge.to])]);
    this.root.classList.toggle('spotlit', id !== undefined);
    this.spotlight.replaceChildren(...edgePaths(edges));
    this.layout.nodes.forEach(({ node }, index) => this.links[index].classList.toggle('lit', lit.has(node.id)));
  }
}

/** Declared edges go underneath and cycles on top, so that a crowd does not cover what matters. */
function edgePaths(edges: Layout['edges']): SVGPathElement[] {
  const depth = ({ edge }: Layout['edges'][number]): number => (edge.inCycle ? 2 : Number(edge.kind !== 'declared'));
  return edges
    .toSorted((a, b) => depth(a) - depth(b))
    .flatMap(({ edge, path: d }) => {
      const classes = `edge ${edge.kind}${edge.inCycle ? ' cycle' : ''}`;
      const stroke = svg('path', { class: classes, d, 'marker-end': `url(#arrow-${edge.kind})` });
      return edge.inCycle ? [svg('path', { class: 'edge halo', d }), stroke] : stroke;
    });
}

function nodeLink(node: PageNode, shapes: SVGElement[], matching: boolean): SVGAElement {
  const { outcomes, inCycle } = node.facets;
  const outcome = MOST_PRESSING_FIRST.find((candidate) => outcomes.includes(candidate));
  const classes = ['node', outcome ?? 'declared', inCycle && 'cycle', !matching && 'neighbour']
    .filter(Boolean)
    .join(' ');
  const link = svg(
    'a',
    { class: classes, href: `#${node.target ?? 'graph'}`, 'aria-label': node.label, tabindex: -1 },
    ...shapes,
  );
  // With no diff and no reason to lead to, a click narrows the graph to this node.
  if (!node.target) link.dataset.search = node.label;
  return link;
}
