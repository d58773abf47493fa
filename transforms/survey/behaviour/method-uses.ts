import { ts } from '../../compiler';
import {
  accessOn,
  argumentsOf,
  callOf,
  findAll,
  FunctionNode,
  isAccess,
  isFunction,
  isJavaScript,
  isThis,
  nameOf,
  propertyOf,
  receiverOfArgument,
  rootOf,
  stringOf,
  unwrap,
  wrapped,
  writeTo,
} from '../../syntax/nodes';
import { isInType, isShortCircuit } from '../../syntax/scopes';
import { groupBy, lazy, memo } from '../../util/collections';
import type { Building } from '../building';
import type { Locators } from '../locators';
import type { Symbols } from '../symbols';
import { kinOf, type ClassInfo } from '../symbols/classes';
import { GLOBAL, isExternal, nodeOf, type Origin } from '../symbols/origins';
import { objectOf } from '../../syntax/declarations';
import { typeAt } from '../symbols/types';
import { holderOf } from '../symbols/values';

export interface MethodUse {
  node: ts.Node;
  /** False where the object is only known by an interface, or not at all. */
  isSure: boolean;
  /** It is read from the prototype, where binding it on the instance would not help. */
  isOffPrototype?: boolean;
}

const MAX_HOPS = 2;

/** Finds where a class's methods are called or passed on. */
export class MethodUses {
  private readonly lookupAt = lazy(
    () => new Map(this.locators.lookups.map((lookup) => [lookup.node as Origin, lookup])),
  );

  /** For each name, the uses that resolve to no class's member: through an interface, or on an object of unknown type. */
  private readonly openUses = memo((name: string) =>
    [...this.symbols.references.membersNamed(name)].flatMap(([origin, uses]) => {
      const isOpen =
        !origin ||
        (isExternal(origin)
          ? origin.module === GLOBAL && origin.path.length > 1 && !(origin.path[0] in globalThis)
          : ts.isTypeElement(origin) && this.symbols.project.owns(origin));
      const isData =
        origin !== undefined &&
        !isExternal(origin) &&
        ts.isPropertySignature(origin) &&
        origin.type !== undefined &&
        /^(string|number|boolean|Date)\b/.test(origin.type.getText());
      return isOpen && !isData
        ? uses
            .filter(
              (use) =>
                !ts.isIdentifier(use) &&
                !ts.isQualifiedName(use) &&
                (origin !== undefined || !this.isForeign(objectOf(use))),
            )
            .map((node) => ({ node, classes: this.classesOf(objectOf(node)) }))
        : [];
    }),
  );

  private readonly detachedNamed = memo((name: string) => {
    const isDetached = (use: ts.Node): boolean =>
      ts.isBindingElement(use) || (isAccess(use) && !callOf(use) && !writeTo(use) && isPassedOn(this.symbols, use));
    return new Set(this.symbols.index.usesOf(name).filter(isDetached));
  });

  /** `instance[name]`, where the method is picked at run time and not called there. */
  private readonly pickedAtRunTime = lazy(() => {
    const picks = this.symbols.index.computedAccesses.filter(
      (access) => !isListElement(access) && !callOf(access) && !writeTo(access) && isPassedOn(this.symbols, access),
    );
    const proxies = this.symbols.index
      .usesOf('Proxy')
      .map(({ parent }) => parent)
      .filter(ts.isNewExpression)
      .filter(callsWithoutReceiver);
    const objects = [
      ...picks.map((node) => ({ node, object: node.expression })),
      ...proxies.map((node) => ({ node, object: argumentsOf(node)[0] })),
    ];
    return groupBy(
      objects.flatMap(({ node, object }) => {
        const instance = instanceBehindPrototype(this.symbols, object);
        return this.classesPassedAs(instance ?? object).map((cls) => ({
          node,
          cls,
          isOffPrototype: instance !== undefined,
          names: ts.isElementAccessExpression(node) ? this.namesGivenAs(node.argumentExpression) : undefined,
        }));
      }),
      ({ cls }) => cls,
    );
  });

  /** `instance[name]()`, where the method is picked at run time and called there. */
  private readonly calledAtRunTime = lazy(() => {
    const calls = this.symbols.index.computedAccesses.filter((access) => !isListElement(access) && callOf(access));
    const picks = calls.flatMap((node) =>
      this.classesPassedAs(node.expression).map((cls) => ({
        node,
        cls,
        names: this.namesGivenAs(node.argumentExpression),
      })),
    );
    return groupBy(picks, ({ cls }) => cls);
  });

