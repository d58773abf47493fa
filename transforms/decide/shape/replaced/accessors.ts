// A getter or a method that does nothing but make a lookup, and perhaps remember it, has no work left once it is lifted.
//
//   private cached?: Mailer;
//   get mailer() { return (this.cached ??= locator.get('mailer')); }
import { ts } from '../../../compiler';
import type { Survey } from '../../../survey';
import { kinOf, type ClassInfo } from '../../../survey/symbols/classes';
import {
  callOf,
  contains,
  decoratorsOf,
  isAccess,
  isAssignment,
  isAsync,
  isNullish,
  isSuper,
  isThis,
  nameOf,
  returnsOf,
  soleReturnOf,
  unwrap,
  wrapped,
  writeTo,
} from '../../../syntax/nodes';
import { isShortCircuit, memberOf, thisOwnerOf } from '../../../syntax/scopes';
import type { Demand, Lift, Need } from '../../model';
import { emptyingAt, fieldAt, hasTypeOf, isPrivate, isReachedUntyped, startsEmpty, type Field } from './members';
import type { Replacement } from '.';

type Accessor = ts.GetAccessorDeclaration | ts.MethodDeclaration;

export function replacedAccessor(survey: Survey, lift: Lift, need: Need, { node }: Demand): Replacement | undefined {
  const { cls } = lift.carrier;
  const member = memberOf(node);
  if (!member || !(ts.isGetAccessor(member) || ts.isMethodDeclaration(member)) || !isPlain(cls, member))
    return undefined;
  const cache = soleReturnOf(member) === wrapped(node) ? [] : cacheBehind(survey, cls, member, node);
  if (!cache || !hasTypeOf(need, member.type) || isReachedUntyped(survey, cls, nameOf(member) ?? '')) return undefined;
  // A cache of an object that is shown is one of its fields.
  if (cache.length > 0 && (lift.hiding || need.mode === 'factory')) return undefined;

  const uses = survey.references.to(member);
  if (uses.some((use) => writeTo(use) ?? (isAccess(use) && isSuper(use.expression)))) return undefined;
  const reads = uses.map((use) => (ts.isGetAccessor(member) ? use : callOf(use)));
  if (need.mode === 'factory') {
    const isSameFunction = ts.isMethodDeclaration(member) && need.request.runtimeArguments.length === 0;
    return isSameFunction && isPrivate(member) && !lift.hiding ? { member, gone: [], rereads: [] } : undefined;
  }
  if (ts.isGetAccessor(member) && !lift.hiding) return { member, gone: cache, rereads: [] };
  const isInside = (read: ts.Node | undefined, index: number): read is ts.Node =>
    read !== undefined && isOwnInstances(cls, uses[index]);
  return isPrivate(member) && reads.every(isInside) ? { gone: [member, ...cache], rereads: reads } : undefined;
}

function isPlain(cls: ClassInfo, member: Accessor): boolean {
  const namesakes = kinOf(cls).flatMap(({ node }) => node.members.filter((it) => nameOf(it) === nameOf(member)));
  return (
    ts.isIdentifier(member.name) &&
    namesakes.length === 1 &&
    decoratorsOf(member).length + member.parameters.length === 0 &&
    !member.typeParameters &&
    !member.asteriskToken &&
    !isAsync(member)
  );
}

/** `this.name` in a method of the class, where the new field is certain to be set. */
function isOwnInstances(cls: ClassInfo, use: ts.Node): boolean {
  const owner = thisOwnerOf(use);
  return isAccess(use) && isThis(use.expression) && owner?.parent === cls.node && !ts.isPropertyDeclaration(owner);
}

/** The declaration and the emptying of the one field in which an accessor keeps the lookup, if that is all it does. */
function cacheBehind(survey: Survey, cls: ClassInfo, member: Accessor, lookup: ts.Node): ts.Node[] | undefined {
  const { parent: store } = wrapped(lookup);
  const assignment = isShortCircuit(store) && !isAssignment(store) ? wrapped(store).parent : store;
  const cache = isAssignment(assignment) ? fieldAt(survey, cls, assignment.left) : undefined;
  if (!cache || !startsEmpty(cache) || !member.body || !onlyCaches(survey, cls, cache, lookup, member.body))
    return undefined;
  if (returnsOf(member).some(isNullish) || isReachedUntyped(survey, cls, nameOf(cache) ?? '')) return undefined;
  const others = survey.references.to(cache).filter((use) => !contains(member, use));
  const emptyings = others.flatMap((use) => emptyingAt(cls, use) ?? []);
  return emptyings.length === others.length ? [...(isAccess(cache) ? [] : [cache]), ...emptyings] : undefined;
}

/** Whether code is made of nothing but the lookup, the cache, and tests of whether that is empty. */
function onlyCaches(survey: Survey, cls: ClassInfo, cache: Field, lookup: ts.Node, code: ts.Node): boolean {
  const isCaching = (part: ts.Node): boolean => {
    const node = unwrap(part);
    if (node === unwrap(lookup) || isNullish(node) || fieldAt(survey, cls, node) === cache) return true;
    if (ts.isBinaryExpression(node)) return isCaching(node.left) && isCaching(node.right);
    if (ts.isPrefixUnaryExpression(node)) return isCaching(node.operand);
    const isFrame =
      ts.isBlock(node) || ts.isIfStatement(node) || ts.isReturnStatement(node) || ts.isExpressionStatement(node);
    return isFrame && !ts.forEachChild(node, (child) => !isCaching(child));
  };
  return isCaching(code);
}
