import type { Survey } from '..';
import type { Lookup, Token } from '../locators/facts';
import type { Bits } from './events';

export interface Stakes {
  /** What must be registered. */
  requires: Bits;
  /** What must not change. */
  involves: Bits;
}

/** What a lookup depends on: its service, all that this needs, and the variable that holds the container. */
export function stakesOf({ graph, events }: Survey, { holder }: Lookup, token: Token): Stakes {
  const { requires, involves } = graph.supplyOf(token);
  const variable = holder ? events().bitOf(holder) : 0n;
  return { requires: requires | variable, involves: involves | variable };
}
