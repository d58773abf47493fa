// A class that the container gives a service already gains no second parameter for it:
//   constructor(@inject(Log) private readonly log: Log) {}
//   run() { container.resolve(Log).write(); }
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { membersReachedFrom } from '../../survey/behaviour/early-members';
import { isOrdinary } from '../../survey/locators/facts';
import { instanceFieldsOf, type ClassInfo } from '../../survey/symbols/classes';
import { describeCode } from '../../syntax/code';
import {
  argumentsOfDecorator,
  decoratorsOf,
  isFunctionValue,
  isInvocation,
  isOptionalParameter,
  isParameterProperty,
  nameOf,
} from '../../syntax/nodes';
import { memberOf, scopeOf } from '../../syntax/scopes';
import type { Request, Restrictions } from '../model';
import { reachOf } from '../obstacles';

/** The parameter that the container fills with what a request asks for. */
export function injectedParameter(
  survey: Survey,
  cls: ClassInfo,
  { lookup, injection, type }: Request,
): ts.ParameterDeclaration | undefined {
  const { building } = survey;
  const { container } = building.of(cls);
  if (!isOrdinary(lookup) || !injection || !type || !container || cls.children.length > 0) return undefined;
  if (container.registrations.some((it) => it.listedArguments)) return undefined;
  const injected = building.injectedInto.get(cls)?.find(({ token, kind }) => token === lookup.token && kind === 'one');
  const parameter = injected?.node;
  if (!parameter || !ts.isParameter(parameter) || parameter.parent !== cls.ctor) return undefined;
  const isSimple = ts.isIdentifier(parameter.name) && !isOptionalParameter(parameter);
  const hasItsType = parameter.type?.getText() === describeCode(type);
  return isSimple && hasItsType && onlyNamesToken(survey, parameter) ? parameter : undefined;
}

/** The same, if nothing else fills it: a `new` may pass anything, unless its argument has been found to be the service. */
export function parameterHolding(
  survey: Survey,
  { sameInCalls }: Restrictions,
  cls: ClassInfo,
  request: Request,
): ts.ParameterDeclaration | undefined {
  const parameter = injectedParameter(survey, cls, request);
  if (!parameter || survey.references.writesTo(parameter).length > 0) return undefined;
  return survey.building.of(cls).news.length === 0 || sameInCalls.has(parameter) ? parameter : undefined;
}

/** Whether the code at a node can read a parameter, or the property that it declares. */
export function canRead(survey: Survey, cls: ClassInfo, parameter: ts.ParameterDeclaration, node: ts.Node): boolean {
  const name = nameOf(parameter) ?? '';
  if (scopeOf(node) === cls.ctor)
    return survey.project.checker.resolveName(name, node, ts.SymbolFlags.Value, false)?.valueDeclaration === parameter;
  return (
    isParameterProperty(parameter) &&
    survey.references.writesNamed(name).every((use) => isOnOtherClass(survey, use, parameter)) &&
    !survey.entities.isMergedInto(cls) &&
    readsItOnceStored(survey, cls, node)
  );
}

function isOnOtherClass({ origins }: Survey, use: ts.Node, parameter: ts.Node): boolean {
  const origin = origins.of(use);
  return origin !== undefined && origin !== parameter;
}

/** Any other decorator, or a lazy reference, may give the parameter something else than a lookup gets. */
function onlyNamesToken({ building }: Survey, parameter: ts.ParameterDeclaration): boolean {
  const injecting = building.decoratorsOf(parameter).filter(({ is }) => is.role === 'inject-decorator');
  const takesTokenAlone = (decorator: ts.Decorator): boolean => {
    const given = argumentsOfDecorator(decorator);
    return given.length <= 1 && !given.some(isInvocation) && injecting.some(({ node }) => node === decorator);
  };
  return decoratorsOf(parameter).every(takesTokenAlone);
}

/** Field initialisers may run before parameter properties are set. */
export function readsItOnceStored(survey: Survey, cls: ClassInfo, node: ts.Node): boolean {
  const member = memberOf(node);
  if (!member || reachOf(node) !== 'field') return false;
  if (ts.isPropertyDeclaration(member) && !(member.initializer && isFunctionValue(member.initializer))) return false;
  if (!survey.project.toolchainOf(cls.node).fieldsRunFirst) return true;
  const running = instanceFieldsOf(cls).filter(({ initializer }) => initializer && !isFunctionValue(initializer));
  const { names, escape } = membersReachedFrom(survey, cls, running);
  return !escape && !names.has(nameOf(member) ?? '');
}
