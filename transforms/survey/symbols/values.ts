import { ts } from '../../compiler';
import {
  argumentsOf,
  callOf,
  hasModifier,
  isAccess,
  isAssignment,
  isConst,
  isFunction,
  isFunctionValue,
  isInvocation,
  isSuper,
  nameOf,
  receiverOfArgument,
  returnsOf,
  unwrap,
  wrapped,
  type FunctionNode,
  type Invocation,
} from '../../syntax/nodes';
import { isRequire } from '../../syntax/modules';
import { isShortCircuit } from '../../syntax/scopes';
import { groupBy, lazy, memo, memoRecursive, unique } from '../../util/collections';
import type { NameIndex } from './name-index';
import { GLOBAL, isExternal, nodeOf, type Origin, type Origins } from './origins';
import { initializerOf, objectOf, thawed } from '../../syntax/declarations';
import type { References } from './references';
import type { Rivals } from './rivals';

/** Where a value can come from. */
export interface Trace {
  /** What it may be: literals, `new`, functions, classes, externals, and calls or names that we can't see into. */
  ends: readonly Origin[];
  /** The variables, fields, parameters and functions that it passed through. */
  holders: readonly Origin[];
}

// A locator is a few steps from its lookups; these bounds only stop long walks through ordinary data.
const MAX_STEPS = 60;
const MAX_NESTED_TRACES = 12;
const NOWHERE: Trace = { ends: [], holders: [] };

/** Follows values through variables, fields, getters and small functions. */
export class Values {
  private nesting = 0;
  private readonly traced = memoRecursive(NOWHERE, (start: Origin) => this.walkBack(start));

  /** The functions of the project that a call may run. */
  readonly calleesOf = memoRecursive<Invocation, readonly FunctionNode[]>([], (call) => {
    const ends = this.trace(call.expression).ends.flatMap((end) => nodeOf(end) ?? []);
    return unique(ends.flatMap((end) => (isFunction(end) && end.body ? [end] : this.implementationsOf(end))));
  });

  private readonly heirs = lazy(() => {
    const pairs = this.index.classes.flatMap((cls) =>
      (cls.heritageClauses ?? []).flatMap(({ types }) =>
        types.map(({ expression }) => ({ cls, base: this.origins.ofType(expression) })),
      ),
    );
    return groupBy(pairs, ({ base }) => base);
  });

  /** The calls that may run a function, under any name that it is given. */
  readonly callsTo = memo((fn: FunctionNode): readonly ts.CallExpression[] => {
    const names = new Set(this.references.namesOf(holderOf(fn)));
    for (const name of names) {
      for (const alias of this.index.usesOf(name).map(aliasMadeOf)) {
        if (alias && this.trace(initializerOf(alias) ?? alias).ends.includes(fn))
          this.references.namesOf(alias).forEach((it) => names.add(it));
      }
    }
    return [...names].flatMap(
      (name) =>
        this.callsNamed(name)
          .get(fn)
          ?.map(({ call }) => call) ?? [],
    );
  });

  private readonly callsNamed = memo((name: string) => {
    const calls = this.index.usesOf(name).flatMap((use) => callOf(use) ?? []);
    return groupBy(
      calls.flatMap((call) => this.calleesOf(call).map((callee) => ({ call, callee }))),
      ({ callee }) => callee,
    );
  });

  constructor(
    private readonly index: NameIndex,
    private readonly origins: Origins,
    private readonly rivals: Rivals,
    private readonly references: References,
  ) {}

  /** The expression or declaration behind constants, or the node itself. */
  constant(node: ts.Node): Origin {
    const seen = new Set<ts.Node>();
    for (let current = thawed(node); !seen.has(current);) {
      seen.add(current);
      const origin =
        ts.isIdentifier(current) || objectOf(current) || isRequire(current) ? this.origins.byName(current) : undefined;
      if (!origin || isExternal(origin)) return origin ?? current;
      if (
        ts.isClassLike(origin) ||
        ts.isFunctionDeclaration(origin) ||
        ts.isMethodDeclaration(origin) ||
        ts.isEnumMember(origin)
      )
        return origin;
      const value = ts.isBindingElement(origin) && origin !== current ? origin : initializerOf(origin);
      if (!value || !this.isFixed(origin)) return current;
      current = thawed(value);
    }
    return node;
  }

  /** Whether a declaration keeps the value that it starts with. */
  isFixed(declaration: ts.Node): boolean {
    if (isConst(declaration) || ts.isExportAssignment(declaration) || isAssignment(declaration)) return true;
    if (hasModifier(declaration, ts.SyntaxKind.ReadonlyKeyword) && initializerOf(declaration)) return true;
    return this.references.writesTo(declaration).every((write) => write === declaration.parent);
  }

