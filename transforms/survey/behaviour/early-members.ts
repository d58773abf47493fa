import { ts } from '../../compiler';
import {
  accessOn,
  callOf,
  hasModifier,
  isFunction,
  isFunctionValue,
  isJavaScript,
  isPlainAssignment,
  isThis,
  nameOf,
  receiverOfArgument,
  wrapped,
  writeTo,
} from '../../syntax/nodes';
import { isInType, scopeOf, usesOfThis } from '../../syntax/scopes';
import { mixedBase, mixedInto } from '../building/mixins';
import type { Symbols } from '../symbols';
import { familyOf, foreignBaseOf, instanceFieldsOf, kinOf, lineageOf, type ClassInfo } from '../symbols/classes';
import { isExternal } from '../symbols/origins';
import { DEFERRING, isRunByCallee, runsWith } from './callbacks';
import type { MethodUses } from './method-uses';
import type { ServiceGraph } from './service-graph';

/** The members of an instance that some code may reach while it runs. */
export interface Reached {
  /** Each name, with the place that reads or calls it. */
  names: Map<string, ts.Node>;
  /** Where the instance is handed to code that we can't follow, so that any member may be reached. */
  escape?: ts.Node;
  /** Where the instance is frozen or sealed, after which it can take no new field. */
  sealed?: ts.Node;
}

/** Follows `this` from some code of a class's construction into the methods that it calls. */
export function membersReachedFrom(symbols: Symbols, cls: ClassInfo, roots: readonly ts.Node[]): Reached {
  const { origins, values, references } = symbols;
  const reached: Reached = { names: new Map() };
  const owners = [...familyOf(cls), ...mixedInto(symbols, cls)];
  const selves = new Set<ts.Node>();
  const entered = new Set<ts.Node>();
  const enter = (root: ts.Node): void => {
    if (entered.has(root)) return;
    entered.add(root);
    for (const use of usesOfThis(root)) if (!isInType(use) && runsWith(symbols, use, root)) selves.add(use);
  };
  roots.forEach(enter);

  const reach = (name: string, use: ts.Node, isCalled: boolean): void => {
    if (!reached.names.has(name)) reached.names.set(name, use);
    for (const member of owners.map(({ node }) => origins.instanceMember(node, name))) {
      const fn = member && ts.isPropertyDeclaration(member) ? member.initializer : member;
      if (!fn || !isFunction(fn)) continue;
      if (isCalled || ts.isAccessor(fn) || isRunByCallee(symbols, use)) enter(fn);
      else reached.names.delete(name);
    }
  };

  for (const self of selves) {
    const access = accessOn(self);
    const name = nameOf(access);
    const argument = receiverOfArgument(self);
    const { parent } = wrapped(self);
    if (access && name !== undefined) {
      const setters = writeTo(access)
        ? kinOf(cls).flatMap(({ node }) => node.members.filter((it) => ts.isSetAccessor(it) && nameOf(it) === name))
        : [];
      setters.forEach(enter);
      if (setters.length > 0 || !isPlainAssignment(writeTo(access) ?? access))
        reach(name, access, callOf(access) !== undefined);
    } else if (ts.isVariableDeclaration(parent) && ts.isObjectBindingPattern(parent.name)) {
      for (const element of parent.name.elements) reach(nameOf(element.propertyName ?? element) ?? '', element, false);
    } else if (ts.isVariableDeclaration(parent)) {
      for (const use of references.to(parent)) if (runsWith(symbols, use, scopeOf(parent))) selves.add(use);
    } else if (
      ts.isTemplateSpan(parent) ||
      (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.PlusToken)
    ) {
      for (const conversion of ['toString', 'valueOf']) reach(conversion, self, true);
    } else if (access) {
      if (callOf(access)) reached.escape ??= access;
    } else if (argument && /^Object\.(freeze|seal|preventExtensions)$/.test(argument.call.expression.getText())) {
      reached.sealed ??= argument.call;
    } else if (
      argument &&
      !DEFERRING.test(nameOf(argument.call.expression) ?? '') &&
      !/^(Object|Reflect)\./.test(argument.call.expression.getText())
    ) {
      const built = ts.isNewExpression(argument.call)
        ? symbols.classes.at(origins.of(argument.call.expression))
        : undefined;
      const callees = built
        ? lineageOf(built)
            .flatMap(({ ctor }) => ctor ?? [])
            .slice(0, 1)
        : values.calleesOf(argument.call);
      if (callees.length === 0 && !built && isThis(self)) reached.escape ??= self;
      for (const callee of callees) {
        const parameter = callee.parameters[argument.index];
        for (const use of parameter ? references.to(parameter) : []) if (scopeOf(use) === callee) selves.add(use);
      }
    }
  }
  return reached;
}

