import type { LookupReport, Plan } from '../../../transforms/types';
import { groupBy } from '../../../transforms/util/collections';
import { html, type Html } from '../html';
import { isListed, type PlanIndex } from '../plan-index';
import { LABELS, MOST_PRESSING_FIRST } from '../outcomes';

/** Every lookup that is not a plain parameter, grouped by its reason. */
export function reasonsSection(plan: Plan, index: PlanIndex): Html {
  const listed = plan.lookups.filter(isListed);
  const groups = MOST_PRESSING_FIRST.flatMap((outcome) => {
    const byReason = groupBy(
      listed.filter((lookup) => lookup.outcome === outcome),
      (lookup) => lookup.reason?.code,
    );
    return [...byReason.values()].sort((a, b) => b.length - a.length);
  });
  return html`<section id="reasons" aria-labelledby="reasons-title" data-list>
    <div class="section-head">
      <h2 id="reasons-title">Factories and lookups left <span class="count" data-count>${listed.length}</span></h2>
      <p>Why each is not a plain parameter, and what would make it one.</p>
    </div>
    ${groups.map((group) => reasonCard(group, index))}
    <p class="empty"${listed.length > 0 && html` hidden`}>
      ${listed.length > 0 ? 'No factory or lookup left matches.' : 'No factory is needed, and no lookup is left.'}
    </p>
  </section>`;
}

function reasonCard(lookups: LookupReport[], index: PlanIndex): Html {
  const [{ outcome, reason }] = lookups;
  const sharedRemedy = lookups.every((lookup) => lookup.reason?.remedy === reason?.remedy) ? reason?.remedy : undefined;
  return html`<details class="card reason" data-list open>
    <summary>
      <span class="badge ${outcome}">${LABELS[outcome]}</span>
      <h3>${reason?.code ?? outcome}</h3>
      <span class="count" data-count>${lookups.length}</span>
      ${sharedRemedy !== undefined && html`<span class="remedy">${prose(sharedRemedy)}</span>`}
    </summary>
    <table>
      <thead><tr><th scope="col">Class</th><th scope="col">Token</th><th scope="col">Reason</th></tr></thead>
      <tbody>${lookups.map((lookup) => lookupRow(lookup, index, sharedRemedy === undefined))}</tbody>
    </table>
  </details>`;
}

function lookupRow(lookup: LookupReport, index: PlanIndex, withRemedy: boolean): Html {
  const { reason } = lookup;
  const diffId = index.diffId(lookup.file);
  return html`<tr id="${index.lookupId(lookup)}" data-facets="${JSON.stringify(index.lookupFacets(lookup))}">
    <td>
      ${diffId ? html`<a class="name" href="#${diffId}">${lookup.class}</a>` : html`<span class="name">${lookup.class}</span>`}
      <span class="place">${lookup.file}:${lookup.line}</span>
    </td>
    <td><code>${lookup.token}</code></td>
    <td>
      ${reason && html`${prose(reason.message)} <span class="place">${reason.at}</span>`}
      ${reason && withRemedy && html`<span class="remedy">${prose(reason.remedy)}</span>`}
    </td>
  </tr>`;
}

/** Messages are written for the terminal, with code between backticks. */
function prose(text: string): Html {
  return html`${text.split(/`([^`]+)`/).map((part, position) => (position % 2 === 1 ? html`<code>${part}</code>` : part))}`;
}
