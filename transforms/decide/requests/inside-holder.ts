/**
 * A holder that builds a class passes its own members as it reads them elsewhere, and does not look itself up.
 *
 *     static initialize() {
 *       this._statusBar = new StatusBar(this.git);   // not Container.git
 *     }
 */
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { isStatic, isThis } from '../../syntax/nodes';
import { thisOwnerOf, usesOfThis } from '../../syntax/scopes';
import type { Need } from '../model';

/** The need as it is written at a call. */
export function asWrittenAt(survey: Survey, need: Need, call: ts.Node): Need {
  const { request } = need;
  const { length } = request.receiver;
  if (length === 0 || !isHolderItself(survey, need, call)) return need;
  const [typed, untyped] = [request.call, request.untypedCall].map((text) => ['this', ...text.slice(length)]);
  return { ...need, request: { ...request, receiver: ['this'], call: typed, untypedCall: untyped } };
}

/** Whether `this` at the call is certainly the object that the lookup was made on. */
function isHolderItself({ classes, references }: Survey, { request }: Need, call: ts.Node): boolean {
  const { holder } = request.lookup.container.locator;
  const member = thisOwnerOf(call);
  const cls = classes.at(holder?.home);
  if (!holder || !cls || member?.parent !== cls.node || cls.children.length > 0) return false;
  if (request.receiver.some((piece, index) => piece !== request.call[index])) return false;
  // A member that never says `this` may be called without it.
  if (!usesOfThis(member).some(isThis) && !ts.isPropertyDeclaration(member)) return false;
  if (!holder.isInstance) return isStatic(member);
  const built = references.to(cls.node).filter(({ parent }) => ts.isNewExpression(parent));
  // Another instance, as a test makes, has other services; and a field that is still being built can't be read yet.
  return !isStatic(member) && built.length === 1 && !ts.isPropertyDeclaration(member);
}
