// What the code round one place does with a class that it holds as a value.
import { ts } from '../../compiler';
import {
  accessOn,
  argumentsOf,
  callOf,
  isFunction,
  isThis,
  nameOf,
  receiverOfArgument,
  stringOf,
  wrapped,
  type Access,
  type Invocation,
} from '../../syntax/nodes';
import type { Path } from '../flow/collections';
import { ValueStep } from '../flow/value-step';
import type { Lookup } from '../locators/facts';
import { describesMock } from '../locators/mocks';
import type { Symbols } from '../symbols';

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
  /** Where a class reference that we followed is constructed, or handed to a library that passes its arguments on. */
  indirectNews: Invocation[];
  /** Where it goes that we can't follow. */
  escapes: ts.Node[];
  /** Where we stopped following it, because it goes to too many places. */
  unfollowed?: ts.Node;
  /** A test's `expect(X).toHaveBeenCalledWith(...)`, which lists the arguments of a mocked class. */
  assertions: ts.CallExpression[];
  /** Where its static members are read or written. */
  statics: ts.Node[];
  /** Where it is compared, printed or used as a key. */
  compared: ts.Node[];
  /** Where it is the key or the value of a registration or a lookup. */
  operands: ts.Node[];
  /** The variables, fields, parameters and functions that hold it, each with the path to it. */
  holders: Map<ts.Node, Path>;
  /** The mentions from which it goes on as a value. */
  handovers: Set<ts.Node>;
  places: Place[];
}

export interface KnownArguments {
  /** Keys and values of operations: the locator's business, which is surveyed elsewhere. */
  operands: ReadonlySet<ts.Node>;
  dynamicLookups: ReadonlyMap<ts.Node, Lookup>;
}

/** Library functions that compare, mock or describe a class and never construct it. */
const INSPECTORS =
  /^(toBeInstanceOf|toThrow(Error)?|instanceOf|instanceof|isInstanceOf|notInstanceOf|throws?|any|mock|mocked|spyOn|stub|spy|createStubInstance|createMock\w*|anyOfClass|isAnyObject|(define|get|has)(Own)?Metadata|log|warn|error|String|has|includes|indexOf|delete|isPrototypeOf|keys|getOwnPropertyNames|toBe|toBeDefined|isValue|equals?|strictEqual|Type|when[A-Z]\w+)$/;
/** Test functions that replace the member which their second argument names. */
const SPIES = /^(spyOn|stub|spy|replace|replaceProperty|method|getter)$/;
/** Container functions that stand for the class which their callback returns. */
const DEFERRED_TOKENS = /^(delay|forwardRef|LazyServiceIdentif(i)?er)$/;
const MAX_PATH = 4;

export class ClassStep extends ValueStep {
  private isDirect = false;

  constructor(
    symbols: Symbols,
    private readonly known: KnownArguments,
    private readonly uses: ClassUses,
    private readonly reach: (next: Place) => void,
  ) {
    super(symbols);
  }

  from({ node, path, isDirect }: Place): void {
    this.isDirect = isDirect;
    if (!this.step(wrapped(node), path, isDirect)) this.uses.escapes.push(node);
  }

  fromDecorator({ expression }: ts.Decorator): void {
    if (!this.intoCallback(expression, [])) this.uses.escapes.push(expression);
  }

  private step(node: ts.Node, path: Path, isDirect: boolean): boolean {
    const { parent } = node;
    if (ts.isNewExpression(parent) && parent.expression === node) {
      if (isDirect) this.uses.news.push(parent);
      else if (path.length === 0) this.uses.indirectNews.push(parent);
      return path.length === 0;
    }
    if (this.known.operands.has(node) || this.known.dynamicLookups.has(node)) return this.asOperand(node, path);
    if (ts.isExpressionWithTypeArguments(parent)) {
      const heir = ts.isHeritageClause(parent.parent) ? this.symbols.classes.at(parent.parent.parent) : undefined;
      return isDirect && heir?.parent !== undefined;
    }
    if (receiverOfArgument(node) && describesMock(this.symbols, parent)) return this.compared(node);
    return this.carry(node, path, isDirect);
  }

  private asOperand(node: ts.Node, path: Path): true {
    const lookup = this.known.dynamicLookups.get(node);
    if (lookup && path.length === 0) this.uses.lookups.push(lookup);
    this.uses.operands.push(node);
    return true;
  }