  constructor(
    private readonly symbols: Symbols,
    private readonly locators: Locators,
    private readonly building: Building,
  ) {}

  /** Every use that may be of this method. */
  of(cls: ClassInfo, name: string): MethodUse[] {
    const { origins, references } = this.symbols;
    const kin = kinOf(cls);
    const declarations = new Set(kin.map(({ node }) => origins.instanceMember(node, name)));
    const overloads = kin.flatMap(({ node }) => node.members.filter((member) => nameOf(member) === name));
    const sure = [...new Set([...declarations, ...overloads])]
      .flatMap((it) => (it && references.membersNamed(name).get(it)) ?? [])
      .filter((use) => !isInType(use) && !ts.isIdentifier(use));
    const open = this.openUses(name).filter(
      ({ classes }) => classes.length === 0 || classes.some((it) => kin.includes(it)),
    );
    return [
      ...sure.map((node) => ({ node, isSure: true })),
      ...open.map(({ node, classes }) => ({ node, isSure: classes.length > 0 })),
    ];
  }

  /** The places that pick a member at run time, and may pick this one. */
  picksOf(cls: ClassInfo, name: string): ts.Node[] {
    return kinOf(cls)
      .flatMap((it) => [...(this.calledAtRunTime().get(it) ?? []), ...(this.pickedAtRunTime().get(it) ?? [])])
      .filter(({ names }) => names?.includes(name) ?? true)
      .map(({ node }) => node);
  }

  /** The uses that take the method away from its instance. */
  detachedUses(cls: ClassInfo, name: string): MethodUse[] {
    const picked = kinOf(cls)
      .flatMap((it) => this.pickedAtRunTime().get(it) ?? [])
      .filter(({ names }) => name === '' || (names?.includes(name) ?? true))
      .map(({ node, isOffPrototype }) => ({ node, isSure: false, isOffPrototype }));
    const detached = this.detachedNamed(name);
    // Most names are only ever called, and then no object's type is needed.
    return detached.size === 0 ? picked : [...this.of(cls, name).filter(({ node }) => detached.has(node)), ...picked];
  }

  /** Whether an object is known to be something else: it has a type without the member, or it comes out of a library's own type. */
  private isForeign(object: ts.Node | undefined): boolean {
    const { origins, values } = this.symbols;
    if (!object || !ts.isExpression(object) || this.classesOf(object).length > 0) return false;
    if (
      !(typeAt(this.symbols, object).flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.TypeParameter)) &&
      !isJavaScript(object)
    )
      return true;
    const isLibrarys = (end: Origin): boolean => {
      const root = isExternal(end) || !ts.isExpression(end) ? end : origins.byName(rootOf(end));
      const type = (nodeOf(root) as ts.ParameterDeclaration | undefined)?.type;
      const named = type && ts.isTypeReferenceNode(type) && !type.typeArguments ? origins.ofType(type.typeName) : root;
      return isExternal(named) && !this.lookupAt().has(end) && !this.locators.libraries.exportOf(named);
    };
    return values.trace(object).ends.every(isLibrarys);
  }

  /** The names that a key may be, where it is a helper's parameter and every caller writes one out. */
  private namesGivenAs(key: ts.Node, hops = 0): string[] | undefined {
    const { origins, references, values } = this.symbols;
    const written = stringOf(nodeOf(values.constant(key)));
    if (written !== undefined) return [written];
    const parameter = hops <= MAX_HOPS ? nodeOf(origins.byName(key)) : undefined;
    if (!parameter || !ts.isParameter(parameter) || !isFunction(parameter.parent) || !values.isFixed(parameter))
      return undefined;
    const uses = references.to(holderOf(parameter.parent));
    const given = values.argumentsFor(parameter).map((it) => this.namesGivenAs(it, hops + 1));
    const isAllSeen = uses.length > 0 && uses.length === given.length && !given.includes(undefined);
    return isAllSeen ? given.flatMap((names) => names ?? []) : undefined;
  }

  /** A generic helper's parameter has no class of its own, and stands for whatever its callers pass. */
  private classesPassedAs(object: ts.Node, hops = 0): ClassInfo[] {
    const { origins, values } = this.symbols;
    const own = this.classesOf(object, true);
    const parameter = own.length === 0 && hops < MAX_HOPS ? nodeOf(origins.byName(object)) : undefined;
    return parameter && ts.isParameter(parameter)
      ? values.argumentsFor(parameter).flatMap((it) => this.classesPassedAs(it, hops + 1))
      : own;
  }

  /** The classes that an expression may be an instance of, by where it came from and, if asked, by its type. */
  classesOf(object: ts.Node | undefined, byType = false): ClassInfo[] {
    const { values, classes } = this.symbols;
    if (!object) return [];
    const looked = values.trace(object).ends.flatMap((end) => {
      const token = this.lookupAt().get(end)?.token;
      return token
        ? [
            token.cls,
            ...(this.building.registrationsOf.get(token) ?? []).flatMap(
              ({ cls, value }) => cls ?? (value ? values.classesMade(value).map((it) => classes.at(it)) : []),
            ),
          ]
        : [];
    });
    const typed =
      byType && !isThis(object) ? classes.at(nodeOf(typeAt(this.symbols, object).symbol?.valueDeclaration)) : undefined;
    return [...values.classesMade(object).map((it) => classes.at(it)), ...looked, typed].filter(
      (it) => it !== undefined,
    );
  }
}

