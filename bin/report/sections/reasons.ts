import { causesOf, largestFirst, type Cause } from '../../../transforms/report/causes';
import type { LookupReport, Plan } from '../../../transforms/types';
import { groupBy } from '../../../transforms/util/collections';
import { flagFor, gainOfRemoving } from '../../gains';
import { html, type Html } from '../html';
import { isListed, type PlanIndex } from '../plan-index';
import { LABELS, MOST_PRESSING_FIRST } from '../outcomes';

/** Lookups that are shown together: those of one cause, or those of one code that have a cause each. */
interface Card {
  lookups: LookupReport[];
  cause?: Cause;
}

/** Every lookup that is not a plain parameter. The causes that explain several come first, the biggest on top. */
export function reasonsSection(plan: Plan, index: PlanIndex): Html {
  const listed = plan.lookups.filter(isListed);
  const shared = causesOf(listed).filter(({ lookups }) => lookups.length > 1);
  const explained = new Set<LookupReport>(shared.flatMap(({ lookups }) => lookups));
  const cards = [
    ...shared.map((cause) => ({ lookups: cause.lookups, cause })),
    ...cardsByCode(listed.filter((lookup) => !explained.has(lookup))),
  ];
  return html`<section id="reasons" aria-labelledby="reasons-title" data-list>
    <div class="section-head">
      <h2 id="reasons-title">Factories and lookups left <span class="count" data-count>${listed.length}</span></h2>
      <p>Why each is not a plain parameter, and what would make it one.</p>
    </div>
    ${cards.map((card) => reasonCard(card, plan, index))}
    <p class="empty"${listed.length > 0 && html` hidden`}>
      ${listed.length > 0 ? 'No factory or lookup left matches.' : 'No factory is needed, and no lookup is left.'}
    </p>
  </section>`;
}

function cardsByCode(lookups: LookupReport[]): Card[] {
  return MOST_PRESSING_FIRST.flatMap((outcome) => {
    const own = lookups.filter((lookup) => lookup.outcome === outcome);
    return largestFirst(groupBy(own, (lookup) => lookup.reason?.code).values()).map((it) => ({ lookups: it }));
  });
}

function reasonCard({ lookups, cause }: Card, plan: Plan, index: PlanIndex): Html {
  const flag = flagFor(lookups, plan);
  const [{ outcome, reason }] = lookups;
  const sharedRemedy = lookups.every((lookup) => lookup.reason?.remedy === reason?.remedy) ? reason?.remedy : undefined;
  return html`<details class="card reason" data-list open>
    <summary>
      <span class="badge ${outcome}">${LABELS[outcome]}</span>
      <h3>${reason?.code ?? outcome}</h3>
      <span class="count" data-count>${lookups.length}</span>
      <span class="place">${cause ? cause.reason.at : lookups.length > 1 && 'each at a place of its own'}</span>
      <span class="remedy">
        ${sharedRemedy !== undefined && prose(sharedRemedy)}
        ${cause && `${gainOfRemoving(cause)}.`} ${flag && `${flag}.`}
      </span>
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
