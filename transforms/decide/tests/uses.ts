// What a class does with a service, which decides whether a stand-in can pass for it.
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { isModule } from '../../survey/order/timing';
import { isClass, unitOf } from '../../survey/order/callers';
import { nodeOf } from '../../survey/symbols/origins';
import { isLocal } from '../../survey/symbols/references';
import { accessOn, contains, isAccess, isPlainAssignment, isThis, wrapped, writeTo } from '../../syntax/nodes';
import { alwaysRunsIn, guardOf, scopeOf, statementOf } from '../../syntax/scopes';

const MAX_HOLDERS = 3;
const MAX_CALLERS = 3;

/** Whether a value only has its members read, called and written: it is not passed on, compared, tested or iterated. */
export function onlyMembersAreUsed(survey: Survey, value: ts.Node, depth = 0): boolean {
  const access = accessOn(value);
  if (access) return !access.questionDotToken && !ts.isDeleteExpression(access.parent);
  const { parent } = wrapped(value);
  if (ts.isExpressionStatement(parent)) return true;
  if (ts.isVariableDeclaration(parent) && ts.isObjectBindingPattern(parent.name))
    return parent.name.elements.every(({ dotDotDotToken }) => !dotDotDotToken);
  const holder = depth < MAX_HOLDERS ? holderSetTo(survey, value) : undefined;
  const reads = holder && survey.references.to(holder).filter((use) => !writeTo(use));
  return reads?.every((use) => onlyMembersAreUsed(survey, use, depth + 1)) ?? false;
}

/** Whether a lookup's result is kept in a field, where a later change to the container did not reach it. */
export function isStored(survey: Survey, lookup: ts.Node): boolean {
  const holder = holderSetTo(survey, lookup);
  return (
    holder !== undefined &&
    (!isLocal(holder) ||
      survey.references.to(holder).some((it) => scopeOf(it) !== scopeOf(lookup) || holderSetTo(survey, it)))
  );
}

/** The local variable or the field that is given this value. */
function holderSetTo({ origins }: Survey, value: ts.Node): ts.Node | undefined {
  const { parent } = wrapped(value);
  if (ts.isPropertyDeclaration(parent)) return parent;
  if (ts.isVariableDeclaration(parent)) return ts.isIdentifier(parent.name) && isLocal(parent) ? parent : undefined;
  if (!isPlainAssignment(parent) || !ts.isExpressionStatement(parent.parent)) return undefined;
  const holder = nodeOf(origins.of(parent.left));
  const isOwnField = isAccess(parent.left) && isThis(parent.left.expression);
  return holder && (isOwnField || isLocal(holder)) ? holder : undefined;
}

/** Whether a member is read so soon after the lookup that it makes no difference which of the two throws. */
export function isUsedAtOnce({ references }: Survey, lookup: ts.Node): boolean {
  const { parent } = wrapped(lookup);
  if (accessOn(lookup)) return true;
  const statement = statementOf(lookup);
  if (!ts.isVariableDeclaration(parent) || !statement || !ts.isBlock(statement.parent)) return false;
  if (!ts.isIdentifier(parent.name)) return true;
  const next = statement.parent.statements.at(statement.parent.statements.indexOf(statement) + 1);
  return next !== undefined && references.to(parent).some((use) => contains(next, use) && alwaysRunsIn(use, next));
}

/** Whether the program catches a failure of this code, where it stands or in one of its nearest callers. */
export function isCaught(survey: Survey, node: ts.Node, depth = 0): boolean {
  if (guardOf(node)) return true;
  const unit = unitOf(survey, node);
  if (depth >= MAX_CALLERS || isModule(unit) || (!isClass(unit) && ts.isGetAccessor(unit) && depth > 0)) return false;
  return survey.callers
    .of(unit)
    .some(
      ({ at, when, isUnsure }) =>
        at.kind !== 'class' &&
        when === 'now' &&
        !survey.project.inTest(at) &&
        (isUnsure ? guardOf(at) !== undefined : isCaught(survey, at, depth + 1)),
    );
}
