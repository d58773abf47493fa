// Finds the registration that may take an earlier one's place. It need not be a second one:
//
//   function startRound(number) { container.registerInstance('round', { number }); }
//   startRound(1);
//   startRound(2);
import type { Survey } from '..';
import { chainOf } from '../../syntax/nodes';
import type { Registration } from '../locators/facts';

/** `registrations` are all for the same thing. Tests don't count among the ways of running one again. */
export function replacementAmong(survey: Survey, registrations: readonly Registration[]): Registration | undefined {
  const [first, second] = registrations;
  return second ?? (first && mayRunAgain(survey, first) ? first : undefined);
}

function mayRunAgain({ programTiming, events }: Survey, registration: Registration): boolean {
  const { token, node, by, isMulti, firstUse } = registration;
  const replaces = (by === 'call' || by === 'holder') && !isMulti && !firstUse;
  if (!token || !replaces) return false;
  const { pending } = programTiming().at(chainOf(node));
  return (pending & events().bitOf(token)) !== 0n;
}
