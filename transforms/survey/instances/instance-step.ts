// What the code round one place does with an instance, or with something that holds one.
import { ts } from '../../compiler';
import {
  accessOn,
  argumentsOf,
  callOf,
  isFunction,
  isJavaScript,
  isStatic,
  isThis,
  nameOf,
  receiverOfArgument,
  rootOf,
  unwrap,
  wrapped,
  writeTo,
  type Access,
  type Invocation,
} from '../../syntax/nodes';
import { objectOf } from '../../syntax/declarations';
import { scopeOf, usesOfThis } from '../../syntax/scopes';
import type { Reach } from '../behaviour/field-readers';
import { followValue } from '../building/class-flow';
import { mapKindOf, RESULT, type Path } from '../flow/collections';
import { ownerOf } from '../flow/receivers';
import { ValueStep } from '../flow/value-step';
import type { Symbols } from '../symbols';
import type { ClassInfo } from '../symbols/classes';
import { GLOBAL, isExternal, nodeOf } from '../symbols/origins';
import { listVisitedBy, typeAt } from '../symbols/types';
import { holderOf } from '../symbols/values';
import { becomesParent, rebuildAmong } from './reflection';
import {
  COPIERS,
  DROPS_RESULT,
  INDIFFERENT,
  MOCKS_IN_FRONT,
  PROBES,
  type Sighting,
  type SightingKind,
} from './sightings';

export interface Spot {
  node: ts.Node;
  path: Path;
}

export interface Outcome {
  next: Spot[];
  sightings: Sighting[];
  /** The classes that keep it in a field. */
  keepers: ClassInfo[];
  /** A locator hands it out from here on. */
  isRegistered: boolean;
}

export interface Landmarks {
  /** The expressions whose fields a serialiser or a comparison reads. */
  read: ReadonlyMap<ts.Node, Reach>;
  /** For a registration's value or factory, the places that are then given the service. */
  receiversOfService(value: ts.Node): readonly ts.Node[] | undefined;
  /** Whether a function's calls are lookups, whose results are followed by their tokens. */
  answersLookups(fn: ts.Node): boolean;
}

const MAX_PATH = 4;

export class InstanceStep extends ValueStep {
  readonly outcome: Outcome = { next: [], sightings: [], keepers: [], isRegistered: false };
  private readonly node: ts.Node;
  private readonly path: Path;
  /** The program's own code gets it next. */
  private isUsed = false;

  constructor(
    symbols: Symbols,
    private readonly landmarks: Landmarks,
    { node, path }: Spot,
  ) {
    super(symbols);
    this.node = wrapped(node);
    this.path = path;
    if (!this.step()) this.see('lost', this.node, true);
  }

  private step(): boolean {
    const { node, path } = this;
    const { parent } = node;
    // The project's own locator may list or save what it holds.
    if (this.intoLocator(node, path) && !this.isGivenToOwnLocator()) return true;
    const argument = ts.isSpreadElement(parent) ? parent : node;
    const reach = path.includes(RESULT) ? undefined : this.landmarks.read.get(argument);
    if (reach && (reach !== 'shallow' || path.length === (argument === node ? 0 : 1))) {
      this.see(
        reach === 'json' ? 'serialised' : 'listed',
        receiverOfArgument(argument)?.call ?? node,
        reach !== 'shallow',
      );
      if (reach === 'json') return true;
      // What prints or compares a whole object also tells its class.
      if (reach === 'deep') this.see('classified', node);
      else this.seeCopyRead(ts.isSpreadAssignment(parent) ? parent.parent : receiverOfArgument(argument)?.call);
    }
    if (ts.isThrowStatement(parent)) return this.see('listed', parent, true);
    if (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InKeyword && parent.right === node)
      return path.length > 0 || this.askedFor(parent.left, parent);
    return this.carry(node, path);
  }

  /** `JSON.stringify({ ...order })` reads all that the order's fields hold. */
  private seeCopyRead(copy: ts.Node | undefined): void {
    const reach = copy && this.landmarks.read.get(wrapped(copy));
    if (reach && reach !== 'shallow') this.see(reach === 'json' ? 'serialised' : 'listed', copy, true);
  }

  private see(kind: SightingKind, at: ts.Node, isDeep = false): true {
    const isVague = kind === 'lost' || kind === 'given';
    // What a test hands to its own tools is no part of the program's behaviour.
    if (!isVague || !this.symbols.project.inTest(at))
      this.outcome.sightings.push({ kind, at, isDeep, value: this.node, depth: this.path.length });
    return true;
  }

  private intoLocator(value: ts.Node, path: Path): boolean {
    const receivers = this.landmarks.receiversOfService(value);
    if (!receivers) return false;
    const inner = path[0] === RESULT ? path.slice(1) : path;
    this.outcome.isRegistered ||= inner.length === 0;
    return receivers.every((node) => (ts.isExpression(node) ? this.add(node, inner) : this.intoUsesOf(node, inner)));
  }

