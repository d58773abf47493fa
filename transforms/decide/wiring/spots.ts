// The places that new registrations may go, and how two of them compare.
import type { Survey } from '../../survey';
import type { Registration } from '../../survey/locators/facts';
import { unitOf } from '../../survey/order/callers';
import { isJavaScript } from '../../syntax/nodes';
import { dominates, scopeOf } from '../../syntax/scopes';
import { landmarkOf, type Placement } from './additions';

/** Where a new registration goes, and the registration that it follows, if any. */
export interface Spot {
  at: Placement;
  anchor?: Registration;
}

export function spotAfter(anchor: Registration): Spot {
  return { at: { after: anchor.node }, anchor };
}

export function isInJavaScript(at: Placement): boolean {
  const landmark = landmarkOf(at);
  return typeof landmark === 'string' ? /jsx?$/.test(landmark) : isJavaScript(landmark);
}

export function pathOfPlace(at: Placement): string {
  const landmark = landmarkOf(at);
  return typeof landmark === 'string' ? landmark : landmark.getSourceFile().fileName;
}

/** Whether what is registered at `spot` is there whenever a statement at `wanted` would run. */
export function covers(survey: Survey, spot: Spot, wanted: Spot): boolean {
  if (landmarkOf(spot.at) === landmarkOf(wanted.at)) return true;
  const [first, second] = [spot.anchor, wanted.anchor];
  if (!first || !second || scopeOf(first.node) !== scopeOf(second.node)) return false;
  const isResetBetween = survey
    .events()
    .of(unitOf(survey, first.node))
    .some(({ node, drops }) => drops !== 0n && node.pos >= first.node.end && node.end <= second.node.pos);
  return (
    dominates(first.node, second.node) && !isResetBetween && first.receiver?.getText() === second.receiver?.getText()
  );
}
