import { ts } from '../../compiler';
import { isExport } from '../../syntax/declarations';
import {
  accessOn,
  callOf,
  contains,
  hasModifier,
  isAsync,
  isFunction,
  isFunctionValue,
  isObjectMember,
  isStatic,
  nameOf,
  receiverOfArgument,
  stringOf,
  unwrap,
  wrapped,
  type FunctionNode,
} from '../../syntax/nodes';
import { scopeOf } from '../../syntax/scopes';
import { groupBy, lazy, memo, unique } from '../../util/collections';
import type { MethodUses } from '../behaviour/method-uses';
import type { Building } from '../building';
import { isUnwritten } from '../entries/entry';
import { keysAskedBy } from '../building/factory-arguments';
import type { Locators } from '../locators';
import { providerListsOf, type Token } from '../locators/facts';
import { escapesOfServices } from '../locators/service-properties';
import type { Symbols } from '../symbols';
import type { ClassInfo } from '../symbols/classes';
import { nodeOf } from '../symbols/origins';
import { holderOf } from '../symbols/values';
import { testBlockOf } from './test-blocks';
import { isCalledImplicitly, UnnamedUses } from './unnamed-uses';

/** What runs as one: a function, the construction of a class, or a module's top level. */
export type Unit = FunctionNode | ClassInfo | ts.SourceFile;

export function isClass(unit: Unit | Token): unit is ClassInfo {
  return unit.kind === 'class';
}

/** One way in which a unit starts to run. */
export interface Start {
  /** The code that starts it, a class whose construction comes first, or a module that has loaded by then. */
  at: ts.Node | ClassInfo;
  /** `now` finishes before its caller goes on; `later` may start at any time from then on. */
  when: 'now' | 'later';
  /** It may be skipped. */
  isUnsure?: boolean;
  mayRepeat?: boolean;
  /** Nothing in the program calls it; this start stands for callers outside. */
  isAssumed?: boolean;
  isByContainer?: boolean;
  /** The parameter or property of the class `at` that the container builds it for. */
  parameter?: ts.Node;
}

const MAX_UNSURE_USES = 12;
export const SYNCHRONOUS_CALLBACKS = /^(forEach|map|flatMap|filter|reduce|find|some|every|Promise)$/;
const ONCE_CALLBACKS = /^(then|catch|finally|setTimeout|setImmediate|nextTick|queueMicrotask|once|listen|ready)$/;

export function unitOf({ classes }: Symbols, node: ts.Node): Unit {
  const scope = scopeOf(node);
  if (ts.isSourceFile(scope) || !(ts.isPropertyDeclaration(scope) || ts.isConstructorDeclaration(scope))) return scope;
  return classes.at(scope.parent) ?? node.getSourceFile();
}

/** The class whose instance a function belongs to. */
export function instanceOwnerOf({ classes }: Symbols, fn: FunctionNode): ClassInfo | undefined {
  const holder = holderOf(fn);
  return ts.isClassElement(holder) && !isStatic(holder) ? classes.at(holder.parent) : undefined;
}

/** Works backwards from a unit to the code that may run it. */
export class Callers {
  readonly unnamedUses: UnnamedUses;

  private readonly factories = lazy(() => {
    const withFactory = this.locators.registrations.filter(({ provides, value }) => provides === 'factory' && value);
    return groupBy(withFactory, ({ value }) => nodeOf(this.symbols.values.constant(value!)));
  });

  private readonly aliases = lazy(() => {
    // A registration with arguments asks for them as an alias does for its target.
    const asking = this.locators.registrations.flatMap((it) =>
      keysAskedBy(this.symbols, it).map((key) => ({ ...it, key })),
    );
    return groupBy(asking, ({ container, key }) => this.locators.tokens.of(container.locator, key));
  });

  readonly escapes = lazy(() => escapesOfServices(this.symbols, this.locators.libraries));

  /** Where a container may build a class. */
  readonly containerStarts = memo((cls: ClassInfo): readonly Start[] => {
    const { container, dynamicLookups } = this.building.of(cls);
    if (!container) return [];
    const own = this.locators.tokens.of(container.locator, cls.node);
    const tokens = unique([
      ...container.registrations.map(({ token }) => token),
      ...(container.isAutomatic ? [own] : []),
    ]);
    const eager = container.registrations.filter(({ isEager }) => isEager).map(({ node }) => node);
    const byClass = dynamicLookups.map(({ node }) => node);
    return [
      ...tokens.flatMap((token) => this.askedAt(token, own === token)),
      ...[...eager, ...byClass].map((at): Start => ({ at, when: 'now', isUnsure: true })),
    ].map((start) => ({ ...start, isByContainer: true }));
  });

