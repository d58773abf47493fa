/**
 * Tells the composition root, where the container belongs, from the rest of the code.
 * A class that registers is the bootstrap only in the members that set up.
 *
 *     enter() { services.register('physics', physics); services.register('ragdolls', ragdolls); }   // sets up
 *     update() { return services.get('input').pressed(); }                                          // does not
 */
import { ts } from '../compiler';
import { accessOn, callOf, contains, hasModifier, isFunction, isStatic, nameOf } from '../syntax/nodes';
import { memberOf, scopeOf, usesOfThis } from '../syntax/scopes';
import { groupBy, memo, unique } from '../util/collections';
import { isThinSubclass } from './entries/subclasses';
import type { Locators } from './locators';
import type { Lookup, Registration } from './locators/facts';
import { readGetter } from './locators/holders/getters';
import { isInside } from './locators/own';
import type { Symbols } from './symbols';
import type { ClassInfo } from './symbols/classes';

export class Bootstrap {
  /** The files that register, the busiest first. */
  readonly files: readonly ts.SourceFile[];
  private readonly registrationsByMember: ReadonlyMap<ts.Node | undefined, readonly Registration[]>;
  private readonly lookupsByMember: ReadonlyMap<ts.Node | undefined, readonly Lookup[]>;
  private readonly resetting: ReadonlySet<ts.Node | undefined>;
  /** Classes that make a container for their own use. */
  private readonly makers: ReadonlySet<ts.Node | undefined>;
  /** The class that makes most of the registrations, which is the application itself. */
  private readonly application: ts.Node | undefined;
  /** Every class and function that some locator is made of. */
  private readonly locatorParts: ReadonlySet<ts.Node>;
  private readonly holderClasses: ReadonlySet<ts.Node | undefined>;

  private readonly setUpMembersOf = memo((cls: ts.Node): ReadonlySet<ts.Node> => {
    const members = ts.isClassLike(cls) ? cls.members : [];
    const registering = new Set<ts.Node>(
      members.filter((it) => this.registrationsByMember.has(it) || this.resetting.has(it)),
    );
    for (const callee of registering)
      for (const member of members) if (callsOwn(member, callee)) registering.add(member);
    // A private step of setting up.
    const isStep = (member: ts.ClassElement): boolean => {
      const isPrivate = hasModifier(member, ts.SyntaxKind.PrivateKeyword) || nameOf(member)?.startsWith('#');
      const uses = isPrivate ? this.symbols.references.to(member) : [];
      return uses.length > 0 && uses.every((use) => callOf(use) && registering.has(scopeOf(use)));
    };
    return new Set([...registering, ...members.filter(isStep)]);
  });

  private readonly singletonCodeIn = memo((member: ts.ClassElement): readonly ts.Node[] => {
    const getter = isStatic(member) && isFunction(member) ? readGetter(this.symbols, member) : undefined;
    const isOwnInstance = (value: ts.Node): boolean =>
      this.symbols.values.classesMade(value).some((cls) => cls === member.parent);
    return getter?.made.some(isOwnInstance) ? getter.firstUse : [];
  });

  constructor(
    private readonly symbols: Symbols,
    locators: Locators,
    /** The files that the user named, if any. */
    readonly chosen: readonly ts.SourceFile[],
  ) {
    const ofProgram = locators.registrations.filter(({ node }) => !symbols.project.inTest(node));
    const own = ofProgram.filter(({ node, container }) => !isInside(container.locator, node));
    this.registrationsByMember = groupBy(own, ({ node }) => memberOf(node));
    this.lookupsByMember = groupBy(locators.lookups, ({ node }) => memberOf(node));
    const wipes = locators.resets.filter(
      ({ drops, node }) => drops !== 'interception' && drops !== 'token' && !symbols.project.inTest(node),
    );
    const places = wipes.flatMap(({ node }) => {
      const scope = scopeOf(node);
      // A project's own locator resets inside its `clear()`.
      return isFunction(scope) ? [node, ...symbols.values.callsTo(scope)] : [node];
    });
    this.resetting = new Set(places.map(memberOf));
    this.makers = new Set(own.filter(isOnContainerOfItsClass).map(({ node }) => classOf(node)));
    this.application = applicationAmong(own);
    this.locatorParts = new Set(locators.all.flatMap(({ implementation }) => [...implementation]));
    this.holderClasses = new Set(locators.all.flatMap(({ holder }) => holder?.home ?? []));

    const isWiring = ({ by, node, key, container }: Registration): boolean => {
      const { holder } = container.locator;
      if (holder) return holder.kind === 'services' && (isInside(container.locator, node) || this.setsUp(node));
      if (isInside(container.locator, node)) return false;
      if (by !== 'decorator') return this.setsUp(node);
      return typeof key !== 'object' || (!ts.isClassLike(key) && /registry/.test(node.getText()));
    };
    const byFile = groupBy(ofProgram.filter(isWiring), ({ node }) => node.getSourceFile());
    const busiestFirst = [...byFile].sort(([, a], [, b]) => b.length - a.length);
    this.files = chosen.length > 0 ? chosen : unique(busiestFirst.map(([file]) => file));
  }

