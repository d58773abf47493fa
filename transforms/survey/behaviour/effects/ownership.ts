// Which objects the code being read has made itself. Nobody else can see those change, or change them meanwhile.
import { ts } from '../../../compiler';
import { initializerOf, objectOf } from '../../../syntax/declarations';
import {
  argumentsOf,
  decoratorsOf,
  isAccess,
  isAsync,
  isFunctionValue,
  isParameterProperty,
  isPrimitive,
  isSuper,
  isThis,
  nameOf,
  propertyOf,
  returnsOf,
  unwrap,
} from '../../../syntax/nodes';
import { isShortCircuit, scopeOf, thisOwnerOf } from '../../../syntax/scopes';
import type { Symbols } from '../../symbols';
import { kinOf, lineageOf, type ClassInfo } from '../../symbols/classes';
import { nodeOf } from '../../symbols/origins';
import { isLocal } from '../../symbols/references';
import { listVisitedBy } from '../../symbols/types';
import type { Frame } from './frame';
import type { KnownCalls } from './known-calls';
import { COPYING, KEEPING_ELEMENTS } from './methods';

/** The places that may have made a value. Absent if someone else may have. */
type Makers = ts.Node[] | undefined;

const MAX_DEPTH = 6;

function all(values: readonly ts.Node[], makersOf: (value: ts.Node) => Makers): Makers {
  const makers = values.map(makersOf);
  return makers.length > 0 && makers.every((it) => it !== undefined) ? makers.flat() : undefined;
}

export class Ownership {
  constructor(
    private readonly symbols: Symbols,
    private readonly known: KnownCalls,
  ) {}

  isOwn(value: ts.Node, frame: Frame): boolean {
    return this.makersOf(value, frame, 0) !== undefined;
  }

  /** The class of an object that the code has made. */
  classOf(value: ts.Node, frame: Frame): ClassInfo | undefined {
    const classes = new Set(
      this.makersOf(value, frame, 0)?.map((it) => (isThis(it) || isSuper(it) ? frame.building : this.classMadeBy(it))),
    );
    return classes.size === 1 ? [...classes][0] : undefined;
  }

  /** Whether it is the code's own, and an array, a map, a primitive or another object whose methods we know. */
  isOwnBuiltIn(value: ts.Node, frame: Frame): boolean {
    const isBuiltIn = (it: ts.Node): boolean =>
      !isThis(it) && !isSuper(it) && !ts.isObjectLiteralExpression(it) && !this.classMadeBy(it);
    return this.makersOf(value, frame, 0)?.every(isBuiltIn) ?? false;
  }

  isVariableOf({ scopes }: Frame, declaration: ts.Node | undefined): boolean {
    return declaration !== undefined && isLocal(declaration) && scopes.has(scopeOf(declaration));
  }

  private classMadeBy(maker: ts.Node): ClassInfo | undefined {
    const { classes, origins } = this.symbols;
    return ts.isNewExpression(maker) ? classes.at(origins.of(maker.expression)) : undefined;
  }