/** The code of a class that runs during construction, leaving out fields that only hold a function. */
export function constructionCodeOf(cls: ClassInfo): ts.Node[] {
  return [
    ...instanceFieldsOf(cls).filter(({ initializer }) => initializer && !isFunctionValue(initializer)),
    ...(cls.ctor ? [cls.ctor] : []),
  ];
}

/** Where a parent's constructor may run this member of a class, before the class's own fields are set. */
export function reachedByParent(
  symbols: Symbols & { graph: ServiceGraph },
  methods: MethodUses,
  cls: ClassInfo,
): (member: ts.ClassElement) => ts.Node | undefined {
  const mixedIn = mixedInto(symbols, cls);
  const ancestors = [...lineageOf(cls).slice(1), ...mixedIn];
  const reached = membersReachedFrom(symbols, cls, ancestors.flatMap(constructionCodeOf));
  const base = baseOutsideProject(symbols, cls);
  const origin = base && symbols.origins.of(base);
  const isPlatforms =
    isExternal(origin) && (origin.module === '' || /^(node:)?(events|stream|http|net)$/.test(origin.module));
  const isUnread = base !== undefined && !symbols.graph.isInertBase(base) && !isPlatforms;
  const declared = isUnread && isExternal(origin) ? membersOfLibraryClass(symbols, base, origin.module) : undefined;
  const isCalledByBase = (member: ts.ClassElement): boolean =>
    declared ? isFunction(member) && declared.has(nameOf(member) ?? '') : isHook(methods, cls, member);
  const hooks = isUnread ? lineageOf(cls).flatMap(({ node }) => node.members.filter(isCalledByBase)) : [];
  const reachedByHooks = membersReachedFrom(symbols, cls, hooks);

  return (member) => {
    const name = nameOf(member) ?? '';
    if (!isFunction(member) || ts.isConstructorDeclaration(member)) return undefined;
    if (reached.sealed) return reached.sealed;
    const isPublic =
      !hasModifier(member, ts.SyntaxKind.PrivateKeyword) && !hasModifier(member, ts.SyntaxKind.ProtectedKeyword);
    return (
      reached.names.get(name) ??
      (isPublic ? reached.escape : undefined) ??
      (hooks.includes(member) || reachedByHooks.names.has(name) ? base : undefined)
    );
  };
}

/** What a class finally extends that is not the project's, also behind mixins. */
function baseOutsideProject(symbols: Symbols, cls: ClassInfo): ts.Expression | undefined {
  const base = foreignBaseOf(cls);
  const core = base && mixedBase(symbols, base)?.core;
  if (!core) return base;
  const own = symbols.classes.at(symbols.origins.of(core));
  return own ? foreignBaseOf(own) : core;
}

/** A library's class can call only what it declares. Nothing comes back where its types are not installed. */
function membersOfLibraryClass({ project }: Symbols, base: ts.Expression, module: string): Set<string> | undefined {
  const [signature] = isJavaScript(base)
    ? []
    : project.checkers.withTypesOf(module).getTypeAtLocation(base).getConstructSignatures();
  return (
    signature &&
    new Set(
      signature
        .getReturnType()
        .getProperties()
        .map(({ name }) => name),
    )
  );
}

/** With no types to go by, a method that a library's base class may call as it is built: the project overrides it, or never calls it. */
function isHook(methods: MethodUses, cls: ClassInfo, member: ts.ClassElement): boolean {
  const name = nameOf(member);
  if (name === undefined || !isFunction(member) || hasModifier(member, ts.SyntaxKind.PrivateKeyword)) return false;
  return (
    hasModifier(member, ts.SyntaxKind.OverrideKeyword) ||
    /^_?(pre)?(init\w*|set[uU]p\w*|configure|define\w*|build|create)$/.test(name) ||
    methods.of(cls, name).length === 0
  );
}
