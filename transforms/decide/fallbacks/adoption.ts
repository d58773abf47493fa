// Finds the parameters of one constructor that can take the place of their own fallbacks:
//   constructor(log?: Log) { this.log = log ?? container.resolve(Log); }
// becomes `constructor(log: Log)`, and callers that left it out supply it.
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import type { Token } from '../../survey/locators/facts';
import { superCallsTo, type ClassInfo } from '../../survey/symbols/classes';
import { argumentsOf, isOptionalParameter, type Invocation } from '../../syntax/nodes';
import { groupBy } from '../../util/collections';
import { reachableFrom } from '../../util/graphs';
import { givenArgument, passedArgument } from '../given-arguments';
import type { Demand, Need } from '../model';
import { signaturesOf, spreadBefore } from '../obstacles/constructor';
import { isSingle } from '../rules/lifetime';
import { functionByNature } from '../rules/shape';
import { containerPassesSame, otherWriteTo, parameterReadBy, readerOfAbsence } from './parameters';
import type { Absence } from './spelling';

export interface Adoption {
  parameter: ts.ParameterDeclaration;
  absence: Absence;
  token: Token;
  /** Its fallbacks in this class. There are none where it is only handed on to a parent's. */
  demands: readonly Demand[];
  /** The calls that may leave it out, and so will make the lookup. */
  omittedBy: readonly Invocation[];
  /** It is required already, and every call fills it. */
  isUnchanged: boolean;
  /** No call passes a value of its own, and nothing changes it, so it holds what any lookup of the token gives. */
  holdsTheService: boolean;
}

/** `inherited` are the parent's needs, some of which may be fallbacks that this class hands a parameter on to. */
export function adoptionsIn(
  survey: Survey,
  cls: ClassInfo,
  demands: readonly Demand[],
  inherited: readonly Need[],
): Adoption[] {
  if (!cls.ctor || signaturesOf(cls.ctor).length > 1) return [];
  const own = groupBy(demands, ({ fallback }) => fallback?.parameter);
  const handedOn = groupBy(handedToParent(survey, cls, inherited), ({ parameter }) => parameter);
  return cls.ctor.parameters.flatMap(
    (parameter) => adoptionOf(survey, cls, parameter, own.get(parameter) ?? [], handedOn.get(parameter) ?? []) ?? [],
  );
}

interface HandedOn {
  parameter: ts.ParameterDeclaration;
  argument: ts.Expression;
  need: Need;
}

/** `super(log)`, where `log` may be missing and the parent has the fallback for it. */
export function handedToParent(survey: Survey, cls: ClassInfo, inherited: readonly Need[]): HandedOn[] {
  const { superCall } = cls;
  return inherited.flatMap((need) => {
    const argument =
      superCall && need.absence && !passedArgument(survey, superCall, need) && givenArgument(superCall, need);
    const parameter = argument && parameterReadBy(survey, cls, argument);
    return parameter ? [{ parameter, argument, need }] : [];
  });
}

function adoptionOf(
  survey: Survey,
  cls: ClassInfo,
  parameter: ts.ParameterDeclaration,
  demands: readonly Demand[],
  handedOn: readonly HandedOn[],
): Adoption | undefined {
  const fallbacks = demands.flatMap(({ fallback }) => fallback ?? []);
  const uses = [
    ...demands.map(({ request, fallback }) => ({ token: request.lookup.token, absence: fallback?.absence })),
    ...handedOn.map(({ need }) => ({ token: need.request.lookup.token, absence: need.absence })),
  ];
  const { token, absence } = uses.at(0) ?? {};
  if (!token || !absence || uses.some((it) => it.token !== token || it.absence !== absence)) return undefined;
  if (demands.some(functionByNature) || !containerPassesSame(survey, cls, parameter, token)) return undefined;

  const calls = callsOfConstructor(survey, cls);
  if (calls.some((call) => spreadBefore(call, argumentsOf(call).length))) return undefined;
  const adopted = { adopts: parameter, absence };
  const omittedBy = calls.filter((call) => !passedArgument(survey, call, adopted));
  const isOneObject = isSingle(survey, token);
  const handedArguments = handedOn.map(({ argument }) => argument);
  const isWritten = otherWriteTo(survey, parameter, fallbacks) !== undefined;
  const changesWhatIsSeen =
    (uses.length > 1 && !isOneObject) || readerOfAbsence(survey, cls, parameter, fallbacks, handedArguments);
  if (omittedBy.length > 0 && changesWhatIsSeen) return undefined;
  // A later write may empty it again, and a fallback that comes after would then still run.
  if (isWritten && mayRunAfterWrite(survey, cls, parameter, demands)) return undefined;

  return {
    parameter,
    absence,
    token,
    demands,
    omittedBy,
    isUnchanged: omittedBy.length === 0 && !isOptionalParameter(parameter),
    holdsTheService: isOneObject && !isWritten && calls.every((call) => !givenArgument(call, adopted)),
  };
}

function mayRunAfterWrite(
  { references }: Survey,
  { ctor }: ClassInfo,
  parameter: ts.ParameterDeclaration,
  demands: readonly Demand[],
): boolean {
  const isInConstructor = (node: ts.Node): boolean => ts.findAncestor(node, ts.isFunctionLike) === ctor;
  return demands.some(
    ({ node }) =>
      !isInConstructor(node) || references.writesTo(parameter).some((it) => isInConstructor(it) && it.end <= node.pos),
  );
}

/** Every call that runs this constructor, also through a subclass that has none of its own. */
function callsOfConstructor({ building }: Survey, cls: ClassInfo): Invocation[] {
  const sharing = reachableFrom([cls], ({ children }) => children.filter(({ ctor }) => !ctor));
  return [...sharing].flatMap((it) => [...building.of(it).news, ...superCallsTo(it)]);
}
