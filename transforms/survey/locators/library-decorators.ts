// Finds the decorators of container libraries, however they reach a class:
//
//   @singleton() class A {}     @Service() class B {}     decorate(injectable(), C)
//
// where `Service` is the project's own, and returns or calls a library's.
import { ts } from '../../compiler';
import { firstCallOf } from '../../containers/options';
import { objectOf } from '../../syntax/declarations';
import {
  decoratorsOf,
  isFunction,
  nameOf,
  receiverOfArgument,
  returnsOf,
  soleReturnOf,
  unwrap,
  type FunctionNode,
} from '../../syntax/nodes';
import { alwaysRunsIn, mayReturnBefore, scopeOf } from '../../syntax/scopes';
import { groupBy, lazy, memo } from '../../util/collections';
import type { Symbols } from '../symbols';
import { nodeOf } from '../symbols/origins';
import { holderOf } from '../symbols/values';
import type { Exported, Libraries } from './libraries';

/** What the parameters of the project's wrappers stand for. */
export type Bindings = ReadonlyMap<ts.Node, ts.Expression | undefined>;

/** A library's decorator, with the arguments that reach it. */
interface Made extends Exported {
  /** The expression that gives it. */
  made: ts.Node;
  args: readonly ts.Expression[];
  bindings: Bindings;
  /** No condition stands in its way. */
  isSure: boolean;
  /** Where a call hands it its target. */
  handOvers: readonly ts.Node[];
}

/** A decorator in the code that is a library's and nothing more. */
export interface LibraryDecorator extends Made {
  node: ts.Decorator;
}

/** A library's decorator that a call applies to a class, in the open or inside a decorator of the project's. */
export interface AppliedDecorator extends Made {
  node: ts.Decorator | ts.CallExpression;
  cls: ts.ClassLikeDeclaration;
  /** A parameter's index or a member's name. */
  position?: ts.Expression;
}

const NO_BINDINGS: Bindings = new Map();
const MAX_WRAPPERS = 4;
const DECORATING_ROLES = ['class-decorator', 'inject-decorator', 'qualifier', 'hook-decorator'] as const;

export class LibraryDecorators {
  /** The decorators on a node that are a library's and nothing more. One whose role is unknown is not among them. */
  readonly on = memo((node: ts.Node): readonly LibraryDecorator[] =>
    decoratorsOf(node).flatMap((decorator) => {
      const only = this.soleDecoratorIn(decorator.expression, NO_BINDINGS, 0);
      return only ? [{ ...only, node: decorator }] : [];
    }),
  );

  /** The other ways in which a class, its parameters and its members get a library's decorators. */
  readonly appliedTo = memo((cls: ts.Node): readonly AppliedDecorator[] => {
    if (!ts.isClassLike(cls) || this.libraries.locators.length === 0) return [];
    const others = decoratorsOf(cls).filter((decorator) => !this.on(cls).some(({ node }) => node === decorator));
    const wrapped = others.flatMap((node) =>
      this.decoratorsIn(node.expression, NO_BINDINGS, 0).map((it) => ({ ...it, node, cls })),
    );
    return [...wrapped, ...(this.byCall().get(cls) ?? [])];
  });

  private readonly byCall = lazy(() =>
    groupBy(
      [...this.callsNearDecorators()].flatMap((call) => this.appliedBy(call)),
      ({ cls }) => cls,
    ),
  );

  constructor(
    private readonly symbols: Symbols,
    private readonly libraries: Libraries,
  ) {}

  /** Every library decorator of the class itself. */
  ofClass(cls: ts.Node): (LibraryDecorator | AppliedDecorator)[] {
    return [...this.on(cls), ...this.appliedTo(cls).filter(({ position }) => !position)];
  }

  /** The expression that a wrapper's parameter stands for. Nothing if its caller left it out. */
  bound<T extends ts.Node>(node: T, bindings: Bindings): T | ts.Expression | undefined {
    const name = unwrap(node);
    const declaration = ts.isIdentifier(name) ? this.symbols.origins.localDeclarationOf(name) : undefined;
    return declaration && bindings.has(declaration) ? bindings.get(declaration) : node;
  }

