import { isBuiltin } from 'node:module';
import { ts } from '../../compiler';
import {
  accessOn,
  argumentsOf,
  callOf,
  hasModifier,
  isAccess,
  isFunction,
  isFunctionValue,
  isInvocation,
  isParameterProperty,
  isPrimitive,
  isStatic,
  isSuper,
  isThis,
  nameOf,
  rootOf,
  stringOf,
  unwrap,
  walk,
  wrapped,
  writeTo,
  type FunctionNode,
  type Invocation,
} from '../../syntax/nodes';
import { isReference, scopeOf } from '../../syntax/scopes';
import { lazy, unique } from '../../util/collections';
import type { Lookup } from '../locators/facts';
import type { Symbols } from '../symbols';
import { familyOf, type ClassInfo } from '../symbols/classes';
import { GLOBAL, isExternal, nodeOf, Origin, type External } from '../symbols/origins';
import { initializerOf } from '../../syntax/declarations';
import { isLocal } from '../symbols/references';
import { isConstantTable } from './constants';
import {
  contentsReadBy,
  READS_ARGUMENT,
  HARMLESS_CLASSES,
  HARMLESS_FUNCTIONS,
  STRING_METHODS,
  TAKES_CALLBACK,
} from './built-ins';

const HOST_STATE = /^(process|window|document|location|localStorage|navigator|performance)$/;

/** What running a piece of code does by itself, and what else it runs. */
export interface Work {
  /** The first thing that changes the world or depends on when it runs. */
  effect?: ts.Node;
  /** The first thing that is sure to be seen: output, or a write to shared state. */
  visible?: ts.Node;
  /** The first read of something that other code may change. */
  reads?: ts.Node;
  lookups: Lookup[];
  builds: ClassInfo[];
  /** `onOwnInstance` marks a method of the object under construction. */
  calls: { fn: FunctionNode; onOwnInstance: boolean }[];
}

/** Reads code for its effects. Whatever it can't show to be harmless is an effect. */
export class WorkReader {
  /** Whether the program writes properties without naming them, on objects that are not its local variables. */
  private readonly hasBlindWrites = lazy(() => {
    const { index, origins, project } = this.symbols;
    const merged = index
      .usesOf('assign')
      .flatMap((use) => (use.getText() === 'Object.assign' ? (callOf(use)?.arguments[0] ?? []) : []));
    const targets = [...index.computedAccesses.filter(writeTo).map(({ expression }) => expression), ...merged].filter(
      (it) => !project.inTest(it) && !ts.isObjectLiteralExpression(it),
    );
    return targets
      .map((it) => nodeOf(origins.byName(it)))
      .some((it) => !it || !isLocal(it) || !ts.isVariableDeclaration(it));
  });

  constructor(
    private readonly symbols: Symbols,
    private readonly lookupAt: ReadonlyMap<ts.Node, Lookup>,
    private readonly changes: ReadonlySet<ts.Node>,
  ) {}

  /** `building` is the class whose new instance `this` is, if it is one. */
  read(roots: readonly ts.Node[], building: ClassInfo | undefined): Work {
    const work: Work = { lookups: [], builds: [], calls: [] };
    const visit = (node: ts.Node): boolean => {
      if (ts.isClassLike(node)) node.members.filter(isStatic).forEach((member) => walk(member, visit));
      if (ts.isTypeNode(node) || ts.isDecorator(node) || ts.isClassLike(node) || isFunction(node)) return false;
      const lookup = this.lookupAt.get(node);
      if (lookup) {
        work.lookups.push(lookup);
        if (isInvocation(node) && !lookup.token) argumentsOf(node).forEach((argument) => walk(argument, visit));
        return false;
      }
      if (this.changes.has(node)) work.visible ??= node;
      else if (isInvocation(node)) this.readCall(node, building, work);
      else if (ts.isIdentifier(node) || isAccess(node)) this.readName(node, building, work);
      else if (
        ts.isThrowStatement(node) ||
        ts.isAwaitExpression(node) ||
        ts.isYieldExpression(node) ||
        ts.isTaggedTemplateExpression(node)
      )
        work.effect ??= node;
      else if (contentsReadBy(node) && !this.isUnchanging(contentsReadBy(node)!, building)) work.effect ??= node;
      else if (
        ts.isBindingElement(node) &&
        ts.isObjectBindingPattern(node.parent) &&
        this.mayChange(nameOf(node.propertyName ?? node))
      )
        work.reads ??= node;
      work.effect ??= work.visible ?? work.reads;
      return true;
    };
    for (const root of roots) walk(root, visit);
    return work;
  }

