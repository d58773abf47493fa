// Chooses how each place that uses a class as a value can supply new arguments: see `EntryForm`.
import { ts } from '../../compiler';
import { isAccess, nameOf, receiverOfArgument } from '../../syntax/nodes';
import { memo, unique } from '../../util/collections';
import { followClass } from '../building/class-flow';
import type { ClassUses, KnownArguments, Place } from '../building/class-step';
import type { Symbols } from '../symbols';
import type { ClassInfo } from '../symbols/classes';
import { callInBranchOf, callInPlaceOf, type Entry, type EntryForm, type Mention } from './entry';
import { sourcesOf } from './sources';
import { obstacleToSubclass } from './subclasses';
import { typesWrittenOn } from './table-types';
import { closedGroupOf, tableOf, type Mentions } from './tables';

/** How a class is built as a value. */
export interface AsValue {
  entries: Entry[];
  /** The calls that build nothing but this class, and so take arguments like any `new` of it. */
  news: ts.NewExpression[];
  /** Every call that builds it through an entry. */
  consumers: Entry['consumers'];
  /** A call that builds it and that no form can serve, or the use that rules the forms out. */
  obstacle?: ts.Node;
}

/** A place that gets the class without naming it: a module that is used as a whole, or a loader of many files. */
export interface Gathering {
  place: Place;
  /** All that it gathers, with nothing in the place of what is no class. */
  members: readonly (ClassInfo | undefined)[];
  isLoader?: boolean;
}

export class Entries implements Mentions {
  private readonly usesFromNode = memo((node: ts.Node) => this.follow({ node, path: [], isDirect: true }));
  private readonly groups = new Map<ts.Node, EntryForm | 'alone' | undefined>();

  constructor(
    private readonly symbols: Symbols,
    private readonly known: () => KnownArguments,
    private readonly usesOf: (cls: ClassInfo) => ClassUses,
  ) {}

  at(node: ts.Node): Mention | undefined {
    const cls =
      ts.isIdentifier(node) || isAccess(node) ? this.symbols.classes.at(this.symbols.values.constant(node)) : undefined;
    return cls && this.usesOf(cls).handovers.has(node) ? { cls, node } : undefined;
  }

  usesFrom({ node }: Mention): ClassUses {
    return this.usesFromNode(node);
  }

  /** `unnamed` are the uses that start at no mention, such as a decorator's argument or `this` in a static method. */
  of(cls: ClassInfo, gatherings: readonly Gathering[], unnamed: ClassUses, isOnlyValue: boolean): AsValue {
    const found: AsValue = { entries: [], news: [], consumers: [], obstacle: unnamed.indirectNews[0] };
    const mentions = [...this.usesOf(cls).handovers]
      .map((node) => ({ cls, node }))
      .filter((mention) => this.usesFrom(mention).indirectNews.length > 0);
    const buildsAll = isOnlyValue && mentions.length === 1 && gatherings.length === 0;
    for (const mention of mentions) this.addMention(found, mention, buildsAll);
    for (const gathering of gatherings) this.addGathering(found, cls, gathering);
    return { ...found, news: unique(found.news), consumers: unique(found.entries.flatMap((it) => it.consumers)) };
  }

  private addMention(found: AsValue, mention: Mention, buildsAll: boolean): void {
    const { node } = mention;
    const uses = this.usesFrom(mention);
    const consumers = uses.indirectNews;
    if (uses.escapes.length > 0 || !(ts.isIdentifier(node) || isAccess(node))) {
      found.obstacle ??= uses.escapes[0] ?? consumers[0];
      return;
    }
    const shared = this.formOfGroup(mention);
    if (shared === 'alone') return void found.news.push(...consumers.filter(ts.isNewExpression));
    if (shared)
      return void found.entries.push({ ...shared, ...mention, consumers, call: callInPlaceOf(node, 'builder') });

    const obstacle = obstacleToSubclass(this.symbols, mention, uses, buildsAll);
    if (!obstacle) {
      const keepsLength = uses.statics.some((read) => nameOf(read) === 'length');
      found.entries.push({
        form: 'subclass',
        keepsLength,
        ...mention,
        consumers,
        call: callInPlaceOf(node, 'subclass'),
      });
    } else if (
      consumers.every((it) => this.symbols.project.inTest(it) && it.getSourceFile() === node.getSourceFile())
    ) {
      // A test that runs over several classes, and tells them apart, can tell them apart once more.
      const group = closedGroupOf(this.symbols, this, mention);
      this.addBranches(
        found,
        mention.cls,
        consumers,
        group?.map(({ cls }) => cls),
      );
    } else found.obstacle ??= obstacle;
  }

  private addGathering(found: AsValue, cls: ClassInfo, { place, members, isLoader }: Gathering): void {
    const { indirectNews, escapes } = this.follow(place);
    // What a loader gives is there to be built. If we see no `new`, we have missed it.
    found.obstacle ??= escapes[0] ?? (isLoader && indirectNews.length === 0 ? place.node : undefined);
    const isGathering = (node: ts.Node): boolean => node === place.node;
    for (const consumer of indirectNews) {
      const isAllItBuilds = sourcesOf(this.symbols, consumer.expression, isGathering) !== undefined;
      this.addBranches(found, cls, [consumer], isAllItBuilds ? members : undefined);
    }
  }

  private addBranches(
    found: AsValue,
    cls: ClassInfo,
    consumers: Entry['consumers'],
    gatheredWith?: Gathering['members'],
  ): void {
    for (const consumer of consumers) {
      if (!ts.isNewExpression(consumer)) found.obstacle ??= consumer;
      else if (!found.entries.some((it) => it.form === 'branch' && it.consumer === consumer)) {
        const call = callInBranchOf(consumer);
        found.entries.push({
          form: 'branch',
          consumer,
          gatheredWith,
          cls,
          node: consumer,
          consumers: [consumer],
          call,
        });
      }
    }
  }

  /** Every mention of a group gets the same answer, since a consumer is changed for all of them or for none. */
  private formOfGroup(mention: Mention): EntryForm | 'alone' | undefined {
    if (this.groups.has(mention.node)) return this.groups.get(mention.node);
    const group = closedGroupOf(this.symbols, this, mention);
    const table = group && !this.isOneClass(group) ? tableOf(this.symbols, this, group) : undefined;
    const form = table ? { form: 'builder' as const, table } : group && this.isOneClass(group) ? 'alone' : undefined;
    for (const { node } of group ?? [mention]) this.groups.set(node, form);
    return form;
  }

  /** One class under another name, with no type that repeats its parameters and no general helper on the way. */
  private isOneClass(group: readonly Mention[]): boolean {
    const uses = group.map((mention) => this.usesFrom(mention));
    const holders = uses.flatMap((it) => [...it.holders.keys()]);
    const places = uses.flatMap((it) => it.places.map(({ node }) => node));
    return (
      group.every(({ cls }) => cls === group[0].cls) &&
      !holders.some((it) => ts.isParameter(it) && !receiverOfArgument(it.parent)) &&
      typesWrittenOn(holders, places).length === 0
    );
  }

  private follow(start: Place): ClassUses {
    return followClass(this.symbols, this.known(), [start], []);
  }
}