  protected add(node: ts.Node, path: Path, isDirect = false): true {
    if (path.length > MAX_PATH) this.uses.escapes.push(node);
    else this.reach({ node, path, isDirect });
    return true;
  }

  protected heldBy(declaration: ts.Node, path: Path): void {
    this.uses.holders.set(declaration, path);
  }

  protected takenApart(at: ts.Node): true {
    this.uses.statics.push(at);
    return true;
  }

  protected compared(node: ts.Node): true {
    this.uses.compared.push(node);
    return true;
  }

  protected memberRead(access: Access): boolean {
    const { classes, origins, references } = this.symbols;
    const name = nameOf(access);
    this.uses.statics.push(access);
    if (name === 'prototype') {
      const call = receiverOfArgument(access)?.call;
      const method = nameOf(call?.expression) ?? '';
      // An error class sets its own prototype again, for the sake of old compilers.
      const isRestored = call && method === 'setPrototypeOf' && isThis(argumentsOf(call)[0]);
      if (!SPIES.test(method) && !isRestored) this.uses.prototypes.push(access);
      return true;
    }
    if (name === undefined || /^(call|apply|bind)$/.test(name)) return !callOf(access) && name !== undefined;
    // A static method that the project does not declare comes from a library's base class, which may build instances.
    const cls = classes.at(origins.byName(access.expression));
    const isInherited = cls !== undefined && !origins.byName(access) && callOf(access) !== undefined;
    return !isInherited || /^(hasOwnProperty|toString|mock\w+)$/.test(name) || references.writesNamed(name).length > 0;
  }

  protected givenToLibrary(node: ts.Node, call: Invocation, path: Path): boolean {
    const name = nameOf(call.expression) ?? '';
    const [first, second] = argumentsOf(call);
    if (DEFERRED_TOKENS.test(name)) return this.add(call, path.slice(1));
    if (path.length === 0 && node === first && passesArgumentsOn(call)) return this.builtBy(call, node);
    if (SPIES.test(name) && node === first && stringOf(second) !== undefined) {
      if (path.length === 0) return this.takenApart(node);
      return path.length > 1 || stringOf(second) !== path[0];
    }
    const assertion = this.isDirect ? assertionAboutArguments(call) : undefined;
    if (assertion) return this.uses.assertions.push(assertion) > 0;
    const isListed = path.length > 0 && name === 'keys';
    return isListed || ((INSPECTORS.test(name) || isExpectation(call)) && this.compared(node));
  }

  private builtBy(call: Invocation, argument: ts.Node): true {
    this.uses.indirectNews.push(call);
    if (this.isDirect) this.uses.handovers.add(argument);
    return true;
  }

  protected override returned(scope: ts.Node, path: Path): boolean {
    // What a class decorator returns takes the class's place.
    const isDecorator =
      isFunction(scope) &&
      scope.parameters.length > 0 &&
      path.length === 0 &&
      this.symbols.values.callsTo(scope).length === 0 &&
      !receiverOfArgument(scope);
    return isDecorator || super.returned(scope, path);
  }
}

/** TypeMoq's `Mock.ofType(Class, behaviour, overrides, ...arguments)` only calls `new` with the arguments that it is given. */
function passesArgumentsOn(call: Invocation): boolean {
  return /\bMock\.ofType$/.test(call.expression.getText()) && argumentsOf(call).length > 3;
}

/** `expect(X).toBeDefined()`, but not an assertion about how `X` was called. */
function isExpectation(call: Invocation): boolean {
  const matcher = ts.findAncestor(call, ts.isExpressionStatement)?.getText() ?? '';
  return nameOf(call.expression) === 'expect' && !/Called\w*With/.test(matcher);
}

function assertionAboutArguments(expectation: Invocation): ts.CallExpression | undefined {
  const first = nameOf(expectation.expression) === 'expect' ? accessOn(expectation) : undefined;
  const matcher = first && nameOf(first) === 'not' ? accessOn(first) : first;
  const call =
    matcher && /^to(HaveBeen|Be)(Last)?CalledWith$/.test(nameOf(matcher) ?? '') ? callOf(matcher) : undefined;
  return call?.arguments.some(ts.isSpreadElement) ? undefined : call;
}
