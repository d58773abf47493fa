// Puts the rules' question for each demand of one carrier, and remembers what earlier answers mean for later ones.
import type { ts } from '../../compiler';
import type { Token } from '../../survey/locators/facts';
import { familyOf, type ClassInfo } from '../../survey/symbols/classes';
import { nameOf } from '../../syntax/nodes';
import type { Context } from '../context';
import type { Carrier, Demand, Request } from '../model';
import { isSingle } from '../rules/lifetime';
import type { Question } from '../rules/rule';
import { namesOtherThanLookups } from '../shape/names';
import { isUsedAtOnce, onlyMembersAreUsed } from '../tests/uses';
import { wiringOf } from '../wiring/style';
import type { NeedList } from './list';

export class Questions {
  readonly built: Question['built'];
  private readonly lifted = new Set<ts.Node>();
  private readonly alwaysMade = new Set<ts.Node>();
  private readonly readAtStart = new Set<Token>();
  private readonly namesTaken: Set<string>;
  private earlierEffect: ts.Node | undefined;

  /** `cls` is the class whose constructor the carrier is. */
  constructor(
    private readonly context: Context,
    private readonly carrier: Carrier,
    cls: ClassInfo | undefined,
    private readonly list: NeedList,
  ) {
    const { survey } = context;
    const family = cls && !carrier.keepsSignature ? familyOf(cls) : [];
    this.built = family.flatMap((member) => {
      const build = survey.building.of(member).container;
      return build ? [{ cls: member, build, wiring: wiringOf(survey, member) }] : [];
    });
    const byName = this.built.filter(({ wiring }) => wiring === 'names');
    const injected = byName.flatMap((it) => survey.building.injectedInto.get(it.cls) ?? []);
    const byList = byName.filter(({ build }) => build.parameters === 'list');
    this.namesTaken = new Set([
      ...injected.flatMap(({ token }) => token?.text ?? []),
      ...byList.flatMap((it) => [...namesOtherThanLookups(survey, it.cls)]),
    ]);
  }

  about(demand: Demand, token: Token, runsAtStart: boolean): Question {
    const { survey, options, restrictions, cycles } = this.context;
    const { carrier, built, lifted, alwaysMade, earlierEffect } = this;
    const supply = survey.graph.supplyOf(token);
    const hasItsName = this.list.plainFor(demand.request) || (demand.adopts && nameOf(demand.adopts) === token.text);
    const mayShareName = hasItsName && (!runsAtStart || demand.adopts || isSingle(survey, token));
    return {
      survey,
      options,
      restrictions,
      carrier,
      demand,
      lookup: demand.request.lookup,
      token,
      label: token.label,
      supply,
      runsAtStart,
      isReadAtStart: this.readAtStart.has(token),
      built,
      lifted,
      alwaysMade,
      earlierEffect,
      namesTaken: mayShareName ? new Set() : this.namesTaken,
      cycles,
    };
  }

  notePlain({ lookup }: Request, isAlwaysMade: boolean): void {
    if (isAlwaysMade) this.alwaysMade.add(lookup.node);
    this.lifted.add(lookup.node);
    if (lookup.token?.text !== undefined) this.namesTaken.add(lookup.token.text);
  }

  /** For a demand that construction always meets. */
  noteAtStart({ node, lookups, request: { lookup } }: Demand): void {
    const { survey } = this.context;
    const isRead = lookups.length > 0 && isUsedAtOnce(survey, node) && onlyMembersAreUsed(survey, node);
    if (lookup.token && isRead) this.readAtStart.add(lookup.token);
  }

  /** A lookup that stays inside the constructor, as a call of its factory, must not be overtaken by later ones. */
  noteStaying({ node, request: { lookup } }: Demand): void {
    if (!lookup.token || this.context.survey.graph.supplyOf(lookup.token).effect) this.earlierEffect ??= node;
  }
}
