// Describes what a framework must provide for one new parameter.
import { ts } from '../../compiler';
import type { Provided, ProviderLists } from '../../containers/providers';
import type { Survey } from '../../survey';
import { asType, piecesOf, type Code, type Hole } from '../../syntax/code';
import { unique } from '../../util/collections';
import type { Need } from '../model';
import type { Requests } from '../requests';
import { callCode, factoryCode, fillHoles, typeCode } from '../requests/factory-code';
import { portableType } from '../requests/portable-types';
import { labelOfNeed, serviceOf } from './factory-keys';

export interface Provision extends Provided {
  /** Equal for provisions that one token can serve. */
  service: string;
  label: string;
  type: Code;
  /** What the lookup is made on, the file that makes it, and the file of the class that it asks for. */
  receiver: Code;
  lookupFile: ts.SourceFile;
  serviceFile?: ts.SourceFile;
  lists: ProviderLists;
}

/** Nothing where the lookup is made on something that no provider can be given. */
export function provisionOf(
  survey: Survey,
  requests: Requests,
  need: Need,
  lists: ProviderLists,
): Provision | undefined {
  const { request, mode } = need;
  const [hole, ...others] = unique(piecesOf(request.call, 'hole').map(({ parameter }) => parameter));
  const injector = hole && injectorTypeOf(survey, hole);
  if (others.length > 0 || (hole && (!injector || request.receiver.length > 1))) return undefined;
  const value = mode === 'plain' ? callCode(request, true) : factoryCode(survey, request, true, true);
  return {
    service: serviceOf(requests, need),
    isFunction: mode === 'factory',
    label: labelOfNeed(need),
    type: typeCode(survey, need),
    write: (name) => fillHoles(value, () => [name]),
    injector,
    receiver: request.receiver,
    lookupFile: request.lookup.node.getSourceFile(),
    serviceFile: request.lookup.token?.cls?.file,
    lists,
  };
}

/** The token by which a parameter, or a field that calls `inject`, was given its container. */
function injectorTypeOf(survey: Survey, holder: Hole['parameter']): Code | undefined {
  if (ts.isBindingElement(holder)) return undefined;
  const { type, initializer } = holder;
  const named = type ?? (initializer && ts.isCallExpression(initializer) ? initializer.arguments[0] : undefined);
  const declared = named && portableType(survey, named);
  return declared && asType(declared, false);
}
