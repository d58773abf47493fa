import { ts } from '../compiler';
import {
  accessOn,
  argumentsOfDecorator,
  callOf,
  decoratorsOf,
  isFunction,
  isInvocation,
  nameOf,
  walk,
  writeTo,
  type FunctionNode,
} from '../syntax/nodes';
import { isReference } from '../syntax/scopes';
import type { Symbols } from '../survey/symbols';
import { nodeOf } from '../survey/symbols/origins';
import { isLocal } from '../survey/symbols/references';
import { memo, unique } from '../util/collections';
import { reachableFrom } from '../util/graphs';

const ADDS = /^(push|unshift|add|set)$/;

function classesOf(file: ts.SourceFile): ts.ClassDeclaration[] {
  return file.statements.filter(ts.isClassDeclaration);
}

function decoratorsIn(cls: ts.ClassDeclaration): ts.Decorator[] {
  const parameters = cls.members.flatMap((it) => (isFunction(it) ? [...it.parameters] : []));
  return [cls, ...cls.members, ...parameters].flatMap((it) => [...decoratorsOf(it)]);
}

/** The code that runs to define a file's classes, apart from their static members. */
export class ClassDefinitions {
  /** The project's own functions that run as decorators, or to make them. */
  readonly decoratorsRunBy = memo((file: ts.SourceFile): FunctionNode[] => {
    const { values, origins } = this.symbols;
    const own = classesOf(file)
      .flatMap(decoratorsIn)
      .map(({ expression }) => expression)
      .filter((it) => nodeOf(origins.byName(ts.isCallExpression(it) ? it.expression : it)));
    const functions = own.flatMap((it) => [
      ...(ts.isCallExpression(it) ? values.calleesOf(it) : []),
      ...values.trace(it).ends.flatMap((end) => nodeOf(end) ?? []),
    ]);
    return unique(functions.filter(isFunction));
  });

  private readonly ownNodesOf = memo(({ body }: FunctionNode): ts.Node[] => {
    const nodes: ts.Node[] = [];
    if (body) walk(body, (node) => !isFunction(node) && !ts.isClassLike(node) && nodes.push(node) > 0);
    return nodes;
  });

  /** Whether a function adds to something that outlives it, other than what it is given or a table keyed by that. */
  private readonly fillsSharedState = memo((decorator: FunctionNode): boolean => {
    const calledBy = (fn: FunctionNode): FunctionNode[] =>
      this.ownNodesOf(fn).flatMap((node) => (isInvocation(node) ? this.symbols.values.calleesOf(node) : []));
    return [...reachableFrom([decorator], calledBy)].flatMap(this.ownNodesOf).some((node) => this.isFilled(node));
  });

  constructor(private readonly symbols: Symbols) {}

  /** Parents, computed names and the arguments of decorators. */
  expressionsIn(file: ts.SourceFile): ts.Node[] {
    return classesOf(file).flatMap((cls) => [
      ...(cls.heritageClauses ?? [])
        .filter(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)
        .map(({ types }) => types[0].expression),
      ...cls.members.flatMap(({ name }) => (name && ts.isComputedPropertyName(name) ? name.expression : [])),
      ...decoratorsIn(cls).flatMap(argumentsOfDecorator),
    ]);
  }

  /** Whether a decorator notes a file's classes somewhere, so that the order of loading shows. */
  areListed(file: ts.SourceFile): boolean {
    return this.decoratorsRunBy(file).some(this.fillsSharedState);
  }

  private isFilled(node: ts.Node): boolean {
    if (!ts.isIdentifier(node) || !isReference(node)) return false;
    let chain: ts.Node = node;
    while (accessOn(chain)) chain = accessOn(chain)!;
    if (!writeTo(chain) && !(chain !== node && callOf(chain) && ADDS.test(nameOf(chain) ?? ''))) return false;
    const holder = nodeOf(this.symbols.origins.byName(node));
    const isWeak = holder && ts.isVariableDeclaration(holder) && /^new Weak/.test(holder.initializer?.getText() ?? '');
    return holder !== undefined && !isLocal(holder) && !isWeak;
  }
}
