// Whether a singleton has certainly been built by the time that some code runs:
//
//   container.resolve(Pool).query('health');
//   container.resolve(Report);   // if Report takes the pool, nothing is built sooner
import { ts } from '../../compiler';
import type { Survey } from '..';
import {
  findAll,
  findFirst,
  isAsync,
  isFunction,
  isInvocation,
  isOptionalParameter,
  isStatic,
  walk,
  type FunctionNode,
} from '../../syntax/nodes';
import { alwaysRunsIn, dominates, mayReturnBefore, scopeOf } from '../../syntax/scopes';
import { groupBy, lazy, memo, memoRecursive } from '../../util/collections';
import { reachableFrom } from '../../util/graphs';
import type { Injected, Token } from '../locators/facts';
import type { ClassInfo } from '../symbols/classes';
import { isAwaited, isClass, unitOf, type Unit } from './callers';
import { hooksBefore, testBlockOf, testBlocksReader } from './test-blocks';
import { isModule, type Timing } from './timing';

/** A piece of code that, once it has finished, has had the container supply these tokens. */
interface Supplying {
  node: ts.Node;
  tokens: ReadonlySet<Token>;
}

const NONE: ReadonlySet<Token> = new Set();

export class Built {
  private readonly blocksOf = testBlocksReader();

  /** A token, and all that can't be left out when it is supplied. */
  readonly suppliedWith = memo((token: Token): ReadonlySet<Token> =>
    reachableFrom([token], (it) => {
      const { graph } = this.survey;
      const [only, another] = graph.providersOf(it);
      if (another || (only && graph.isAutomatic(it)) || (this.withTests && this.isFaked(it))) return [];
      const cls = only ? only.cls : graph.isAutomatic(it) ? it.cls : undefined;
      const target = only?.provides === 'alias' ? this.survey.locators.tokens.of(it.locator, only.value) : undefined;
      return cls ? [...this.injectedInto(cls), ...this.askedBy(cls)] : [target ?? []].flat();
    }),
  );

  private readonly supplyingIn = memoRecursive<ts.Node, readonly Supplying[]>([], (scope) => {
    const found: Supplying[] = [];
    walk(scope, (node) => {
      if (node !== scope && (isFunction(node) || ts.isClassLike(node))) return false;
      const tokens = this.suppliedBy(node);
      if (tokens.size > 0) found.push({ node, tokens });
      return true;
    });
    return found;
  });

  private readonly suppliedByWhole = memo((scope: ts.Node): ReadonlySet<Token> => {
    const sure = this.supplyingIn(scope).filter(
      ({ node }) => alwaysRunsIn(node, scope) && !mayReturnBefore(node, scope),
    );
    return new Set(sure.flatMap(({ tokens }) => [...tokens]));
  });

  /** The modules that make a lookup as they load. */
  private readonly lookingUpOnLoad = lazy(() => {
    const onLoad = this.survey.locators.lookups.filter(({ node }) => ts.isSourceFile(scopeOf(node)));
    return [...groupBy(onLoad, ({ node }) => node.getSourceFile()).keys()];
  });

  /** What a test registers as a value is never built, and the container builds an eager registration unasked. */
  private readonly settling = lazy(() => {
    const { locators, project } = this.survey;
    const all = locators.registrations.filter(
      (it) => it.isEager || (it.provides === 'value' && project.inTest(it.node)),
    );
    return groupBy(all, ({ node }) => node);
  });

  private readonly answers = memo((token: Token) =>
    memoRecursive(false, (unit: FunctionNode | ClassInfo) => this.search(token, unit)),
  );

  constructor(
    private readonly survey: Survey,
    private readonly timing: Timing,
    private readonly withTests: boolean,
    /** The lookups of plain functions may move to their callers too. */
    private readonly liftsFunctions: boolean,
  ) {}

  /** Whether the token's singleton exists before a class's new parameters are supplied, or a function is called. */
  before(unit: FunctionNode | ClassInfo, token: Token): boolean {
    return this.answers(token)(unit);
  }

  /** The same, for the arguments of one call. */
  at(call: ts.Node, token: Token): boolean {
    const unit = this.unitLeftToAsk(call, token);
    return unit === 'built' || (unit !== 'unbuilt' && this.before(unit, token));
  }

  /** Looks for a way back to the start of a program on which nothing supplies the token. */
  private search(token: Token, start: FunctionNode | ClassInfo): boolean {
    // The container fills a constructor's parameters in order, and the new ones follow the required ones.
    const queue = [{ unit: start, isPastInjections: true }];
    const seen = [new Set<Unit>(), new Set<Unit>()];
    for (const { unit, isPastInjections } of queue) {
      if (seen[Number(isPastInjections)].has(unit) || (!isClass(unit) && this.isBuiltByHooks(unit, token))) continue;
      seen[Number(isPastInjections)].add(unit);
      const isBuiltForContainer =
        isClass(unit) && ((isPastInjections && this.injects(unit, token)) || this.isBuiltWhenRegistered(unit, token));
      for (const { at, isByContainer, parameter } of this.timing.startsOf(unit)) {
        if (isByContainer && isBuiltForContainer) continue;
        if (at.kind === 'class') {
          if (!parameter || !this.injects(at, token, parameter)) queue.push({ unit: at, isPastInjections: !parameter });
          continue;
        }
        const next = this.unitLeftToAsk(ts.isSourceFile(at) ? at.endOfFileToken : at, token);
        if (next === 'unbuilt') return false;
        if (next !== 'built') queue.push({ unit: next, isPastInjections: true });
      }
    }
    return true;
  }

