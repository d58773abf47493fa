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
  const uses: ClassUses = { news: [], lookups: [], prototypes: [] };
  const pathsSeenAt = memo((_: ts.Node) => new Set<string>());
  const pending: Place[] = [];
  let stepsAfterEscape = 0;

  const reach = (place: Place): void => {
    const [paths, path] = [pathsSeenAt(place.node), place.path.join()];
    if (paths.has(path)) return;
    if (!place.isDirect && uses.escape && ++stepsAfterEscape > MAX_STEPS_AFTER_ESCAPE) {
      uses.unfollowed ??= place.node;
      return;
    }
    paths.add(path);
    pending.push(place);
  };
  const step = new ClassStep(symbols, known, uses, reach);
  const drain = (): void => {
    for (let place = pending.pop(); place; place = pending.pop()) step.from(place);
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
