// Finds where the function behind a factory parameter is registered. It must be there whenever the container builds the
// class: in every program and test, and after every reset.
//
//   container.reset();
//   start();                    // registers 'Oven' again, so it must register Oven's factories too
//   container.resolve('Oven');
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import type { ContainerBuild } from '../../survey/building';
import { lifetimeOf, type Registration, type Token } from '../../survey/locators/facts';
import { INTACT } from '../../survey/order/events';
import { askedUnregistered } from '../../survey/order/unregistered';
import type { ClassInfo } from '../../survey/symbols/classes';
import { piecesOf, sliceOf, type Code } from '../../syntax/code';
import { argumentsOf, findFirst, isJavaScript, rootOf, soleReturnOf } from '../../syntax/nodes';
import { isDefined, unique } from '../../util/collections';
import type { Need } from '../model';
import { fillHoles } from '../requests/factory-code';
import { isRepeatable } from '../requests/repeatable';
import { censusOf } from '../rules/scope';
import type { Anchors, Operand, Registrar } from './anchors';
import type { Placer } from './placer';
import { covers, pathOfPlace, spotAfter, type Spot } from './spots';

/** The classes that take a factory through `owner`'s constructor. */
export interface User {
  need: Need;
  owner: ClassInfo;
  classes: readonly ClassInfo[];
  build: ContainerBuild;
}

/** One statement to write. */
export interface Writing extends Spot {
  registrar: Registrar;
  /** What stands for the container that the class was given. */
  passed?: Operand;
  /** The registrar itself says what stands for that container. */
  followsResolver?: boolean;
  /** The token may be registered already when the statement runs. */
  mayRepeat?: boolean;
}

export class FactoryPlaces {
  private readonly anchors: Anchors;

  constructor(
    private readonly survey: Survey,
    private readonly placer: Placer,
  ) {
    this.anchors = placer.anchors;
  }

  /** The fewest places that serve one user. */
  serving(user: User): Writing[] | undefined {
    const holes = piecesOf(user.need.request.call, 'hole');
    if (holes.some(({ parameter }) => parameter !== holes[0].parameter)) return undefined;
    const withContainer = holes.length > 0 ? this.withGivenContainer(user) : undefined;
    if (withContainer || (holes.length > 0 && !this.isGivenOnlyContainer(user))) return withContainer;

    const own = this.withClasses(user);
    if (own && this.isWhereChosen(own)) return own;
    const options = [this.afterCertainAnchor([user]), ...this.withDependencies(user)].filter(isDefined);
    const [fewest] = options.filter((it) => this.isWhereChosen(it)).sort((a, b) => a.length - b.length);
    return fewest ?? this.inFileOfItsOwn(user) ?? own;
  }

  /** The places that serve one more user with the same token, unless it would be registered twice where that is an error. */
  alsoServing(users: readonly User[], writings: Writing[], user: User): Writing[] | undefined {
    const { survey, placer } = this;
    const isHandedOver = piecesOf(user.need.request.call, 'hole').length > 0;
    const isThere = ({ anchor }: Spot): boolean =>
      anchor !== undefined && this.anchors.isOn(anchor, user.build.container) && placer.holdsFor(user.classes, anchor);
    if (!isHandedOver && writings.some(isThere)) return writings;

    const fresh = this.serving(user)?.filter((wanted) => !writings.some((spot) => covers(survey, spot, wanted)));
    if (!fresh || fresh.length === 0) return fresh && writings;
    const all = [...writings.filter((old) => !fresh.some((spot) => covers(survey, spot, old))), ...fresh];
    const common = isHandedOver ? undefined : this.afterCertainAnchor([...users, user]);
    if (common && common.length < all.length) return common;
    const kinds = unique(all.map(({ followsResolver }) => Boolean(followsResolver)));
    return kinds.length === 1 ? this.madeRepeatable(all) : undefined;
  }

  /** Where registrations add up, each of several places must first ask whether another has run. */
  private madeRepeatable(writings: readonly Writing[]): Writing[] | undefined {
    if (writings.length === 1) return [...writings];
    return writings.every(({ registrar }) => registrar.canRepeat)
      ? writings.map((it) => ({ ...it, mayRepeat: true }))
      : undefined;
  }

  private isWhereChosen(writings: readonly Writing[]): boolean {
    const { bootstrap, project } = this.survey;
    const isAllowed = (file: ts.SourceFile | undefined): boolean =>
      !file || project.isTest(file) || bootstrap.chosen.includes(file);
    return bootstrap.chosen.length === 0 || writings.every(({ at }) => isAllowed(project.file(pathOfPlace(at))));
  }

