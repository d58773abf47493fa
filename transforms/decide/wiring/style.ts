import { ts } from '../../compiler';
import { decoratorsOf, isJavaScript, isOptionalParameter, nameOf } from '../../syntax/nodes';
import type { Survey } from '../../survey';
import type { ContainerBuild } from '../../survey/building';
import { defaultsOf, lifetimeOf } from '../../survey/locators/facts';
import { effectiveConstructor, lineageOf, type ClassInfo } from '../../survey/symbols/classes';
import type { Wiring } from '../model';
import { appliedDecorators } from '../../survey/building/injections';
import { censusOf } from '../rules/scope';

const wirings = new WeakMap<ClassInfo, Wiring | undefined>();

const rejectingDecorators = new WeakSet<ClassInfo>();

/** Notes that the compiler rejects the container's decorators on a class, and says whether that is news. */
export function rejectDecorators(cls: ClassInfo): boolean {
  return wirings.get(cls) === 'decorators' && rejectingDecorators.add(cls) && wirings.delete(cls);
}

/** How the container that builds a class can be told of new parameters, if it can. */
export function wiringOf(survey: Survey, cls: ClassInfo): Wiring | undefined {
  const build = survey.building.of(cls).container;
  if (build && !wirings.has(cls)) {
    wirings.set(
      cls,
      build.parameters
        ? byNames(cls, build)
        : takesDecorators(survey, cls, build)
          ? 'decorators'
          : takesBuilder(survey, cls, build)
            ? 'builder'
            : undefined,
    );
  }
  return wirings.get(cls);
}

function byNames(cls: ClassInfo, { parameters, registrations }: ContainerBuild): Wiring | undefined {
  if (registrations.some((it) => (it.parameters ?? defaultsOf(it.container).parameters) !== parameters))
    return undefined;
  const declared = effectiveConstructor(cls)?.parameters ?? [];
  const [first] = declared;
  const takesEverything =
    first &&
    (first.dotDotDotToken ||
      (ts.isObjectBindingPattern(first.name) && first.name.elements.some((it) => it.dotDotDotToken)));
  return parameters === 'object' && (takesEverything || (first && ts.isArrayBindingPattern(first.name)))
    ? undefined
    : 'names';
}

function takesDecorators(
  { project, building }: Survey,
  cls: ClassInfo,
  { locator, registrations }: ContainerBuild,
): boolean {
  if (rejectingDecorators.has(cls) || registrations.some(({ listedArguments }) => listedArguments)) return false;
  const { adapter } = locator.library!;
  const toolchain = project.toolchainOf(cls.node);
  const parameters = effectiveConstructor(cls)?.parameters ?? [];
  const decorators = (node: ts.Node): string[] => building.decoratorsOf(node).map(({ name }) => name);
  const hasAny = parameters.some((it) => decoratorsOf(it).length > 0);
  const canCompile =
    !isJavaScript(cls.node) && ts.isClassDeclaration(cls.node) && (toolchain.parameterDecorators || hasAny);
  if (!adapter.decorate || !canCompile || (adapter.needsMetadata && !toolchain.metadata)) return false;
  if (parameters.some((it) => decorators(it).includes('unmanaged') && !isOptionalParameter(it))) return false;

  // A first decorator turns metadata on, and the container would start to fill in parameters that it left alone.
  const isReadAlready =
    hasAny ||
    lineageOf(cls)
      .find(({ ctor }) => ctor)
      ?.node.modifiers?.some(ts.isDecorator);
  const inheritsUnread =
    !cls.ctor && adapter.classDecorator !== undefined && !adapter.inheritsTokens && decorators(cls.node).length === 0;
  if (parameters.length > 0 && (!isReadAlready || inheritsUnread)) return false;
  const parentHasTokens =
    cls.ctor &&
    lineageOf(cls)
      .slice(1)
      .some(({ ctor }) => ctor?.parameters.some((it) => decorators(it).length > 0));
  if (adapter.parentTokensWin !== 'always')
    return !(adapter.parentTokensWin === 'over-classes' && parentHasTokens && parameters.length > 0 && !hasAny);
  const count = (it: ClassInfo | undefined): number => (it && effectiveConstructor(it)?.parameters.length) ?? 0;
  const isOverruled = cls.ctor && count(cls) < count(cls.parent) && parentHasTokens;
  return (
    !isOverruled &&
    !cls.children.some((child) => child.ctor && building.builds.has(child) && count(child) !== count(cls))
  );
}

