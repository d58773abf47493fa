// A container can't build a class before its registration has run, nor while start-up does nothing but register:
//
//   container.bind(IDesk).to(Desk);
//   container.bind(IShelf).to(Shelf);   // whoever asks for a desk, the shelf is there by then
import { ts } from '../../compiler';
import { chainOf, findFirst, isAsync, isFunction, isInvocation, type FunctionNode } from '../../syntax/nodes';
import { scopeOf, statementOf } from '../../syntax/scopes';
import { lazy, memo, memoRecursive, unique } from '../../util/collections';
import { reachableFrom } from '../../util/graphs';
import type { Building } from '../building';
import type { Locators } from '../locators';
import { providerListsOf, type Registration, type Token } from '../locators/facts';
import type { Symbols } from '../symbols';
import type { ClassInfo } from '../symbols/classes';
import type { Callers } from './callers';
import { needsRegistration } from './unregistered';

const MAX_RETURNS = 4;

export class FirstChance {
  /** The last call of each chain that only registers. */
  private readonly registering = lazy(
    () => new Set(this.locators.registrations.filter(({ isEager }) => !isEager).map(({ node }) => chainOf(node))),
  );

  private readonly onlyRegisters = memoRecursive(false, (fn: FunctionNode): boolean => {
    return fn.body !== undefined && !isAsync(fn) && !fn.asteriskToken && this.isQuiet(fn.body);
  });

  /**
   * What has run by the time that a container builds a class. Each entry stands for one registration that the class
   * can't be built without, and lists the statements of which one has finished by then.
   */
  readonly of = memo((cls: ClassInfo): readonly (readonly ts.Node[])[] => {
    const build = this.building.builds.get(cls);
    if (!build || providerListsOf(build.locator)) return [];
    const injected = [...reachableFrom(this.tokensInjectedInto(cls), (token) => this.tokensBehind(token))];
    const alternatives = [
      needsRegistration(build, cls) ? build.registrations : [],
      ...injected.map((it) => this.registrationsOf(it)),
    ];
    return alternatives
      .filter((all) => all.length > 0 && all.every(({ by }) => by === 'call'))
      .map((all) => unique(all.flatMap(this.quietUntil)));
  });

  private readonly quietUntil = memo(({ node, isEager }: Registration): ts.Node[] =>
    isEager ? [node] : this.lastQuietFrom(chainOf(node), 0),
  );

  constructor(
    private readonly symbols: Symbols,
    private readonly locators: Locators,
    private readonly building: Building,
    private readonly callers: Callers,
  ) {}

  private registrationsOf(token: Token): readonly Registration[] {
    const { building } = this;
    const unread = building.registrationsOf
      .get(undefined)
      ?.some(({ container }) => container.locator === token.locator);
    return token.cls || unread ? [] : (building.registrationsOf.get(token) ?? []);
  }

  private tokensInjectedInto(cls: ClassInfo): Token[] {
    const injections = this.building.injectedInto.get(cls) ?? [];
    return injections.flatMap(({ token, kind, node }) =>
      token && kind === 'one' && ts.isParameter(node) ? token : [],
    );
  }

  private tokensBehind(token: Token): Token[] {
    const [only, another] = this.registrationsOf(token);
    return only?.cls && !another ? this.tokensInjectedInto(only.cls) : [];
  }

  /** Follows the code after a call, out of its function too, for as long as it only registers. */
  private lastQuietFrom(call: ts.Node, returns: number): ts.Node[] {
    const statement = call.parent;
    if (!ts.isExpressionStatement(statement) || statementOf(call) !== statement) return [call];
    const block = statement.parent;
    if (!ts.isBlock(block) && !ts.isSourceFile(block)) return [statement];
    const rest = block.statements.slice(block.statements.indexOf(statement));
    const end = rest.findIndex((it, index) => index > 0 && !this.isQuiet(it));
    const last = rest[(end < 0 ? rest.length : end) - 1];

    const fn = scopeOf(call);
    if (end >= 0 || returns >= MAX_RETURNS || !isFunction(fn) || fn.body !== block || isAsync(fn)) return [last];
    const starts = this.callers.of(fn);
    const calls = starts.flatMap(({ at, when }) =>
      at.kind !== 'class' && when === 'now' && ts.isCallExpression(at) ? at : [],
    );
    return calls.length === starts.length && calls.length > 0
      ? calls.flatMap((it) => this.lastQuietFrom(it, returns + 1))
      : [last];
  }

  /** Whether some code runs to its end, and runs nothing that could ask for a service. */
  private isQuiet(code: ts.Node): boolean {
    const isLoud = (node: ts.Node): boolean | undefined => {
      if (isFunction(node)) return false;
      if (ts.isAwaitExpression(node) || ts.isYieldExpression(node)) return true;
      if (ts.isReturnStatement(node) && !isFunction(code.parent)) return true;
      if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node) || ts.isClassLike(node)) return true;
      if (isInvocation(node) && !this.isQuietCall(node)) return true;
      return ts.forEachChild(node, isLoud);
    };
    const isLookup = (node: ts.Node): boolean => this.lookups().has(node) && scopeOf(node) === scopeOf(code);
    return !isLoud(code) && !findFirst(code, isLookup);
  }

  private readonly lookups = lazy(
    () => new Set([...this.locators.lookups, ...this.callers.escapes()].map(({ node }) => node)),
  );

  private isQuietCall(call: ts.CallExpression | ts.NewExpression): boolean {
    if (!ts.isCallExpression(call)) return false;
    if (this.registering().has(chainOf(call))) return true;
    const callees = this.symbols.values.calleesOf(call);
    return callees.length === 1 && this.onlyRegisters(callees[0]);
  }
}
