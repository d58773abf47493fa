import type { BeforeAndAfter, LookupCount, Outcome, Plan, Summary } from '../../../transforms/types';
import { html, type Html } from '../html';
import { LABELS } from '../outcomes';
import { adviceCard } from './advice';

const MEANINGS: Record<Outcome, string> = {
  injected: 'plain parameters',
  factory: 'still resolved when used',
  seam: 'filled in by the bootstrap',
  left: 'unchanged, with a reason',
};

const NAMES_IN_VIEW = 4;

/** The headline, the counts, and what the analysis found and could not do. */
export function totalsSection(plan: Plan): Html {
  const { summary, advice = [] } = plan;
  const { source, tests } = plan.outsideBootstrap;
  const counts = outcomeCounts(summary);
  return html`<section id="totals" aria-label="Totals">
    <h1>${headline(plan)}</h1>
    <div class="sources">${names('Locator', plan.locators)} ${names('Bootstrap', plan.bootstrap)}</div>
    <div class="bar" aria-hidden="true">
      ${counts.map(
        ([outcome, count]) => count > 0 && html`<span class="${outcome}" style="flex-grow:${count}"></span>`,
      )}
    </div>
    <dl class="card tiles">
      ${counts.map(([outcome, count]) => tile(LABELS[outcome], count, MEANINGS[outcome], outcome))}
      ${tile('Moved to callers', summary.movedToCallers, 'lookups outside classes')}
      ${tile('Registrations', summary.registrations, 'added for the container')}
      ${tile('Files', summary.files, 'changed or created')}
    </dl>
    <dl class="card tiles changes">
      ${changeTiles(source, 'Lookups outside the bootstrap', 'Source files that make them')}
      ${changeTiles(tests, 'Lookups in tests', 'Test files that make them')}
    </dl>
    ${advice.length > 0 && adviceCard(advice)}
    ${plan.warnings.length > 0 && warnings(plan.warnings)}
  </section>`;
}

export function outcomeCounts({ injected, factory, seams, left }: Summary): [Outcome, number][] {
  const counts: [Outcome, number][] = [
    ['injected', injected],
    ['factory', factory],
    ['seam', seams ?? 0],
    ['left', left],
  ];
  return counts.filter(([outcome]) => outcome !== 'seam' || seams !== undefined);
}

function headline({ summary: { lookups, injected, factory, inFunctions }, locators }: Plan): string {
  if (lookups > 0)
    return `${injected + factory} of ${lookups} ${lookups === 1 ? 'lookup' : 'lookups'} lifted into ${
      inFunctions ? 'parameters' : 'constructors'
    }`;
  return locators.length > 0 ? 'No class uses a locator' : 'No locator found';
}

function names(title: string, values: string[]): Html | false {
  const listed = html`${values.map((value) => html`<code>${value}</code> `)}`;
  if (values.length <= NAMES_IN_VIEW) return values.length > 0 && html`<span>${title} ${listed}</span>`;
  return html`<details><summary>${title} <span class="count">${values.length}</span></summary> ${listed}</details>`;
}

function tile(title: string, count: number, meaning: string, outcome?: Outcome): Html {
  return html`<div>
    <dt>${outcome && html`<i class="dot ${outcome}"></i>`}${title}</dt>
    <dd><strong>${count}</strong> ${meaning}</dd>
  </div>`;
}

function changeTiles({ before, after }: BeforeAndAfter, lookupsTitle: string, filesTitle: string): Html {
  const change = (title: string, count: keyof LookupCount): Html => html`<div>
    <dt>${title}</dt>
    <dd class="change">${before[count]} → <b>${after[count]}</b></dd>
  </div>`;
  return html`${change(lookupsTitle, 'lookups')} ${change(filesTitle, 'files')}`;
}

function warnings(lines: string[]): Html {
  return html`<details class="card warnings" open>
    <summary><h2>Warnings</h2> <span class="count">${lines.length}</span></summary>
    <ul>${lines.map((line) => html`<li>${line}</li>`)}</ul>
  </details>`;
}