  private isGivenToOwnLocator(): boolean {
    const call = receiverOfArgument(this.node)?.call;
    return call !== undefined && this.receivers.calleesOf(call) !== undefined;
  }

  protected add(node: ts.Node, path: Path): true {
    if (path.length > MAX_PATH) return this.see('lost', node, true);
    this.isUsed ||= !this.symbols.project.inTest(node);
    if (path.length > 0 || !isPlainMemberRead(node)) this.outcome.next.push({ node, path });
    return true;
  }

  /** Where there are types, a member of the same name on an untyped object is seldom this one. */
  protected override usesOf(declaration: ts.Node): readonly ts.Node[] {
    return isJavaScript(declaration) ? super.usesOf(declaration) : this.receivers.knownUsesOf(declaration);
  }

  protected heldBy(declaration: ts.Node, path: Path): void {
    const keeper = this.symbols.classes.at(ownerOf(declaration));
    const isListed = !path.includes(RESULT) && !isFunction(declaration) && !nameOf(declaration)?.startsWith('#');
    if (keeper && isListed && !isStatic(declaration)) this.outcome.keepers.push(keeper);
  }

  protected compared(): true {
    const { call } = receiverOfArgument(this.node) ?? {};
    // A map's keys come out again, and are not followed.
    const map = call && nameOf(call.expression) === 'set' ? objectOf(call.expression) : undefined;
    const isKept = map ? mapKindOf(this.symbols, map) !== 'WeakMap' : call !== undefined && ts.isNewExpression(call);
    return !isKept || this.see('lost', this.node, true);
  }

  protected takenApart(at: ts.SpreadAssignment | ts.SpreadElement | ts.BindingPattern): true {
    if (ts.isSpreadAssignment(at)) return this.seeFieldsLeave(at);
    if (!ts.isObjectBindingPattern(at)) return true;
    for (const it of at.elements) if (nameOf(it.propertyName ?? it) === 'constructor') this.classRead(it);
    if (at.elements.some((it) => it.propertyName && ts.isComputedPropertyName(it.propertyName))) this.see('probed', at);
    return !at.elements.some((it) => it.dotDotDotToken) || this.seeFieldsLeave(at);
  }

  /** The fields are listed, and what they hold goes on with no name to follow it by. */
  private seeFieldsLeave(at: ts.Node): true {
    return this.see('listed', at) && this.see('lost', at, true);
  }

  protected memberRead(access: Access): true {
    const name = nameOf(access);
    if (ts.isElementAccessExpression(access) && name === undefined)
      return !this.mayBeAnyName(access.argumentExpression) || this.see('probed', access);
    if (name === 'constructor') return this.classRead(access);
    if (name === '__proto__') return this.prototypeRead(access);
    const [key] = name === 'hasOwnProperty' ? (callOf(access)?.arguments ?? []) : [];
    return !key || this.askedFor(key, access);
  }

  private askedFor(key: ts.Node, question: ts.Node): true {
    if (ts.isStringLiteralLike(key)) return this.see('tested', key);
    return !this.mayBeAnyName(key) || this.see('probed', question);
  }

  /** A literal, a symbol or a number can't name a private field that is yet to be written. */
  private mayBeAnyName(key: ts.Node): boolean {
    if (ts.isLiteralExpression(key) || ts.isPrivateIdentifier(key) || nameOf(rootOf(key as ts.Expression)) === 'Symbol')
      return false;
    if (this.isListedKey(key)) return false;
    const type = typeAt(this.symbols, unwrap(key));
    // A `keyof` is often reached by a cast, from any word at all.
    const declaration = nodeOf(this.symbols.origins.byName(key)) as Partial<ts.VariableDeclaration> | undefined;
    if (/\bkeyof\b/.test((declaration?.type ?? declaration?.initializer)?.getText() ?? '')) return true;
    const open = ts.TypeFlags.String | ts.TypeFlags.Any | ts.TypeFlags.Unknown;
    return (type.isUnion() ? type.types : [type]).some(({ flags }) => flags & open);
  }

  /** The variable of a loop over enumerable keys. */
  private isListedKey(key: ts.Node): boolean {
    const variable = ts.isIdentifier(key) ? this.symbols.origins.localDeclarationOf(key) : undefined;
    const list = variable && listVisitedBy(variable);
    return list ? list.getText().startsWith('Object.keys(') : ts.isForInStatement(variable?.parent.parent ?? key);
  }

