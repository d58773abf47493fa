// Writes the sites that have no argument list yet, because the class is used there as a value. See `EntryForm`.
import type { ts } from '../../compiler';
import { type Owner, type Site } from '../../decide/model';
import { because } from '../../decide/reasons';
import type { Entry, Table } from '../../survey/entries/entry';
import { piecesOf, type Code } from '../../syntax/code';
import { groupBy, unique } from '../../util/collections';
import { removedParameters } from '../constructors';
import type { FileWriter } from '../file-writer';
import { SiteWriter, type SiteContext } from '../sites';
import { GAP } from '../text/edits';
import { Unliftable } from '../unliftable';
import { matchNewArguments } from './assertions';
import { branchesAt, type BranchSite } from './branches';
import { CellLayout, type Cell, type Edit } from './cell-layout';
import { Forwarding } from './forwarding';
import { callBuilders } from './tables';
import { builderText, constructorText, subclassText } from './texts';

export class EntryWriter {
  private readonly found: { site: Site; entry: Entry }[];
  /** The new text of each node. It is laid out last, when all that shares its line is known. */
  private readonly cells: Cell[] = [];

  constructor(
    private readonly context: SiteContext,
    private readonly edit: Edit,
    private readonly sites: readonly Site[],
  ) {
    this.found = sites.flatMap((site) => {
      const { cls, fn } = site.callee.carrier;
      const entries = cls && !fn ? context.survey.building.of(cls).entries : [];
      return entries.filter(({ call }) => call === site.call).map((entry) => ({ site, entry }));
    });
  }

  write(): void {
    const tables = new Map<Table, Owner>();
    const branches: BranchSite[] = [];
    for (const { site, entry } of this.found) {
      if (entry.form === 'branch') branches.push({ site, entry });
      else this.edit(entry.cls, entry.node, (writer) => this.writeInPlace(writer, site, entry));
      if (entry.form === 'builder') tables.set(entry.table, entry.cls);
    }
    for (const [table, owner] of tables) this.completeTable(table, owner);
    for (const [consumer, own] of groupBy(branches, ({ entry }) => entry.consumer))
      this.cells.push(...branchesAt(this.context, this.edit, consumer, own));

    this.updateAssertions();

    const layout = new CellLayout(new Map(this.cells.map(({ node, lines }) => [node, lines])));
    for (const { node, owner, lines } of this.cells) this.edit(owner, node, (it) => layout.write(it, node, lines));
  }

  /** Only a class that some code calls can have been called with anything. */
  private updateAssertions(): void {
    const { survey, unused } = this.context;
    for (const lift of unique(this.sites.map(({ callee }) => callee))) {
      const { cls, fn } = lift.carrier;
      for (const assertion of cls && !fn ? survey.building.of(cls).assertions : [])
        this.edit(lift.carrier.owner, assertion, (writer) =>
          matchNewArguments(survey, writer, assertion, lift, unused),
        );
    }
  }

  private writeInPlace(writer: FileWriter, site: Site, entry: Entry): void {
    const { survey, unused } = this.context;
    const { callee, sources } = site;
    const isSubclass = entry.form === 'subclass';
    const forwarding = new Forwarding(survey, writer, entry, {
      consumers: entry.consumers,
      isTyped: writer.isTypeScript && (entry.form !== 'builder' || entry.table.types.length === 0),
      keepsLength: isSubclass && entry.keepsLength,
      taken: new Set(sources.flatMap((it) => (it.kind === 'need' ? it.need.name : []))),
    });
    const unusual = (): Unliftable =>
      new Unliftable(because('unusual-call', entry.consumers.at(0) ?? entry.node, entry.cls.name));
    const containerFor = (parameter: ts.Node): Code => {
      const name = forwarding.nameOf(parameter);
      if (name === undefined) throw unusual();
      return [name];
    };
    // Only the consumer knows whether it passes a parameter that has a default.
    const defaulted = callee.needs.flatMap(({ adopts, request }) => [
      ...(adopts ? [adopts] : []),
      ...piecesOf(request.call, 'hole').flatMap(({ parameter }) => (parameter.initializer ? parameter : [])),
    ]);
    if (callee.takesObject || defaulted.some((it) => forwarding.nameOf(it) !== undefined)) throw unusual();

    const values = new SiteWriter(this.context, writer, site, containerFor).values();
    const given = forwarding.arguments(values, removedParameters(callee, unused));
    const { node, cls: owner } = entry;
    const parameters = forwarding.parameters();
    if (entry.form === 'heir')
      return writer.layout.insertAtStartOf(entry.heir.node, [...constructorText(writer, parameters, given), GAP]);
    const lines = isSubclass ? subclassText(writer, node, parameters, given) : builderText(node, parameters, given);
    this.cells.push({ node, owner, lines });
  }

  /** The cells whose classes gain nothing become builders too, since one call builds them all. */
  private completeTable(table: Table, owner: Owner): void {
    const { survey } = this.context;
    for (const mention of table.mentions.filter(({ node }) => !this.found.some(({ entry }) => entry.node === node))) {
      this.edit(owner, mention.node, (writer) => {
        const isTyped = writer.isTypeScript && table.types.length === 0;
        const forwarding = new Forwarding(survey, writer, mention, {
          consumers: table.consumers,
          isTyped,
          taken: new Set(),
        });
        const lines = builderText(mention.node, forwarding.parameters(), forwarding.arguments([], new Set()));
        this.cells.push({ node: mention.node, owner, lines });
      });
    }
    callBuilders(survey, (node, write) => this.edit(owner, node, write), table);
  }
}