  /** The library's own decorator, or a function of the project's that does nothing but return one. */
  private soleDecoratorIn(expression: ts.Node, bindings: Bindings, depth: number): Made | undefined {
    const direct = this.librarysOwn(expression, bindings);
    if (direct || depth >= MAX_WRAPPERS) return direct;
    const wrapper = this.wrapperCalledIn(expression, bindings);
    const result = wrapper && soleReturnOf(wrapper.fn);
    return result && this.soleDecoratorIn(result, wrapper.bindings, depth + 1);
  }

  /** Every library decorator that this decorator may apply to its target. */
  private decoratorsIn(expression: ts.Node, bindings: Bindings, depth: number): Made[] {
    const direct = this.librarysOwn(expression, bindings);
    if (direct || depth >= MAX_WRAPPERS) return direct ? [direct] : [];
    const value = nodeOf(this.symbols.values.constant(expression));
    if (value && isFunction(value)) return this.calledWithTargetIn(value, bindings, depth + 1);
    const wrapper = this.wrapperCalledIn(expression, bindings);
    const choices = value && ts.isConditionalExpression(value) ? [value.whenTrue, value.whenFalse] : [];
    const results = wrapper ? returnsOf(wrapper.fn) : choices;
    return results
      .flatMap((result) => this.decoratorsIn(result, wrapper?.bindings ?? bindings, depth + 1))
      .map((it) => ({ ...it, isSure: it.isSure && results.length === 1 }));
  }

  private librarysOwn(expression: ts.Node, bindings: Bindings): Made | undefined {
    const { values } = this.symbols;
    const made = nodeOf(values.constant(expression)) ?? expression;
    const call = ts.isCallExpression(made) ? firstCallOf(made) : undefined;
    const exported = this.libraries.exportOf(values.constant(call?.expression ?? expression));
    if (!exported || exported.is.role === 'unknown') return undefined;
    const mayChain = exported.is.role === 'class-decorator' && exported.is.startsChain;
    if (call && call !== made && !mayChain) return undefined;
    const given = (call?.arguments ?? []).map((argument) => this.bound(argument, bindings));
    const args = given.slice(0, given.includes(undefined) ? given.indexOf(undefined) : undefined);
    return { ...exported, made, args: args.filter((it) => it !== undefined), bindings, isSure: true, handOvers: [] };
  }

  private wrapperCalledIn(expression: ts.Node, outer: Bindings): { fn: FunctionNode; bindings: Bindings } | undefined {
    const { values, references } = this.symbols;
    const call = nodeOf(values.constant(expression));
    if (!call || !ts.isCallExpression(call)) return undefined;
    const fn = nodeOf(values.constant(call.expression));
    if (!fn || !isFunction(fn)) return undefined;
    const bindings = new Map(outer);
    fn.parameters.forEach((parameter, index) => {
      const isPlain = !parameter.dotDotDotToken && ts.isIdentifier(parameter.name);
      if (!isPlain || call.arguments.some(ts.isSpreadElement) || references.writesTo(parameter).length > 0) return;
      const argument = call.arguments.at(index);
      bindings.set(parameter, (argument && this.bound(argument, outer)) ?? parameter.initializer);
    });
    return { fn, bindings };
  }

  /** The decorators that a function applies to its first parameter. */
  private calledWithTargetIn(fn: FunctionNode, bindings: Bindings, depth: number): Made[] {
    const [target] = fn.parameters;
    if (!target || target.dotDotDotToken || !ts.isIdentifier(target.name)) return [];
    return this.symbols.references.to(target).flatMap((use) => {
      const call = receiverOfArgument(use)?.call;
      const parts = call && ts.isCallExpression(call) ? this.partsOf(call) : undefined;
      if (!call || !parts || unwrap(parts.target) !== use || parts.position) return [];
      const alwaysRuns = scopeOf(call) === fn && alwaysRunsIn(call, fn) && !mayReturnBefore(call, fn);
      const mentionsOfTarget = (it: Made): ts.Node[] => it.args.filter((arg) => this.isUseOf(target, arg));
      return this.decoratorsIn(parts.decorator, bindings, depth).map((it) => ({
        ...it,
        isSure: it.isSure && alwaysRuns,
        handOvers: [...it.handOvers, use, ...mentionsOfTarget(it)],
      }));
    });
  }

  private isUseOf(parameter: ts.Node, node: ts.Node): boolean {
    return this.symbols.origins.byName(node) === parameter;
  }

