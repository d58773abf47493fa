// Replaces the operations inside wrappers by the calls of those wrappers.
import { ts } from '../../compiler';
import { type FunctionNode } from '../../syntax/nodes';
import { firstOf, groupBy } from '../../util/collections';
import type { Symbols } from '../symbols';
import { holderOf } from '../symbols/values';
import type { Operations } from './facts';
import { keyParameterOf, type KeyParameter } from './keys';
import { WrapperBody } from './wrapper-body';
import { Operation, Wrapping } from './wrapping';

/**
 * Finds the functions that pass a key on to an operation, and makes their calls the operations.
 * A wrapper may be wrapped again.
 */
export function throughWrappers(symbols: Symbols, direct: Operations): Operations {
  const all: Operations = {
    lookups: [...direct.lookups],
    registrations: [...direct.registrations],
    resets: [...direct.resets],
  };
  const wrappers = new Map<FunctionNode, WrapperBody | undefined>();
  const keyOf = (operation: Operation): KeyParameter | undefined =>
    keyParameterOf(symbols, operation.key, operation.node);
  const byFunction = <T extends Operation>(operations: readonly T[]): Map<FunctionNode | undefined, T[]> =>
    groupBy(operations, (it) => keyOf(it)?.fn);

  for (let fresh = direct; fresh.lookups.length + fresh.registrations.length + fresh.resets.length > 0;) {
    const [lookups, registrations, resets] = [
      byFunction(fresh.lookups),
      byFunction(fresh.registrations),
      byFunction(fresh.resets),
    ];
    const next: Operations = { lookups: [], registrations: [], resets: [] };
    for (const fn of new Set([...lookups.keys(), ...registrations.keys(), ...resets.keys()])) {
      if (!fn || wrappers.has(fn) || (holderOf(fn) === fn && !fn.name)) continue;
      const inner = {
        lookups: lookups.get(fn) ?? [],
        registrations: registrations.get(fn) ?? [],
        resets: resets.get(fn) ?? [],
      };
      const body = new WrapperBody(
        symbols,
        fn,
        new Set(inner.lookups.filter(({ kind }) => kind !== 'presence').map(({ node }) => node)),
      );
      const outer = new Wrapping(symbols, fn, inner, body).calls();
      if (!outer) continue;
      wrappers.set(fn, outer.lookups.length > 0 ? body : undefined);
      for (const kind of ['lookups', 'registrations', 'resets'] as const)
        (next[kind] as Operation[]).push(...outer[kind]);
    }
    for (const kind of ['lookups', 'registrations', 'resets'] as const) (all[kind] as Operation[]).push(...next[kind]);
    fresh = next;
  }

  // Inner wrappers come first in the list, so their findings are ready for the ones round them.
  const nodes = new Set([...all.lookups, ...all.registrations, ...all.resets].map(({ node }) => node));
  const insideWrapper = byFunction(all.lookups);
  const extraWork = new Map<FunctionNode | undefined, ts.Node | undefined>();
  for (const lookup of all.lookups) {
    const { wrapper } = lookup;
    if (wrapper && !extraWork.has(wrapper)) {
      extraWork.set(
        wrapper,
        firstOf(insideWrapper.get(wrapper) ?? [], (inner) => inner.extraWork) ??
          wrappers.get(wrapper)?.extraWork(nodes),
      );
    }
    lookup.extraWork ??= extraWork.get(wrapper);
  }

  const isOutermost = (operation: Operation): boolean => !wrappers.has(keyOf(operation)?.fn as FunctionNode);
  return {
    lookups: all.lookups.filter(isOutermost),
    registrations: all.registrations.filter(isOutermost),
    resets: all.resets.filter(isOutermost),
  };
}
