import type { ts } from '../../compiler';
import { memo } from '../../util/collections';
import type { Symbols } from '../symbols';
import { ClassStep, type ClassUses, type KnownArguments, type Place } from './class-step';

/** A class that reaches a generic helper goes wherever that helper's results go, which can be most of a large program. */
const MAX_STEPS_AFTER_ESCAPE = 2000;

/**
 * Follows a class as a value, through variables, tables and functions, to everything that may construct it.
 * Each decorator is called with the class.
 */
export function followClass(
  symbols: Symbols,
  known: KnownArguments,
  starts: readonly Place[],
  decorators: readonly ts.Decorator[],
): ClassUses {
  const uses: ClassUses = {
    news: [],
    lookups: [],
    prototypes: [],
    indirectNews: [],
    escapes: [],
    assertions: [],
    statics: [],
    compared: [],
    operands: [],
    holders: new Map(),
    handovers: new Set(),
    places: [],
  };
  const pathsSeenAt = memo((_: ts.Node) => new Set<string>());
  const pending: Place[] = [];
  let current: Place | undefined;
  let stepsAfterEscape = 0;

  const reach = (place: Place): void => {
    const [paths, path] = [pathsSeenAt(place.node), place.path.join()];
    if (current?.isDirect && !place.isDirect) uses.handovers.add(current.node);
    if (paths.has(path)) return;
    if (!place.isDirect && uses.escapes.length > 0 && ++stepsAfterEscape > MAX_STEPS_AFTER_ESCAPE) {
      uses.unfollowed ??= place.node;
      return;
    }
    paths.add(path);
    pending.push(place);
    uses.places.push(place);
  };
  const step = new ClassStep(symbols, known, uses, reach);
  const drain = (): void => {
    for (current = pending.pop(); current; current = pending.pop()) step.from(current);
  };

  for (const start of starts) {
    reach(start);
    drain();
  }
  for (const decorator of decorators) {
    step.fromDecorator(decorator);
    drain();
  }
  return uses;
}

/** Follows a class or a prototype that was read from an instance. */
export function followValue(symbols: Symbols, node: ts.Node): ClassUses {
  const known: KnownArguments = { operands: new Set(), dynamicLookups: new Map() };
  return followClass(symbols, known, [{ node, path: [], isDirect: false }], []);
}