  /** `decorate(decorator, target, position)`, `decorator(target, name)` or `decorator(target, undefined, index)`. */
  private partsOf(
    call: ts.CallExpression,
  ): { decorator: ts.Node; target: ts.Node; position?: ts.Expression } | undefined {
    const callee = this.libraries.exportOf(this.symbols.origins.byName(call.expression));
    const [first, second, third] = call.arguments;
    if (callee?.is.role === 'decorate-function') return second && { decorator: first, target: second, position: third };
    const position = [third, second].find((it) => it && (ts.isNumericLiteral(it) || ts.isStringLiteralLike(it)));
    return first && { decorator: call.expression, target: first, position };
  }

  private appliedBy(call: ts.CallExpression): AppliedDecorator[] {
    const parts = this.partsOf(call);
    if (!parts) return [];
    const { decorator, target, position } = parts;
    // In `@inject(Mailer)` and `inject(Mailer)(target)`, the class is an argument and not the target.
    const isMaking =
      ts.isDecorator(call.parent) || (!ts.isExpressionStatement(call.parent) && !ts.isArrowFunction(call.parent));
    const classes = isMaking ? [] : this.classesMeantBy(target);
    const found = classes.length > 0 ? this.decoratorsIn(decorator, NO_BINDINGS, 0) : [];
    return classes.flatMap((cls) =>
      found
        .filter(({ is }) => DECORATING_ROLES.some((role) => role === is.role))
        .map((it) => ({ ...it, node: call, cls, position, handOvers: [...it.handOvers, target] })),
    );
  }

  /** A class, its prototype, or the variable of a loop over a written list of classes. */
  private classesMeantBy(target: ts.Node): ts.ClassLikeDeclaration[] {
    const { values, origins } = this.symbols;
    const named = (nameOf(target) === 'prototype' && objectOf(unwrap(target))) || target;
    const list = listLoopedOver(nodeOf(origins.byName(named)));
    const literal = list && nodeOf(values.constant(list));
    const items = literal && ts.isArrayLiteralExpression(literal) ? literal.elements : [named];
    const classes = items.flatMap((item) => nodeOf(values.constant(item)) ?? []).filter(ts.isClassLike);
    return classes.length === items.length ? classes : [];
  }

  /** The calls round each mention of a library's decorator, and of a function or constant that mentions one. */
  private callsNearDecorators(): Set<ts.CallExpression> {
    const { index, origins, references } = this.symbols;
    const names = this.libraries.locators.flatMap(({ library: { adapter } }) =>
      Object.entries(adapter.exports)
        .filter(([, { role }]) => DECORATING_ROLES.some((it) => it === role))
        .flatMap(([name]) => references.namesOf(origins.external(adapter.package, [name]))),
    );
    const isOpen = (use: ts.Node): boolean => !ts.findAncestor(use, ts.isDecorator);
    let mentions = names
      .flatMap((name) => index.usesOf(name))
      .filter((use) => isOpen(use) && this.libraries.exportOf(origins.byName(use)));
    const calls = new Set<ts.CallExpression>();
    for (let depth = 0; depth < MAX_WRAPPERS; depth++) {
      for (const use of mentions)
        for (let node = use; !ts.isStatement(node) && node.parent; node = node.parent)
          if (ts.isCallExpression(node)) calls.add(node);
      const wrappers = new Set(mentions.flatMap((use) => wrapperRound(use) ?? []));
      mentions = [...wrappers].flatMap((wrapper) => references.to(wrapper)).filter(isOpen);
    }
    return calls;
  }
}

/** The module's function or constant that a node is part of. */
function wrapperRound(node: ts.Node): ts.Node | undefined {
  const outer = ts.findAncestor(
    node,
    (it) => (isFunction(it) || ts.isVariableDeclaration(it)) && ts.isSourceFile(scopeOf(it)),
  );
  if (!outer || ts.isClassLike(outer.parent)) return undefined;
  return isFunction(outer) ? holderOf(outer) : outer;
}

function listLoopedOver(variable: ts.Node | undefined): ts.Node | undefined {
  if (variable && ts.isVariableDeclaration(variable) && ts.isForOfStatement(variable.parent.parent))
    return variable.parent.parent.expression;
  const isFirst = variable && ts.isParameter(variable) && variable.parent.parameters[0] === variable;
  const call = isFirst ? receiverOfArgument(variable.parent)?.call : undefined;
  return call && nameOf(call.expression) === 'forEach' ? objectOf(call.expression) : undefined;
}
