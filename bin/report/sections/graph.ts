import type { GraphEdge, Plan } from '../../../transforms/types';
import { embeddedJson, html, type Html } from '../html';
import type { PlanIndex } from '../plan-index';
import { LABELS } from '../outcomes';

const ONCE_HIDDEN: GraphEdge['kind'][] = ['injected', 'factory', 'seam'];

/** The frame and the data of the dependency graph. The page's script draws it, anew for each search. */
export function graphSection(plan: Plan, index: PlanIndex): Html {
  const onceHidden = ONCE_HIDDEN.filter((kind) => kind !== 'seam' || plan.summary.seams !== undefined);
  return html`<section id="graph" class="needs-script" aria-labelledby="graph-title">
    <div class="section-head">
      <h2 id="graph-title">Dependencies <span class="count" id="graph-count" role="status"></span></h2>
      <p>Click a class to see its diff. Drag to move, and hold Ctrl while scrolling to zoom.</p>
    </div>
    <div class="card">
      <div class="stage">
        <svg id="canvas" role="group" aria-label="Dependency graph. The arrow keys move between classes.">
          <defs>${Object.keys(LABELS).map(arrowhead)}</defs>
          <g id="scene"></g>
        </svg>
        <aside id="inspector" hidden></aside>
        <p class="empty" id="graph-empty" hidden>No class to show.</p>
        <div class="zoom">
          <button id="zoom-in" aria-label="Zoom in">+</button>
          <button id="zoom-out" aria-label="Zoom out">−</button>
          <button id="zoom-fit">Fit</button>
        </div>
      </div>
      <ul class="legend">
        ${onceHidden.map((kind) => legendEntry(kind, `Once hidden: ${LABELS[kind].toLowerCase()}`))}
        ${legendEntry('left', 'Still hidden')} ${legendEntry('declared', LABELS.declared)} ${legendEntry('halo', 'In a cycle')}
      </ul>
    </div>
    <script type="application/json" id="graph-data">${embeddedJson(index.graph())}</script>
  </section>`;
}

function arrowhead(kind: string): Html {
  return html`<marker id="arrow-${kind}" class="${kind}" viewBox="0 0 10 10" refX="9" refY="5" markerWidth="9" markerHeight="9"
    markerUnits="userSpaceOnUse" orient="auto"><path d="M0 1 10 5 0 9z"/></marker>`;
}

function legendEntry(kind: string, label: string): Html {
  return html`<li><svg width="28" height="10" aria-hidden="true"><path class="edge ${kind}" d="M3 5h22"/></svg>${label}</li>`;
}