  /** Whether code inside a class is there to set the container up. */
  holds(node: ts.Node): boolean {
    const member = memberOf(node);
    if (!member) return false;
    if (isThinSubclass(member.parent)) return true;
    if (this.chosen.includes(node.getSourceFile()) || this.makers.has(member.parent)) return true;
    if (this.isInApplication(node) && this.setUpMembersOf(member.parent).has(member)) return true;
    const registrations = this.registrationsByMember.get(member) ?? [];
    const isInFactory = registrations.some(({ value }) => value && isFunction(value) && contains(value, node));
    const isDefaulting = (this.lookupsByMember.get(member) ?? []).some(
      ({ kind, token }) => kind === 'presence' && registrations.some((it) => it.token === token),
    );
    return isInFactory || isDefaulting || registrations.filter(({ container }) => !container.isChild).length > 1;
  }

  /** Whether code stands in the class that makes most of the registrations. */
  isInApplication(node: ts.Node): boolean {
    return this.application !== undefined && classOf(node) === this.application;
  }

  /** The class whose own work this code is: not the bootstrap's, the locator's or a test's. */
  consumerAt(node: ts.Node): ClassInfo | undefined {
    const cls = this.symbols.classes.at(classOf(node));
    if (!cls || this.symbols.project.inTest(node) || this.holds(node)) return undefined;
    if (ts.findAncestor(node, (it) => this.locatorParts.has(it)) || this.buildsSingleton(node)) return undefined;
    // A holder is the root of what it builds, though it may have lookups of its own in another locator.
    const isLookup = this.lookupsByMember.get(memberOf(node))?.some((it) => it.node === node);
    return this.holderClasses.has(cls.node) && !isLookup ? undefined : cls;
  }

  /** Whether code runs as a class's own `getInstance()` builds it. That method is the class's root, and gains no parameter. */
  buildsSingleton(node: ts.Node): boolean {
    const member = memberOf(node);
    return member !== undefined && this.singletonCodeIn(member).some((code) => contains(code, node));
  }

  private setsUp(registration: ts.Node): boolean {
    return !memberOf(registration) || this.holds(registration);
  }
}

function classOf(node: ts.Node): ts.Node | undefined {
  return memberOf(node)?.parent;
}

function isOnContainerOfItsClass({ container: { id, isChild }, node }: Registration): boolean {
  return typeof id === 'object' && !isChild && classOf(id) === classOf(node);
}

function applicationAmong(registrations: readonly Registration[]): ts.Node | undefined {
  const keyed = registrations.filter(({ container }) => container.locator.holder?.kind !== 'singleton');
  const calls = keyed.filter(({ by, node }) => by === 'call' && memberOf(node));
  const isMost = (made: readonly Registration[]): boolean =>
    made.length > 1 && made.length * 2 > keyed.length && made.every(({ container }) => !container.isChild);
  return [...groupBy(calls, ({ node }) => classOf(node))].find(([, made]) => isMost(made))?.[0];
}

/** Whether one member's own code, apart from the callbacks in it, calls another on `this`. */
function callsOwn(caller: ts.Node, callee: ts.Node): boolean {
  return usesOfThis(caller)
    .flatMap((use) => accessOn(use) ?? [])
    .some((access) => nameOf(access) === nameOf(callee) && callOf(access) && scopeOf(access) === caller);
}
