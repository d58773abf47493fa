// One step of following a value forwards: through variables, fields, collections, calls and returns.
// What is done to the value itself is left to a subclass, since it means one thing for a class and another for an instance.
import { ts } from '../../compiler';
import { isExport } from '../../syntax/declarations';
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
  isThis,
  nameOf,
  receiverOfArgument,
  unwrap,
  wrapped,
  writeTo,
  type Access,
  type FunctionNode,
  type Invocation,
} from '../../syntax/nodes';
import { isShortCircuit, scopeOf } from '../../syntax/scopes';
import type { Symbols } from '../symbols';
import { isExternal, nodeOf } from '../symbols/origins';
import { holderOf } from '../symbols/values';
import { ELEMENT, isElement, keyRead, mapKindOf, MEMBERS, repackerOf, RESULT, type Path } from './collections';
import { ownerOf, receiversOf, type Receivers } from './receivers';

type Binding = ts.VariableDeclaration | ts.PropertyDeclaration | ts.ParameterDeclaration | ts.BindingElement;

/** Each method gives false for a use that is not understood. */
export abstract class ValueStep {
  protected readonly receivers: Receivers;

  constructor(protected readonly symbols: Symbols) {
    this.receivers = receiversOf(symbols);
  }

  /** The value goes on to this expression. `isDirect` says that it can be nothing else. */
  protected abstract add(node: ts.Node, path: Path, isDirect?: boolean): true;
  /** A declaration now holds it. */
  protected abstract heldBy(declaration: ts.Node, path: Path): void;
  protected abstract memberRead(access: Access): boolean;
  /** It is spread, or taken apart by a pattern. */
  protected abstract takenApart(at: ts.SpreadAssignment | ts.SpreadElement | ts.BindingPattern): boolean;
  /** It is compared, or is the key of a `Map` or a member of a `Set`. */
  protected abstract compared(node: ts.Node): boolean;
  protected abstract givenToLibrary(node: ts.Node, call: Invocation, path: Path): boolean;

