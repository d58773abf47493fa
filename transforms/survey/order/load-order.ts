import { lazy, memo } from '../../util/collections';
import { cyclesOf, reachableFrom } from '../../util/graphs';
import type { Load, ModuleFacts } from './module-facts';

/** A stretch of a module's top-level code that runs with no other module loading in between. */
export interface Stretch {
  path: string;
  from: number;
  /** `Infinity` for the module's last stretch. */
  to: number;
}

/** What must be known of a module to place it. */
export interface OrderFacts extends Pick<ModuleFacts, 'neededAtLoad' | 'firstCodeEnd'> {
  loads: readonly Omit<Load, 'node'>[];
}

/** The order in which modules run, from any entry point. Packages are modules with nothing in them. */
export class LoadOrder<Facts extends OrderFacts = ModuleFacts> {
  /** For each module, the stretch that ends at each of its loads, and then its last. */
  private readonly stretchesOf = memo((path: string): (Stretch | undefined)[] => {
    const ends = [...(this.factsOf(path)?.loads.map(({ position }) => position) ?? []), Infinity];
    return ends.map((to, index) =>
      to > (ends[index - 1] ?? 0) ? { path, from: ends[index - 1] ?? 0, to } : undefined,
    );
  });

  private readonly cycles = lazy(() => cyclesOf(this.paths, (path) => this.loadedBy(path)));

  readonly closureOf = memo((path: string): ReadonlySet<string> => reachableFrom([path], (it) => this.loadedBy(it)));

  constructor(
    readonly paths: readonly string[],
    readonly factsOf: (path: string) => Facts | undefined,
  ) {}

  readonly loadedBy = memo(
    (path: string): readonly string[] => this.factsOf(path)?.loads.map(({ target }) => target) ?? [],
  );

  /** Whether loading a module runs one of these, or is one. */
  loadsAny(path: string, others: readonly string[]): boolean {
    return others.some((other) => this.closureOf(path).has(other));
  }

  /** What runs when these modules are loaded one after the other. */
  from(roots: readonly string[], onFirstLoad?: (importer: string, target: string) => void): Stretch[] {
    const order: Stretch[] = [];
    const started = new Set<string>();
    const stack: { path: string; next: number }[] = [];
    const start = (path: string | undefined): void => {
      if (path === undefined || started.has(path)) return;
      started.add(path);
      if (stack.length > 0) onFirstLoad?.(stack.at(-1)!.path, path);
      stack.push({ path, next: 0 });
    };
    for (const root of roots) {
      for (start(root); stack.length > 0;) {
        const top = stack.at(-1)!;
        const stretch = this.stretchesOf(top.path)[top.next];
        if (stretch) order.push(stretch);
        if (stretch?.to === Infinity) stack.pop();
        else start(this.loadedBy(top.path)[top.next++]);
      }
    }
    return order;
  }

  stretchAt(path: string, position: number): Stretch {
    return this.stretchesOf(path).find((stretch) => stretch && position < stretch.to)!;
  }

  isInCycle(path: string): boolean {
    return this.cycles().has(path);
  }

  /** Whether each of two modules can be loading while the other one runs. */
  areInCycle(a: string, b: string): boolean {
    return a !== b && this.isInCycle(a) && this.cycles().get(a) === this.cycles().get(b);
  }
}
