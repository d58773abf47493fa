import type { PageGraph } from '../../page-data';
import { byId, countOf } from '../dom';
import type { Filter } from '../filter';
import { Camera } from './camera';
import { Inspector } from './inspector';
import { layersLayout } from './layers';
import type { Layout } from './layout';
import { ringLayout } from './ring';
import { Scene } from './scene';
import { subgraph } from './subgraph';

/** Past these, layers no longer fit a screen, and at 500 classes they take seconds to work out. */
const MAX_LAYERED_NODES = 40;
const MAX_LAYERED_EDGES = 80;

const ARROW_STEPS: Partial<Record<string, number>> = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 };

/** The dependency graph: draws the part that matches, and answers the pointer and the keyboard. */
export class GraphView {
  private readonly canvas = byId<SVGSVGElement>('canvas');
  private readonly root = byId<SVGGElement>('scene');
  private readonly camera = new Camera(this.canvas, this.root);
  private readonly inspector: Inspector;

  constructor(private readonly graph: PageGraph) {
    this.inspector = new Inspector(graph);
  }

  show(filter: Filter): void {
    const part = subgraph(this.graph, filter);
    const isEmpty = part.nodes.length === 0;
    byId('graph-count').replaceChildren(countOf(part.nodes.length, this.graph.nodes.length));
    byId('graph-empty').hidden = !isEmpty;
    this.inspector.hide();
    if (isEmpty) return this.root.replaceChildren();

    const fitsLayers = part.nodes.length <= MAX_LAYERED_NODES && part.edges.length <= MAX_LAYERED_EDGES;
    const layout = fitsLayers ? layersLayout(part) : ringLayout(part);
    const scene = new Scene(this.root, layout, part.matching);
    layout.nodes.forEach((placed, index) => this.enableInspection(scene, scene.links[index], placed));
    enableArrowKeys(scene.links);
    this.camera.frame(layout);
  }

  private enableInspection(scene: Scene, link: SVGAElement, { node, x, y }: Layout['nodes'][number]): void {
    const enter = (): void => {
      scene.light(node.id);
      const isOnLeft = link.getBoundingClientRect().left < window.innerWidth / 2;
      this.inspector.show(node, isOnLeft ? 'right' : 'left');
    };
    const leave = (): void => {
      scene.light(undefined);
      this.inspector.hide();
    };
    link.addEventListener('pointerenter', enter);
    link.addEventListener('pointerleave', leave);
    link.addEventListener('blur', leave);
    link.addEventListener('focus', () => {
      if (link.matches(':focus-visible')) this.camera.bringIntoView(x, y);
      enter();
    });
  }
}

/** The graph is one tab stop however many classes it has. */
function enableArrowKeys(links: SVGAElement[]): void {
  links[0].tabIndex = 0;
  links.forEach((link, index) => {
    link.addEventListener('keydown', (event) => {
      const step = ARROW_STEPS[event.key];
      if (step === undefined || event.altKey || event.metaKey) return;
      event.preventDefault();
      const next = links[(index + step + links.length) % links.length];
      for (const other of links) other.tabIndex = other === next ? 0 : -1;
      next.focus({ preventScroll: true });
    });
  });
}
