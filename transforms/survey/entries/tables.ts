// Finds the closed tables of classes, whose cells can all become builders.
//
//   const KINDS = { csv: Csv, list: List };
//   new KINDS[format](rows); // nothing else reaches this `new`, and nothing else is done with a cell
import { ts } from '../../compiler';
import { isPublished } from '../../project/packages';
import { isFunctionValue, nameOf, wrapped } from '../../syntax/nodes';
import { unique } from '../../util/collections';
import type { ClassUses } from '../building/class-step';
import type { Symbols } from '../symbols';
import type { Mention, Table } from './entry';
import { sourcesOf, valuesAddedTo } from './sources';
import { constructorTypesIn, isReadAsType, typesWrittenOn } from './table-types';

export interface Mentions {
  /** The class that this node names, if it is a mention that hands the class on. */
  at(node: ts.Node): Mention | undefined;
  usesFrom(mention: Mention): ClassUses;
}

/** The mentions that share consumers with this one, if there is nothing else behind those consumers. */
export function closedGroupOf(symbols: Symbols, mentions: Mentions, first: Mention): Mention[] | undefined {
  const group = new Map([[first.node, first]]);
  const consumers = new Set<ts.Node>();
  const isMention = (node: ts.Node, path: readonly string[]): boolean =>
    path.length === 0 && mentions.at(node) !== undefined;
  for (const mention of group.values()) {
    for (const consumer of mentions.usesFrom(mention).indirectNews.filter((it) => !consumers.has(it))) {
      consumers.add(consumer);
      const sources = ts.isNewExpression(consumer) ? sourcesOf(symbols, consumer.expression, isMention) : undefined;
      if (!sources?.includes(mention.node)) return undefined;
      for (const source of sources.flatMap((node) => mentions.at(node) ?? [])) group.set(source.node, source);
    }
  }
  const uses = [...group.values()].map((mention) => mentions.usesFrom(mention));
  const places = uses.flatMap((it) => it.places);
  const reached = new Set(places.map(({ node }) => wrapped(node)));
  // Under another name, a collection may be given something that the search backwards did not meet.
  const added = places.filter(({ path }) => path.length > 0).flatMap(({ node }) => valuesAddedTo(node));
  const isSealed = added.every((value) => reached.has(wrapped(value))) && uses.every((it) => it.escapes.length === 0);
  return isSealed ? [...group.values()] : undefined;
}

export function tableOf(symbols: Symbols, mentions: Mentions, group: readonly Mention[]): Table | undefined {
  const { project } = symbols;
  const uses = group.map((mention) => mentions.usesFrom(mention));
  if (!uses.every(isOnlyBuilt) || group.some(({ cls }) => cls.node.typeParameters)) return undefined;
  const holders = unique(uses.flatMap((it) => [...it.holders.keys()]));
  const consumers = unique(uses.flatMap((it) => it.indirectNews)).filter(ts.isNewExpression);
  const places = uses.flatMap((it) => it.places.map(({ node }) => node));
  const types = constructorTypesIn(symbols, typesWrittenOn(holders, places));
  if (!types || holders.some((it) => isReadAsType(symbols, it) || isOpenToOthers(symbols, it))) return undefined;

  const edited = [...group.map(({ node }) => node), ...consumers, ...types];
  if (!edited.every((node) => project.isEditable(node.getSourceFile()))) return undefined;
  const variables = holders.filter((it) => uses.some(({ holders: held }) => held.get(it)?.length === 0));
  return { mentions: group, consumers, types, variables };
}

function isOnlyBuilt({ statics, compared, operands, prototypes }: ClassUses): boolean {
  return [statics, compared, operands, prototypes].every((found) => found.length === 0);
}

/** The users of a published package may hand it classes of their own, and so may a file that we can't read. */
function isOpenToOthers({ project }: Symbols, holder: ts.Node): boolean {
  const isGiven = ts.isParameter(holder) && !isFunctionValue(holder.parent);
  const isExported = (ts.getCombinedModifierFlags(holder as ts.Declaration) & ts.ModifierFlags.Export) !== 0;
  if (!isGiven && !isExported) return false;
  const name = nameOf(isGiven ? holder.parent : holder);
  return (
    isPublished(project.packageOf(holder)) ||
    (name !== undefined && project.unreadable.some(({ text }) => text.includes(name)))
  );
}