  protected carry(node: ts.Node, path: Path, isDirect = false): boolean {
    const { parent } = node;
    if (ts.isBindingElement(node)) return this.intoBinding(node, path, isDirect);
    const access = accessOn(node);
    if (access) return this.throughAccess(access, path);
    if (isInvocation(parent)) {
      if (parent.expression !== node) return this.asArgument(node, parent, path);
      return path[0] === RESULT ? this.add(parent, path.slice(1)) : path.length > 0;
    }
    if (ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent) || ts.isParameter(parent))
      return this.intoBinding(parent, path, isDirect && isConst(parent));
    if (ts.isBindingElement(parent)) return this.intoBinding(parent, path);
    if (isAssignment(parent)) return parent.left === node || this.intoTarget(parent, path);
    if (ts.isExportAssignment(parent)) return this.intoUsesOf(parent, path);
    if (ts.isArrayLiteralExpression(parent)) return this.add(parent, [keyInArray(parent, node), ...path]);
    if (ts.isSpreadElement(parent) || ts.isSpreadAssignment(parent)) return this.throughSpread(parent, path);
    if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent))
      return this.intoProperty(parent, path);
    if (ts.isForOfStatement(parent)) return path.length === 0 || this.intoLoop(parent, path.slice(1));
    if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) return this.returned(scopeOf(node), path);
    if (passesOn(parent, node)) return this.add(parent, path);
    if (ts.isTemplateSpan(parent) && ts.isTaggedTemplateExpression(parent.parent.parent)) return false;
    if (isComparison(parent)) return path.length > 0 || this.compared(node);
    return isOnlyTested(parent);
  }

  protected intoCallback(callback: ts.Expression | undefined, path: Path, index = 0): boolean {
    const functions = callback && this.receivers.functionsAt(callback);
    if (functions) return functions.every((fn) => this.intoParameter(fn, index, path));
    return callback === undefined || nameOf(callback) === 'Boolean';
  }

  protected intoUsesOf(declaration: ts.Node | undefined, path: Path, isDirect = false): boolean {
    if (!declaration || !this.symbols.project.owns(declaration)) return false;
    this.heldBy(declaration, path);
    for (const use of this.usesOf(declaration)) if (!isOverwritten(use)) this.add(use, path, isDirect);
    return true;
  }

  protected returned(scope: ts.Node, path: Path): boolean {
    if (!isFunction(scope) || ts.isConstructorDeclaration(scope)) return false;
    if (ts.isGetAccessor(scope)) return this.intoUsesOf(scope, path);
    const holder = holderOf(scope);
    if (isFunctionValue(scope) && holder === scope) return this.add(scope, [RESULT, ...path]);
    for (const call of this.symbols.values.callsTo(scope)) this.add(call, path);
    return this.intoUsesOf(nodeOf(this.symbols.origins.ofDeclaration(holder)), [RESULT, ...path]);
  }

  private throughAccess(access: Access, path: Path): boolean {
    const name = nameOf(access);
    const call = callOf(access);
    if (call && name === 'then') return this.intoCallback(call.arguments[0], path);
    if (call && (name === 'catch' || name === 'finally')) return this.add(call, path);
    if (path.length === 0) return this.memberRead(access);
    if (isOverwritten(access)) return true;
    if (path[0] === RESULT) {
      if (call && name === 'bind') return this.add(call, path);
      return call && (name === 'call' || name === 'apply') ? this.add(call, path.slice(1)) : true;
    }
    const key = keyRead(access);
    if (key === ELEMENT || key === path[0]) return this.add(access, path.slice(1));
    if (isElement(key)) return path[0] !== ELEMENT || this.add(access, path.slice(1));
    if (name === undefined || !isElement(path[0])) return true;
    if (!call) return MEMBERS.other.test(name) || this.add(access, path.slice(1));
    return this.throughCollection(call, name, path);
  }

  private throughCollection(call: ts.CallExpression, method: string, path: Path): boolean {
    const [callback] = call.arguments;
    const element = path.slice(1);
    const positions = MEMBERS.iterate.test(method) ? [0] : MEMBERS.combine.test(method) ? [0, 1] : [];
    if (!positions.every((index) => this.intoCallback(callback, element, index))) return false;
    if (MEMBERS.keepElements.test(method))
      return this.add(call, [ELEMENT, ...element.slice(method === 'flat' && isElement(element[0]) ? 1 : 0)]);
    if (method === 'entries') return this.add(call, [ELEMENT, '1', ...element]);
    return MEMBERS.giveElement.test(method) ? this.add(call, element) : MEMBERS.other.test(method);
  }

  private throughSpread(element: ts.SpreadElement | ts.SpreadAssignment, path: Path): boolean {
    const { parent } = element;
    if (path.length === 0) return this.takenApart(element);
    if (ts.isArrayLiteralExpression(parent) && this.isMap(element.expression))
      return this.add(parent, [ELEMENT, '1', ...path.slice(1)]);
    return isInvocation(parent) ? this.asArgument(element, parent, path.slice(1)) : this.add(parent, spread(path));
  }

  private asArgument(node: ts.Node, call: Invocation, path: Path): boolean {
    const index = argumentsOf(call).findIndex((it) => it === node);
    const callees = this.receivers.calleesOf(call);
    if (!callees) return this.intoBuiltIn(node, call, index, path) ?? this.givenToLibrary(node, call, path);
    return callees.every((callee) => {
      const last = ts.isSpreadElement(node) ? Math.max(index, callee.parameters.length - 1) : index;
      return Array.from({ length: last - index + 1 }).every((_, more) =>
        this.intoParameter(callee, index + more, path, call),
      );
    });
  }

  /** Gives nothing for a function that is not one of the language's collections or promises. */
  private intoBuiltIn(node: ts.Node, call: Invocation, index: number, path: Path): boolean | undefined {
    const repack = repackerOf(call);
    const [first, second] = argumentsOf(call);
    if (repack && path[0] === RESULT && index === 1) return this.add(call, [ELEMENT, ...path.slice(1)]);
    if (repack && nameOf(call.expression) === 'from' && second) return this.intoCallback(second, path.slice(1));
    if (repack && nameOf(call.expression) === 'assign' && index > 0)
      return path.length === 0 ? undefined : this.add(call, path) && this.intoObject(first, path);
    const isPairs = repack && /^(from|fromEntries|Map)$/.test(nameOf(call.expression) ?? '') && this.isMap(node);
    if (repack && path[1] === '0' && nameOf(call.expression) === 'Map') return this.compared(node);
    if (repack) return this.add(call, repack(isPairs ? [ELEMENT, '1', ...path.slice(1)] : path));
    const promise = this.promiseResolvedBy(call);
    if (promise) return this.add(promise, path);

    const callee = unwrap(call.expression);
    if (!isAccess(callee) || isExternal(this.symbols.origins.byName(callee.expression))) return undefined;
    const method = nameOf(callee) ?? '';
    if (path[0] === RESULT && index === 0) {
      if (method === 'map') return this.add(call, [ELEMENT, ...path.slice(1)]);
      if (/^(flatMap|then|catch|reduce)$/.test(method)) return this.add(call, path.slice(1));
      if (MEMBERS.iterate.test(method)) return true;
    }
    if (method === 'concat') return this.add(call, path[0] === ELEMENT ? path : [ELEMENT, ...path]);
    // A container's `get` builds what it is given.
    const isSearch = MEMBERS.search.test(method) && (method !== 'get' || this.isMap(callee.expression));
    if (index === 0 && isSearch) return path.length > 0 || this.compared(node);
    if (!MEMBERS.add.test(method) || !this.mayBeCollection(callee.expression)) return undefined;
    if (method === 'set' && index === 0) return this.isMap(callee.expression) ? this.compared(node) : undefined;
    return this.intoObject(callee.expression, [ELEMENT, ...path]);
  }

  private isMap(object: ts.Node): boolean {
    return mapKindOf(this.symbols, object) !== undefined;
  }

  /** A library's object may have a `set` or an `add` too. */
  private mayBeCollection(object: ts.Node): boolean {
    const { origins, values } = this.symbols;
    const isLibrarys = (origin: ReturnType<typeof origins.byName>): boolean =>
      isExternal(origin) && (origin.module !== '' || !/(Array|Map|Set|Object)$/.test(origin.path[0]));
    return (
      !isThis(object) &&
      !isLibrarys(origins.declaredTypes.of(object)) &&
      !values
        .trace(object)
        .ends.some((end) => isLibrarys(!isExternal(end) && isInvocation(end) ? origins.byName(end.expression) : end))
    );
  }

  /** The `new Promise((resolve) => ...)` whose `resolve` is called here. */
  private promiseResolvedBy({ expression }: Invocation): ts.Node | undefined {
    const parameter = ts.isIdentifier(expression) ? this.symbols.origins.localDeclarationOf(expression) : undefined;
    const isFirst = parameter && ts.isParameter(parameter) && parameter.parent.parameters[0] === parameter;
    const made = isFirst ? receiverOfArgument(parameter.parent)?.call : undefined;
    return made && ts.isNewExpression(made) && nameOf(made.expression) === 'Promise' ? made : undefined;
  }

  private intoParameter(fn: FunctionNode, index: number, path: Path, call?: Invocation): boolean {
    const position = index + (nameOf(fn.parameters[0]) === 'this' ? 1 : 0);
    const last = fn.parameters.at(-1);
    if (last?.dotDotDotToken && position >= fn.parameters.length - 1) return this.intoBinding(last, [ELEMENT, ...path]);
    const parameter: ts.ParameterDeclaration | undefined = fn.parameters[position];
    if (!parameter) return !fn.body?.getText().includes('arguments');
    const uses = call && ts.isIdentifier(parameter.name) ? this.usesOf(parameter) : [];
    if (!call || !uses.some((use) => isReturnedBy(fn, use))) return this.intoBinding(parameter, path);
    // What a function hands straight back goes to this caller, and not to all the others.
    this.heldBy(parameter, path);
    for (const use of uses) if (!isOverwritten(use)) this.add(isReturnedBy(fn, use) ? call : use, path);
    return true;
  }

  protected usesOf(declaration: ts.Node): readonly ts.Node[] {
    return this.receivers.usesOf(declaration);
  }

  private intoLoop({ initializer, expression }: ts.ForOfStatement, path: Path): boolean {
    const element = this.isMap(expression) ? ['1', ...path] : path;
    return ts.isVariableDeclarationList(initializer) && this.intoBinding(initializer.declarations[0], element);
  }

  private intoBinding(declaration: Binding, path: Path, isDirect = false): boolean {
    const { name } = declaration;
    if (!ts.isObjectBindingPattern(name) && !ts.isArrayBindingPattern(name))
      return this.intoUsesOf(declaration, path, isDirect);
    if (path.length === 0) return this.takenApart(name);
    this.heldBy(declaration, path);
    return [...name.elements]
      .filter(ts.isBindingElement)
      .filter((it) => it.dotDotDotToken ?? mayBeSameKey(keyInPattern(it), path[0]))
      .every((it) => this.intoBinding(it, it.dotDotDotToken ? spread(path) : path.slice(1)));
  }

  /** The literal holds it now, and the literal's own methods may read it through `this`. */
  private intoProperty(property: ts.PropertyAssignment | ts.ShorthandPropertyAssignment, path: Path): boolean {
    const literal = property.parent;
    const hasMethods = literal.properties.some(
      (it) => isFunction(it) || (ts.isPropertyAssignment(it) && ts.isFunctionExpression(it.initializer)),
    );
    for (const use of hasMethods ? this.symbols.references.to(property) : [])
      if (isAccess(use) && isThis(use.expression)) this.add(use, path);
    return this.add(literal, [nameOf(property) ?? ELEMENT, ...path]);
  }

  private intoTarget(assignment: ts.BinaryExpression, path: Path): boolean {
    const { origins } = this.symbols;
    const left = unwrap(assignment.left);
    if (isExport(assignment))
      return this.intoUsesOf(nodeOf(origins.ofDeclaration(assignment)), path) && this.intoUsesOf(left, path);
    if (!ts.isExpressionStatement(assignment.parent)) this.add(assignment, path);
    if (!isAccess(left)) return this.intoUsesOf(nodeOf(origins.of(left)), path);
    return this.intoMember(left, path, new Set());
  }

  private intoMember(access: Access, path: Path, seen: Set<ts.Node>): boolean {
    const name = nameOf(access);
    const member = name === undefined ? undefined : nodeOf(this.symbols.origins.of(access));
    if (member && ts.isAccessor(member)) return this.intoSetter(member, path);
    if (member && ownerOf(member)) return this.intoUsesOf(member, path);
    const isInObject =
      !isThis(access.expression) && this.intoObject(access.expression, [name ?? ELEMENT, ...path], seen);
    return (member !== undefined && this.intoUsesOf(member, path)) || isInObject;
  }

  private intoSetter(accessor: ts.AccessorDeclaration, path: Path): boolean {
    const members: readonly ts.Node[] = ts.isObjectLiteralExpression(accessor.parent)
      ? accessor.parent.properties
      : accessor.parent.members;
    const setters = members.filter(ts.isSetAccessor).filter((it) => nameOf(it) === nameOf(accessor));
    return setters.every((it) => this.intoParameter(it, 0, path));
  }

  /** Something is put into an object, and shows wherever that object is known, under any of its names. */
  private intoObject(expression: ts.Node, path: Path, seen = new Set<ts.Node>()): boolean {
    const { origins, values } = this.symbols;
    const object = unwrap(expression);
    if (seen.has(object) || isFresh(object)) return true;
    seen.add(object);
    if (isShortCircuit(object)) return [object.left, object.right].every((it) => this.intoObject(it, path, seen));
    if (ts.isCallExpression(object)) {
      const callee = unwrap(object.expression);
      const isElement = isAccess(callee) && !this.receivers.calleesOf(object) && nameOf(callee) === 'get';
      return isElement && this.intoObject(callee.expression, [ELEMENT, ...path], seen);
    }
    const holder = nameOf(object) === undefined ? undefined : nodeOf(origins.of(object));
    if (isAccess(object) && !(holder && ownerOf(holder))) return this.intoMember(object, path, seen);
    if (!holder || !this.intoUsesOf(holder, path)) return false;
    if (ts.isBindingElement(holder)) {
      const member = nodeOf(origins.of(holder));
      return member !== undefined && ownerOf(member) !== undefined && this.intoUsesOf(member, path);
    }
    const sources = ts.isParameter(holder) ? values.argumentsFor(holder) : values.assignedTo(holder);
    return sources.length > 0 && sources.every((source) => this.intoObject(source, path, seen));
  }
}

