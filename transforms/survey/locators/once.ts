/**
 * One call is one operation, however many implementations of an interface it may reach.
 *
 *     class Desk implements IDesk { get(key) { return this.container.get(key); } }
 *     class Branch implements IDesk { get(key) { return this.own.get(key); } }
 *     desk.get(Ticket);   // one lookup, in a container that we can't name
 */
import { ts } from '../../compiler';
import type { FunctionNode } from '../../syntax/nodes';
import { groupBy } from '../../util/collections';
import type { Symbols } from '../symbols';
import type { Lookup, Operations, Registration, Reset } from './facts';

/** The calls that a wrapper gives a meaning to. A test's double gives none to the program's own calls. */
export function callsMeaning({ values, project }: Symbols, wrapper: FunctionNode): readonly ts.CallExpression[] {
  const calls = values.callsTo(wrapper);
  return project.inTest(wrapper) ? calls.filter((call) => project.inTest(call)) : calls;
}

/** Keeps one reading of each call. */
export function eachOnce(symbols: Symbols, { lookups, registrations, resets }: Operations): Operations {
  const readingsOf = <T extends Lookup | Registration | Reset>(operations: readonly T[]): T[][] =>
    [...groupBy(operations, ({ node }) => node).values()].map((readings) => {
      const ofProgram = readings.filter(({ wrapper }) => !wrapper || !symbols.project.inTest(wrapper));
      return ofProgram.length > 0 ? ofProgram : readings;
    });
  // One call may register several things, and may do so in either of two containers.
  const withoutRepeats = <T extends Registration | Reset>(readings: T[]): T[] =>
    readings.filter((it) => it.wrapper === readings.find(({ container }) => isSame(container, it.container))?.wrapper);
  return {
    lookups: readingsOf(lookups).map((readings) => agreedOn(symbols, readings)),
    registrations: readingsOf(registrations).flatMap(withoutRepeats),
    resets: readingsOf(resets).flatMap(withoutRepeats),
  };
}

function isSame(a: Lookup['container'], b: Lookup['container']): boolean {
  return a.locator === b.locator && a.id === b.id;
}

/** What all of a call's implementations agree on. Where one differs, or is no wrapper at all, the answer may be anything. */
function agreedOn({ values, project }: Symbols, [first, ...others]: readonly Lookup[]): Lookup {
  if (!first.wrapper || first.inner || !ts.isCallExpression(first.node)) return first;
  const alike = others.filter((it) => it.container.locator === first.container.locator && it.kind === first.kind);
  const understood = new Set([first, ...alike].map(({ wrapper }) => wrapper));
  const differing = values.calleesOf(first.node).find((fn) => !understood.has(fn) && !project.inTest(fn));
  const isOneContainer = alike.every(({ container }) => isSame(container, first.container));
  return {
    ...first,
    container: isOneContainer ? first.container : { locator: first.container.locator },
    extraWork: first.extraWork ?? alike.find(({ extraWork }) => extraWork)?.extraWork ?? differing,
    hasOptions: first.hasOptions || differing !== undefined || alike.some(({ hasOptions }) => hasOptions),
  };
}
