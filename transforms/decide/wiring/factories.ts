import { ts } from '../../compiler';
import { code, piecesOf, propertyKey, type Code } from '../../syntax/code';
import { chainOf, isJavaScript } from '../../syntax/nodes';
import type { Survey } from '../../survey';
import type { ContainerBuild } from '../../survey/building';
import { type Registration } from '../../survey/locators/facts';
import type { ClassInfo } from '../../survey/symbols/classes';
import { pushTo } from '../../util/collections';
import type { Addition, Need } from '../model';
import type { Requests } from '../requests';
import { factoryCode, fillHoles } from '../requests/factory-code';
import type { FactoryKey, FactoryKeys } from './factory-keys';
import type { Placer, Spot } from './placer';
import { FactoryPlaces, Writing } from './factory-places';
import { covers, isSamePlace, runsAfter, isInJavaScript } from './spots';

/** Registers the function behind each factory parameter that a container fills in, once for all the classes that can share it. */
export class FactoryRegistrations {
  readonly additions: Addition[] = [];
  private readonly placed = new Map<string, { key: FactoryKey; spots: Spot[] }[]>();

  constructor(
    private readonly survey: Survey,
    private readonly requests: Requests,
    private readonly placer: Placer,
    private readonly keys: FactoryKeys,
  ) {}

  /** The token for a need of these classes, which share `owner`'s constructor. `given` is the key that it must have. */
  keyFor(
    need: Need,
    owner: ClassInfo,
    classes: readonly ClassInfo[],
    build: ContainerBuild,
    given?: FactoryKey,
  ): FactoryKey | undefined {
    const { survey, placer } = this;
    const places = new FactoryPlaces(survey, placer);
    const isHandedOver = piecesOf(need.request.call, 'hole').length > 0;
    const id = `${build.locator.name} ${isHandedOver ? need.request.key : this.requests.identityOf(need.request)}`;
    const earlier = (this.placed.get(id) ?? []).filter(({ key }) => !given || key === given);
    const hasRun = ({ anchor }: Spot): boolean =>
      anchor !== undefined &&
      (placer.momentOf(classes).certain & survey.events().ran(anchor)!) !== 0n &&
      placer.anchors.isOn(anchor, build.container);
    const inTime = isHandedOver ? undefined : earlier.find(({ spots }) => spots.some(hasRun));
    const writings = inTime ? [] : places.writingsFor(need, owner, classes, build);
    if (!writings) return undefined;

    const known =
      inTime ?? earlier.find(({ spots }) => writings.every((writing) => spots.some((spot) => covers(spot, writing))));
    const entry = known ?? {
      key: given ?? this.keys.create(need, owner, build.locator, build.parameters !== undefined),
      spots: [],
    };
    if (!known) pushTo(this.placed, id, entry);
    const afterResets = places
      .afterResets(classes, build)
      .filter(
        ({ at }) => ![...entry.spots, ...writings].some((spot) => isSamePlace(spot.at, at) || runsAfter(spot.at, at)),
      );
    if (afterResets.length > 0 && isHandedOver) return known?.key ?? this.write(need, owner, entry, writings);
    return this.write(need, owner, entry, [...(known ? [] : writings), ...afterResets]);
  }

  private write(
    need: Need,
    owner: ClassInfo,
    entry: { key: FactoryKey; spots: Spot[] },
    writings: readonly Writing[],
  ): FactoryKey {
    const { lookup } = need.request;
    for (const writing of writings) {
      const { at, register, passed, followsResolver } = writing;
      const written = factoryCode(this.survey, need.request, !isInJavaScript(at), true);
      const fn = followsResolver
        ? written
        : fillHoles(written, () =>
            lookup.isOnArgument
              ? [...passed!, `.${lookup.container.locator.library!.adapter.lookupProperty}`]
              : passed!,
          );
      this.additions.push({
        owner,
        registrations: 1,
        ...(inTableOf(followsResolver ? undefined : writing.anchor, entry.key, fn) ?? {
          kind: 'statement',
          at,
          code: register(entry.key.code, fn),
        }),
      });
      entry.spots.push(writing);
    }
    return entry.key;
  }
}

/** One more entry, where the anchor registers a table that is written out in its call. */
function inTableOf(
  anchor: Registration | undefined,
  { name }: FactoryKey,
  fn: Code,
): { kind: 'element'; list: ts.ObjectLiteralExpression; code: Code } | undefined {
  const value = anchor?.container.locator.library?.adapter.functionEntry?.(fn);
  const [list] = anchor && !anchor.wrapper && ts.isCallExpression(anchor.node) ? anchor.node.arguments : [];
  // The container's type is inferred from a table that makes it, and so can't be named inside it.
  const makesContainer = list && ts.isVariableDeclaration(chainOf(anchor!.node).parent) && !isJavaScript(list);
  return value && list && ts.isObjectLiteralExpression(list) && !makesContainer
    ? { kind: 'element', list, code: code`${propertyKey(name)}: ${value}` }
    : undefined;
}