/** A method's name is no number. */
function isListElement({ argumentExpression: key }: ts.ElementAccessExpression): boolean {
  return ts.isNumericLiteral(key) || /^([ij]|index|idx)$|\.length - 1$/.test(key.getText());
}

/** A proxy that wraps each method in a function of its own, and never says what `this` is. */
function callsWithoutReceiver(proxy: ts.NewExpression): boolean {
  const trap = propertyOf(argumentsOf(proxy)[1], 'get');
  return trap !== undefined && findAll(trap, isFunction).length > 1 && !/\.(apply|call|bind)\(/.test(trap.getText());
}

/** `x`, for a value that `Object.getPrototypeOf(x)` gave. */
function instanceBehindPrototype({ values }: Symbols, object: ts.Node): ts.Node | undefined {
  const value = nodeOf(values.constant(object));
  return value && ts.isCallExpression(value) && nameOf(value.expression) === 'getPrototypeOf'
    ? value.arguments[0]
    : undefined;
}

/** A function of the project may take `this` only to know who called. One that hands it on gets the benefit of the doubt. */
function maySetReceiver(callee: FunctionNode): boolean {
  const home = ts.isClassLike(callee.parent) ? callee.parent : callee.getSourceFile();
  return new RegExp(`\\.(call|apply|bind)\\(|\\.${nameOf(callee)?.replace(/\W/g, '')}\\(`).test(home.getText());
}

/** `service.save as jest.Mock`: the test has put a stub there, and wants it for its assertions. */
function isCastToMock(node: ts.Node): boolean {
  return (
    ts.isAsExpression(node) &&
    /^(\w+\.)?(Mock(edFunction|Instance)?|Sinon(Stub|Spy)|Spy(Instance)?)\b|typeof (vi|jest)\.fn\b/.test(
      node.type.getText(),
    )
  );
}

/** Whether a method's value goes somewhere that may call it, as opposed to being bound, tested or inspected. */
function isPassedOn(symbols: Symbols, use: ts.Node): boolean {
  const node = wrapped(use);
  const { parent } = node;
  const access = accessOn(node);
  if (isCastToMock(node) && symbols.project.inTest(node)) return false;
  if (access) {
    const [receiver] = callOf(access)?.arguments ?? [];
    const object = isAccess(use) ? unwrap(use.expression).getText() : undefined;
    return /^(call|apply|bind)$/.test(nameOf(access) ?? '') && (!receiver || unwrap(receiver).getText() !== object);
  }
  if (isShortCircuit(parent))
    return (
      (parent.right === node || parent.operatorToken.kind !== ts.SyntaxKind.AmpersandAmpersandToken) &&
      isPassedOn(symbols, parent)
    );
  if (ts.isConditionalExpression(parent)) return parent.condition !== node;
  if (ts.isBinaryExpression(parent)) return parent.operatorToken.kind === ts.SyntaxKind.EqualsToken;
  const argument = receiverOfArgument(node);
  if (argument) {
    const next = argument.call.arguments?.[argument.index + 1];
    const passesThis =
      next !== undefined &&
      isAccess(use) &&
      isThis(next) &&
      isThis(use.expression) &&
      symbols.values.calleesOf(argument.call).every(maySetReceiver);
    return (
      !passesThis && !/^(expect|mocked|calledOnce|calledWith|notCalled)$/.test(nameOf(argument.call.expression) ?? '')
    );
  }
  return !(
    ts.isIfStatement(parent) ||
    ts.isTypeOfExpression(parent) ||
    ts.isPrefixUnaryExpression(parent) ||
    ts.isExpressionStatement(parent) ||
    ts.isTaggedTemplateExpression(parent)
  );
}