  private classRead(read: ts.Node): true {
    const uses = followValue(this.symbols, read);
    const rebuilt = rebuildAmong(uses);
    if (rebuilt) this.see('rebuilt', rebuilt, this.isInRecursion(read));
    for (const prototype of uses.prototypes) this.prototypeRead(prototype);
    for (const use of [
      ...uses.compared,
      ...uses.operands,
      ...uses.statics.filter((it) => nameOf(it) === 'name' || writeTo(it)),
    ])
      this.see('classified', use);
    return true;
  }

  private prototypeRead(read: ts.Node): true {
    const uses = followValue(this.symbols, read);
    for (const member of uses.statics) if (nameOf(member) === 'constructor') this.classRead(member);
    if (uses.compared.length > 0) this.see('classified', read);
    return !becomesParent(read, uses) || this.see('copied', read, this.isInRecursion(read));
  }

  /** A function that copies, and calls itself, copies what the object holds too. */
  private isInRecursion(node: ts.Node): boolean {
    const fn = scopeOf(node);
    const uses = isFunction(fn) ? this.symbols.references.to(holderOf(fn)) : [];
    return uses.some((use) => ts.findAncestor(use, (it) => it === fn));
  }

  protected givenToLibrary(node: ts.Node, call: Invocation, path: Path): boolean {
    const name = nameOf(call.expression) ?? '';
    const index = argumentsOf(call).findIndex((it) => it === node);
    const root = this.symbols.origins.byName(rootOf(call.expression));
    const isPlatforms = isExternal(root) && root.module === GLOBAL;
    if (path.includes(RESULT)) return DROPS_RESULT.test(name);
    if (COPIERS.deep.test(name)) return this.see('copied', call, true);
    if (path.length === 0 && this.isReflectedOn(call, name, index, isPlatforms)) return true;
    if (this.landmarks.read.has(node) || (INDIFFERENT.test(name) && (path.length === 0 || index === 0))) return true;
    const isReceiver =
      /^(bind|call|apply)$/.test(name) && index === 0 ? this.intoThis(call) : followsCallback(call, index);
    return isReceiver || this.see(isPlatforms ? 'lost' : 'given', call, true);
  }

  /** `fn.call(instance)` and `fn.bind(instance)`. A method's own `this` is followed in any case. */
  private intoThis({ expression }: Invocation): boolean {
    const fn = objectOf(expression);
    const functions = fn && this.receivers.functionsAt(fn);
    for (const self of functions?.filter((it) => !ts.isClassElement(it)).flatMap(usesOfThis) ?? [])
      this.add(self, this.path);
    return functions !== undefined || isThis(this.node) || (fn !== undefined && objectOf(fn) !== undefined);
  }

  /** Notes what `Object`, `Reflect`, `Proxy` and their like do with the instance, and says whether that was all. */
  private isReflectedOn(call: Invocation, name: string, index: number, isPlatforms: boolean): boolean {
    const [first, ...others] = argumentsOf(call);
    if (name === 'setPrototypeOf' && index === 0) return isThis(first) || this.see('copied', call);
    if (COPIERS.shallow.test(name)) return this.see('copied', call);
    if (this.symbols.project.inTest(call) && MOCKS_IN_FRONT.test(name) && others.length === 0)
      return this.see('fronted', call);
    if (!isPlatforms) return false;
    if (name === 'getPrototypeOf') return this.prototypeRead(call);
    if (name === 'Proxy' || name === 'create') return this.see('fronted', call) && this.add(call, []);
    if (name === 'assign' && index > 0) return this.seeFieldsLeave(call);
    const asksByName = /^(Reflect\.(get|set|has)|(Object|Reflect)\.defineProperty|.*hasOwnProperty\.call)$/.test(
      call.expression.getText(),
    );
    if (PROBES.test(name) || asksByName) return others[0] ? this.askedFor(others[0], call) : this.see('probed', call);
    return false;
  }

  protected override returned(scope: ts.Node, path: Path): boolean {
    if (this.intoLocator(scope, [RESULT, ...path]) || ts.isConstructorDeclaration(scope)) return true;
    if (this.landmarks.answersLookups(scope)) return true;
    const isUnderstood = super.returned(scope, path);
    // A function that the project never calls may be a framework's to call. `return this` gives it nothing new.
    return isUnderstood && (this.isUsed || isThis(this.node));
  }
}

/** `on(this.handle, this)` and `list.map(function () {}, this)` only say what `this` is to be. */
function followsCallback(call: Invocation, index: number): boolean {
  const [before, self] = argumentsOf(call).slice(Math.max(0, index - 1));
  const isOwnMethod = ts.isPropertyAccessExpression(before) && isThis(before.expression);
  return index > 0 && isThis(self) && (isFunction(before) || isOwnMethod);
}

/** `order.total` goes no further than the read. */
export function isPlainMemberRead(object: ts.Node): boolean {
  const name = nameOf(accessOn(object));
  return name !== undefined && !(name in Object.prototype) && !/^(then|catch|finally)$/.test(name);
}