  /** Every value that a declaration is given. */
  assignedTo(origin: Origin): ts.Expression[] {
    const assigned = this.references.writesTo(origin).flatMap((write) => (isAssignment(write) ? write.right : []));
    return unique([(nodeOf(origin) && initializerOf(origin as ts.Node)) ?? [], assigned].flat());
  }

  trace(node: ts.Node): Trace {
    if (this.nesting >= MAX_NESTED_TRACES) return NOWHERE;
    this.nesting++;
    try {
      const inner = unwrap(node);
      return this.traced((ts.isIdentifier(inner) && this.origins.byName(inner)) || inner);
    } finally {
      this.nesting--;
    }
  }

  /** The classes of the project that an expression may be an instance of, by where it was made. */
  classesMade(node: ts.Node): ts.ClassLikeDeclaration[] {
    const made = this.trace(node).ends.map((end) => this.classMadeBy(end));
    return unique(made.flatMap((cls) => cls ?? []));
  }

  /** What callers pass for a parameter: for a rest parameter, its elements. */
  argumentsFor(parameter: ts.ParameterDeclaration): ts.Expression[] {
    const owner = parameter.parent;
    const position = owner.parameters.indexOf(parameter);
    if (!isFunction(owner)) return [];
    const uses = this.references.to(ts.isConstructorDeclaration(owner) ? owner.parent : holderOf(owner));
    const calls = uses.flatMap((use) => {
      const { parent } = wrapped(use);
      if (isInvocation(parent)) return parent.expression === wrapped(use) ? [parent] : [];
      return ts.isExpressionWithTypeArguments(parent) ? [superCallOf(parent.parent.parent) ?? []].flat() : [];
    });
    return calls.flatMap((call) =>
      argumentsOf(call).slice(position, parameter.dotDotDotToken ? undefined : position + 1),
    );
  }

  private classMadeBy(end: Origin): ts.ClassLikeDeclaration | undefined {
    if (isExternal(end)) return undefined;
    if (end.kind === ts.SyntaxKind.ThisKeyword) return ts.findAncestor(end, ts.isClassLike);
    const cls = ts.isNewExpression(end) ? nodeOf(this.origins.of(end.expression)) : undefined;
    return cls && ts.isClassLike(cls) ? cls : undefined;
  }

  private walkBack(start: Origin): Trace {
    const ends: Origin[] = [];
    const holders: Origin[] = [];
    const queue = new Set([start]);
    for (const item of queue) {
      const next = queue.size < MAX_STEPS ? this.stepBack(item, holders) : [];
      if (next.length === 0) ends.push(item);
      for (const source of next) queue.add(isExternal(source) ? source : thawed(source));
    }
    return { ends, holders };
  }

  private stepBack(item: Origin, holders: Origin[]): readonly Origin[] {
    if (isExternal(item)) {
      if (item.module !== GLOBAL || item.path.length === 0) return [];
      holders.push(item);
      if (item.path.length === 1) return this.assignedTo(item);
      const [use] = this.references.to(item);
      return use ? this.membersOfValue(objectOf(use), item.path.at(-1)) : [];
    }
    if (ts.isConditionalExpression(item)) return [item.whenTrue, item.whenFalse];
    if (isShortCircuit(item)) return [item.left, item.right];
    if (isAssignment(item)) return [item.right];
    if (ts.isAwaitExpression(item)) return [this.origins.byName(item) ?? item.expression];
    if (ts.isCallExpression(item)) {
      if (isAccess(item.expression) && nameOf(item.expression) === 'bind') {
        const bound = this.trace(item.expression.expression).ends.filter((end) => !isExternal(end) && isFunction(end));
        if (bound.length > 0) return bound;
      }
      const callees = this.calleesOf(item);
      holders.push(...callees);
      return [this.origins.byName(item) ?? callees.flatMap(returnsOf)].flat();
    }
    if (ts.isGetAccessor(item)) {
      holders.push(item);
      return returnsOf(item);
    }
    if (
      ts.isIdentifier(item) ||
      isAccess(item) ||
      ts.isBindingElement(item) ||
      item.kind === ts.SyntaxKind.ThisKeyword
    ) {
      const origin = this.origins.of(item);
      if (origin && origin !== item) return [origin, ...this.rivals.of(item)];
      if (!origin && !(ts.isBindingElement(item) && ts.isParameter(item.parent.parent)))
        return this.membersOfValue(
          objectOf(item),
          nameOf(ts.isBindingElement(item) ? (item.propertyName ?? item) : item),
        );
    } else if (!isHolder(item)) return [];
    holders.push(item);
    if (ts.isBindingElement(item) && ts.isParameter(item.parent.parent) && !item.parent.parent.type) {
      const name = nameOf(item.propertyName ?? item);
      return this.argumentsFor(item.parent.parent).flatMap((it) => this.membersOfValue(it, name));
    }
    const passed =
      ts.isParameter(item) && !item.type && !item.dotDotDotToken
        ? [
            item.initializer ?? [],
            this.argumentsFor(item),
            this.givenByCallee(item),
            this.ownerGivenTo(item) ?? [],
          ].flat()
        : [];
    return [...this.assignedTo(item), ...passed];
  }

