import { ts } from '../compiler';
import { contains, isFunction } from '../syntax/nodes';
import { memberOf } from '../syntax/scopes';
import { groupBy, unique } from '../util/collections';
import type { Locators } from './locators';
import type { Lookup, Registration } from './locators/facts';
import { isInside } from './locators/own';
import type { Symbols } from './symbols';
import type { ClassInfo } from './symbols/classes';

/** Tells the composition root, where the container belongs, from the rest of the code. */
export class Bootstrap {
  /** The files that register, the busiest first. */
  readonly files: readonly ts.SourceFile[];
  private readonly registrationsByMember: ReadonlyMap<ts.Node | undefined, readonly Registration[]>;
  private readonly lookupsByMember: ReadonlyMap<ts.Node | undefined, readonly Lookup[]>;
  /** Classes that make a container for their own use, or fill one. */
  private readonly owners: ReadonlySet<ts.Node | undefined>;

  constructor(
    private readonly symbols: Symbols,
    private readonly locators: Locators,
    /** The files that the user named, if any. */
    readonly chosen: readonly ts.SourceFile[],
  ) {
    const own = locators.registrations.filter(
      ({ node, container }) => !symbols.project.inTest(node) && !isInside(container.locator, node),
    );
    this.registrationsByMember = groupBy(own, ({ node }) => memberOf(node));
    this.lookupsByMember = groupBy(locators.lookups, ({ node }) => memberOf(node));
    const making = own
      .filter(
        ({ container, node }) =>
          typeof container.id === 'object' &&
          !container.isChild &&
          memberOf(container.id)?.parent === memberOf(node)?.parent,
      )
      .map(({ node }) => memberOf(node)?.parent);
    // A class that makes most of the registrations is the application itself.
    const byClass = groupBy(
      own.filter(({ by, node }) => by === 'call' && memberOf(node)),
      ({ node }) => memberOf(node)!.parent,
    );
    const applications = [...byClass].filter(
      ([, made]) =>
        made.length > 1 && made.length * 2 > own.length && made.every(({ container }) => !container.isChild),
    );
    this.owners = new Set([...making, ...applications.map(([cls]) => cls)]);
    const isWiring = ({ by, node, key }: Registration): boolean =>
      by === 'decorator'
        ? typeof key !== 'object' || (!ts.isClassLike(key) && /registry/.test(node.getText()))
        : !memberOf(node) || this.holds(node);
    const byFile = groupBy(own.filter(isWiring), ({ node }) => node.getSourceFile());
    this.files =
      chosen.length > 0
        ? chosen
        : unique([...byFile].sort(([, a], [, b]) => b.length - a.length).map(([file]) => file));
  }

  /** Whether code inside a class is there to set the container up. */
  holds(node: ts.Node): boolean {
    const member = memberOf(node);
    if (!member) return false;
    const registrations = this.registrationsByMember.get(member) ?? [];
    const isInFactory = registrations.some(({ value }) => value && isFunction(value) && contains(value, node));
    const isDefaulting = this.lookupsByMember
      .get(member)
      ?.some(({ kind, token }) => kind === 'presence' && registrations.some((it) => it.token === token));
    const onSharedContainer = registrations.filter(({ container }) => !container.isChild);
    return (
      this.chosen.includes(node.getSourceFile()) ||
      this.owners.has(member.parent) ||
      isInFactory ||
      Boolean(isDefaulting) ||
      onSharedContainer.length > 1
    );
  }

  /** The class whose own work this code is: not the bootstrap's, the locator's or a test's. */
  consumerAt(node: ts.Node): ClassInfo | undefined {
    const cls = this.symbols.classes.at(memberOf(node)?.parent);
    if (!cls || this.symbols.project.inTest(node) || this.holds(node)) return undefined;
    return this.locators.all.some((locator) => isInside(locator, node)) ? undefined : cls;
  }
}
