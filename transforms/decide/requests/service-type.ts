// The type of what a lookup gives. A container's own types are not loaded, so its token or type argument must say.
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import type { Lookup } from '../../survey/locators/facts';
import { replacedPart } from '../requests';

export function serviceTypeOf({ project: { checker } }: Survey, lookup: Lookup): ts.Type {
  const written = ts.isCallExpression(lookup.node) ? lookup.node.typeArguments?.[0] : undefined;
  if (lookup.kind === 'all') return checker.getTypeAtLocation(replacedPart(lookup.node));
  if (written) return checker.getTypeFromTypeNode(written);
  return checker.getTypeAtLocation(lookup.token?.cls?.node ?? replacedPart(lookup.node));
}