  /** What a function of the project passes when it calls the callback that it is given. */
  private givenByCallee(parameter: ts.ParameterDeclaration): ts.Expression[] {
    const { call, index } = receiverOfArgument(parameter.parent) ?? {};
    const callbacks =
      call && this.origins.byName(call.expression)
        ? this.calleesOf(call).flatMap(({ parameters }) => parameters[index!] ?? [])
        : [];
    return callbacks
      .flatMap(this.references.to)
      .flatMap((use) => callOf(use)?.arguments[parameter.parent.parameters.indexOf(parameter)] ?? []);
  }

  /** In `app.bind(key, (given) => ...)`, `given` is `app` if its class calls what it keeps with itself. */
  private ownerGivenTo(parameter: ts.ParameterDeclaration): ts.Node | undefined {
    const call = parameter.parent.parameters[0] === parameter ? receiverOfArgument(parameter.parent)?.call : undefined;
    const owner = call && argumentsOf(call).length > 1 ? objectOf(call.expression) : undefined;
    const passesItself = ({ parent }: ts.Node): boolean =>
      ts.isClassLike(parent) && /\(this\)/.test(parent.getText().replaceAll('bind(this)', ''));
    return owner && this.calleesOf(call!).some(passesItself) ? owner : undefined;
  }

  private membersOfValue(object: ts.Node | undefined, name: string | undefined): Origin[] {
    if (!object || name === undefined) return [];
    return this.trace(object).ends.flatMap((end) => {
      const cls = this.classMadeBy(end);
      if (cls) return this.origins.instanceMember(cls, name) ?? [];
      return (isExternal(end) && end.module === GLOBAL ? undefined : this.origins.member(end, name)) ?? [];
    });
  }

  /** The methods that stand behind an interface's or an abstract class's member. */
  private implementationsOf(signature: ts.Node): FunctionNode[] {
    const name = nameOf(signature);
    if (name === undefined || !(ts.isTypeElement(signature) || ts.isClassElement(signature))) return [];
    const members = (this.heirs().get(signature.parent) ?? []).map(({ cls }) => this.origins.instanceMember(cls, name));
    return members.filter(
      (member): member is FunctionNode => member !== undefined && isFunction(member) && member.body !== undefined,
    );
  }
}

function isHolder(node: ts.Node): boolean {
  return (
    ts.isVariableDeclaration(node) ||
    ts.isParameter(node) ||
    ts.isPropertySignature(node) ||
    ts.isPropertyDeclaration(node) ||
    initializerOf(node) !== undefined
  );
}

/** The declaration by which a function is known: itself, or the variable or property that holds it. */
export function holderOf(fn: FunctionNode): ts.Node {
  if (!isFunctionValue(fn)) return fn;
  const { parent } = wrapped(fn);
  if (isAssignment(parent) && isAccess(parent.left) && nameOf(parent.left) !== 'exports') return parent.left;
  return initializerOf(parent) === wrapped(fn) ? parent : fn;
}

/** The declaration that gives this use a second name, as in `const get = locator.resolve.bind(locator)`. */
function aliasMadeOf(use: ts.Node): ts.Node | undefined {
  if (ts.isBindingElement(use)) return use.propertyName && use;
  const bound = isAccess(use.parent) && nameOf(use.parent) === 'bind' ? callOf(use.parent) : undefined;
  const value = wrapped(bound ?? use);
  const holder = isAssignment(value.parent) && isAccess(value.parent.left) ? value.parent.left : value.parent;
  return initializerOf(holder) === value && nameOf(holder) !== nameOf(use) ? holder : undefined;
}

export function constructorOf(cls: ts.Node): ts.ConstructorDeclaration | undefined {
  return ts.isClassLike(cls)
    ? cls.members.find(
        (member): member is ts.ConstructorDeclaration =>
          ts.isConstructorDeclaration(member) && member.body !== undefined,
      )
    : undefined;
}

/** The `super(...)` that stands as a statement of a class's constructor. */
export function superCallOf(cls: ts.Node): ts.CallExpression | undefined {
  const expressions = constructorOf(cls)
    ?.body!.statements.filter(ts.isExpressionStatement)
    .map(({ expression }) => expression);
  return expressions?.find((it): it is ts.CallExpression => ts.isCallExpression(it) && isSuper(it.expression));
}
