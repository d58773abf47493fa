// A field that a method fills with a lookup can be the parameter from the start, if no code sees that it was ever empty.
//
//   private queue: Queue | null = null;
//   init() { this.queue = locator.get('queue'); }
//   update() { this.queue?.emit('tick'); } // does nothing before `init`, so this field must stay
import { ts } from '../../../compiler';
import type { Survey } from '../../../survey';
import type { ClassInfo } from '../../../survey/symbols/classes';
import {
  accessOn,
  contains,
  isAccess,
  isAssignment,
  isFunctionValue,
  isNullish,
  isPlainAssignment,
  nameOf,
  unwrap,
  wrapped,
  writeTo,
} from '../../../syntax/nodes';
import { conjunctsOf, dominates, guardOf, isShortCircuit, memberOf } from '../../../syntax/scopes';
import type { Demand, Lift, Need } from '../../model';
import { emptyingAt, fieldAt, hasTypeOnceFilled, isPrivate, isReachedUntyped, startsEmpty } from './members';
import type { Replacement } from '.';

export function fieldFilledLater(survey: Survey, lift: Lift, need: Need, { node }: Demand): Replacement | undefined {
  const { cls } = lift.carrier;
  const { parent: assignment } = wrapped(node);
  const field = isAssignment(assignment) ? fieldAt(survey, cls, assignment.left) : undefined;
  const name = nameOf(field) ?? '#';
  if (!field || name.startsWith('#') || !startsEmpty(field) || !hasTypeOnceFilled(need, field)) return undefined;

  const fills = need.demands.flatMap((it) => fillAt(it.node, (use) => fieldAt(survey, cls, use) === field) ?? []);
  if (fills.length === 0 || fills.some((it) => memberOf(it) === cls.ctor)) return undefined;
  const uses = survey.references.to(field).filter((use) => !fills.some((fill) => contains(fill, use)));
  const emptyings = uses.flatMap((use) => emptyingAt(cls, use) ?? []);
  const filled = new Filled(survey, cls, fills);
  const isUnaffected = (use: ts.Node): boolean =>
    emptyingAt(cls, use) !== undefined || (!writeTo(use) && (throwsIfEmpty(use) || filled.isSureAt(use)));
  if (!uses.every(isUnaffected) || isReachedUntyped(survey, cls, name)) return undefined;
  return { member: field, gone: [...fills, ...emptyings], rereads: [] };
}

/** The whole statement `this.x = lookup`, `this.x ??= lookup` or `if (!this.x) this.x = lookup`. */
function fillAt(lookup: ts.Node, isField: (use: ts.Node) => boolean): ts.Statement | undefined {
  const { parent: assignment } = wrapped(lookup);
  const statement = assignment.parent;
  const stores = isPlainAssignment(assignment) || (isAssignment(assignment) && isShortCircuit(assignment));
  if (!stores || !isField(assignment.left) || !ts.isExpressionStatement(statement)) return undefined;
  const isAloneInBlock = ts.isBlock(statement.parent) && statement.parent.statements.length === 1;
  const around = isAloneInBlock ? statement.parent.parent : statement.parent;
  const isGuarded = ts.isIfStatement(around) && !around.elseStatement && emptyFieldsIf(around.expression).some(isField);
  const whole = isGuarded ? around : statement;
  const member = memberOf(whole);
  return member && ts.isMethodDeclaration(member) && whole.parent === member.body ? whole : undefined;
}

/** The field that a condition tests for being empty, if that is all it does. */
function emptyFieldsIf(condition: ts.Expression): ts.Node[] {
  const test = unwrap(condition);
  if (ts.isPrefixUnaryExpression(test) && test.operator === ts.SyntaxKind.ExclamationToken) return [test.operand];
  return ts.isBinaryExpression(test) && /^===?$/.test(test.operatorToken.getText()) && isNullish(test.right)
    ? [test.left]
    : [];
}

