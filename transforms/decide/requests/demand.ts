// Says what part a lookup plays where it is written: a plain use, a parameter's default, or a fallback.
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import type { Lookup } from '../../survey/locators/facts';
import type { ClassInfo } from '../../survey/symbols/classes';
import { isNullish, nameOf, soleReturnOf, unwrap, wrapped } from '../../syntax/nodes';
import { scopeOf } from '../../syntax/scopes';
import { fallbackThroughCallback, fallbackThroughHelper, type HelperCall } from '../fallbacks/helper';
import { parameterReadBy } from '../fallbacks/parameters';
import { fallbackTo } from '../fallbacks/spelling';
import type { Demand, Fallback, Request } from '../model';
import type { LeftCode, Reason } from '../reasons';
import { replacedPart, type RequestReader } from './request';

export function isReason(value: object): value is Reason<LeftCode> {
  return 'code' in value && 'subject' in value;
}

/** `presence` is the test that guards the lookup, if one function can do both. */
export function demandOf(
  survey: Survey,
  reader: RequestReader,
  lookup: Lookup,
  cls: ClassInfo | undefined,
  presence: Lookup | undefined,
): Demand | Reason<LeftCode> {
  const helper = fallbackThroughHelper(survey, lookup);
  const fallback = fallbackOf(survey, lookup, cls, helper);
  const asked = helper ? { ...lookup, extraWork: undefined, hasOptions: false } : lookup;
  const request = reader.read(asked, { cls, presence, inner: helper?.inner, declared: fallback?.parameter?.type });
  if (isReason(request)) return request;

  const node = replacedPart(lookup.node);
  const demand: Demand = { node, request, wants: 'value', lookups: [lookup], fallback };
  const defaulted = request.runtimeArguments.length === 0 ? parameterDefaultingTo(node, cls) : undefined;
  if (defaulted) return { ...demand, adopts: defaulted };

  // A default that is a function round the lookup is a factory already.
  const scope = scopeOf(node);
  const adopts = ts.isArrowFunction(scope) && isFactoryFor(scope, request) && parameterDefaultingTo(scope, cls);
  return adopts ? { ...demand, node: scope, wants: 'function', adopts } : demand;
}

function fallbackOf(
  survey: Survey,
  { node }: Lookup,
  cls: ClassInfo | undefined,
  helper: HelperCall | undefined,
): Fallback | undefined {
  const spelling = helper ?? fallbackTo(node) ?? fallbackThroughCallback(survey, node);
  if (!spelling || isNullish(spelling.given)) return undefined;
  const parameter = cls && parameterReadBy(survey, cls, spelling.given);
  return { ...spelling, parameter, isThroughHelper: helper !== undefined };
}

function parameterDefaultingTo(value: ts.Node, cls: ClassInfo | undefined): ts.ParameterDeclaration | undefined {
  const { parent } = wrapped(value);
  return ts.isParameter(parent) && parent.parent === cls?.ctor && ts.isIdentifier(parent.name) ? parent : undefined;
}

/** The function does nothing but make the lookup, with its own parameters as the arguments. */
function isFactoryFor(arrow: ts.ArrowFunction, { lookup, presence, runtimeArguments }: Request): boolean {
  const body = unwrap(soleReturnOf(arrow) ?? arrow);
  const isWhole = body === lookup.node || (presence !== undefined && body === wrapped(presence.node).parent);
  const passed = runtimeArguments.map(({ argument }) => argument.getText());
  return isWhole && arrow.parameters.map(nameOf).join() === passed.join();
}
