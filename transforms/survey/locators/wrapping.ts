// Decides whether one function is a wrapper, and says what its calls mean.
import { ts } from '../../compiler';
import type { Declared } from '../../containers/adapter';
import { entryAs } from '../../containers/surface';
import { objectOf } from '../../syntax/declarations';
import {
  callOf,
  decoratorsOf,
  findAll,
  isAsync,
  isJavaScript,
  isStatic,
  isThis,
  nameOf,
  soleReturnOf,
  stringOf,
  unwrap,
  type FunctionNode,
} from '../../syntax/nodes';
import { guardOf, memberOf } from '../../syntax/scopes';
import { firstOf } from '../../util/collections';
import type { Symbols } from '../symbols';
import { familyOf } from '../symbols/classes';
import { nodeOf } from '../symbols/origins';
import { holderOf } from '../symbols/values';
import type { Container, Lookup, Operations, Registration, Reset } from './facts';
import { keyParameterOf, parameterOf, parametersIn } from './keys';
import { callsMeaning } from './once';
import { keptByFlag } from './own-lifetimes';
import { FETCHING_NAME } from './telling-names';
import { WrapperBody } from './wrapper-body';

export type Operation = Lookup | Registration | Reset;

/** One function, and the operations inside it that take their key from its parameters. */
export class Wrapping {
  constructor(
    private readonly symbols: Symbols,
    private readonly fn: FunctionNode,
    private readonly inner: Operations,
    private readonly body: WrapperBody,
  ) {}

  /** Its calls as operations, or nothing if it is no wrapper. */
  calls(): Operations | undefined {
    const { lookups, registrations, resets } = this.inner;
    const none: Operations = { lookups: [], registrations: [], resets: [] };
    const fetches = lookups.filter(({ kind }) => kind !== 'presence');
    const stores = registrations.filter((it) => this.valueParameterOf(it));
    const tests = lookups.filter(
      (it) => it.kind === 'presence' && new WrapperBody(this.symbols, this.fn, new Set([it.node])).returnsFetched,
    );

    if (stores.length > 0)
      return fetches.length > 0 && this.body.returnsFetched
        ? undefined
        : this.accept(stores[0], { ...none, registrations: this.registrationCalls(stores) });
    if (this.body.returnsFetched && this.fetchesAnyService(fetches[0]))
      return this.accept(fetches[0], { ...none, lookups: this.lookupCalls(fetches) });
    const forwarded = fetches.length === 1 ? this.forwardedCalls(fetches[0]) : undefined;
    if (forwarded) return { ...none, lookups: forwarded };
    if (tests.length > 0 || this.body.returnsPresence) {
      const test = { ...lookups[0], kind: 'presence' as const };
      return this.accept(test, { ...none, lookups: this.eachCall(test, () => ({})) });
    }
    return resets[0]?.drops === 'token'
      ? this.accept(resets[0], { ...none, resets: this.eachCall(resets[0], () => ({})) })
      : undefined;
  }

  private accept({ container: { locator } }: Operation, calls: Operations): Operations {
    const cls = memberOf(this.fn)?.parent;
    locator.implementation.add(this.fn);
    if (cls && this.fn.parent === cls) locator.implementation.add(cls);
    return calls;
  }

  /** A function that returns one kind of service for a run-time key is a factory, and so is a class's private helper. */
  private fetchesAnyService({ container, node }: Lookup): boolean {
    const { fn, body } = this;
    if (this.passesArguments() && !FETCHING_NAME.test(nameOf(holderOf(fn)) ?? '')) return false;
    const isInstanceMethod = ts.isClassLike(fn.parent) && !isStatic(fn);
    const isReachable = (): boolean =>
      !isInstanceMethod || container.locator.implementation.has(fn.parent) || this.isOffered();
    if (!container.locator.library) return isReachable();
    const typeArgument = ts.isCallExpression(node) ? node.typeArguments?.[0] : undefined;
    const isOpen = (type: ts.TypeNode | undefined): boolean =>
      !type || /^(any|unknown)$/.test(type.getText()) || (fn.typeParameters?.length ?? 0) > 0;
    if (!isOpen(fn.type) || !isOpen(typeArgument) || !body.returnsUnchanged) return false;
    return isReachable();
  }

