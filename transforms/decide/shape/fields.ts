import { ts } from '../../compiler';
import {
  contains,
  isFunctionValue,
  isJavaScript,
  isParameterProperty,
  isPlainAssignment,
  isThis,
  isAccess,
  nameOf,
  unwrap,
} from '../../syntax/nodes';
import { isReference, memberOf, namesIn, usesOfThis } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import { membersReachedFrom } from '../../survey/behaviour/early-members';
import { instanceFieldsOf, type ClassInfo } from '../../survey/symbols/classes';
import { isLocal } from '../../survey/symbols/references';
import { findAll } from '../../syntax/nodes';
import type { Lift } from '../model';
import { reachOf } from '../obstacles';
import { because, type LeftCode, type Reason } from '../reasons';
import { typeOfExpression } from '../requests/types';
import { runsWith } from '../../survey/behaviour/callbacks';

/** Whether the class stores its constructor's parameters by hand. */
export function assignsByHand({ ctor }: ClassInfo): boolean {
  const names = ctor?.parameters.map(nameOf) ?? [];
  const storesParameter = (node: ts.Node): boolean =>
    isPlainAssignment(node) &&
    isAccess(node.left) &&
    isThis(node.left.expression) &&
    ts.isIdentifier(node.right) &&
    names.includes(node.right.text);
  return (
    ctor !== undefined &&
    !ctor.parameters.some(isParameterProperty) &&
    ctor.body!.statements.some((it) => ts.isExpressionStatement(it) && storesParameter(it.expression))
  );
}

/** Whether some code may run a member that reads what the constructor now stores. */
export function readsInjected(survey: Survey, { carrier: { cls }, needs }: Lift, code: readonly ts.Node[]): boolean {
  const readers = new Set(
    needs
      .flatMap(({ demands, replaces }) => [...demands.map(({ node }) => nameOf(memberOf(node))), nameOf(replaces)])
      .filter((name) => name !== undefined),
  );
  const { names, escape } = membersReachedFrom(survey, cls, code);
  return readers.size > 0 && (escape !== undefined || [...names.keys()].some((name) => readers.has(name)));
}

/** The fields whose initialisers need a new parameter while they run. `must` marks those that only the constructor can serve. */
export function earlyFields(
  survey: Survey,
  lift: Lift,
  passing: readonly ts.Node[],
): { field: ts.PropertyDeclaration; must: boolean }[] {
  const demands = lift.needs.flatMap((need) => need.demands.filter(({ node }) => memberOf(node) !== need.replaces));
  return instanceFieldsOf(lift.carrier.cls).flatMap((field) => {
    const own = demands.filter(({ node }) => contains(field, node));
    const must = passing.includes(field) || own.some(({ node }) => reachOf(node) === 'captured');
    const runs =
      field.initializer !== undefined &&
      !isFunctionValue(field.initializer) &&
      !lift.needs.some(({ replaces }) => replaces === field);
    return must ||
      (runs && (own.some(({ node }) => runsWith(survey, node, field)) || readsInjected(survey, lift, [field])))
      ? [{ field, must }]
      : [];
  });
}

/** Moves initialisers into the constructor, from the first early one on, so that they keep their order. */
export function moveFields(
  survey: Survey,
  lift: Lift,
  early: readonly ts.PropertyDeclaration[],
): Reason<LeftCode> | undefined {
  const { cls } = lift.carrier;
  const later = instanceFieldsOf(cls).filter(
    (field) =>
      early.length > 0 &&
      field.pos >= early[0].pos &&
      field.initializer &&
      !lift.needs.some(({ replaces }) => replaces === field),
  );
  const dependsOnOrder = ({ initializer }: ts.PropertyDeclaration): boolean =>
    !isFunctionValue(initializer!) &&
    (usesOfThis(initializer!).length > 0 || survey.graph.supplyOfCode([initializer!], cls).effect !== undefined);
  // Where a field is made by its first assignment, the order of the assignments is the order of the keys.
  const showsOrder = (field: ts.PropertyDeclaration): boolean => lift.hiding !== undefined && !isJavaScript(field);
  const declared = new Set(
    cls.ctor
      ? findAll(cls.ctor, ts.isIdentifier)
          .filter((name) => !isReference(name) && isLocal(name.parent))
          .map(({ text }) => text)
      : [],
  );

  for (const field of later.filter((it) => early.includes(it) || dependsOnOrder(it) || showsOrder(it))) {
    const name = nameOf(field);
    if (name === undefined || [...namesIn(field.initializer!)].some((it) => declared.has(it)))
      return because('unusual-constructor', field, cls.name);
    const whole = lift.needs
      .flatMap(({ demands }) => demands)
      .find(({ node, lookups }) => lookups.length > 0 && unwrap(node) === unwrap(field.initializer!));
    const type =
      field.type || isJavaScript(field)
        ? undefined
        : (whole?.request.type ?? typeOfExpression(survey, field.initializer!));
    if (!type && !field.type && !survey.project.toolchainOf(field).infersFieldTypes)
      return because('unknown-type', field, name);
    lift.movedFields.set(field, type);
  }
  return undefined;
}