function keyInArray(array: ts.ArrayLiteralExpression, element: ts.Node): string {
  const { parent } = wrapped(array);
  const fn = ts.isReturnStatement(parent) ? scopeOf(parent) : undefined;
  const isTuple = fn && isFunction(fn) && fn.type !== undefined && ts.isTupleTypeNode(fn.type);
  const isPair = (isTuple || ts.isArrayLiteralExpression(parent)) && !array.elements.some(ts.isSpreadElement);
  return isPair ? String(array.elements.findIndex((it) => it === element)) : ELEMENT;
}

function keyInPattern(element: ts.BindingElement): string {
  const { parent, propertyName } = element;
  if (ts.isArrayBindingPattern(parent)) return String(parent.elements.indexOf(element));
  return nameOf(propertyName ?? element) ?? ELEMENT;
}

function mayBeSameKey(a: string, b: string): boolean {
  return a === b || a === ELEMENT || b === ELEMENT;
}

/** Spread out, an element loses its position. */
function spread([key, ...rest]: Path): Path {
  return [isElement(key) ? ELEMENT : key, ...rest];
}

/** An expression that no other name stands for yet. */
function isFresh(node: ts.Node): boolean {
  if (ts.isCallExpression(node)) {
    const method = nameOf(node.expression) ?? '';
    return repackerOf(node) !== undefined || MEMBERS.keepElements.test(method) || /^(map|create|fill)$/.test(method);
  }
  return (
    ts.isObjectLiteralExpression(node) ||
    ts.isArrayLiteralExpression(node) ||
    ts.isNewExpression(node) ||
    node.kind === ts.SyntaxKind.NullKeyword ||
    nameOf(node) === 'undefined'
  );
}