  /** Whether it hands its other parameters to the maker that it fetched. */
  private passesArguments(): boolean {
    const { symbols, body, inner } = this;
    const key = keyParameterOf(symbols, inner.lookups[0].key, inner.lookups[0].node)?.parameter;
    return body.invocations.some((call) => parametersIn(symbols, call, call).some((it) => it !== key));
  }

  /** A class's helper that only hands its arguments to the locator hides lookups, and is no part of the locator. */
  private forwardedCalls(inner: Lookup): Lookup[] | undefined {
    const { fn, symbols } = this;
    const { node } = inner;
    const cls = ts.isMethodDeclaration(fn) && !isStatic(fn) && !isAsync(fn) ? symbols.classes.at(fn.parent) : undefined;
    if (
      !cls ||
      !ts.isCallExpression(node) ||
      inner.forwardsTo ||
      inner.name ||
      inner.tag ||
      unwrap(soleReturnOf(fn) ?? fn) !== node
    )
      return undefined;
    const onlyForwards =
      fn.parameters.length === 1 &&
      node.arguments.length === 1 &&
      parameterOf(symbols, node.arguments[0], node) === fn.parameters[0];
    const isOpen =
      isJavaScript(fn) ||
      (fn.typeParameters?.length === 1 && [undefined, nameOf(fn.typeParameters[0])].includes(fn.type?.getText()));
    const isOverridden = familyOf(cls).some((it) => symbols.origins.instanceMember(it.node, nameOf(fn)!) !== fn);
    const calls = symbols.references.to(fn).map((use) => (isThis(objectOf(use) ?? use) ? callOf(use) : undefined));
    const isPlain = (call: ts.CallExpression | undefined): call is ts.CallExpression =>
      call?.arguments.length === 1 && !ts.isSpreadElement(call.arguments[0]);
    if (
      !onlyForwards ||
      !isOpen ||
      isOverridden ||
      decoratorsOf(fn).length > 0 ||
      calls.length === 0 ||
      !calls.every(isPlain)
    )
      return undefined;
    return calls.map((call) => ({ ...inner, node: call, key: call.arguments[0], forwardsTo: node }));
  }

  private isOffered(): boolean {
    const calls = this.symbols.values.callsTo(this.fn);
    return (
      calls.some(({ expression }) => !isThis(objectOf(unwrap(expression)) ?? expression)) ||
      (calls.length === 0 && (this.fn.typeParameters?.length ?? 0) > 0)
    );
  }

  private lookupCalls(fetches: readonly Lookup[]): Lookup[] {
    const { body, fn, symbols } = this;
    const [first] = fetches;
    const { own } = first.container.locator;
    const keyParameter = keyParameterOf(symbols, first.key, first.node)!;
    if (own) {
      own.callsValues ||= body.invocations.length > 0;
      own.passesArguments ||= this.passesArguments();
      own.buildsKeys ||= findAll(fn, ts.isNewExpression).some(
        (it) => parameterOf(symbols, it.expression, it) === keyParameter.parameter,
      );
      const caches = this.inner.registrations.length > 0 || body.writesToEntry;
      own.caches ||= caches;
      if (caches || body.invocations.length > 0) own.makers.add(fn);
    }
    const nameParameter = firstOf(fetches, (it) => parameterOf(symbols, it.name, it.node));
    const isGuarded = fetches.some(({ node }) => guardOf(node)) || (body.mayReturnNothing && first.kind === 'one');
    const isRekeyed = keyParameter.isDerived && !own;
    return this.eachCall(first, (call) => ({
      kind: isGuarded && first.kind === 'one' ? 'optional' : first.kind,
      name: nameParameter && this.argumentFor(call, nameParameter),
      tag: undefined,
      isAsync: first.isAsync || isAsync(fn),
      hasOptions:
        first.hasOptions ||
        isGuarded ||
        isRekeyed ||
        Boolean(first.tag) ||
        (!nameParameter && Boolean(first.name)) ||
        call.arguments.length > (nameParameter ? 2 : 1),
      extraWork: isRekeyed ? first.node : own ? undefined : body.otherAnswer,
    }));
  }

