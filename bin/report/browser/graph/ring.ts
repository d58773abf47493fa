import { cluster, hierarchy, type HierarchyPointNode } from 'd3-hierarchy';
import { arc, curveBundle, lineRadial, pointRadial } from 'd3-shape';
import type { PageGraph } from '../../page-data';
import { svg } from '../dom';
import { folderTree, type Folder } from './folders';
import { shorten, type Layout } from './layout';

/** Its `x` is an angle and its `y` a radius. */
type Place = HierarchyPointNode<Folder>;

const SLOT = 15;
const MIN_RADIUS = 170;
const LABEL_ROOM = 190;
const MAX_LABEL_LENGTH = 24;
/** A folder that takes more of the ring than this is named by its subfolders, and one that takes less than that is not named. */
const MAX_FOLDER_SHARE = 0.35;
const MIN_FOLDER_SHARE = 0.015;

const bundledCurve = lineRadial<Place>()
  .angle((place) => place.x)
  .radius((place) => place.y)
  .curve(curveBundle.beta(0.8));

/** Classes round a ring by folder, with edges bundled along the folder tree. It takes linear time at any size. */
export function ringLayout({ nodes, edges }: PageGraph): Layout {
  const tree = hierarchy(folderTree(nodes)).sort((a, b) => a.data.name.localeCompare(b.data.name, 'en'));
  const folders = new Set(tree.leaves().map((leaf) => leaf.parent));
  const radius = Math.max(MIN_RADIUS, ((nodes.length + folders.size / 2) * SLOT) / (2 * Math.PI));
  const root = cluster<Folder>()
    .size([2 * Math.PI, radius])
    .separation((a, b) => (a.parent === b.parent ? 1 : 1.5))(tree);
  const leaves = root.leaves();
  const places = new Map(leaves.map((leaf) => [leaf.data.node?.id, leaf]));
  const reach = radius + LABEL_ROOM;

  return {
    name: 'ring',
    bounds: { x: -reach, y: -reach, width: 2 * reach, height: 2 * reach },
    nodes: leaves.flatMap((leaf) => {
      const [x, y] = pointRadial(leaf.x, leaf.y);
      return leaf.data.node ? { node: leaf.data.node, x, y, shapes: [spoke(leaf)] } : [];
    }),
    edges: edges.map((edge) => ({ edge, path: route(places.get(edge.from) ?? root, places.get(edge.to) ?? root) })),
    captions: namedFolders(root, nodes.length).map((folder) => folderCaption(folder, radius)),
  };
}

function route(from: Place, to: Place): string {
  if (from !== to) return bundledCurve(from.path(to)) ?? '';
  const inside = (turn: number): [number, number] => pointRadial(from.x + (turn * SLOT) / from.y, from.y - 4 * SLOT);
  const end = pointRadial(from.x, from.y).join();
  return `M${end}C${inside(-2).join()} ${inside(2).join()} ${end}`;
}

function spoke({ x: angle, y: radius, data }: Place): SVGElement {
  const onLeft = angle > Math.PI;
  const label = { transform: `translate(26)${onLeft ? 'rotate(180)' : ''}`, 'text-anchor': onLeft ? 'end' : 'start' };
  return svg(
    'g',
    { transform: `rotate(${(angle * 180) / Math.PI - 90})translate(${radius})` },
    svg('rect', { class: 'reach', y: -SLOT / 2, width: LABEL_ROOM, height: SLOT }),
    svg('rect', { class: 'tick', x: 2, y: -5.5, width: 18, height: 11, rx: 2 }),
    svg('text', label, shorten(data.name, MAX_LABEL_LENGTH)),
  );
}

function namedFolders(parent: Place, total: number): Place[] {
  return (parent.children ?? []).flatMap((folder) => {
    const share = folder.leaves().length / total;
    if (folder.data.node || share < MIN_FOLDER_SHARE) return [];
    const parts = share > MAX_FOLDER_SHARE ? namedFolders(folder, total) : [];
    return parts.length > 0 ? parts : folder;
  });
}

function folderCaption(folder: Place, radius: number): SVGElement {
  const angles = folder.leaves().map((leaf) => leaf.x);
  const [startAngle, endAngle] = [angles[0], angles[angles.length - 1]];
  const middle = (startAngle + endAngle) / 2;
  const [x, y] = pointRadial(middle, radius * 1.045 + 36);
  const side = Math.sin(middle);
  const anchor = Math.abs(side) < 0.1 ? 'middle' : side > 0 ? 'start' : 'end';
  return svg(
    'g',
    { class: 'folder' },
    svg('path', { d: arc()({ startAngle, endAngle, innerRadius: radius + 32, outerRadius: radius + 32 }) ?? '' }),
    svg('text', { x, y, 'text-anchor': anchor }, shorten(folder.data.name, MAX_LABEL_LENGTH)),
  );
}