  private readCall(call: Invocation, building: ClassInfo | undefined, work: Work): void {
    const { origins, classes, values } = this.symbols;
    const callee = unwrap(call.expression);
    if (isSuper(callee)) return;
    if (nameOf(callee) === 'require') {
      // A module that a function loads runs when that function first does.
      if (!ts.isSourceFile(scopeOf(call)) && !isBuiltin(stringOf(argumentsOf(call)[0]) ?? '')) work.effect ??= call;
      return;
    }
    const object = isAccess(callee) ? unwrap(callee.expression) : undefined;
    const origin = origins.byName(callee);
    if (
      READS_ARGUMENT.test(callee.getText()) &&
      argumentsOf(call).some((argument) => !isFunctionValue(argument) && !this.isUnchanging(argument, building))
    )
      work.effect ??= call;
    if (ts.isNewExpression(call)) {
      const cls = classes.at(origins.of(callee));
      if (cls) work.builds.push(cls);
      else if (
        !HARMLESS_CLASSES.test(nameOf(callee) ?? '') &&
        !(nameOf(callee) === 'Date' && argumentsOf(call).length > 0)
      )
        work.effect ??= call;
      return;
    }
    if (isExternal(origin) && origin.module === GLOBAL && origin.path[0] === 'console') work.visible ??= call;
    if (
      isExternal(origin) &&
      HARMLESS_FUNCTIONS.test(
        ts.isIdentifier(callee) || origin.module === GLOBAL || isBuiltin(origin.module)
          ? callee.getText()
          : origin.path.join('.'),
      )
    )
      return this.readCallbacks(call, building, work);
    if (callee.getText() === 'Object.assign' && call.arguments[0] && this.isOwn(call.arguments[0], building)) return;

    const onOwnInstance = building !== undefined && object !== undefined && (isThis(object) || isSuper(object));
    const overrides = onOwnInstance
      ? familyOf(building)
          .flatMap(({ node }) => [origins.instanceMember(node, nameOf(callee) ?? '') ?? []].flat())
          .filter(isFunction)
      : [];
    const callees = [...values.calleesOf(call), ...overrides];
    const isThroughInterface =
      object !== undefined && !onOwnInstance && ts.isTypeElement(nodeOf(origins.of(callee)) ?? call);
    work.calls.push(...callees.map((fn) => ({ fn, onOwnInstance })));
    if (callees.length > 0 && !isThroughInterface) return;

    const isBuiltIn =
      object !== undefined &&
      (STRING_METHODS.test(nameOf(callee) ?? '') ||
        (!isThis(object) && !isSuper(object) && this.isOwn(object, building)));
    if (isBuiltIn) this.readCallbacks(call, building, work);
    else work.effect ??= call;
    if (
      !isBuiltIn &&
      object &&
      /^(push|unshift|add|set|delete|emit|write)$/.test(nameOf(callee) ?? '') &&
      !this.isModulesOwn(object)
    )
      work.visible ??= call;
  }

  /** A built-in function does nothing but run the functions that it is given. */
  private readCallbacks(call: ts.CallExpression, building: ClassInfo | undefined, work: Work): void {
    const name = nameOf(call.expression) ?? '';
    const callback = TAKES_CALLBACK.test(name) ? call.arguments[0] : name === 'from' ? call.arguments[1] : undefined;
    const ends = callback ? this.symbols.values.trace(callback).ends : [];
    for (const fn of unique([...ends, ...call.arguments.filter(isFunctionValue)])) {
      if (!isExternal(fn) && isFunction(fn)) work.calls.push({ fn, onOwnInstance: building !== undefined });
      else if (!HARMLESS_FUNCTIONS.test(callback!.getText())) work.effect ??= call;
    }
  }

  private readName(
    node: ts.Identifier | ts.PropertyAccessExpression | ts.ElementAccessExpression,
    building: ClassInfo | undefined,
    work: Work,
  ): void {
    if (ts.isIdentifier(node) && !isReference(node)) return;
    const isOwn = isAccess(node) ? this.isOwn(node.expression, building) : this.isVariableOfItsFunction(node);
    if (isOwn) {
      const getter = isAccess(node) ? nodeOf(this.symbols.origins.byName(node)) : undefined;
      const accessors =
        getter && ts.isAccessor(getter) && ts.isClassLike(getter.parent)
          ? getter.parent.members.filter(ts.isAccessor).filter((it) => nameOf(it) === nameOf(getter))
          : [];
      work.calls.push(...accessors.map((fn) => ({ fn, onOwnInstance: building !== undefined })));
    } else if (writeTo(node)) {
      if (this.isModulesOwn(node) || /^(module\.)?exports\b/.test(node.getText())) return;
      work.visible ??= node;
    } else if (!callOf(node) && (this.readsChangingState(node) || this.isObjectMadeText(node))) {
      work.reads ??= node;
    } else if (isAccess(node) && !callOf(node) && !accessOn(node) && !this.isConstantProperty(node)) {
      work.effect ??= node;
    }
  }

  /** Whether no code can change a property, by a computed key or `Object.assign` either. */
  private isConstantProperty(access: ts.PropertyAccessExpression | ts.ElementAccessExpression): boolean {
    const { origins, references } = this.symbols;
    const [property, root] = [origins.of(access), origins.byName(rootOf(access))];
    if (
      isExternal(root) ||
      (property &&
        !isExternal(property) &&
        (ts.isEnumMember(property) ||
          ts.isClassLike(property) ||
          isFunction(property) ||
          hasModifier(property, ts.SyntaxKind.ReadonlyKeyword)))
    )
      return true;
    if (root && ts.isVariableDeclaration(root) && !isLocal(root))
      return (
        references.to(root).every((use) => nameOf(accessOn(use)) !== undefined) ||
        /\bas const$|^Object\.freeze/.test(root.initializer?.getText() ?? '')
      );
    return (root !== undefined && !isLocal(root)) || !this.hasBlindWrites();
  }

