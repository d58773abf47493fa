import type { FilterForm } from './filter-form';
import { reveal } from './lists';

/** Prepares the place that a link leads to. The browser then does the scrolling and keeps the history. */
export function enableLinks(form: FilterForm): void {
  document.addEventListener('click', (event) => {
    const link = event.target instanceof Element ? event.target.closest('a') : null;
    if (!link) return;
    if (link.dataset.search !== undefined) form.search(link.dataset.search);
    const target = document.getElementById(link.getAttribute('href')?.slice(1) ?? '');
    if (target?.dataset.facets) reveal(target);
  });
}
