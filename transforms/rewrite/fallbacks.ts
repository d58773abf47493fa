// Takes out the fallbacks of parameters that are now always given.
import { ts } from '../compiler';
import { presentMembersOf, storeOf } from '../decide/fallbacks/parameters';
import type { Absence } from '../decide/fallbacks/spelling';
import { servingNeeds, type AnyLift, type Fallback } from '../decide/model';
import type { Survey } from '../survey';
import { contains, isAssignment } from '../syntax/nodes';
import type { FileWriter } from './file-writer';
import { sliceOfNode } from './text/edits';

export function rewriteFallbacks(survey: Survey, writer: FileWriter, lift: AnyLift): void {
  const emptied = bodyLeftEmpty(survey, writer, lift);
  if (emptied) writer.layout.replace(emptied, '{}');
  for (const need of servingNeeds(lift)) {
    if (need.absence && need.adopts && need.adopts.parent.parent === lift.carrier.owner.node)
      makeRequired(writer, need.adopts);
    for (const { fallback, adopts, node } of need.demands) {
      if (!fallback || (emptied && contains(emptied, node))) continue;
      if (adopts) removeFallback(survey, writer, fallback, adopts);
      else if (fallback.isThroughHelper) spellOut(writer, node, fallback);
    }
  }
}

/** The text that goes before a value, so that it is used only where `given` is absent. */
export function unlessGiven(given: ts.Expression, absence: Absence): string {
  const isBare = !ts.isBinaryExpression(given) && !ts.isConditionalExpression(given) && !ts.isArrowFunction(given);
  const text = isBare ? sliceOfNode(given) : `(${sliceOfNode(given)})`;
  if (absence === 'undefined') return `${text} !== undefined ? ${text} : `;
  return `${text} ${absence === 'falsy' ? '||' : '??'} `;
}

function makeRequired({ layout }: FileWriter, { questionToken, type }: ts.ParameterDeclaration): void {
  if (questionToken) layout.edits.replace(questionToken.getStart(), questionToken.end, '');
  if (!type || !ts.isUnionTypeNode(type)) return;
  const present = presentMembersOf(type);
  if (present.length < type.types.length) layout.replace(type, present.map((it) => it.getText()).join(' | '));
}

function removeFallback(survey: Survey, { layout }: FileWriter, fallback: Fallback, parameter: ts.Node): void {
  const needless = needlessStatement(survey, fallback, parameter);
  if (needless && ts.isBlock(needless.parent)) layout.remove(needless);
  else if (needless) layout.replace(needless, '{}');
  else if (fallback.kept) layout.replace(withParentheses(fallback.whole), fallback.kept.getText());
}

function withParentheses(node: ts.Node): ts.Node {
  return ts.isParenthesizedExpression(node.parent) ? node.parent : node;
}

/** A statement that would only store the parameter where it is already. */
function needlessStatement({ origins }: Survey, fallback: Fallback, parameter: ts.Node): ts.Node | undefined {
  const store = storeOf(fallback);
  return store && origins.byName(store.target) === parameter ? store.statement : undefined;
}

/** The constructor's body, if it held nothing but such statements and gains no others. */
function bodyLeftEmpty(survey: Survey, { layout }: FileWriter, lift: AnyLift): ts.Block | undefined {
  const body = lift.carrier.cls?.ctor?.body;
  const demands = servingNeeds(lift).flatMap((need) => need.demands);
  const needless = demands.map(
    ({ fallback, adopts }) => fallback && adopts && needlessStatement(survey, fallback, adopts),
  );
  const gainsStatements =
    lift.needs.some(({ modifiers }) => modifiers !== undefined) ||
    lift.boundInConstructor.length + lift.movedFields.size > 0;
  if (!body || body.statements.length === 0 || gainsStatements) return undefined;
  const hasComments = /\/[/*]/.test(layout.text.slice(body.getStart(), body.end));
  return !hasComments && body.statements.every((it) => needless.includes(it)) ? body : undefined;
}

/** A helper's call has become the service alone, so its choice is written in front of it. */
function spellOut({ layout }: FileWriter, call: ts.Node, { given, absence }: Fallback): void {
  const { parent } = call;
  const standsAlone = ts.isVariableDeclaration(parent) || ts.isClassElement(parent) || isAssignment(parent);
  const choice = unlessGiven(given, absence).replaceAll(sliceOfNode(given), given.getText());
  layout.edits.insert(call.getStart(), standsAlone ? choice : `(${choice}`);
  if (!standsAlone) layout.edits.insert(call.end, ')');
}