  private registrationCalls(stores: readonly Registration[]): Registration[] {
    const { symbols } = this;
    const [first] = stores;
    const valueParameter = this.valueParameterOf(first)!;
    const isExact = stores.every(
      (it) => parameterOf(symbols, it.value, it.node) === valueParameter && it.provides === first.provides,
    );
    const nameParameter = firstOf(stores, (it) => parameterOf(symbols, it.name, it.node));
    const sharedLifetime = stores.every((it) => it.lifetime === first.lifetime) ? first.lifetime : 'transient';
    const canBeSingleton = first.container.locator.library && /\.\w*singleton\w*\(/i.test(this.fn.getText());
    const { isClassOfValue, isName } = keyParameterOf(symbols, first.key, first.node)!;
    return this.eachCall(first, (call) => {
      const value = this.argumentFor(call, valueParameter);
      const made =
        isClassOfValue && value
          ? symbols.values
              .trace(value)
              .ends.flatMap((end) => nodeOf(end) ?? [])
              .find(ts.isNewExpression)
          : undefined;
      return {
        value,
        provides: isExact ? first.provides : 'unknown',
        lifetime: canBeSingleton && keptByFlag({ node: call, wrapper: this.fn }) ? 'singleton' : sharedLifetime,
        name: nameParameter && this.argumentFor(call, nameParameter),
        ...(isClassOfValue && {
          key: isName && !this.isLookedUpByClass(first) ? nameOf(made?.expression) : made?.expression,
        }),
        ...this.rereadAt(call, first),
        asFactory: undefined,
      };
    });
  }

  /** Whether the locator's own lookups take a class and work its name out, as its registrations do. */
  private isLookedUpByClass({ container: { locator } }: Registration): boolean {
    return [...locator.implementation].some((part) =>
      /\.name\b/.test(part.getText().replaceAll('constructor.name', '')),
    );
  }

  /** A wrapper that hands its arguments straight to the library means what the library's method means. */
  private rereadAt(call: ts.CallExpression, { node, container, wrapper }: Registration): Partial<Declared> | undefined {
    const { library } = container.locator;
    if (!library || wrapper || !ts.isCallExpression(node) || node.arguments.length < 2) return undefined;
    if (
      !node.arguments.every(
        (argument, index) => parameterOf(this.symbols, argument, node) === this.fn.parameters[index],
      )
    )
      return undefined;
    return entryAs(library.adapter.members, nameOf(node.expression), 'registration')?.read(call, library.reader)[0];
  }

  private valueParameterOf(registration: Registration): ts.ParameterDeclaration | undefined {
    const { symbols } = this;
    const { key, value, node, provides, container } = registration;
    const keyParameter = keyParameterOf(symbols, key, node)!;
    const written = value ?? (ts.isCallExpression(node) ? node.arguments[1] : undefined);
    const local = written && nodeOf(symbols.values.constant(written));
    const mentioned = [written, local].flatMap((it) => (it ? parametersIn(symbols, it, node) : []));
    const other = mentioned.find((it) => it !== keyParameter.parameter);
    // A lookup that keeps what it made passes its own arguments to the maker, and registers nothing.
    if (written && container.locator.own && this.body.isFetched(written)) return undefined;
    const isOwnValue = keyParameter.isClassOfValue || provides === 'class';
    return other ?? (isOwnValue ? mentioned[0] : undefined);
  }

  private argumentFor(call: ts.CallExpression, parameter: ts.ParameterDeclaration): ts.Expression | undefined {
    const argument = call.arguments[this.fn.parameters.indexOf(parameter)];
    return argument && !ts.isSpreadElement(argument) && stringOf(argument) !== '' ? argument : undefined;
  }

  private eachCall<T extends Operation>(inner: T, differences: (call: ts.CallExpression) => Partial<T>): T[] {
    const { parameter } = keyParameterOf(this.symbols, inner.key, inner.node)!;
    return callsMeaning(this.symbols, this.fn).map((call) => {
      const receiver = objectOf(unwrap(call.expression));
      const container = this.containerAt(inner.container, receiver);
      return {
        ...inner,
        node: call,
        receiver,
        container,
        wrapper: this.fn,
        key: this.argumentFor(call, parameter),
        ...differences(call),
      };
    });
  }

  /** Each instance of a project's own locator class is a container of its own. */
  private containerAt(inner: Container, receiver: ts.Node | undefined): Container {
    const isPerInstance = inner.locator.own && ts.isClassLike(this.fn.parent) && !isStatic(this.fn);
    if (!isPerInstance || !receiver) return inner;
    const made = this.symbols.values
      .trace(receiver)
      .ends.flatMap((end) => nodeOf(end) ?? [])
      .filter(ts.isNewExpression);
    return { locator: inner.locator, id: made.length === 1 ? made[0] : undefined };
  }
}
