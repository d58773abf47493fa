// What the arguments that a call has already mean for a new parameter.
import { ts } from '../compiler';
import type { Survey } from '../survey';
import { nodeOf } from '../survey/symbols/origins';
import { piecesOf } from '../syntax/code';
import {
  argumentsOf,
  isFunctionValue,
  isJavaScript,
  isNullish,
  isThis,
  isUndefined,
  unwrap,
  type Invocation,
} from '../syntax/nodes';
import { firstOf } from '../util/collections';
import type { Absence } from './fallbacks/spelling';
import type { Need } from './model';
import { argumentForHole } from './requests/holes';
import { isRepeatable } from './requests/repeatable';

/** A parameter that was there already, with a lookup as its default or its fallback. */
type Adopted = Pick<Need, 'adopts' | 'absence'>;

/** What a call writes for such a parameter, unless that only stands for leaving it out. */
export function givenArgument(call: Invocation, { adopts, absence }: Adopted): ts.Expression | undefined {
  const argument = adopts && argumentsOf(call)[adopts.parent.parameters.indexOf(adopts)];
  if (!argument || isUndefined(argument)) return undefined;
  return absence && absence !== 'undefined' && isNullish(argument) ? undefined : argument;
}

/** The same, if it makes the lookup needless. Any other keeps its fallback, at the call. */
export function passedArgument(survey: Survey, call: Invocation, need: Adopted): ts.Expression | undefined {
  const argument = givenArgument(call, need);
  return argument && (!need.absence || isSurelyGiven(survey, argument, need.absence)) ? argument : undefined;
}

/** An argument that may leave its parameter to a default, or that gives the lookup no container to be made on. */
export function doubtfulArgument(survey: Survey, call: Invocation, need: Need): ts.Node | undefined {
  const given = givenArgument(call, need);
  if (given && !need.absence) return mayBeUndefined(survey, given) ? given : undefined;
  if (passedArgument(survey, call, need)) return undefined;
  // Its test at the call would name it twice.
  if (given && need.absence === 'undefined' && !isRepeatable(survey, given)) return given;
  return firstOf(piecesOf(need.request.call, 'hole'), ({ parameter }) => {
    const container = argumentForHole(parameter, call);
    if (!container) return undefined;
    const hasDefault = ts.isParameter(parameter) && parameter.initializer !== undefined;
    const isDoubtful = hasDefault ? mayBeUndefined(survey, container) : isNullish(container) && !isJavaScript(call);
    return isDoubtful ? container : undefined;
  });
}

function mayBeUndefined(survey: Survey, argument: ts.Expression): boolean {
  const isUntypedParameter = (it: ts.Node | undefined): boolean =>
    it !== undefined && ts.isParameter(it) && !it.type && !it.initializer;
  return (
    ts.isSpreadElement(argument) ||
    isOptional(survey, argument) ||
    isUntypedParameter(nodeOf(survey.origins.byName(argument))) ||
    hasTypeFlags(survey, argument, ts.TypeFlags.Undefined)
  );
}

const UNSURE_TYPES = ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.Undefined | ts.TypeFlags.Null;
const FALSY_TYPES = ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike | ts.TypeFlags.BooleanLike;

function isSurelyGiven(survey: Survey, argument: ts.Expression, absence: Absence, depth = 0): boolean {
  const value = unwrap(argument);
  if (ts.isNewExpression(value) || ts.isObjectLiteralExpression(value) || isFunctionValue(value) || isThis(value))
    return true;
  if (ts.isStringLiteralLike(value)) return absence !== 'falsy' || value.text !== '';
  if (survey.lookupAt.get(value)?.kind === 'one') return true;
  if (isOptional(survey, value) || ts.isOptionalChain(value) || ts.isSpreadElement(value)) return false;
  const unsure = UNSURE_TYPES | (absence === 'falsy' ? FALSY_TYPES : 0);
  if (!isJavaScript(value) && !hasTypeFlags(survey, value, unsure)) return true;

  // What a test makes with a library's call is its fake.
  if (ts.isCallExpression(value)) return survey.project.inTest(value) && survey.values.calleesOf(value).length === 0;
  const variable = nodeOf(survey.origins.byName(value));
  const isFollowed = variable && ts.isVariableDeclaration(variable) && depth < 4;
  const isSet = isFollowed && (variable.initializer !== undefined || survey.project.inTest(variable));
  const assigned = isSet ? survey.values.assignedTo(variable) : [];
  return assigned.length > 0 && assigned.every((it) => isSurelyGiven(survey, it, absence, depth + 1));
}

/** Without strict null checks, a type does not say this. */
function isOptional({ origins }: Survey, value: ts.Expression): boolean {
  const declaration = nodeOf(origins.of(value));
  return declaration !== undefined && 'questionToken' in declaration && declaration.questionToken !== undefined;
}

function hasTypeFlags({ project: { checker } }: Survey, value: ts.Expression, flags: ts.TypeFlags): boolean {
  const type = checker.getTypeAtLocation(value);
  return (type.isUnion() ? type.types : [type]).some((it) => (it.flags & flags) !== 0);
}