/** A program that works can't get here while the field is empty. */
function throwsIfEmpty(use: ts.Node): boolean {
  const access = accessOn(use);
  return access !== undefined && !access.questionDotToken && !guardOf(use);
}

/** Knows where in a class one of these statements has certainly run. */
class Filled {
  /** Members that are being looked into. One that is reached only from itself adds no way in. */
  private readonly assumed = new Set<ts.Node>();

  constructor(
    private readonly survey: Survey,
    private readonly cls: ClassInfo,
    private readonly fills: readonly ts.Statement[],
  ) {}

  isSureAt(node: ts.Node): boolean {
    const member = memberOf(node);
    if (member?.parent !== this.cls.node) return false;
    const isHoisted = ts.findAncestor(node, ts.isFunctionDeclaration) !== undefined;
    return (
      (!isHoisted && this.fills.some((fill) => memberOf(fill) === member && dominates(fill, node))) ||
      truthyAt(node).some((flag) => this.isSetOnlyAfter(flag)) ||
      this.isRunOnlyAfter(member)
    );
  }

  /** Another field that is empty or false until some code after the fill sets it, as a listener's is. */
  private isSetOnlyAfter(use: ts.Node): boolean {
    const flag = fieldAt(this.survey, this.cls, use);
    const isEmpty = (value: ts.Node): boolean => isNullish(value) || value.kind === ts.SyntaxKind.FalseKeyword;
    if (!flag || (!isAccess(flag) && flag.initializer && !isEmpty(flag.initializer))) return false;
    const writes = this.survey.references.writesTo(flag);
    const isLate = (write: ts.Node): boolean => (isAssignment(write) && isEmpty(write.right)) || this.isSureAt(write);
    const isFilledItself = writes.some((write) => this.fills.some((fill) => contains(fill, write)));
    return !isFilledItself && this.holds(flag, () => writes.every(isLate));
  }

  private isRunOnlyAfter(member: ts.ClassElement): boolean {
    const isCode =
      ts.isMethodDeclaration(member) ||
      (ts.isPropertyDeclaration(member) && member.initializer !== undefined && isFunctionValue(member.initializer));
    if (!isCode || !isPrivate(member)) return false;
    const isCalledLate = (): boolean => this.survey.references.to(member).every((use) => this.isSureAt(use));
    return this.holds(member, isCalledLate);
  }

  private holds(member: ts.Node, check: () => boolean): boolean {
    if (this.assumed.has(member)) return true;
    this.assumed.add(member);
    const isTrue = check() && !isReachedUntyped(this.survey, this.cls, nameOf(member) ?? '');
    this.assumed.delete(member);
    return isTrue;
  }
}

/** The expressions that must be truthy for this node to matter: the rest of its `&&`, and the conditions round it. */
function truthyAt(node: ts.Node): ts.Node[] {
  const found: ts.Node[] = [];
  for (let child = node; !ts.isClassElement(child); child = child.parent) {
    const { parent } = child;
    if (ts.isIfStatement(parent) && child === parent.thenStatement) found.push(...conjunctsOf(parent.expression));
    if (ts.isIfStatement(parent) && child === parent.expression) {
      const parts = conjunctsOf(parent.expression);
      if (parts.some((it) => it === node) && parts.every(isAccess)) found.push(...parts);
    }
    const earlier = ts.isBlock(parent) ? parent.statements.filter(({ end }) => end <= child.pos) : [];
    found.push(
      ...earlier
        .filter(ts.isIfStatement)
        .filter(leaves)
        .flatMap((it) => emptyFieldsIf(it.expression)),
    );
  }
  return found;
}

function leaves({ thenStatement: then }: ts.IfStatement): boolean {
  const last = ts.isBlock(then) ? then.statements.at(-1) : then;
  return last !== undefined && (ts.isReturnStatement(last) || ts.isThrowStatement(last));
}