  private makersOf(value: ts.Node, frame: Frame, depth: number): Makers {
    const node = unwrap(value);
    const next = (it: ts.Node): Makers => this.makersOf(it, frame, depth + 1);
    if (isThis(node) || isSuper(node)) return frame.building && [node];
    if (isPrimitive(node) || ts.isTemplateExpression(node) || ts.isRegularExpressionLiteral(node)) return [node];
    if (ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node) || isFunctionValue(node)) return [node];
    if (depth > MAX_DEPTH) return undefined;
    if (ts.isConditionalExpression(node)) return all([node.whenTrue, node.whenFalse], next);
    if (isShortCircuit(node)) return all([node.left, node.right], next);
    if (ts.isNewExpression(node)) return this.isFreshInstance(node) ? [node] : undefined;
    if (ts.isCallExpression(node)) return this.makersOfResult(node, frame, depth);
    if (isAccess(node)) return this.makersOfMember(node, frame, depth);
    const declaration = ts.isIdentifier(node) ? nodeOf(this.symbols.origins.byName(node)) : node;
    return declaration && this.makersOfVariable(declaration, frame, depth);
  }

  private isFreshInstance(creation: ts.NewExpression): boolean {
    const cls = this.classMadeBy(creation);
    if (!cls) return this.known.of(creation)?.isFresh ?? false;
    // A constructor that returns something may hand out an older object.
    return lineageOf(cls).every(({ ctor }) => !ctor || returnsOf(ctor).length === 0);
  }

  private makersOfResult(call: ts.CallExpression, frame: Frame, depth: number): Makers {
    const row = this.known.of(call);
    if (row?.uses === 'changes-first')
      return all(call.arguments.slice(0, 1), (it) => this.makersOf(it, frame, depth + 1));
    if (row) return row.isFresh ? [call] : undefined;
    const callees = this.symbols.values.calleesOf(call);
    if (callees.length > 0) {
      const [callee] = callees;
      const isPlain = callees.length === 1 && !isAsync(callee) && decoratorsOf(callee).length === 0;
      const inside: Frame = { scopes: new Set([callee]) };
      return isPlain ? all(returnsOf(callee), (it) => this.makersOf(it, inside, depth + 1)) : undefined;
    }
    // Whether the copying itself is harmless is judged where the call is read.
    const [name, object] = [nameOf(call.expression) ?? '', objectOf(unwrap(call.expression))];
    if (object && COPYING.has(name)) return [call];
    return object && KEEPING_ELEMENTS.has(name) ? this.makersOf(object, frame, depth + 1) : undefined;
  }

  private makersOfMember(access: ts.Node, frame: Frame, depth: number): Makers {
    const object = objectOf(access);
    const owners = object && this.makersOf(object, frame, depth + 1);
    // A member's value was made in whichever function assigns it, where `this` may be another object.
    const makersOfGiven = (value: ts.Node): Makers => {
      const writer = this.symbols.classes.at(thisOwnerOf(value)?.parent);
      const building = writer && frame.building && kinOf(frame.building).includes(writer) ? frame.building : undefined;
      return this.makersOf(
        value,
        { ...frame, building, scopes: new Set([...frame.scopes, scopeOf(value)]) },
        depth + 1,
      );
    };
    return owners && all(owners, (owner) => all(this.valuesOfMember(access, owner), makersOfGiven));
  }

  /** Every value that a member of a new object is given. None if we can't tell. */
  private valuesOfMember(access: ts.Node, owner: ts.Node): ts.Node[] {
    const { origins, values, references } = this.symbols;
    if (isThis(owner) || isSuper(owner)) {
      const field = nodeOf(origins.byName(access));
      return field && !isParameterProperty(field) && decoratorsOf(field).length === 0 ? values.assignedTo(field) : [];
    }
    const name = nameOf(access) ?? '';
    const isComplete = ts.isObjectLiteralExpression(owner) && !owner.properties.some(ts.isSpreadAssignment);
    const start = isComplete ? propertyOf(owner, name) : undefined;
    const later = references
      .writesNamed(name)
      .filter(isAccess)
      .map((it) => initializerOf(it) ?? it);
    return start ? [start, ...later] : [];
  }

  private makersOfVariable(declaration: ts.Node, frame: Frame, depth: number): Makers {
    const isOfModule = ts.isVariableDeclaration(declaration) && scopeOf(declaration) === frame.loading;
    if (!isOfModule && !this.isVariableOf(frame, declaration)) return undefined;
    if (ts.isParameter(declaration) && declaration.dotDotDotToken) return [declaration];
    const list = listVisitedBy(declaration);
    if (list) return this.makersOfElements(list, frame, depth + 1);
    if (!ts.isVariableDeclaration(declaration)) return undefined;
    const given = ts.isIdentifier(declaration.name)
      ? this.symbols.values.assignedTo(declaration)
      : [declaration.initializer ?? []].flat();
    return all(given, (it) => this.makersOf(it, frame, depth + 1));
  }

  private makersOfElements(list: ts.Node, frame: Frame, depth: number): Makers {
    const elementsOf = (maker: ts.Node): Makers => {
      if (ts.isArrayLiteralExpression(maker)) return all(maker.elements, (it) => this.makersOf(it, frame, depth + 1));
      if (!ts.isCallExpression(maker)) return undefined;
      const [name, object] = [nameOf(maker.expression) ?? '', objectOf(unwrap(maker.expression))];
      if (name === 'entries' || name === 'split') return [maker];
      const keeps = object && KEEPING_ELEMENTS.has(name) && (name !== 'values' || argumentsOf(maker).length === 0);
      return keeps ? this.makersOfElements(object, frame, depth + 1) : undefined;
    };
    const makers = this.makersOf(list, frame, depth);
    return makers && all(makers, elementsOf);
  }
}
