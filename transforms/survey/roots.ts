// The places where a lookup is at home: the bootstrap and the entry points.
import type { ts } from '../compiler';
import { lazy } from '../util/collections';
import type { Bootstrap } from './bootstrap';
import type { Locators } from './locators';
import { isInside } from './locators/own';
import type { Programs } from './order/programs';
import type { Symbols } from './symbols';

export class Roots {
  /** The files that register, and the entry points. */
  private readonly files = lazy(() => {
    const { project } = this.symbols;
    const bootstraps = this.bootstrap.files.map(({ fileName }) => fileName);
    const programs = this.programs.all().filter(({ isTest, isLazy }) => !isTest && !isLazy);
    // A file that nothing imports, and that starts no bootstrap, is more likely found by a framework than run.
    const starting = new Set(bootstraps.flatMap((file) => this.programs.loading(file)));
    const exportsNothing = (entry: string): boolean => {
      const file = project.file(entry);
      return file !== undefined && this.symbols.origins.exportsOf(file).size === 0;
    };
    const entries = programs.filter((it) => starting.has(it) || exportsNothing(it.entry));
    return new Set([...bootstraps, ...entries.map(({ entry }) => entry)]);
  });

  constructor(
    private readonly symbols: Symbols,
    private readonly locators: Locators,
    private readonly bootstrap: Bootstrap,
    private readonly programs: Programs,
  ) {}

  hasFile(path: string): boolean {
    return this.files().has(path);
  }

  /** Whether code may know the container without counting against a migration. Tests may. */
  hold(node: ts.Node): boolean {
    return (
      this.hasFile(node.getSourceFile().fileName) ||
      this.symbols.project.inTest(node) ||
      this.bootstrap.holds(node) ||
      this.locators.all.some((locator) => isInside(locator, node))
    );
  }
}