  /** Whatever builds a class that is handed the container has run the registration of that container. */
  private withGivenContainer({ need, classes }: User): Writing[] | undefined {
    const { building } = this.survey;
    const [{ parameter }] = piecesOf(need.request.call, 'hole');
    const token = need.request.lookup.isOnArgument
      ? undefined
      : building.injectedInto.get(classes[0])?.find(({ node }) => node === parameter)?.token;
    const valueOf = ({ provides, value }: Registration): Operand | undefined =>
      provides === 'value' && value && this.givesSameContainer(value)
        ? { code: [sliceOf(value)], node: value }
        : undefined;
    const registrations = (token && building.registrationsOf.get(token)) ?? [];
    return this.beside(registrations, valueOf) ?? this.followingTheResolver(need, token, classes);
  }

  private isGivenOnlyContainer({ need: { request }, build }: User): boolean {
    return request.receiver.length === 1 && !request.lookup.wrapper && !censusOf(this.survey, build.locator).child;
  }

  /** A class that is built only through its registrations is never built without what stands beside them. */
  private withClasses(user: User): Writing[] | undefined {
    const { survey } = this;
    const builds = user.classes.flatMap((cls) => survey.building.of(cls).container ?? []);
    const isAlsoUnregistered =
      builds.some(({ isAutomatic }) => isAutomatic) ||
      user.classes.some((cls) => askedUnregistered(survey, cls).length > 0);
    const registrations = builds.flatMap((it) => it.registrations);
    return isAlsoUnregistered ? undefined : this.beside(registrations, this.passedFor(user));
  }

  /** Nor is a class built without a token that it takes already, if only a registration can supply that. */
  private withDependencies(user: User): (Writing[] | undefined)[] {
    const { building, graph } = this.survey;
    const required = (cls: ClassInfo): Token[] =>
      (building.injectedInto.get(cls) ?? []).flatMap(({ token, kind }) =>
        kind === 'one' && token && !token.cls ? token : [],
      );
    const shared = required(user.classes[0]).filter((token) =>
      user.classes.every((cls) => required(cls).includes(token)),
    );
    const isOnRoot = ({ container, token }: Registration): boolean => token !== undefined && !container.isChild;
    // A key that we can't read, in a test too, may stand for any token.
    const unread = building.registrationsOf.get(undefined) ?? [];
    if (unread.some(({ container }) => container.locator === user.build.locator)) return [];
    return unique(shared)
      .map((token) => graph.providersOf(token))
      .filter((providers) => providers.every(isOnRoot))
      .map((providers) => this.beside(providers, this.passedFor(user)));
  }

  /** After a registration that has run whenever any of these users is built, and after the resets that may undo it. */
  private afterCertainAnchor(users: readonly User[]): Writing[] | undefined {
    const [user] = users;
    const passed = this.passedFor(user);
    const classes = users.flatMap((it) => it.classes);
    const accepts = (anchor: Registration): boolean =>
      users.every(
        ({ build, owner }) => this.anchors.isOn(anchor, build.container) && this.placer.mayUseBootstrap(owner),
      ) && this.writingAfter(anchor, passed) !== undefined;
    const anchor = this.placer.anchorFor(classes, user.need.request.lookup.token, accepts);
    const writing = anchor && this.writingAfter(anchor, passed);
    if (!writing) return undefined;
    return this.placer.holdsFor(classes, anchor) ? [writing] : this.andAfterResets(writing, classes, user.build);
  }

  private inFileOfItsOwn({ need, owner, classes, build }: User): Writing[] | undefined {
    const spot = this.placer.withoutAnchor(classes, owner, build.container, need.request.call);
    const root = this.anchors.rootOperandOf(build.container);
    const registrar = root && this.anchors.registrarOn(build.locator, root);
    return spot && registrar && this.andAfterResets({ ...spot, registrar, passed: root }, classes, build);
  }

  private andAfterResets(first: Writing, classes: readonly ClassInfo[], build: ContainerBuild): Writing[] | undefined {
    const resets = this.placer.resetsBefore(classes, build.container).filter(({ drops }) => drops !== 'instances');
    const repeated = resets.map((reset): Writing | undefined => {
      const on = this.anchors.containerOfReset(reset);
      const registrar = on && this.anchors.registrarOn(build.locator, on);
      return registrar && { at: { after: reset.node }, registrar, passed: on };
    });
    return repeated.every(isDefined) ? this.madeRepeatable([first, ...repeated]) : undefined;
  }

  private passedFor({ need }: User): ((anchor: Registration) => Operand | undefined) | undefined {
    const ownContainer = (anchor: Registration): Operand | undefined =>
      [this.anchors.operandAt(anchor)].find((it) => it?.code.length);
    return piecesOf(need.request.call, 'hole').length > 0 ? ownContainer : undefined;
  }

  private writingAfter(
    anchor: Registration,
    passedAt?: (anchor: Registration) => Operand | undefined,
  ): Writing | undefined {
    const registrar = this.anchors.canFollow(anchor) ? this.anchors.registrarAt(anchor) : undefined;
    const passed = passedAt?.(anchor);
    if (!registrar || (passedAt && !passed)) return undefined;
    const mayRepeat = this.anchors.mayRunAgain(anchor);
    const wouldAddUp = mayRepeat && !registrar.canRepeat && anchor.isMulti;
    return wouldAddUp ? undefined : { ...spotAfter(anchor), registrar, passed, mayRepeat };
  }

