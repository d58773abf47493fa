import type { Plan } from '../../../transforms/types';
import { html, type Html } from '../html';
import { LABELS } from '../outcomes';
import { outcomeCounts } from './totals';

/** The search and the filters, which narrow every section at once, and links to the sections. */
export function toolbar(plan: Plan): Html {
  const reasons = [...new Set(plan.lookups.flatMap((lookup) => lookup.reason?.code ?? []))].sort();
  return html`<div class="toolbar">
    <form id="filters" class="needs-script" role="search" autocomplete="off">
      <input type="search" name="search" aria-label="Search" aria-keyshortcuts="/" spellcheck="false"
        placeholder="Search classes, tokens, files and code">
      <div class="segments" role="radiogroup" aria-label="Outcome">
        <label><input type="radio" name="outcome" value="" checked>All</label>
        ${outcomeCounts(plan.summary).map(
          ([outcome]) => html`<label><input type="radio" name="outcome" value="${outcome}">${LABELS[outcome]}</label>`,
        )}
      </div>
      <select name="reason" aria-label="Reason">
        <option value="">Any reason</option>
        ${reasons.map((code) => html`<option>${code}</option>`)}
      </select>
      <label class="check"><input type="checkbox" name="cycles">In a cycle</label>
      <button type="reset" id="clear" hidden>Clear</button>
    </form>
    <nav aria-label="Sections">
      <a class="needs-script" href="#graph">Graph</a> <a href="#reasons">Reasons</a> <a href="#changes">Changes</a>
    </nav>
  </div>`;
}
