// Chooses how a container is told of a class's new parameters: by their names, by decorators, or by a builder.
import { ts } from '../../compiler';
import type { Injector } from '../../containers/injector';
import type { Survey } from '../../survey';
import type { ContainerBuild } from '../../survey/building';
import { hasMemberDecoratedByCall, isDecoratedByCall } from '../../survey/building/injections';
import { defaultsOf, lifetimeOf, type Locator } from '../../survey/locators/facts';
import { effectiveConstructor, lineageOf, type ClassInfo } from '../../survey/symbols/classes';
import { code, exported, type Code } from '../../syntax/code';
import { decoratorsOf, isJavaScript } from '../../syntax/nodes';
import type { Wiring } from '../model';
import { censusOf } from '../rules/scope';
import { factsOf } from './class-facts';
import { suitsTypeList } from './suits-type-list';
import { takesTokenList } from './token-lists';

const wirings = new WeakMap<ClassInfo, Wiring | undefined>();

const rejectingDecorators = new WeakSet<ClassInfo>();

/** Notes that the compiler rejects the container's decorators on a class, and says whether that is news. */
export function rejectDecorators(cls: ClassInfo): boolean {
  return wirings.get(cls) === 'decorators' && rejectingDecorators.add(cls) && wirings.delete(cls);
}

/** How the container that builds a class can be told of new parameters, if it can. */
export function wiringOf(survey: Survey, cls: ClassInfo): Wiring | undefined {
  const build = survey.building.of(cls).container;
  if (build && !wirings.has(cls)) wirings.set(cls, chooseWiring(survey, cls, build));
  return wirings.get(cls);
}

function chooseWiring(survey: Survey, cls: ClassInfo, build: ContainerBuild): Wiring | undefined {
  if (build.parameters) return byNames(cls, build);
  if (takesTokenList(survey, cls, build) || takesDecorators(survey, cls, build)) return 'decorators';
  // A list of types asks no more of a parameter than a builder does, and gives way to one where it falls short.
  return takesBuilder(survey, cls, build) || suitsTypeList(survey, cls, build) ? 'builder' : undefined;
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

function takesDecorators(survey: Survey, cls: ClassInfo, { locator, registrations }: ContainerBuild): boolean {
  if (rejectingDecorators.has(cls) || registrations.some(({ listedArguments }) => listedArguments)) return false;
  const { injector } = locator.library!.adapter;
  const ctor = effectiveConstructor(cls);
  const parameters = ctor?.parameters ?? [];
  const hasAny = parameters.some((it) => decoratorsOf(it).length > 0);
  const canCompile =
    !isJavaScript(cls.node) &&
    ts.isClassDeclaration(cls.node) &&
    (survey.project.toolchainOf(cls.node).parameterDecorators || hasAny);
  if (!injector.decorate || !canCompile || parameters.some((it) => isDecoratedByCall(survey.locators, it)))
    return false;

  // A first decorator turns metadata on, and the container would start to fill in parameters that it left alone.
  const isReadAlready = hasAny || (ctor !== undefined && decoratorsOf(ctor.parent).length > 0);
  return (parameters.length === 0 || isReadAlready) && injector.acceptsDecorators(factsOf(survey, cls));
}

export function takesBuilder(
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
      hasMemberDecoratedByCall(locators, node),
  );
  const isDisposed =
    origins.instanceMember(cls.node, 'dispose') !== undefined && resets.some(({ drops }) => drops === 'disposal');
  const isCleared =
    resets.some(({ drops }) => drops === 'instances') &&
    registrations.some((it) => it.by === 'call' && lifetimeOf(it) !== 'transient');
  const canReplace = registrations.every(
    (it) => it.asFactory ?? (it.by === 'decorator' && it.key === cls.node && adapter.write.builder),
  );
  const declared = (building.injectedInto.get(cls) ?? []).map(({ token }) => token);
  const passesWhatItDeclares = registrations.every(
    ({ listedArguments }) =>
      !listedArguments ||
      (listedArguments.length === declared.length &&
        listedArguments.every((it, index) => locators.tokens.of(locator, it) === declared[index])),
  );
  const isAccepted = adapter.injector.acceptsBuilder({
    hasInjectedMembers: hasMemberDecorators,
    keepsRegistrations: !isAutomatic && registrations.every(({ asFactory }) => asFactory),
    isCleared,
    mayAskChild: Boolean(effectiveConstructor(cls)?.parameters.length && censusOf(survey, locator).child),
  });
  return (
    isAccepted &&
    !isDisposed &&
    canReplace &&
    (!isAutomatic || adapter.write.builder !== undefined) &&
    passesWhatItDeclares &&
    (!adapter.providers || registrations.length > 0)
  );
}

function injectorOf({ building }: Survey, cls: ClassInfo): Injector | undefined {
  return building.of(cls).container?.locator.library?.adapter.injector;
}

/** Whether a container would pass a subclass with no constructor what its parent's decorators say. */
export function inheritsTokens(survey: Survey, cls: ClassInfo): boolean {
  return injectorOf(survey, cls)?.inheritance(factsOf(survey, cls)).passesParentsTokens ?? false;
}

/** Whether the container would fill in, or refuse, an optional last parameter. */
export function misreadsDefaults(survey: Survey, cls: ClassInfo): boolean {
  return injectorOf(survey, cls)?.fillsOptional(factsOf(survey, cls)) ?? false;
}

/** The decorator that a class lacks before its container would read decorated parameters. */
export function missingClassDecorator({ locators }: Survey, cls: ClassInfo, { library }: Locator): Code | undefined {
  const name = library?.adapter.injector.classDecorator;
  const isRead = locators.libraries.decorators
    .ofClass(cls.node)
    .some(({ is }) => is.role === 'class-decorator' && !is.isAdjunct);
  return library && name && !isRead ? code`@${exported(library.adapter.package, name)}()` : undefined;
}
