import { isJavaScript } from '../../syntax/nodes';
import { alwaysRunsIn, scopeOf, statementOf } from '../../syntax/scopes';
import type { Placement } from '../model';
import type { Spot } from './placer';

export function isInJavaScript(at: Placement): boolean {
  return 'after' in at ? isJavaScript(at.after) : /jsx?$/.test(at.atEndOf);
}

export function isSamePlace(a: Placement, b: Placement): boolean {
  return 'after' in a ? 'after' in b && a.after === b.after : 'atEndOf' in b && a.atEndOf === b.atEndOf;
}

export function runsAfter(later: Placement, earlier: Placement): boolean {
  return (
    'after' in later &&
    'after' in earlier &&
    statementOf(later.after)?.parent === statementOf(earlier.after)?.parent &&
    later.after.pos > earlier.after.pos
  );
}

/** Whether a statement at `spot` runs whenever one at `wanted` would, and no later. */
export function covers(spot: Spot, wanted: Spot): boolean {
  if (isSamePlace(spot.at, wanted.at)) return true;
  const [first, second] = [spot.anchor, wanted.anchor];
  if (!first || !second || scopeOf(first.node) !== scopeOf(second.node)) return false;
  return (
    first.node.pos <= second.node.pos &&
    alwaysRunsIn(first.node, scopeOf(first.node)) &&
    first.receiver?.getText() === second.receiver?.getText()
  );
}