  readonly of = memo((unit: FunctionNode | ClassInfo): readonly Start[] =>
    isClass(unit) ? this.ofClass(unit) : this.ofFunction(unit),
  );

  constructor(
    private readonly symbols: Symbols,
    private readonly locators: Locators,
    private readonly building: Building,
    private readonly methods: MethodUses,
  ) {
    this.unnamedUses = new UnnamedUses(symbols, building.outside);
  }

  /** Where a registration's factory is asked to run, if that is what this function is. */
  factoryStarts(fn: FunctionNode): Start[] | undefined {
    return this.factories()
      .get(fn)
      ?.flatMap(({ token, container }) =>
        providerListsOf(container.locator) ? [{ at: fn, when: 'later' }] : this.askedAt(token, false),
      );
  }

  private askedAt(token: Token | undefined, isClassToken: boolean, depth = 0): Start[] {
    const { lookupsOf, injectionsOf } = this.building;
    // A class reaches a run-time key only by a path that `dynamicLookups` holds; any string may.
    const dynamic = isClassToken
      ? []
      : (lookupsOf.get(undefined) ?? []).filter(
          ({ container, kind }) => kind !== 'release' && (!token || container.locator === token.locator),
        );
    const lookups = token ? [...(lookupsOf.get(token) ?? []), ...dynamic] : this.locators.lookups;
    return [
      ...lookups
        .filter(({ kind }) => kind !== 'presence')
        .map(({ node }): Start => ({ at: node, when: 'now', isUnsure: true })),
      ...this.escapes()
        .filter(({ locator }) => locator === token?.locator)
        .map(({ node }): Start => ({ at: node, when: 'later', isUnsure: true })),
      ...(injectionsOf.get(token) ?? []).map(({ owner, node }): Start => ({
        at: owner,
        when: 'now',
        isUnsure: true,
        parameter: node,
      })),
      ...(token && depth < 4
        ? (this.aliases().get(token) ?? []).flatMap((alias) => this.askedAt(alias.token, false, depth + 1))
        : []),
    ];
  }

  private ofClass(cls: ClassInfo): Start[] {
    const { news, indirectNews, elsewhere, container, publishedBy } = this.building.of(cls);
    const starts: Start[] = [
      ...news.filter((it) => !isUnwritten(it)).map((at): Start => ({ at, when: 'now' })),
      ...indirectNews.map((at): Start => ({ at, when: 'now', isUnsure: true })),
      ...cls.children.map((child): Start => ({ at: child.superCall ?? child, when: 'now' })),
      ...this.containerStarts(cls),
    ];
    const isBuiltUnseen = elsewhere !== undefined || (container && providerListsOf(container.locator)) !== undefined;
    const isForOthers = starts.length === 0 && !container && publishedBy !== undefined;
    return isBuiltUnseen || isForOthers
      ? [...starts, { at: elsewhere ?? cls.file, when: 'later', mayRepeat: true }]
      : starts;
  }

  private ofFunction(fn: FunctionNode): Start[] {
    const { project, origins, rivals } = this.symbols;
    const holder = holderOf(fn);
    if (holder === fn && isFunctionValue(fn)) return this.ofCallback(fn, fn);
    const owner = instanceOwnerOf(this.symbols, fn);
    const possible = owner ? this.methods.of(owner, nameOf(holder) ?? '') : [];
    // A name as common as `dispose` would tie the whole program together; one start at any time stands for all its unsure uses.
    const isCommon = possible.filter(({ isSure }) => !isSure).length > MAX_UNSURE_USES;
    const uses = owner
      ? possible.filter(({ isSure }) => isSure || !isCommon).map(({ node }) => node)
      : this.usesOfFunction(fn, holder);
    const isOverridable =
      owner !== undefined && owner.children.length > 0 && !hasModifier(holder, ts.SyntaxKind.PrivateKeyword);
    const named = uses.flatMap((use): Start[] => {
      const call = ts.isGetAccessor(fn) ? use : callOf(use);
      if (!call) return this.ofCallback(use, fn);
      const isOnlyMeaning = !owner || (origins.of(use) === holder && rivals.of(use).length === 0);
      const isExact = !isOverridable && isOnlyMeaning;
      return [
        { at: call, when: fn.asteriskToken || (isAsync(fn) && !isAwaited(call)) ? 'later' : 'now', isUnsure: !isExact },
      ];
    });

    const unnamed = owner ? this.methods.picksOf(owner, nameOf(holder) ?? '') : this.unnamedUses.of(holder);
    const starts = [...named, ...unnamed.map((use) => startByUnnamed(use, fn))];

    // Copying an object runs its getters.
    const isCopied = ts.isGetAccessor(fn) && ts.isObjectLiteralExpression(fn.parent);
    const isCaller = (use: ts.Node): boolean => !contains(fn, use) && (!project.inTest(use) || project.inTest(fn));
    const isCalledUnseen = isCommon || isCopied || isCalledImplicitly(holder) || !uses.some(isCaller);
    if (isObjectMember(holder) && !isExport(holder) && isCalledUnseen)
      return [...starts, { at: holder.parent, when: 'later', mayRepeat: true, isAssumed: true }];
    return isCalledUnseen
      ? [...starts, { at: owner ?? fn.getSourceFile(), when: 'later', mayRepeat: owner !== undefined, isAssumed: true }]
      : starts;
  }

