import { graphlib, layout } from '@dagrejs/dagre';
import { curveBasis, line } from 'd3-shape';
import type { PageGraph, PageNode } from '../../page-data';
import { svg } from '../dom';
import { shorten, type Box, type Layout, type Point } from './layout';

const NODE_HEIGHT = 30;
/** Labels are monospaced, so their width is known without measuring. */
const CHARACTER_WIDTH = 7.3;
const MAX_LABEL_LENGTH = 36;

const curve = line<Point>(
  (point) => point.x,
  (point) => point.y,
).curve(curveBasis);

/** Boxes in layers, with each class to the left of what it uses. */
export function layersLayout({ nodes, edges }: PageGraph): Layout {
  // Dagre keeps ids as object keys, so it gets numbers in place of users' names.
  const positions = new Map(nodes.map((node, index) => [node.id, index]));
  const ends = edges.map(({ from, to }) => [positions.get(from) ?? 0, positions.get(to) ?? 0]);
  const boxes = nodes.map((node): Box => ({
    x: 0,
    y: 0,
    width: labelOf(node).length * CHARACTER_WIDTH + 26,
    height: NODE_HEIGHT,
  }));
  const routes = edges.map((): { points: Point[] } => ({ points: [] }));
  const whole = { rankdir: 'LR', nodesep: 14, edgesep: 10, ranksep: 72, width: 0, height: 0 };

  const graph = new graphlib.Graph({ multigraph: true }).setGraph(whole);
  boxes.forEach((box, index) => graph.setNode(String(index), box));
  ends.forEach(([from, to], index) => graph.setEdge(String(from), String(to), routes[index], String(index)));
  layout(graph);
  // Dagre makes room for a loop, but routes it clear of its box.
  const paths = ends.map(
    ([from, to], index) => curve(from === to ? loopBelow(boxes[from]) : routes[index].points) ?? '',
  );

  return {
    name: 'layers',
    bounds: { x: 0, y: 0, width: whole.width, height: whole.height },
    nodes: nodes
      .map((node, index) => ({ node, x: boxes[index].x, y: boxes[index].y, shapes: boxShapes(node, boxes[index]) }))
      .sort((a, b) => a.x - b.x || a.y - b.y),
    edges: edges.map((edge, index) => ({ edge, path: paths[index] })),
    captions: [],
  };
}

function loopBelow({ x, y, height }: Box): Point[] {
  const [near, far] = [y + height / 2, y + height * 1.4];
  return [
    { x: x - 14, y: near },
    { x: x - 22, y: far },
    { x: x + 22, y: far },
    { x: x + 14, y: near },
  ];
}

function labelOf(node: PageNode): string {
  return shorten(node.label, MAX_LABEL_LENGTH);
}

function boxShapes(node: PageNode, { x, y, width, height }: Box): SVGElement[] {
  return [
    svg('rect', { x: x - width / 2, y: y - height / 2, width, height, rx: node.kind === 'token' ? height / 2 : 6 }),
    svg('text', { x, y, 'text-anchor': 'middle' }, labelOf(node)),
  ];
}
