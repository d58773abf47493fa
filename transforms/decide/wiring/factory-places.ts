import { ts } from '../../compiler';
import { piecesOf, sliceOf, type Code } from '../../syntax/code';
import { argumentsOf, findFirst, isJavaScript, rootOf, soleReturnOf } from '../../syntax/nodes';
import type { Survey } from '../../survey';
import type { ContainerBuild } from '../../survey/building';
import { lifetimeOf, Token, type Registration } from '../../survey/locators/facts';
import { INTACT, type Bits } from '../../survey/order/events';
import type { ClassInfo } from '../../survey/symbols/classes';
import type { Need } from '../model';
import { fillHoles } from '../requests/factory-code';
import { isRepeatable } from '../requests/repeatable';
import { censusOf } from '../rules/scope';
import type { RegisterFunction } from './anchors';
import type { Placer, Spot } from './placer';
import { askedUnregistered } from '../../survey/order/unregistered';
import { covers } from './spots';

/** One statement to write. `passed` stands for the container that the class was given. */
export interface Writing extends Spot {
  register: RegisterFunction;
  passed?: Code;
  /** `register` itself says what stands for that container. */
  followsResolver?: boolean;
}

/** Finds where the function behind a factory parameter is registered, and on which container. */
export class FactoryPlaces {
  constructor(
    private readonly survey: Survey,
    private readonly placer: Placer,
  ) {}

  writingsFor(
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

  afterResets(classes: readonly ClassInfo[], build: ContainerBuild): Writing[] {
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