  private beside(
    registrations: readonly Registration[],
    passedAt?: (anchor: Registration) => Operand | undefined,
  ): Writing[] | undefined {
    const firsts = this.firstOnEachContainer(registrations);
    const writings = firsts.map((anchor) => this.writingAfter(anchor, passedAt));
    if (writings.length === 0 || !writings.every(isDefined)) return undefined;
    return mayAddUp(firsts) ? this.madeRepeatable(writings) : writings;
  }

  /** A class that is given whichever container builds it needs a function that asks that same one. */
  private followingTheResolver(
    { request }: Need,
    given: Token | undefined,
    classes: readonly ClassInfo[],
  ): Writing[] | undefined {
    const { survey, anchors } = this;
    const { isOnArgument, container } = request.lookup;
    const scopedFunction = container.locator.library?.adapter.write.scopedFunction;
    const providers = (given && survey.building.registrationsOf.get(given)) ?? [];
    const registrations = isOnArgument
      ? classes.flatMap((cls) => survey.building.of(cls).container?.registrations ?? [])
      : providers;
    // The one container's own cradle does as well, where it has no type to object.
    const isNeeded = isOnArgument
      ? censusOf(survey, container.locator).child !== undefined || registrations.some(({ node }) => !isJavaScript(node))
      : providers.every((it) => this.givesResolver(it));
    const firsts = this.firstOnEachContainer(registrations);
    if (!scopedFunction || !isNeeded || mayAddUp(firsts)) return undefined;

    const write = (on: Code, key: Code, fn: Code): Code =>
      scopedFunction(on, key, (resolver) => fillHoles(fn, () => [resolver]));
    const writings = firsts.map((anchor): Writing | undefined => {
      const on = anchors.canFollow(anchor) ? anchors.operandAt(anchor) : undefined;
      return (
        on && { ...spotAfter(anchor), registrar: { on, write, canRepeat: !anchor.isMulti }, followsResolver: true }
      );
    });
    return writings.length > 0 && writings.every(isDefined) ? writings : undefined;
  }

  private givesResolver(registration: Registration): boolean {
    const factory = this.survey.graph.factoryOf(registration);
    const result = factory && soleReturnOf(factory);
    return (
      result !== undefined &&
      lifetimeOf(registration) === 'transient' &&
      !findFirst(result, ts.isCallExpression) &&
      this.survey.origins.byName(rootOf(result)) === factory?.parameters[0]
    );
  }

  /** Leaves out the registrations that follow another on their container. */
  private firstOnEachContainer(registrations: readonly Registration[]): Registration[] {
    const { survey, anchors } = this;
    const stillHolds = (earlier: Registration, later: Registration): boolean => {
      const { certain } = survey.timing().at(later.node);
      return (certain & (survey.events().ran(earlier) ?? 0n)) !== 0n && (certain & INTACT) !== 0n;
    };
    const follows = (later: Registration, earlier: Registration): boolean => {
      if (!mayShareContainer(later, earlier)) return false;
      if (later.node === earlier.node) return registrations.indexOf(earlier) < registrations.indexOf(later);
      return (
        covers(survey, spotAfter(earlier), spotAfter(later)) ||
        (anchors.isOn(earlier, later.container) && !anchors.mayBeUnloaded(earlier) && stillHolds(earlier, later))
      );
    };
    return registrations.filter((later) => !registrations.some((earlier) => follows(later, earlier)));
  }

  /** A wrapper that keeps nothing but the container is as good made again. */
  private givesSameContainer(value: ts.Node): boolean {
    const { survey } = this;
    if (!ts.isNewExpression(value)) return isRepeatable(survey, value);
    const wrapper = survey.classes.at(survey.origins.of(value.expression));
    const isThin = wrapper !== undefined && !survey.state.of(wrapper) && !survey.graph.supplyOf(wrapper).effect;
    return isThin && argumentsOf(value).every((argument) => isRepeatable(survey, argument));
  }
}

function mayShareContainer(a: Registration, b: Registration): boolean {
  return a !== b && (!a.container.id || !b.container.id || a.container.id === b.container.id);
}

/** Whether two of these may both run on a container whose registrations add up. */
function mayAddUp(registrations: readonly Registration[]): boolean {
  // Where a second registration of a token is an error, two of the same token can't both run.
  const areAlternatives = (a: Registration, b: Registration): boolean =>
    a.token === b.token && Boolean(a.isMulti && b.isMulti) && !a.name && !b.name;
  return (
    registrations.some(({ isMulti }) => isMulti) &&
    registrations.some((a) => registrations.some((b) => mayShareContainer(a, b) && !areAlternatives(a, b)))
  );
}
