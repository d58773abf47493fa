import { select } from 'd3-selection';
import { zoom, zoomIdentity, zoomTransform, type D3ZoomEvent } from 'd3-zoom';
import { byId } from '../dom';
import type { Layout } from './layout';

const MARGIN = 24;
const ZOOM_STEP = 1.6;
const MAX_FIT_SCALE = 1.3;
/** Below this scale a class's name cannot be read. */
const LEGIBLE_SCALE = 0.55;

/** Pans and zooms the graph. */
export class Camera {
  private subject: Pick<Layout, 'bounds' | 'nodes'> = { bounds: { x: 0, y: 0, width: 1, height: 1 }, nodes: [] };
  private readonly zoom = zoom<SVGSVGElement, unknown>()
    .scaleExtent([0.02, 3])
    .clickDistance(4)
    .wheelDelta((event: WheelEvent) => -Math.max(-25, Math.min(25, event.deltaY)) / 100)
    // A plain wheel keeps scrolling the page. A pinch arrives as a wheel with Ctrl held.
    .filter((event: MouseEvent) => (event.type === 'wheel' ? event.ctrlKey || event.metaKey : !event.button));

  constructor(
    private readonly canvas: SVGSVGElement,
    scene: SVGGElement,
  ) {
    this.zoom.on('zoom', ({ transform }: D3ZoomEvent<SVGSVGElement, unknown>) => {
      scene.setAttribute('transform', transform.toString());
      scene.classList.toggle('far', transform.k < LEGIBLE_SCALE);
      for (const caption of scene.querySelectorAll<SVGElement>('.folder'))
        caption.style.fontSize = `${12 / transform.k}px`;
    });
    this.zoom.on('end', () => hideOverlaps([...scene.querySelectorAll<SVGElement>('.folder text')]));
    select(canvas).call(this.zoom);
    byId('zoom-in').addEventListener('click', () => this.zoomBy(ZOOM_STEP));
    byId('zoom-out').addEventListener('click', () => this.zoomBy(1 / ZOOM_STEP));
    byId('zoom-fit').addEventListener('click', () => this.fit());
    window.addEventListener('resize', () => this.fit());
  }

  frame(layout: Layout): void {
    this.subject = layout;
    this.canvas.style.setProperty('--natural-height', `${layout.bounds.height * MAX_FIT_SCALE + 2 * MARGIN}px`);
    this.fit();
  }

  bringIntoView(x: number, y: number): void {
    const [left, top] = zoomTransform(this.canvas).apply([x, y]);
    const { width, height } = this.canvas.getBoundingClientRect();
    if (left < 0 || left > width || top < 0 || top > height) this.zoom.translateTo(select(this.canvas), x, y);
  }

  /** Zooms on the class nearest the middle, since the middle of a ring has none. */
  private zoomBy(factor: number): void {
    const { width, height } = this.canvas.getBoundingClientRect();
    const distance = ([left, top]: number[]): number =>
      Math.hypot((left - width / 2) / width, (top - height / 2) / height);
    const [nearest] = this.subject.nodes
      .map(({ x, y }) => zoomTransform(this.canvas).apply([x, y]))
      .sort((a, b) => distance(a) - distance(b));
    this.zoom.scaleBy(select(this.canvas), factor, nearest);
  }

  private fit(): void {
    const { x, y, width, height } = this.subject.bounds;
    const view = this.canvas.getBoundingClientRect();
    const scale = Math.min(MAX_FIT_SCALE, (view.width - 2 * MARGIN) / width, (view.height - 2 * MARGIN) / height);
    const centred = zoomIdentity.translate(view.width / 2, view.height / 2).scale(scale);
    this.zoom.transform(select(this.canvas), centred.translate(-x - width / 2, -y - height / 2));
  }
}

/** Folder names keep their size at any zoom, so from afar they can run into each other. */
function hideOverlaps(captions: SVGElement[]): void {
  const boxes = captions.map((caption) => caption.getBoundingClientRect());
  const shown: DOMRect[] = [];
  boxes.forEach((box, index) => {
    const overlaps = shown.some(
      (other) => box.left < other.right && other.left < box.right && box.top < other.bottom && other.top < box.bottom,
    );
    captions[index].style.visibility = overlaps ? 'hidden' : '';
    if (!overlaps) shown.push(box);
  });
}
