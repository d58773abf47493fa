import type { Facets } from '../page-data';
import { countOf } from './dom';
import { matches, type Filter } from './filter';

const ITEMS = '[data-facets]';

/** The lookups and the diffs, which are in the markup already and are hidden when they do not match. */
export class Lists {
  private readonly facetsByItem = new Map<HTMLElement, Facets>();

  show(filter: Filter): void {
    for (const item of document.querySelectorAll<HTMLElement>(ITEMS))
      item.hidden = !matches(filter, this.facetsOf(item));
    updateCounts();
  }

  private facetsOf(item: HTMLElement): Facets {
    let facets = this.facetsByItem.get(item);
    if (!facets) {
      facets = JSON.parse(item.dataset.facets ?? '') as Facets;
      facets.text += ` ${(item.querySelector('.diff') ?? item).textContent}`;
      this.facetsByItem.set(item, facets);
    }
    return facets;
  }
}

/** Shows one item even though it is folded away or the filter hides it. */
export function reveal(item: HTMLElement): void {
  item.hidden = false;
  item.closest('details')?.setAttribute('open', '');
  updateCounts();
}

function updateCounts(): void {
  for (const list of document.querySelectorAll<HTMLElement>('[data-list]')) {
    const items = [...list.querySelectorAll<HTMLElement>(ITEMS)];
    const shown = items.filter((item) => !item.hidden).length;
    list.querySelector('[data-count]')?.replaceChildren(countOf(shown, items.length));
    const emptyNote = list.querySelector<HTMLElement>('.empty');
    if (emptyNote) emptyNote.hidden = shown > 0;
    else list.hidden = shown === 0;
  }
}
