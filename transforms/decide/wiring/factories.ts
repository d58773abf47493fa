import { ts } from '../../compiler';
import { code, piecesOf, propertyKey, sliceOf, type Code } from '../../syntax/code';
import { argumentsOf, chainOf, findFirst, isJavaScript, rootOf, soleReturnOf } from '../../syntax/nodes';
import { alwaysRunsIn, scopeOf, statementOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import type { ContainerBuild } from '../../survey/building';
import { lifetimeOf, Token, type Registration } from '../../survey/locators/facts';
import { INTACT, type Bits } from '../../survey/order/events';
import type { ClassInfo } from '../../survey/symbols/classes';
import { pushTo } from '../../util/collections';
import type { Addition, Need, Placement } from '../model';
import type { Requests } from '../requests';
import { factoryCode, fillHoles } from '../requests/factory-code';
import { isRepeatable } from '../requests/portable';
import { censusOf } from '../rules/scope';
import type { RegisterFunction } from './anchors';
import type { FactoryKey, FactoryKeys } from './factory-keys';
import type { Placer, Spot } from './placer';
import { askedUnregistered } from '../../survey/order/unregistered';

/** One statement to write. `passed` stands for the container that the class was given. */
interface Writing extends Spot {
  register: RegisterFunction;
  passed?: Code;
  /** `register` itself says what stands for that container. */
  followsResolver?: boolean;
}

export function isInJavaScript(at: Placement): boolean {
  return 'after' in at ? isJavaScript(at.after) : /jsx?$/.test(at.atEndOf);
}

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
    const isHandedOver = piecesOf(need.request.call, 'hole').length > 0;
    const id = `${build.locator.name} ${isHandedOver ? need.request.key : this.requests.identityOf(need.request)}`;
    const earlier = (this.placed.get(id) ?? []).filter(({ key }) => !given || key === given);
    const hasRun = ({ anchor }: Spot): boolean =>
      anchor !== undefined &&
      (placer.momentOf(classes).certain & survey.events().ran(anchor)!) !== 0n &&
      placer.anchors.isOn(anchor, build.container);
    const inTime = isHandedOver ? undefined : earlier.find(({ spots }) => spots.some(hasRun));
    const writings = inTime ? [] : this.writingsFor(need, owner, classes, build);
    if (!writings) return undefined;

    const known =
      inTime ?? earlier.find(({ spots }) => writings.every((writing) => spots.some((spot) => covers(spot, writing))));
    const entry = known ?? {
      key: given ?? this.keys.create(need, owner, build.locator, build.parameters !== undefined),
      spots: [],
    };
    if (!known) pushTo(this.placed, id, entry);
    const afterResets = this.afterResets(classes, build).filter(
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

  private writingsFor(
    need: Need,
    owner: ClassInfo,
    classes: readonly ClassInfo[],
    build: ContainerBuild,
  ): Writing[] | undefined {
    const {
      survey,
      placer,
      placer: { anchors },
    } = this;
    const holes = piecesOf(need.request.call, 'hole');
    const beside = (
      registrations: readonly Registration[],
      passed?: (anchor: Registration) => Code | undefined,
    ): Writing[] | undefined => {
      const firsts = this.firstOnEachContainer(registrations) ?? [];
      const writings = firsts.map((anchor) => ({
        at: { after: anchor.node },
        anchor,
        register: anchors.canFollow(anchor) ? anchors.registrarAt(anchor) : undefined,
        passed: passed?.(anchor),
      }));
      return writings.length > 0 &&
        writings.every(
          (it): it is typeof it & Writing => it.register !== undefined && (!passed || it.passed !== undefined),
        )
        ? writings
        : undefined;
    };

    // Whatever builds a class that is handed the container has run the registration of that container.
    const injected =
      holes.length > 0 && !need.request.lookup.isOnArgument
        ? survey.building.injectedInto.get(classes[0])?.find(({ node }) => node === holes[0].parameter)
        : undefined;
    const valueOf = ({ provides, value }: Registration): Code | undefined =>
      provides === 'value' && value && this.givesSameContainer(value) ? [sliceOf(value)] : undefined;
    if (holes.some(({ parameter }) => parameter !== holes[0].parameter)) return undefined;
    const besideContainer =
      injected?.token && beside(survey.building.registrationsOf.get(injected.token) ?? [], valueOf);
    if (besideContainer) return besideContainer;
    const following = this.followingTheResolver(need, injected?.token, classes);
    if (following) return following;
    const isPlainContainer =
      need.request.receiver.length === 1 && !need.request.lookup.wrapper && !censusOf(survey, build.locator).child;
    if (holes.length > 0 && !isPlainContainer) return undefined;
    const ownContainer = (anchor: Registration): Code | undefined =>
      anchors.containerAt(anchor)?.length ? anchors.containerAt(anchor) : undefined;

    const builds = classes.map((cls) => survey.building.of(cls).container!);
    const { chosen } = survey.bootstrap;
    const registrations = builds.flatMap((it) => it.registrations);
    const isOverridden =
      chosen.length > 0 &&
      registrations.some(({ node }) => !survey.project.inTest(node) && !chosen.includes(node.getSourceFile()));
    const isAlsoUnregistered =
      builds.some(({ isAutomatic }) => isAutomatic) || classes.some((cls) => askedUnregistered(survey, cls).length > 0);
    const besideClass = isAlsoUnregistered
      ? undefined
      : beside(registrations, holes.length > 0 ? ownContainer : undefined);
    if (besideClass && !isOverridden) return besideClass;

    const canRegister = (anchor: Registration): boolean =>
      anchors.registrarAt(anchor) !== undefined && (holes.length === 0 || ownContainer(anchor) !== undefined);
    const spot = placer.inTime(
      classes,
      owner,
      build.container,
      need.request.call,
      need.request.lookup.token,
      canRegister,
    );
    const root = anchors.rootOf(build.container);
    const register = spot?.anchor ? anchors.registrarAt(spot.anchor) : anchors.registrarOn(build.locator, root);
    return spot && register
      ? [{ ...spot, register, passed: spot.anchor ? ownContainer(spot.anchor) : root }]
      : besideClass;
  }

  /** A class that is given whichever container builds it needs a function that asks that same one. */
  private followingTheResolver(
    { request }: Need,
    given: Token | undefined,
    classes: readonly ClassInfo[],
  ): Writing[] | undefined {
    const {
      survey,
      placer: { anchors },
    } = this;
    const { isOnArgument, container } = request.lookup;
    const register = container.locator.library?.adapter.registerScopedFunction;
    const givesResolver = (it: Registration): boolean => {
      const factory = survey.graph.factoryOf(it);
      const result = factory && soleReturnOf(factory);
      return (
        result !== undefined &&
        lifetimeOf(it) === 'transient' &&
        !findFirst(result, ts.isCallExpression) &&
        survey.origins.byName(rootOf(result)) === factory!.parameters[0]
      );
    };
    const providers = (given && survey.building.registrationsOf.get(given)) ?? [];
    const registrations = isOnArgument
      ? classes.flatMap((cls) => survey.building.of(cls).container!.registrations)
      : providers.every(givesResolver)
        ? providers
        : [];
    // The one container's own cradle does as well, where it has no type to object.
    const isNeeded =
      !isOnArgument ||
      censusOf(survey, container.locator).child ||
      registrations.some(({ node }) => !isJavaScript(node));
    const firsts = register && isNeeded ? (this.firstOnEachContainer(registrations) ?? []) : [];
    if (firsts.length === 0 || !firsts.every((it) => anchors.canFollow(it) && anchors.containerAt(it)))
      return undefined;
    return firsts.map((anchor) => ({
      at: { after: anchor.node },
      anchor,
      register: (key, fn) =>
        register!(anchors.containerAt(anchor)!, key, (resolver) => fillHoles(fn, () => [resolver])),
      followsResolver: true,
    }));
  }

  /** Leaves out the registrations that follow another on their container. Nothing comes back if two of the rest might both run on one. */
  private firstOnEachContainer(registrations: readonly Registration[]): Registration[] | undefined {
    const {
      survey,
      placer: { anchors },
    } = this;
    const mayShare = (a: Registration, b: Registration): boolean =>
      a !== b && (!a.container.id || !b.container.id || a.container.id === b.container.id);
    const stillHolds = (earlier: Registration, certain: Bits): boolean =>
      (certain & (survey.events().ran(earlier) ?? 0n)) !== 0n && (certain & INTACT) !== 0n;
    const follows = (later: Registration, earlier: Registration): boolean =>
      mayShare(later, earlier) &&
      (covers({ at: { after: earlier.node }, anchor: earlier }, { at: { after: later.node }, anchor: later })
        ? registrations.indexOf(earlier) < registrations.indexOf(later)
        : anchors.isOn(earlier, later.container) && stillHolds(earlier, survey.timing().at(later.node).certain));
    const firsts = registrations.filter((later) => !registrations.some((earlier) => follows(later, earlier)));
    // Where a second registration of a token is an error, two of the same token can't both run.
    const areAlternatives = (a: Registration, b: Registration): boolean =>
      a.token === b.token && Boolean(a.isMulti && b.isMulti) && !a.name && !b.name;
    const addsUp = registrations.some(({ isMulti }) => isMulti);
    return addsUp && firsts.some((a) => firsts.some((b) => mayShare(a, b) && !areAlternatives(a, b)))
      ? undefined
      : firsts;
  }

  /** A wrapper that keeps nothing but the container is as good made again. */
  private givesSameContainer(value: ts.Node): boolean {
    const { survey } = this;
    const wrapper = ts.isNewExpression(value) ? survey.classes.at(survey.origins.of(value.expression)) : undefined;
    const isThin = wrapper !== undefined && !survey.state.of(wrapper) && !survey.graph.supplyOf(wrapper).effect;
    return (
      isRepeatable(survey, value) ||
      (isThin && argumentsOf(value as ts.NewExpression).every((argument) => isRepeatable(survey, argument)))
    );
  }

  private afterResets(classes: readonly ClassInfo[], build: ContainerBuild): Writing[] {
    const { placer } = this;
    const survives = classes.some((cls) =>
      this.survey.building
        .of(cls)
        .container!.registrations.every(({ by, token }) => by !== 'call' || token?.cls === cls),
    );
    const resets = survives
      ? placer.resetsBefore(classes, build.container).filter(({ drops }) => drops === 'registrations')
      : [];
    return resets.flatMap(({ node, container }) =>
      [placer.anchors.registrarOn(build.locator, placer.anchors.rootOf(container)) ?? []]
        .flat()
        .map((register) => ({ at: { after: node }, register })),
    );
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

function isSamePlace(a: Placement, b: Placement): boolean {
  return 'after' in a ? 'after' in b && a.after === b.after : 'atEndOf' in b && a.atEndOf === b.atEndOf;
}

function runsAfter(later: Placement, earlier: Placement): boolean {
  return (
    'after' in later &&
    'after' in earlier &&
    statementOf(later.after)?.parent === statementOf(earlier.after)?.parent &&
    later.after.pos > earlier.after.pos
  );
}

/** Whether a statement at `spot` runs whenever one at `wanted` would, and no later. */
function covers(spot: Spot, wanted: Spot): boolean {
  if (isSamePlace(spot.at, wanted.at)) return true;
  const [first, second] = [spot.anchor, wanted.anchor];
  if (!first || !second || scopeOf(first.node) !== scopeOf(second.node)) return false;
  return (
    first.node.pos <= second.node.pos &&
    alwaysRunsIn(first.node, scopeOf(first.node)) &&
    first.receiver?.getText() === second.receiver?.getText()
  );
}