  /** A function that is put in a module's own object is used where that property is. */
  private usesOfFunction(fn: FunctionNode, holder: ts.Node): ts.Node[] {
    const { references, origins, values } = this.symbols;
    const isInNamedObject = ({ parent }: ts.Node): boolean =>
      isObjectMember(parent) && ts.isSourceFile(scopeOf(parent)) && !receiverOfArgument(parent.parent);
    const direct = references.to(origins.ofDeclaration(holder) ?? holder);
    const properties = direct.filter(isInNamedObject).map(({ parent }) => parent);
    const calls =
      properties.length > 0 || isObjectMember(holder)
        ? values.callsTo(fn).map(({ expression }) => unwrap(expression))
        : [];
    return unique([
      ...direct.filter((use) => !isInNamedObject(use)),
      ...properties.flatMap((it) => references.to(it)),
      ...calls,
    ]);
  }

  /** A function that is handed to other code at `use`. */
  private ofCallback(use: ts.Node, fn: FunctionNode): Start[] {
    const immediate = callOf(use);
    if (immediate) return [{ at: immediate, when: isAsync(fn) && !isAwaited(immediate) ? 'later' : 'now' }];
    const call = receiverOfArgument(use)?.call;
    if (!call) return [{ at: use, when: 'later', mayRepeat: true }];
    const name = nameOf(call.expression) ?? '';
    if (this.symbols.project.inTest(use) && testBlockOf(use)?.role === 'suite') return [{ at: call, when: 'now' }];
    if (SYNCHRONOUS_CALLBACKS.test(name) && !isAsync(fn))
      return [{ at: call, when: 'now', isUnsure: true, mayRepeat: name !== 'Promise' }];

    const exported = this.locators.libraries.exportOf(this.symbols.origins.byName(call.expression));
    if (exported?.is.role === 'module') {
      const holder = wrapped(call).parent;
      const uses =
        ts.isVariableDeclaration(holder) || ts.isExportAssignment(holder) ? this.symbols.references.to(holder) : [call];
      return uses
        .map((it) => receiverOfArgument(it)?.call)
        .map((load, index): Start =>
          load && (!isAsync(fn) || isAwaited(load)) ? { at: load, when: 'now' } : { at: uses[index], when: 'later' },
        );
    }
    const isOnce =
      ONCE_CALLBACKS.test(name) || /^(DOMContentLoaded|load|ready)$/.test(stringOf(call.arguments?.[0]) ?? '');
    return [{ at: use, when: 'later', mayRepeat: !isOnce || this.symbols.values.calleesOf(call).length > 0 }];
  }
}

/** `actions[name]()` may run a function there and then. Anything else may keep it for later. */
function startByUnnamed(use: ts.Node, fn: FunctionNode): Start {
  const call = ts.isElementAccessExpression(use) && !fn.asteriskToken ? callOf(use) : undefined;
  if (!call || (isAsync(fn) && !isAwaited(call))) return { at: use, when: 'later', isUnsure: true, mayRepeat: !call };
  return { at: call, when: 'now', isUnsure: true };
}

export function isAwaited(call: ts.Node): boolean {
  const { parent } = wrapped(call);
  return (
    ts.isAwaitExpression(parent) ||
    (ts.isReturnStatement(parent) && isFunction(scopeOf(call)) && isAsync(scopeOf(call)))
  );
}

/** The callback of `call.then(...)`, which runs once the call has finished. */
export function continuationOf(call: ts.Node): ts.Node | undefined {
  const then = accessOn(call);
  return then && nameOf(then) === 'then' ? callOf(then)?.arguments[0] : undefined;
}
