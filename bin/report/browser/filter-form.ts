import { byId } from './dom';
import { isActive, type Filter } from './filter';

const TYPING_PAUSE_MS = 120;

/** The toolbar's search box and filters. */
export class FilterForm {
  private readonly form = byId<HTMLFormElement>('filters');
  private readonly searchBox = this.form.elements.namedItem('search') as HTMLInputElement;
  private timer: number | undefined;

  constructor(private readonly onChange: (filter: Filter) => void) {
    this.form.addEventListener('input', (event) =>
      this.applyAfter(event.target === this.searchBox ? TYPING_PAUSE_MS : 0),
    );
    this.form.addEventListener('submit', (event) => event.preventDefault());
    this.form.addEventListener('reset', () => {
      // The fields are reset only after this event, and the Clear button is about to lose its place.
      this.applyAfter(0);
      this.searchBox.focus({ preventScroll: true });
    });
    document.addEventListener('keydown', (event) => this.handleShortcut(event));
  }

  get filter(): Filter {
    const fields = new FormData(this.form);
    return {
      words: this.searchBox.value.toLowerCase().split(/\s+/).filter(Boolean),
      outcome: fields.get('outcome') as string,
      reason: fields.get('reason') as string,
      onlyCycles: fields.has('cycles'),
    };
  }

  /** Replaces the search and every filter with this one search. */
  search(text: string): void {
    this.form.reset();
    this.searchBox.value = text;
    this.apply();
  }

  private handleShortcut(event: KeyboardEvent): void {
    if (event.key === 'Escape' && isActive(this.filter)) this.form.reset();
    if (event.key === '/' && event.target !== this.searchBox) {
      event.preventDefault();
      this.searchBox.focus();
    }
  }

  private applyAfter(delay: number): void {
    window.clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.apply(), delay);
  }

  private apply(): void {
    window.clearTimeout(this.timer);
    const { filter } = this;
    byId('clear').hidden = !isActive(filter);
    this.onChange(filter);
  }
}