/** `x ??= y` reads `x` too. */
function isOverwritten(use: ts.Node): boolean {
  const write = writeTo(use);
  return write !== undefined && !isShortCircuit(write);
}

function isReturnedBy(fn: FunctionNode, use: ts.Node): boolean {
  const node = wrapped(use);
  if (passesOn(node.parent, node)) return isReturnedBy(fn, node.parent);
  return (ts.isReturnStatement(node.parent) || node === fn.body) && scopeOf(node) === fn;
}

function passesOn(parent: ts.Node, node: ts.Node): boolean {
  if (ts.isConditionalExpression(parent)) return parent.condition !== node;
  if (ts.isBinaryExpression(parent) && parent.left === node)
    return isShortCircuit(parent) && parent.operatorToken.kind !== ts.SyntaxKind.AmpersandAmpersandToken;
  return (
    isShortCircuit(parent) ||
    ts.isAwaitExpression(parent) ||
    (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.CommaToken)
  );
}

function isComparison(parent: ts.Node): boolean {
  return (
    (ts.isBinaryExpression(parent) && !isShortCircuit(parent)) ||
    ts.isCaseClause(parent) ||
    ts.isSwitchStatement(parent) ||
    ts.isTemplateSpan(parent) ||
    ts.isElementAccessExpression(parent)
  );
}

function isOnlyTested(parent: ts.Node): boolean {
  return (
    ts.isBinaryExpression(parent) ||
    ts.isTypeOfExpression(parent) ||
    ts.isPrefixUnaryExpression(parent) ||
    ts.isIfStatement(parent) ||
    ts.isIterationStatement(parent, false) ||
    ts.isConditionalExpression(parent) ||
    ts.isExpressionStatement(parent) ||
    ts.isVoidExpression(parent)
  );
}
