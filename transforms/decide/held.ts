import { ts } from '../compiler';
import { describeCode } from '../syntax/code';
import {
  argumentsOfDecorator,
  calleeOfDecorator,
  decoratorsOf,
  isFunctionValue,
  isInvocation,
  isOptionalParameter,
  isParameterProperty,
  nameOf,
} from '../syntax/nodes';
import { memberOf } from '../syntax/scopes';
import { instanceFieldsOf, type ClassInfo } from '../survey/symbols/classes';
import { membersReachedFrom } from '../survey/behaviour/early-members';
import type { Survey } from '../survey';
import type { Carrier, Demand } from './model';
import { reachOf } from './obstacles';

/**
 * The parameter property through which the container already gives the class what a demand asks for.
 * Only where the container alone builds the class: a `new` or a subclass may pass anything.
 */
export function parameterHolding(
  survey: Survey,
  { kind, cls }: Carrier,
  { node, request, wants, adopts }: Demand,
): ts.ParameterDeclaration | undefined {
  const { building, references, entities } = survey;
  const { lookup, injection, type } = request;
  const isOrdinary = lookup.kind === 'one' && !lookup.hasOptions && !lookup.extraWork && !lookup.name && !lookup.tag;
  if (kind !== 'constructor' || wants !== 'value' || adopts || !isOrdinary || !injection) return undefined;
  const { news, container } = building.of(cls);
  if (news.length > 0 || cls.children.length > 0 || container?.registrations.some((it) => it.listedArguments))
    return undefined;

  const parameter = building.injectedInto
    .get(cls)
    ?.find(({ token, kind: how }) => token === lookup.token && how === 'one')?.node;
  return parameter &&
    ts.isParameter(parameter) &&
    parameter.parent === cls.ctor &&
    isParameterProperty(parameter) &&
    decoratorsOf(parameter).every(onlyNamesToken) &&
    !isOptionalParameter(parameter) &&
    type !== undefined &&
    parameter.type?.getText() === describeCode(type) &&
    references.writesNamed(nameOf(parameter)!).length === 0 &&
    !entities.isMergedInto(cls) &&
    readsItOnceStored(survey, cls, node)
    ? parameter
    : undefined;
}

/** Any other decorator, or a lazy reference, may give the parameter something else than a lookup gets. */
function onlyNamesToken(decorator: ts.Decorator): boolean {
  const given = argumentsOfDecorator(decorator);
  return /^inject$/i.test(nameOf(calleeOfDecorator(decorator)) ?? '') && given.length <= 1 && !given.some(isInvocation);
}

/** Field initialisers may run before parameter properties are set, and constructor code may shadow the name. */
function readsItOnceStored(survey: Survey, cls: ClassInfo, node: ts.Node): boolean {
  const member = memberOf(node)!;
  if (reachOf(node) !== 'field' || (ts.isPropertyDeclaration(member) && !isFunctionValue(member.initializer!)))
    return false;
  if (!survey.project.toolchainOf(cls.node).fieldsRunFirst) return true;
  const running = instanceFieldsOf(cls).filter(({ initializer }) => initializer && !isFunctionValue(initializer));
  const { names, escape } = membersReachedFrom(survey, cls, running);
  return !escape && !names.has(nameOf(member) ?? '');
}