  private injects(cls: ClassInfo, token: Token, before?: ts.Node): boolean {
    return this.injectedInto(cls, before).some((it) => this.suppliedWith(it).has(token));
  }

  private isBuiltWhenRegistered(cls: ClassInfo, token: Token): boolean {
    return this.timing.firstChancesOf(cls).some((ends) => ends.every((end) => this.at(end, token)));
  }

  private unitLeftToAsk(node: ts.Node, token: Token): FunctionNode | ClassInfo | 'built' | 'unbuilt' {
    const { survey } = this;
    const unit = unitOf(survey, node);
    // What a class looks up or builds may become its parameter, and is then supplied before any of its code runs.
    const consumer = survey.bootstrap.consumerAt(node);
    if (consumer && (isClass(unit) || this.timing.instanceAround(node))) return consumer;
    const scope = scopeOf(node);
    const mayMove = this.liftsFunctions && !ts.isSourceFile(scope) && !survey.project.inTest(node);
    const isBuiltHere = (it: Supplying): boolean => it.tokens.has(token) && dominates(it.node, node);
    if (!mayMove && this.supplyingIn(scope).some(isBuiltHere)) return 'built';
    if (!isModule(unit)) return unit;
    return this.isBuiltByEarlierModule(node, token) ? 'built' : 'unbuilt';
  }

  private isBuiltByEarlierModule(node: ts.Node, token: Token): boolean {
    const { order } = this.survey.programs;
    const { fileName } = node.getSourceFile();
    const builders = this.lookingUpOnLoad().filter(
      (it) => it.fileName !== fileName && this.suppliedByWhole(it).has(token),
    );
    return this.timing.programsLoading(fileName).every(({ roots }) => {
      const stretches = builders.length > 0 ? order.from(roots) : [];
      const earlier = stretches.slice(0, Math.max(0, stretches.indexOf(order.stretchAt(fileName, node.pos))));
      return earlier.some(({ path, to }) => to === Infinity && builders.some((it) => it.fileName === path));
    });
  }

  private isBuiltByHooks(fn: FunctionNode, token: Token): boolean {
    const block = this.survey.project.inTest(fn) ? testBlockOf(fn) : undefined;
    const hooks = block && block.role !== 'suite' ? hooksBefore(block, this.blocksOf(fn.getSourceFile())) : [];
    return hooks.some((hook) => this.suppliedByWhole(hook.fn).has(token));
  }

  private suppliedBy(node: ts.Node): ReadonlySet<Token> {
    const { lookupAt, values } = this.survey;
    const lookup = lookupAt.get(node);
    if (lookup) {
      const isSure = lookup.kind === 'one' && !lookup.name && !lookup.tag && (!lookup.isAsync || isAwaited(node));
      return isSure && lookup.token ? this.suppliedWith(lookup.token) : NONE;
    }
    if (!isInvocation(node)) return NONE;
    const settled = this.settling().get(node);
    if (settled) return new Set(settled.flatMap(({ token }) => token ?? []));
    const [callee, other] = ts.isCallExpression(node) && this.mayLeadToLookup(node) ? values.calleesOf(node) : [];
    const finishes = callee && !other && !callee.asteriskToken && (!isAsync(callee) || isAwaited(node));
    return finishes ? this.suppliedByWhole(callee) : NONE;
  }

  /** Following methods would need their receivers' types, and start-up code is mostly plain functions. */
  private mayLeadToLookup({ expression }: ts.CallExpression): boolean {
    return this.survey.origins.byName(expression) !== undefined;
  }

  private injectedInto(cls: ClassInfo, before?: ts.Node): Token[] {
    const isEarlier = ({ node }: Injected): boolean => !before || !ts.isParameter(before) || node.end <= before.pos;
    const injections = (this.survey.building.injectedInto.get(cls) ?? []).filter(isEarlier);
    return injections.flatMap(({ token, kind, node }) =>
      token && kind === 'one' && ts.isParameter(node) && !isOptionalParameter(node) && !this.isDeferred(node)
        ? token
        : [],
    );
  }

  /** `@inject(delay(() => X))` passes a proxy, and builds nothing. */
  private isDeferred(parameter: ts.ParameterDeclaration): boolean {
    return (parameter.modifiers ?? []).some((it) => findFirst(it, isFunction));
  }

  /** The lookups that a class always makes as it is built. */
  private askedBy({ ctor, node }: ClassInfo): Token[] {
    const fields = node.members.filter((it) => ts.isPropertyDeclaration(it) && !isStatic(it));
    const lookups = [ctor ?? [], fields]
      .flat()
      .flatMap((scope) =>
        findAll(scope, (it): it is ts.Node => this.survey.lookupAt.has(it)).filter(
          (it) => scopeOf(it) === scope && alwaysRunsIn(it, scope) && !mayReturnBefore(it, scope),
        ),
      );
    return lookups
      .flatMap((it) => this.survey.lookupAt.get(it) ?? [])
      .flatMap(({ token, kind, name, tag, isAsync: isLate }) =>
        token && kind === 'one' && !name && !tag && !isLate ? token : [],
      );
  }

  private isFaked(token: Token): boolean {
    return (
      this.survey.building.registrationsOf.get(token)?.some(({ node }) => this.survey.project.inTest(node)) ?? false
    );
  }
}