  private readsChangingState(node: ts.Identifier | ts.PropertyAccessExpression | ts.ElementAccessExpression): boolean {
    const { origins, values } = this.symbols;
    const origin = ts.isIdentifier(node) ? origins.byName(node) : origins.of(node);
    if (isExternal(origin)) return origin.module === GLOBAL && this.isChangingGlobal(node, origin);
    if (ts.isIdentifier(node))
      return origin !== undefined && ts.isVariableDeclaration(origin) && !values.isFixed(origin);
    if (origin && (ts.isEnumMember(origin) || ts.isClassLike(origin))) return false;
    return (origin !== undefined && ts.isGetAccessor(origin)) || this.mayChange(nameOf(node));
  }

  private isChangingGlobal(node: ts.Expression, global: External): boolean {
    const { references, project } = this.symbols;
    const isOfHost = [global.path[0], nameOf(rootOf(node))].some((name) => HOST_STATE.test(name ?? ''));
    return (
      (isOfHost && !accessOn(node)) ||
      (global.path.length === 1 && references.writesTo(global).some((write) => !project.inTest(write)))
    );
  }

  /** An object's text shows what it holds at that moment. */
  private isObjectMadeText(node: ts.Node): boolean {
    const { parent } = wrapped(node);
    const isConverted =
      ts.isTemplateSpan(parent) ||
      (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.PlusToken) ||
      (ts.isCallExpression(parent) && nameOf(parent.expression) === 'String');
    const isObject = (end: Origin): boolean =>
      !isExternal(end) &&
      (ts.isArrayLiteralExpression(end) || ts.isObjectLiteralExpression(end) || ts.isNewExpression(end));
    return isConverted && this.symbols.values.trace(node).ends.some(isObject);
  }

  /** Whether any code writes a property of this name after its object was built. */
  private mayChange(name: string | undefined): boolean {
    if (name === undefined || name === 'length' || name === 'size') return true;
    return this.symbols.references
      .writesNamed(name)
      .some((use) => isAccess(use) && !(isThis(use.expression) && ts.isConstructorDeclaration(scopeOf(use))));
  }

  private isUnchanging(value: ts.Expression, building: ClassInfo | undefined): boolean {
    const declaration = nodeOf(this.symbols.origins.byName(value));
    return (
      this.isOwn(value, building) ||
      (declaration !== undefined &&
        ts.isVariableDeclaration(declaration) &&
        isConstantTable(this.symbols, declaration)) ||
      (declaration !== undefined && ts.isParameter(declaration) && declaration.dotDotDotToken !== undefined)
    );
  }

  private isVariableOfItsFunction(name: ts.Identifier): boolean {
    const declaration = this.symbols.origins.localDeclarationOf(name);
    return declaration !== undefined && isLocal(declaration) && scopeOf(declaration) === scopeOf(name);
  }

  /** Top-level code that fills an object which the same module has just made. */
  private isModulesOwn(node: ts.Expression): boolean {
    const declaration = nodeOf(this.symbols.origins.byName(rootOf(node)));
    return ts.isSourceFile(scopeOf(node)) && declaration?.getSourceFile() === node.getSourceFile();
  }

  /** Whether an object was made by the code being read, so that nobody else can see it change. */
  private isOwn(expression: ts.Expression, building: ClassInfo | undefined, depth = 0): boolean {
    const node = unwrap(expression);
    if (isThis(node) || isSuper(node)) return building !== undefined;
    if (
      isPrimitive(node) ||
      ts.isTemplateExpression(node) ||
      ts.isArrayLiteralExpression(node) ||
      ts.isObjectLiteralExpression(node)
    )
      return true;
    if (ts.isNewExpression(node))
      return HARMLESS_CLASSES.test(nameOf(node.expression) ?? '') && nameOf(node.expression) !== 'Logger';
    if (depth > 4) return false;
    if (ts.isCallExpression(node))
      return (
        isAccess(node.expression) &&
        !isThis(node.expression.expression) &&
        (/^(Object|Array)\./.test(node.expression.getText()) ||
          this.isOwn(node.expression.expression, building, depth + 1))
      );
    const isMine = ts.isIdentifier(node)
      ? this.isVariableOfItsFunction(node)
      : isAccess(node) && isThis(node.expression) && building !== undefined;
    const declaration = isMine ? nodeOf(this.symbols.origins.byName(node)) : undefined;
    if (!declaration || ts.isParameter(declaration) || isParameterProperty(declaration)) return false;
    const given = initializerOf(declaration)
      ? [initializerOf(declaration)!]
      : this.symbols.values.assignedTo(declaration);
    return given.length > 0 && given.every((value) => this.isOwn(value, building, depth + 1));
  }
}
