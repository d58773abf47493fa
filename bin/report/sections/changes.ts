import type { FileChange, Plan } from '../../../transforms/types';
import { groupBy } from '../../../transforms/util/collections';
import { diffLines, type DiffLine } from '../diff-lines';
import { html, type Html } from '../html';
import type { PlanIndex } from '../plan-index';
import { LABELS } from '../outcomes';

const SIGNS: Record<DiffLine['kind'], string> = { hunk: ' ', context: ' ', added: '+', removed: '−' };

/** One diff for each changed file. */
export function changesSection(plan: Plan, index: PlanIndex): Html {
  const filesInGraph = new Set(plan.graph.nodes.map((node) => node.file));
  return html`<section id="changes" aria-labelledby="changes-title" data-list>
    <div class="section-head">
      <h2 id="changes-title">Changes <span class="count" data-count>${plan.files.length}</span></h2>
      <p>What <code>unlocate migrate</code> would write.</p>
    </div>
    ${plan.files.map((file) => fileCard(file, plan, index, filesInGraph.has(file.path)))}
    <p class="empty"${plan.files.length > 0 && html` hidden`}>
      ${plan.files.length > 0 ? 'No file matches.' : 'No file would change.'}
    </p>
  </section>`;
}

function fileCard(file: FileChange, plan: Plan, index: PlanIndex, inGraph: boolean): Html {
  const lines = diffLines(file.diff);
  const count = (kind: DiffLine['kind']): number => lines.filter((line) => line.kind === kind).length;
  const outcomes = [...groupBy(index.lookupsIn(file.path), (lookup) => lookup.outcome)];
  const facets = JSON.stringify(index.fileFacets(file.path));
  return html`<details class="card file" id="${index.diffId(file.path)}" data-facets="${facets}" open>
    <summary>
      <h3>${file.path}</h3>
      ${!file.before && html`<span class="badge">New file</span>`}
      ${plan.bootstrap.includes(file.path) && html`<span class="badge">Bootstrap</span>`}
      ${outcomes.map(([outcome, all]) => html`<span class="badge ${outcome}">${all.length} ${LABELS[outcome]}</span>`)}
      <span class="stat"><span class="plus">+${count('added')}</span> <span class="minus">−${count('removed')}</span></span>
      ${inGraph && html`<a class="needs-script" href="#graph" data-search="${file.path}">Show in graph</a>`}
    </summary>
    <div class="diff" style="--lines:${lines.length}"><div>${lines.map(diffRow)}</div></div>
  </details>`;
}

/** The gutter is an attribute, so that copying and searching take the source alone. */
function diffRow({ kind, oldNumber, newNumber, spans }: DiffLine): Html {
  const gutter = `${[oldNumber, newNumber].map((number) => String(number ?? '').padStart(5)).join('')}  ${SIGNS[kind]} `;
  const text = spans.map((span) => (span.changed ? html`<mark>${span.text}</mark>` : span.text));
  return html`<div class="${kind}" data-gutter="${gutter}">${text}</div>`;
}
