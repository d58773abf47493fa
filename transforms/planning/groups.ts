// Splits a decision into groups of classes and functions whose edits can be made without the other groups'.
import { servingNeeds, type Decision, type Owner } from '../decide/model';
import { inSourceOrder } from '../syntax/nodes';
import { pushTo } from '../util/collections';
import { components } from '../util/graphs';

/**
 * Each group lists only those that lose lookups of their own, a builder before what it builds. So the first few of a
 * group can be lifted without the rest, and nothing that they need is passed through one that is held back.
 */
export function independentGroups({ lifts, sites }: Decision): Owner[][] {
  const suppliers = new Map<Owner, Owner[]>();
  const neighbours = new Map<Owner, Owner[]>();
  const link = (supplied: Owner, supplier: Owner): void => {
    pushTo(suppliers, supplied, supplier);
    pushTo(neighbours, supplied, supplier);
    pushTo(neighbours, supplier, supplied);
  };
  const owners = new Set(lifts.map(({ carrier }) => carrier.owner).sort(byPlace));
  for (const { callee, sources } of sites)
    for (const source of sources) if (source.kind === 'need') link(callee.carrier.owner, source.lift.carrier.owner);
  for (const { carrier } of lifts) {
    const parent = carrier.parent?.()?.owner;
    if (parent && owners.has(parent)) link(parent, carrier.owner);
  }

  const losing = lifts.filter((lift) =>
    servingNeeds(lift).some(({ demands }) => demands.some(({ lookups }) => lookups.length > 0)),
  );
  const losesLookups = new Set(losing.map(({ carrier }) => carrier.owner));
  const buildersFirst = (group: Owner[]): Owner[] =>
    components(group.sort(byPlace), (owner) => suppliers.get(owner) ?? []).flat();
  return components(owners, (owner) => neighbours.get(owner) ?? [])
    .map((group) => buildersFirst(group).filter((owner) => losesLookups.has(owner)))
    .filter((group) => group.length > 0);
}

function byPlace(a: Owner, b: Owner): number {
  return inSourceOrder(a.node, b.node);
}
