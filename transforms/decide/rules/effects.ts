import { ts } from '../../compiler';
import { piecesOf } from '../../syntax/code';
import { argumentsOf, contains, findFirst, isInvocation, isOptionalParameter } from '../../syntax/nodes';
import { memberOf } from '../../syntax/scopes';
import { constructionCodeOf } from '../../survey/behaviour/early-members';
import type { Work } from '../../survey/behaviour/effects/frame';
import {
  effectiveConstructor,
  familyOf,
  foreignBaseOf,
  instanceFieldsOf,
  kinOf,
  lineageOf,
  type ClassInfo,
} from '../../survey/symbols/classes';
import type { Carrier } from '../model';
import { insertionIndexOf } from '../obstacles/constructor';
import { because } from '../reasons';
import { codeBefore } from '../requests/presence';
import type { Question, Rule } from './rule';
import { effectsToMove, type Cause } from './moved-effects';
import { nameToTrust, Trust } from './trust';
import type { Survey } from '../../survey';
import { unitOf } from '../../survey/order/callers';

/** A lookup in a method may move to construction only if building the service does nothing. */
export const buildingIsHarmless: Rule = (question) => {
  const { options, demand, lookup, label, runsAtStart } = question;
  if (runsAtStart || options.eager) return undefined;
  if (piecesOf(demand.request.call, 'export').some(({ isInline }) => isInline))
    return because('constructor-effect', lookup.node, label);
  const inWrapper = wrapperWorkOf(question);
  if (inWrapper) return { ...because('wrapper-does-work', inWrapper.at), trustable: inWrapper.trustable };
  const { first } = effectsToMove(question);
  return first && { ...because('constructor-effect', first.at, label), trustable: first.trustable };
};

function wrapperWorkOf({ survey, options, lookup: { extraWork, wrapper } }: Question): Cause | undefined {
  if (!extraWork || (wrapper && Trust.of(survey, options).covers(wrapper))) return undefined;
  return { at: extraWork, trustable: wrapper && nameToTrust(wrapper) };
}

/** A lookup in a constructor moves ahead of whatever the constructor did first, so the two must not affect each other. */
export const keepsItsPlace: Rule = (question) => {
  const { survey, options, carrier, lookup, supply, label, runsAtStart, demand } = question;
  if (!runsAtStart || demand.adopts) return undefined;
  const units = carrier.fn ? [carrier.fn] : carrier.cls ? kinOf(carrier.cls) : [];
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
    optionalArgumentsOf(survey, carrier)
      .filter((it) => findFirst(it, isInvocation))
      .flatMap((argument) =>
        survey
          .events()
          .of(unitOf(survey, argument))
          .filter(({ may, node }) => may & supply.involves && contains(argument, node)),
      )[0];
  if (change) return because('effect-order', change.node, label);
  if (options.eager) return undefined;

  const own = effectsToMove(question);
  const inWrapper = wrapperWorkOf(question);
  const isUnread = supply.unknown !== undefined || supply.dynamic !== undefined;
  if (!own.first && !inWrapper && !isUnread) return undefined;
  // Two pieces of code that only read may run in either order.
  const onlyReads = !own.acting && !inWrapper && !isUnread;
  const earlier = question.earlierEffect ?? effectBefore(question, onlyReads);
  const trustable = isUnread ? undefined : (inWrapper ?? own.first)?.trustable;
  return earlier && { ...because('effect-order', earlier, label), trustable };
};

function bodiesOf(cls: ClassInfo): ts.Node[] {
  return constructionCodeOf(cls).map((it) =>
    ts.isConstructorDeclaration(it) ? it.body! : (it as ts.PropertyDeclaration).initializer!,
  );
}

function effectBefore(question: Question, ignoresReads: boolean): ts.Node | undefined {
  const { survey, carrier, lifted } = question;
  const { node } = question.demand;
  const { cls, fn } = carrier;
  const effectIn = (work: Work): ts.Node | undefined =>
    effectsToMove(question, work)[ignoresReads ? 'acting' : 'first']?.at;
  const member = fn ?? memberOf(node)!;
  const own = [
    ...codeBefore(node, member),
    ...(isInvocation(node) && !survey.lookupAt.has(node) ? argumentsOf(node) : []),
  ];
  if (fn || !cls)
    return effectIn(survey.graph.workOfCode([...own, ...optionalArgumentsOf(survey, carrier)], undefined, lifted));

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
    (base && !survey.graph.isInertBase(base) ? base : undefined) ??
    effectIn(survey.graph.workOfCode(before, cls, lifted)) ??
    effectIn(survey.graph.workOfCode(optionalArgumentsOf(survey, carrier)))
  );
}

/** New arguments go before the optional ones, and so are evaluated before them. */
function optionalArgumentsOf(survey: Survey, carrier: Carrier): ts.Expression[] {
  const { cls, fn } = carrier;
  if (fn || !cls) {
    const calls = carrier.calls().filter((call) => !survey.project.inTest(call));
    return calls.flatMap((call) => argumentsOf(call).slice(insertionIndexOf(survey, fn)));
  }
  return familyOf(cls).flatMap((member) => {
    const required = effectiveConstructor(member)?.parameters.findLastIndex((it) => !isOptionalParameter(it)) ?? -1;
    return survey.building
      .of(member)
      .news.filter((call) => !survey.project.inTest(call))
      .flatMap((call) => argumentsOf(call).slice(required + 1));
  });
}
