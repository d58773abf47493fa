import { ts } from '../../compiler';
import {
  accessOn,
  argumentsOf,
  callOf,
  isAccess,
  isAssignment,
  isConst,
  isFunction,
  isFunctionValue,
  isInvocation,
  nameOf,
  receiverOfArgument,
  returnsOf,
  stringOf,
  wrapped,
  writeTo,
  type FunctionNode,
  type Invocation,
} from '../../syntax/nodes';
import { isShortCircuit, scopeOf } from '../../syntax/scopes';
import type { Lookup } from '../locators/facts';
import { describesMock } from '../locators/mocks';
import type { Symbols } from '../symbols';
import { isExternal, nodeOf } from '../symbols/origins';
import { isExport } from '../../syntax/declarations';
import { constructorOf, holderOf } from '../symbols/values';

/** The keys that lead from a value to the class inside it; `*` is any element. Empty for the class itself. */
export type Path = readonly string[];

/** An expression whose value is the class, or holds it. */
export interface Place {
  node: ts.Node;
  path: Path;
  /** It can be nothing but this class. */
  isDirect: boolean;
}

export interface ClassUses {
  news: ts.NewExpression[];
  /** Lookups whose run-time key may be this class. */
  lookups: Lookup[];
  /** `X.prototype`, where it is not merely spied on. */
  prototypes: ts.Node[];
  /** Where a class reference that we followed is constructed. */
  indirectNew?: ts.Node;
  /** Where it goes that we can't follow. */
  escape?: ts.Node;
  /** Where we stopped following it, because it goes to too many places. */
  unfollowed?: ts.Node;
}

export interface KnownArguments {
  /** Keys and values of operations: the locator's business, which is surveyed elsewhere. */
  operands: ReadonlySet<ts.Node>;
  dynamicLookups: ReadonlyMap<ts.Node, Lookup>;
}

/** Library functions that compare, mock or describe a class and never construct it. */
const INSPECTORS =
  /^(toBeInstanceOf|toThrow(Error)?|instanceOf|instanceof|isInstanceOf|notInstanceOf|throws?|any|mock|mocked|spyOn|stub|spy|createStubInstance|createMock\w*|anyOfClass|isAnyObject|(define|get|has)(Own)?Metadata|decorate|log|warn|error|String|has|includes|indexOf|delete|isPrototypeOf|keys|getOwnPropertyNames|toBe|toBeDefined|isValue|equals?|strictEqual|Type|when[A-Z]\w+)$/;
const ITERATORS = /^(forEach|map|flatMap|filter|find|findIndex|some|every)$/;
const KEEPS_ELEMENTS = /^(filter|slice|concat|reverse|sort|values|flat)$/;
const GIVES_ELEMENT = /^(get|at|find|pop|shift)$/;
const LEAVES_ELEMENTS =
  /^(length|size|includes|indexOf|has|join|keys|push|set|add|delete|clear|forEach|map|flatMap|findIndex|some|every)$/;
const MAX_PATH = 4;

/** What the code round one place does with the class, and where it passes it next. */
export class ClassStep {
  constructor(
    private readonly symbols: Symbols,
    private readonly known: KnownArguments,
    private readonly uses: ClassUses,
    private readonly reach: (next: Place) => void,
  ) {}

  from({ node, path, isDirect }: Place): void {
    if (!this.step(wrapped(node), path, isDirect)) this.uses.escape ??= node;
  }

  fromDecorator({ expression }: ts.Decorator): void {
    if (!this.intoCallback(expression, [])) this.uses.escape ??= expression;
  }

  private add(node: ts.Node, path: Path, isDirect = false): true {
    if (path.length > MAX_PATH) this.uses.escape ??= node;
    else this.reach({ node, path, isDirect });
    return true;
  }

