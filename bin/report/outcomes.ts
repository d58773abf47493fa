import type { GraphEdge, Outcome } from '../../transforms/types';

/** The page's name for each outcome and kind of edge. */
export const LABELS: Record<GraphEdge['kind'], string> = {
  declared: 'Already declared',
  injected: 'Injected',
  factory: 'Factory',
  seam: 'Seam',
  left: 'Left',
};

export const MOST_PRESSING_FIRST: Outcome[] = ['left', 'seam', 'factory', 'injected'];
