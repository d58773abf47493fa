import { ts } from '../../compiler';
import type { Build, Injection, Lifetime } from '../../containers/adapter';
import { asType, code, joinCode, referenceTo, type Code } from '../../syntax/code';
import { decoratorsOf, isOptionalParameter, isJavaScript, unwrap } from '../../syntax/nodes';
import type { Survey } from '../../survey';
import type { ContainerBuild } from '../../survey/building';
import { defaultsOf, lifetimeOf } from '../../survey/locators/facts';
import { undeferred } from '../../survey/locators/tokens';
import { effectiveConstructor } from '../../survey/symbols/classes';
import type { Addition, Lift } from '../model';
import { insertionIndexOf } from '../obstacles/constructor';
import { argumentCode, fillHoles } from '../requests/factory-code';
import { Portable } from '../requests/portable';
import { isInJavaScript } from './spots';
import type { Placer } from './placer';
import { askedUnregistered } from '../../survey/order/unregistered';
import { censusOf } from '../rules/scope';

/** Makes the container build a class through a factory that calls `new`, for toolchains with no parameter decorators. */
export class Builders {
  private isPossible = true;

  constructor(
    private readonly survey: Survey,
    private readonly placer: Placer,
    private readonly lift: Lift,
    private readonly build: ContainerBuild,
    private readonly unused: ReadonlyMap<ts.Node, unknown>,
  ) {}

  additions(): Addition[] | undefined {
    const {
      survey,
      build: { registrations, isAutomatic },
    } = this;
    const { cls: owner } = this.lift.carrier;
    const rewritten = registrations
      .filter(({ asFactory }) => asFactory)
      .flatMap((registration): Addition[] => {
        const file = registration.node.getSourceFile();
        const replacement = registration.asFactory!(this.construction(!isJavaScript(file)), lifetimeOf(registration));
        // Only tsc's legacy decorators let a class be named while its own decorator runs.
        const runsTooSoon =
          registration.isEager &&
          registration.by === 'decorator' &&
          !survey.project.toolchainOf(file).parameterDecorators;
        this.isPossible &&= replacement !== undefined && survey.project.isEditable(file) && !runsTooSoon;
        return replacement ? [{ kind: 'replacement', owner, registrations: 1, file, ...replacement }] : [];
      });
    const decorator = registrations.find(({ asFactory }) => !asFactory);
    // Beside the class, a stand-in for the container's own building comes before any registration that names the class.
    const isAskedEarly = askedUnregistered(survey, owner).length > 0;
    const added =
      (decorator ?? (isAutomatic || isAskedEarly))
        ? this.register(decorator ? lifetimeOf(decorator) : defaultsOf(this.build.container).lifetime, isAskedEarly)
        : [];
    // With the registration gone, a class decorator would only make metadata that nothing reads.
    const removed = decorator
      ? survey.building
          .decoratorsOf(owner.node)
          .map(({ node }): Addition => ({ kind: 'removal', owner, registrations: 0, node }))
      : [];
    return this.isPossible ? [...rewritten, ...added, ...removed] : undefined;
  }

  private register(lifetime: Lifetime, isBesideOnly: boolean): Addition[] {
    const {
      placer,
      build: { container, locator },
    } = this;
    const { cls: owner } = this.lift.carrier;
    const { registerBuilder } = locator.library!.adapter;
    const key = [referenceTo(owner.node)];
    const spot = isBesideOnly
      ? placer.beside(owner, container)
      : placer.inTime([owner], owner, container, [...key, ...this.construction(false)(() => [])], undefined, (anchor) =>
          Boolean(placer.anchors.containerAt(anchor)?.length),
        );
    const root = placer.anchors.rootOf(container);
    // A reset leaves a decorated class unregistered, so from then on each lookup builds a new one.
    const afterResets = placer
      .resetsBefore([owner], container)
      .filter(({ drops }) => drops === 'registrations' || lifetime !== 'transient');
    const places = [
      { at: spot?.at, on: spot?.anchor ? placer.anchors.containerAt(spot.anchor) : root, lifetime },
      ...afterResets.map(({ node, drops }) => ({
        at: { after: node },
        on: root,
        lifetime: drops === 'registrations' ? defaultsOf(container).lifetime : lifetime,
      })),
    ];
    return places.flatMap(({ at, on, lifetime: own }): Addition[] => {
      const text =
        at && on && owner.node.name && registerBuilder!(on, key, own, this.construction(!isInJavaScript(at)));
      this.isPossible &&= Boolean(text);
      return at && text ? [{ kind: 'statement', owner, registrations: 1, at, code: text }] : [];
    });
  }

  private construction(inTypeScript: boolean): Build {
    const { survey, lift, unused } = this;
    const { cls } = lift.carrier;
    const ctor = effectiveConstructor(cls);
    const parameters = ctor?.parameters ?? [];
    const isRead = ctor !== undefined && [ctor.parent, ...parameters].some((it) => decoratorsOf(it).length > 0);
    const hasMetadata = survey.project.toolchainOf(cls.node).someMetadata;

    return (resolve) => {
      const resolved = (parameter: ts.Node): Code => {
        const injection = this.injectionOf(parameter);
        const text = injection ? resolve(injection) : this.containerFor(parameter);
        this.isPossible &&= text !== undefined;
        return text ?? [];
      };
      const isFilled = (it: ts.ParameterDeclaration): boolean =>
        !isOptionalParameter(it) || decoratorsOf(it).length > 0 || (isRead && hasMetadata);
      const kept = (list: readonly ts.ParameterDeclaration[]): ts.ParameterDeclaration[] =>
        list.filter((it) => !unused.has(it) && !lift.needs.some(({ adopts }) => adopts === it));
      const index = insertionIndexOf(ctor);
      const optional = kept(parameters.slice(index));
      const needs = lift.needs.map((need) => fillHoles(argumentCode(survey, need, inTypeScript), resolved));
      const all = [
        ...kept(parameters.slice(0, index)).map(resolved),
        ...needs,
        ...optional.slice(0, optional.findLastIndex(isFilled) + 1).map(resolved),
      ];
      return code`new ${referenceTo(cls.node)}(${joinCode(all, ', ')})`;
    };
  }

  /** What a parameter that receives the container itself is given, where there is only one. */
  private containerFor(parameter: ts.Node): Code | undefined {
    const { survey, placer, build } = this;
    const isGiven = build.locator.library!.adapter.passesItself && survey.locators.libraries.containerOf(parameter);
    return isGiven && !censusOf(survey, build.locator).child ? placer.anchors.rootOf(build.container) : undefined;
  }

  private injectionOf(parameter: ts.Node): Injection | undefined {
    const { survey } = this;
    const injected = survey.building.injectedInto.get(this.lift.carrier.cls)?.find(({ node }) => node === parameter);
    const hasQualifiers =
      decoratorsOf(parameter).length > 1 ||
      (injected &&
        typeof injected.key === 'object' &&
        undeferred(injected.key) !== unwrap(injected.key) &&
        ts.isCallExpression(injected.key));
    const token =
      injected?.token && typeof injected.key === 'object' && !hasQualifiers
        ? new Portable(survey, undefined).expression(undeferred(injected.key), false)
        : undefined;
    return (
      injected &&
      token && {
        token: asType(token, false),
        kind: injected.kind,
        isClass: injected.token?.cls !== undefined,
        isOwnType: false,
      }
    );
  }
}
