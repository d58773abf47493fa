import { ts } from '../../compiler';
import { piecesOf } from '../../syntax/code';
import { argumentsOf, contains, findFirst, isInvocation, isOptionalParameter } from '../../syntax/nodes';
import { memberOf } from '../../syntax/scopes';
import { constructionCodeOf } from '../../survey/behaviour/early-members';
import { isInertBase } from '../../survey/behaviour/service-graph';
import {
  effectiveConstructor,
  familyOf,
  foreignBaseOf,
  instanceFieldsOf,
  kinOf,
  lineageOf,
  type ClassInfo,
} from '../../survey/symbols/classes';
import { because } from '../reasons';
import { codeBefore } from '../requests/presence';
import type { Question, Rule } from './rule';
import { Survey } from '../../survey';
import { unitOf } from '../../survey/order/callers';

/** A lookup in a method may move to construction only if building the service does nothing. */
export const buildingIsHarmless: Rule = ({ options, demand, lookup, supply, label, runsAtStart }) => {
  if (runsAtStart || options.eager) return undefined;
  if (piecesOf(demand.request.call, 'export').some(({ isInline }) => isInline))
    return because('constructor-effect', lookup.node, label);
  if (lookup.extraWork) return because('wrapper-does-work', lookup.extraWork);
  return supply.effect && because('constructor-effect', supply.effect, label);
};

/** A lookup in a constructor moves ahead of whatever the constructor did first, so the two must not affect each other. */
export const keepsItsPlace: Rule = (question) => {
  const { survey, options, carrier, lookup, supply, label, runsAtStart, demand } = question;
  if (!runsAtStart || demand.adopts) return undefined;
  const units = carrier.method ? [carrier.method] : kinOf(carrier.cls);
  const changes = units
    .flatMap((unit) => survey.events().of(unit))
    .find(
      ({ may, node }) =>
        may & supply.involves &&
        node !== lookup.node &&
        node !== demand.node &&
        !question.lifted.has(node) &&
        (memberOf(node) !== memberOf(demand.node) || node.pos < demand.node.end),
    );
  const change =
    changes ??
    optionalArgumentsOf(survey, carrier.cls)
      .filter((it) => findFirst(it, isInvocation))
      .flatMap((argument) =>
        survey
          .events()
          .of(unitOf(survey, argument))
          .filter(({ may, node }) => may & supply.involves && contains(argument, node)),
      )[0];
  if (change) return because('effect-order', change.node, label);
  const isInert = !supply.effect && !supply.unknown && !supply.dynamic && !lookup.extraWork;
  const earlier = isInert || options.eager ? undefined : (question.earlierEffect ?? effectBefore(question));
  return earlier && because('effect-order', earlier, label);
};

function bodiesOf(cls: ClassInfo): ts.Node[] {
  return constructionCodeOf(cls).map((it) =>
    ts.isConstructorDeclaration(it) ? it.body! : (it as ts.PropertyDeclaration).initializer!,
  );
}

function effectBefore({ survey, carrier: { cls, method }, demand: { node }, lifted }: Question): ts.Node | undefined {
  const member = memberOf(node)!;
  const own = [
    ...codeBefore(node, member),
    ...(isInvocation(node) && !survey.lookupAt.has(node) ? argumentsOf(node) : []),
  ];
  if (method) return survey.graph.supplyOfCode(own, undefined, lifted).effect;

  const isBeforeSuper = member === cls.ctor && cls.superCall !== undefined && node.end <= cls.superCall.end;
  const fields = instanceFieldsOf(cls)
    .filter((field) => member === cls.ctor || field.end <= member.pos)
    .flatMap(({ initializer }) => initializer ?? []);
  const upToSuper = (heir: ClassInfo): ts.Node[] =>
    heir.superCall && !contains(heir.superCall, node) && !(heir === cls && member === cls.ctor)
      ? [...codeBefore(heir.superCall, heir.ctor!), ...heir.superCall.arguments]
      : [];
  const before = [
    ...own,
    ...familyOf(cls).flatMap(upToSuper),
    ...(isBeforeSuper ? [] : [...fields, ...lineageOf(cls).slice(1).flatMap(bodiesOf)]),
  ];
  const base = isBeforeSuper ? undefined : foreignBaseOf(cls);

  return (
    (base && !isInertBase(base) ? base : undefined) ??
    survey.graph.supplyOfCode(before, cls, lifted).effect ??
    survey.graph.supplyOfCode(optionalArgumentsOf(survey, cls)).effect
  );
}

/** New arguments go before the optional ones, and so are evaluated before them. */
function optionalArgumentsOf(survey: Survey, cls: ClassInfo): ts.Expression[] {
  return familyOf(cls).flatMap((member) => {
    const required = effectiveConstructor(member)?.parameters.findLastIndex((it) => !isOptionalParameter(it)) ?? -1;
    return survey.building
      .of(member)
      .news.filter((call) => !survey.project.inTest(call))
      .flatMap((call) => argumentsOf(call).slice(required + 1));
  });
}
