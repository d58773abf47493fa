import type { GraphEdge } from '../../../../transforms/types';
import type { PageNode } from '../../page-data';

export interface Point {
  x: number;
  y: number;
}

export interface Box extends Point {
  width: number;
  height: number;
}

/** Where everything goes and what it looks like, before any behaviour is attached. */
export interface Layout {
  name: 'layers' | 'ring';
  bounds: Box;
  /** In the order that the arrow keys visit them. */
  nodes: { node: PageNode; x: number; y: number; shapes: SVGElement[] }[];
  edges: { edge: GraphEdge; path: string }[];
  captions: SVGElement[];
}

export function shorten(label: string, maxLength: number): string {
  const characters = [...label];
  return characters.length > maxLength ? `${characters.slice(0, maxLength - 1).join('')}…` : label;
}
