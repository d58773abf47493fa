// Finds the lists that name a constructor's tokens by position, apart from its parameters:
//
//   @inject(Mailer, Clock) class Reminder {}
//   bottle.service('reminder', Reminder, 'mailer', 'clock');
import { ts } from '../../compiler';
import type { TokenList } from '../../containers/injector';
import { firstOf } from '../../util/collections';
import type { Locators } from '../locators';
import type { Locator } from '../locators/facts';
import { lineageOf, type ClassInfo } from '../symbols/classes';

/** The list that a class carries itself. */
export function ownListOf({ library }: Locator, { node }: ClassInfo): TokenList | 'unread' | undefined {
  return library?.adapter.injector.lists?.ownOf?.(node, library.reader);
}

/** The lists that a container goes by for a class: those of its registrations, or the nearest that its lineage carries. */
export function tokenListsOf({ registrations }: Locators, locator: Locator, cls: ClassInfo): (TokenList | 'unread')[] {
  if (!locator.library?.adapter.injector.lists) return [];
  const carried = firstOf(lineageOf(cls), (it) => ownListOf(locator, it));
  return carried ? [carried] : registrations.flatMap((it) => (it.cls === cls && it.tokenList) || []);
}

/** The container that a list on a class, or on a parent, is meant for. */
export function locatorListedBy({ libraries }: Locators, cls: ClassInfo): Locator | undefined {
  return libraries.locators.find((locator) => lineageOf(cls).some((it) => ownListOf(locator, it)));
}

/** Nothing after a spread has a known position. */
export function entriesOf({ items, first }: TokenList): ts.Expression[] {
  const entries = items.slice(first);
  const spread = entries.findIndex(ts.isSpreadElement);
  return spread < 0 ? entries : entries.slice(0, spread);
}