  /** Returns false for a use that is not understood. */
  private step(node: ts.Node, path: Path, isDirect: boolean): boolean {
    const { parent } = node;
    if (ts.isBindingElement(node)) return this.intoBinding(node, path, isDirect);
    if (ts.isNewExpression(parent) && parent.expression === node) {
      if (isDirect) this.uses.news.push(parent);
      else this.uses.indirectNew ??= parent;
      return true;
    }
    if (this.known.operands.has(node) || this.known.dynamicLookups.has(node)) return this.asOperand(node, path);
    if (accessOn(node))
      return path.length === 0 ? this.staticAccess(accessOn(node)!) : this.elementAccess(accessOn(node)!, path);
    if (ts.isExpressionWithTypeArguments(parent))
      return (
        isDirect &&
        ts.isHeritageClause(parent.parent) &&
        this.symbols.classes.at(parent.parent.parent)?.parent !== undefined
      );
    if (isInvocation(parent))
      return parent.expression === node
        ? path[0] === '()' && this.add(parent, path.slice(1))
        : this.asArgument(node, parent, path);
    if (ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent) || ts.isParameter(parent))
      return this.intoBinding(parent, path, isDirect && isConst(parent));
    if (isAssignment(parent)) return parent.left === node || this.intoTarget(parent, path);
    if (ts.isExportAssignment(parent)) return this.intoUsesOf(parent, path);
    if (ts.isArrayLiteralExpression(parent)) return this.add(parent, ['*', ...path]);
    if (ts.isSpreadElement(parent) || ts.isSpreadAssignment(parent))
      return !isInvocation(parent.parent) && this.add(parent.parent, path);
    if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent))
      return this.add(parent.parent, [nameOf(parent) ?? '*', ...path]);
    if (ts.isForOfStatement(parent))
      return (
        ts.isVariableDeclarationList(parent.initializer) &&
        this.intoBinding(parent.initializer.declarations[0], path.slice(1), false)
      );
    if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) return this.returned(scopeOf(node), path);
    if (
      isShortCircuit(parent) ||
      ts.isAwaitExpression(parent) ||
      (ts.isConditionalExpression(parent) && parent.condition !== node)
    )
      return this.add(parent, path);
    return isOnlyInspected(node);
  }

  private asOperand(node: ts.Node, path: Path): true {
    const lookup = this.known.dynamicLookups.get(node);
    if (lookup && path.length === 0) this.uses.lookups.push(lookup);
    return true;
  }

  private staticAccess(access: ts.PropertyAccessExpression | ts.ElementAccessExpression): boolean {
    const name = nameOf(access);
    if (name === 'prototype') {
      const call = receiverOfArgument(access)?.call;
      if (!call || !/^(spyOn|stub|spy|setPrototypeOf)$/.test(nameOf(call.expression) ?? ''))
        this.uses.prototypes.push(access);
      return true;
    }
    if (name === undefined || /^(call|apply|bind)$/.test(name)) return !callOf(access) && name !== undefined;
    // A static method that the project does not declare comes from a library's base class, which may build instances.
    const cls = this.symbols.classes.at(this.symbols.origins.byName(access.expression));
    const isInherited = cls !== undefined && !this.symbols.origins.byName(access) && callOf(access) !== undefined;
    return (
      !isInherited ||
      /^(hasOwnProperty|toString|mock\w+)$/.test(name) ||
      this.symbols.references.writesNamed(name).length > 0
    );
  }

  private elementAccess(access: ts.PropertyAccessExpression | ts.ElementAccessExpression, path: Path): boolean {
    const name = nameOf(access);
    const call = callOf(access);
    if (writeTo(access)) return true;
    if (name === undefined || name === path[0]) return this.add(access, path.slice(1));
    if (path[0] !== '*') return true;
    if (!call) return LEAVES_ELEMENTS.test(name) || this.add(access, path.slice(1));
    const [callback] = call.arguments;
    if (ITERATORS.test(name) && !(callback && this.intoCallback(callback, path.slice(1)))) return false;
    if (KEEPS_ELEMENTS.test(name)) return this.add(call, path);
    if (name === 'entries') return this.add(call, ['*', ...path]);
    return GIVES_ELEMENT.test(name) ? this.add(call, path.slice(1)) : LEAVES_ELEMENTS.test(name);
  }

  private intoCallback(callback: ts.Expression, path: Path): boolean {
    return this.symbols.values
      .trace(callback)
      .ends.map(nodeOf)
      .every((end) => end && isFunction(end) && this.intoParameter(end, 0, path));
  }

  private asArgument(node: ts.Node, call: Invocation, path: Path): boolean {
    const { values, origins, classes } = this.symbols;
    if (describesMock(this.symbols, call)) return true;
    const index = argumentsOf(call).indexOf(node as ts.Expression);
    const built = ts.isNewExpression(call) ? classes.at(origins.of(call.expression)) : undefined;
    const parent =
      call.expression.kind === ts.SyntaxKind.SuperKeyword
        ? classes.at(ts.findAncestor(call, ts.isClassLike))?.parent
        : undefined;
    const ctor =
      (built ?? parent) &&
      origins
        .lineageOf((built ?? parent)!.node)
        .map(constructorOf)
        .find(Boolean);
    const callees = ctor ? [ctor] : values.calleesOf(call);
    if (callees.length > 0) return callees.every((callee) => this.intoParameter(callee, index, path));

    const name = nameOf(call.expression) ?? '';
    const callee = call.expression.getText();
    if (/^(Object\.(values|freeze)|Array\.from|Set)$/.test(callee))
      return this.add(call, callee === 'Object.values' ? ['*', ...path.slice(1)] : path);
    if (callee === 'Object.entries') return this.add(call, ['*', '*', ...path.slice(1)]);
    if (callee === 'Map') return this.add(call, path.slice(1));
    if (/^(delay|forwardRef|LazyServiceIdentif(i)?er)$/.test(name)) return this.add(call, path.slice(1));
    const isKey = /^(get|set)$/.test(name) && index === 0 && this.isMap(call);
    if (/^(push|add|set)$/.test(name) && !isKey && isAccess(call.expression))
      return this.intoUsesOf(nodeOf(origins.of(call.expression.expression)), ['*', ...path]);
    const replacesIt = path.length === 1 && /^(spyOn|stub)$/.test(name) && stringOf(argumentsOf(call)[1]) === path[0];
    return isKey || (INSPECTORS.test(name) && !replacesIt) || isExpectation(call);
  }

  private isMap(call: Invocation): boolean {
    const ends = isAccess(call.expression) ? this.symbols.values.trace(call.expression.expression).ends : [];
    return ends.some((end) => !isExternal(end) && ts.isNewExpression(end) && /Map$/.test(nameOf(end.expression) ?? ''));
  }

  private intoParameter(fn: FunctionNode, index: number, path: Path): boolean {
    const rest =
      fn.parameters.at(-1)?.dotDotDotToken && index >= fn.parameters.length - 1 ? fn.parameters.at(-1) : undefined;
    const offset = nameOf(fn.parameters[0]) === 'this' ? 1 : 0;
    const parameter = rest ?? fn.parameters[index + offset];
    return !parameter || this.intoBinding(parameter, rest ? ['*', ...path] : path, false);
  }

  private intoBinding(
    declaration: ts.VariableDeclaration | ts.PropertyDeclaration | ts.ParameterDeclaration | ts.BindingElement,
    path: Path,
    isDirect: boolean,
  ): boolean {
    const { name } = declaration;
    if (!ts.isObjectBindingPattern(name) && !ts.isArrayBindingPattern(name))
      return this.intoUsesOf(declaration, path, isDirect);
    const reached = [...name.elements]
      .filter(ts.isBindingElement)
      .filter(
        (it) => path.length > 0 && (it.dotDotDotToken || path[0] === '*' || nameOf(it.propertyName ?? it) === path[0]),
      );
    return reached.every((element) => this.intoBinding(element, element.dotDotDotToken ? path : path.slice(1), false));
  }

  private intoTarget({ left }: ts.BinaryExpression, path: Path): boolean {
    const { origins } = this.symbols;
    if (isExport(left.parent))
      return this.intoUsesOf(nodeOf(origins.ofDeclaration(left.parent)), path) && this.intoUsesOf(left, path);
    if (ts.isElementAccessExpression(left) && nameOf(left) === undefined)
      return this.intoUsesOf(nodeOf(origins.of(left.expression)), ['*', ...path]);
    return this.intoUsesOf(nodeOf(origins.of(left)), path);
  }

  private intoUsesOf(declaration: ts.Node | undefined, path: Path, isDirect = false): boolean {
    if (!declaration || !this.symbols.project.owns(declaration)) return false;
    for (const use of this.symbols.references.to(declaration)) if (!writeTo(use)) this.add(use, path, isDirect);
    return true;
  }

  private returned(scope: ts.Node, path: Path): boolean {
    if (!isFunction(scope) || returnsOf(scope).length === 0) return false;
    // What a class decorator returns takes the class's place.
    if (
      scope.parameters.length > 0 &&
      path.length === 0 &&
      this.symbols.values.callsTo(scope).length === 0 &&
      !receiverOfArgument(scope)
    )
      return true;
    if (ts.isGetAccessor(scope)) return this.intoUsesOf(scope, path);
    if (isFunctionValue(scope) && holderOf(scope) === scope) {
      const mapping = receiverOfArgument(scope)?.call;
      return mapping && /^(map|flatMap)$/.test(nameOf(mapping.expression) ?? '')
        ? this.add(mapping, ['*', ...path])
        : this.add(scope, ['()', ...path]);
    }
    return this.symbols.values.callsTo(scope).every((call) => this.add(call, path));
  }
}

function isOnlyInspected(node: ts.Node): boolean {
  const { parent } = node;
  return (
    ts.isBinaryExpression(parent) ||
    ts.isTypeOfExpression(parent) ||
    ts.isPrefixUnaryExpression(parent) ||
    ts.isIfStatement(parent) ||
    ts.isConditionalExpression(parent) ||
    ts.isTemplateSpan(parent) ||
    ts.isExpressionStatement(parent) ||
    ts.isCaseClause(parent) ||
    ts.isSwitchStatement(parent) ||
    ts.isForInStatement(parent) ||
    ts.isVoidExpression(parent) ||
    ts.isElementAccessExpression(parent)
  );
}

/** `expect(X).toBeDefined()`, but not an assertion about how `X` was called. */
function isExpectation(call: Invocation): boolean {
  const matcher = ts.findAncestor(call, ts.isExpressionStatement)?.getText() ?? '';
  return nameOf(call.expression) === 'expect' && !/Called\w*With/.test(matcher);
}