function takesBuilder(
  survey: Survey,
  cls: ClassInfo,
  { locator, registrations, isAutomatic }: ContainerBuild,
): boolean {
  const { building, locators, origins } = survey;
  const { adapter } = locator.library!;
  // What a factory returns gets none of the container's own care: no properties, hooks, disposal or clearing.
  const resets = locators.resets.filter(({ container }) => container.locator === locator);
  const hasMemberDecorators = lineageOf(cls).some(
    ({ node }) =>
      node.members.some((member) => building.decoratorsOf(member).length > 0) ||
      appliedDecorators(survey, locators, node).some(({ isOnMember }) => isOnMember),
  );
  const isDisposed =
    origins.instanceMember(cls.node, 'dispose') !== undefined && resets.some(({ drops }) => drops === 'disposal');
  const isCleared =
    !adapter.childrenCopy &&
    resets.some(({ drops }) => drops === 'instances') &&
    registrations.some((it) => it.by === 'call' && lifetimeOf(it) !== 'transient');
  const canReplace = registrations.every(
    (it) => it.asFactory ?? (it.by === 'decorator' && it.key === cls.node && adapter.registerBuilder),
  );
  const declared = (building.injectedInto.get(cls) ?? []).map(({ token }) => token);
  // A factory asks the root, where each scope supplied its own copy.
  const asksScope =
    adapter.childrenCopy && effectiveConstructor(cls)?.parameters.length && censusOf(survey, locator).child;
  const passesWhatItDeclares = registrations.every(
    ({ listedArguments }) =>
      !listedArguments ||
      (listedArguments.length === declared.length &&
        listedArguments.every((it, index) => locators.tokens.of(locator, it) === declared[index])),
  );
  return (
    (!hasMemberDecorators ||
      (Boolean(adapter.completesFactoryResults) &&
        !isAutomatic &&
        registrations.every(({ asFactory }) => asFactory))) &&
    !asksScope &&
    !isDisposed &&
    !isCleared &&
    canReplace &&
    (!isAutomatic || adapter.registerBuilder !== undefined) &&
    passesWhatItDeclares &&
    (!adapter.providers || registrations.length > 0)
  );
}

/** Whether a container would pass a subclass with no constructor what its parent's decorators say. */
export function inheritsTokens({ building }: Survey, cls: ClassInfo): boolean {
  const { adapter } = building.of(cls).container!.locator.library!;
  const names = building.decoratorsOf(cls.node).map(({ name }) => name);
  const isOneLevel = names.includes('injectFromBase') && !cls.parent?.ctor;
  return !isOneLevel && (adapter.inheritsTokens?.(names) ?? false);
}

/** Whether the container would fill in, or refuse, an optional last parameter. */
export function misreadsDefaults({ building, project }: Survey, cls: ClassInfo): boolean {
  const { adapter } = building.of(cls).container!.locator.library!;
  const isDecorated = lineageOf(cls).some(({ node, ctor }) =>
    [node, ...(ctor?.parameters ?? [])].some((it) => decoratorsOf(it).length > 0),
  );
  const countsParameters = adapter.inheritsTokens !== undefined && nameOf(cls.parent?.node) !== undefined;
  return (
    Boolean(adapter.passesExtraArguments ?? adapter.providers) ||
    (isDecorated && (project.toolchainOf(cls.node).someMetadata || countsParameters))
  );
}
