import type { Advice } from '../../../transforms/types';
import { costOf, flagsOf, gainOfAdvice } from '../../gains';
import { html, type Html } from '../html';

/** The flags that a trial plan shows to help. */
export function adviceCard(advice: readonly Advice[]): Html {
  return html`<details class="card advice" open>
    <summary><h2>Flags that would help</h2> <span class="count">${advice.length}</span></summary>
    <ul>${advice.map((it) => html`<li><code>${flagsOf(it)}</code> ${gainOfAdvice(it)}. <span class="remedy">${costOf(it)}</span></li>`)}</ul>
  </details>`;
}
