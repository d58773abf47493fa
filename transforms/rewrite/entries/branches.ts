// Passes the new arguments at a `new` that builds several classes, by asking which one it has.
import type { ts } from '../../compiler';
import { declarationOf, type Site } from '../../decide/model';
import { insertionIndexOf } from '../../decide/obstacles/constructor';
import { because } from '../../decide/reasons';
import { isRepeatable } from '../../decide/requests/repeatable';
import type { Entry } from '../../survey/entries/entry';
import type { ClassInfo } from '../../survey/symbols/classes';
import { referenceTo } from '../../syntax/code';
import { argumentsOf } from '../../syntax/nodes';
import { isDefined, unique } from '../../util/collections';
import { removedParameters } from '../constructors';
import type { FileWriter } from '../file-writer';
import { SiteWriter, type SiteContext } from '../sites';
import { sliceOfNode } from '../text/edits';
import { Unliftable } from '../unliftable';
import type { Cell, Edit } from './cell-layout';
import { choiceText, type Lines } from './texts';

export interface BranchSite {
  site: Site;
  entry: Extract<Entry, { form: 'branch' }>;
}

/** More tests than this in one expression are worse than the lookups that they replace. */
const MAX_BRANCHES = 6;

export function branchesAt(
  context: SiteContext,
  edit: Edit,
  consumer: ts.NewExpression,
  branches: readonly BranchSite[],
): Cell[] {
  const given = new Map<ClassInfo, string>();
  for (const { site, entry } of branches.toSorted((a, b) => a.entry.cls.name.localeCompare(b.entry.cls.name)))
    edit(entry.cls, consumer, (writer) => given.set(entry.cls, argumentsIn(context, writer, site)));
  if (given.size < branches.length) return [];

  const [{ entry: first }] = branches;
  const others = first.gatheredWith && unique(first.gatheredWith).filter((cls) => !cls || !given.has(cls));
  const [shared, ...different] = unique(given.values());
  const isSameForAll = others?.length === 0 && different.length === 0;
  const canBranch = given.size <= MAX_BRANCHES && isRepeatable(context.survey, consumer.expression);
  const cells: Cell[] = [];
  for (const owner of isSameForAll || canBranch ? [first.cls] : given.keys()) {
    edit(owner, consumer, (writer) => {
      if (!isSameForAll && !canBranch) throw new Unliftable(because('built-elsewhere', consumer, owner.name));
      const lines = isSameForAll
        ? [`new ${sliceOfNode(consumer.expression)}(${shared})`]
        : choiceAmong(writer, consumer, given, others);
      cells.push({ node: consumer, owner, lines });
    });
  }
  return cells;
}

/** `others` are what the call builds as it did, if all of those are known. */
function choiceAmong(
  writer: FileWriter,
  consumer: ts.NewExpression,
  given: ReadonlyMap<ClassInfo, string>,
  others: readonly (ClassInfo | undefined)[] | undefined,
): Lines {
  const kind = sliceOfNode(consumer.expression);
  const nameOf = (cls: ClassInfo): string => writer.write([referenceTo(cls.node)], consumer);
  const arms = [...given].map(([cls, values]) => ({
    test: `${kind} === ${nameOf(cls)}`,
    call: `new ${nameOf(cls)}(${values})`,
  }));
  const last = others?.length === 0 ? arms.pop() : undefined;
  if (last) return choiceText(writer, consumer, arms, last.call);
  if (!writer.isTypeScript || !others?.every(isDefined))
    return choiceText(writer, consumer, arms, sliceOfNode(consumer));
  // A failed comparison does not narrow the type, which still includes the changed constructors.
  const type = others.map((cls) => `typeof ${nameOf(cls)}`).join(' | ');
  return choiceText(
    writer,
    consumer,
    arms,
    `new (${kind} as ${type})(${argumentsOf(consumer).map(sliceOfNode).join(', ')})`,
  );
}

/** A consumer's own arguments, with the new ones among them. */
function argumentsIn(context: SiteContext, writer: FileWriter, site: Site): string {
  const { call, callee } = site;
  const ctor = declarationOf(callee.carrier);
  if (callee.takesObject) throw new Unliftable(because('unusual-call', call, callee.carrier.owner.name));
  const removed = removedParameters(callee, context.unused);
  const parameters = ctor?.parameters ?? [];
  const index = insertionIndexOf(context.survey, ctor);
  const hasRoom = (position: number): boolean =>
    !ctor || position < parameters.length || parameters.at(-1)?.dotDotDotToken !== undefined;
  const count = Math.max(index, argumentsOf(call).length);
  const own = Array.from({ length: count }, (_, position) => {
    const argument: ts.Expression | undefined = argumentsOf(call)[position];
    if (removed.has(parameters[position]) || (!hasRoom(position) && isRepeatable(context.survey, argument))) return [];
    return [argument ? sliceOfNode(argument) : 'undefined'];
  });
  const values = new SiteWriter(context, writer, site).values();
  return [...own.slice(0, index).flat(), ...values, ...own.slice(index).flat()].join(', ');
}
