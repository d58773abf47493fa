// Tells a container of a constructor's new parameters by a token for each, in a decorator or in the class's list:
//
//   constructor(@inject(Mailer) mailer: Mailer, @inject('BasketFactory') createBasket: () => Basket) {}
import { ts } from '../../compiler';
import type { Injection } from '../../containers/adapter';
import type { Survey } from '../../survey';
import type { ContainerBuild } from '../../survey/building';
import type { ClassInfo } from '../../survey/symbols/classes';
import { decoratorsOf, isJavaScript } from '../../syntax/nodes';
import type { Lift, Need } from '../model';
import type { LiftOf } from '../shape/constructors';
import type { Addition } from './additions';
import { factsOf } from './class-facts';
import type { FactoryKey } from './factory-keys';
import { containersOwnFactory, extendTokenLists, takesTokenList, upsetsCarriedLists } from './token-lists';

export interface DecoratingContext {
  survey: Survey;
  liftOf: LiftOf;
  unused: ReadonlyMap<ts.Node, unknown>;
  /** Registers what the container does not have yet. */
  keyFor(need: Need): FactoryKey | undefined;
}

/** Gives each need its injection. `classes` share the constructor. Nothing comes back if the container can't be told. */
export function decorateParameters(
  context: DecoratingContext,
  lift: Lift,
  classes: readonly ClassInfo[],
  build: ContainerBuild,
): Addition[] | undefined {
  const { survey, unused } = context;
  const { cls } = lift.carrier;
  const injector = build.locator.library?.adapter.injector;
  for (const need of lift.needs) need.injection = injectionOf(context, need, cls, build);
  if (!injector || lift.needs.some(({ injection }) => !injection)) return undefined;
  if (upsetsCarriedLists(survey, lift, build)) return undefined;
  if (takesTokenList(survey, classes[0], build)) return extendTokenLists(survey, lift, classes, build, unused);
  if (!ts.isClassDeclaration(cls.node) || isJavaScript(cls.node)) return undefined;

  lift.decoratedFor = build.locator;
  if (classes.some((it) => injector.inheritance(factsOf(survey, it)).checksParents)) decorateParents(context, lift);
  const addsTokens = lift.needs.some(({ injection }) => injection && injector.decorate?.(injection)?.length);
  const misleadsHeir = addsTokens && injector.misledBy(factsOf(survey, cls)).some((it) => !unused.has(it));
  return misleadsHeir ? undefined : [];
}

function injectionOf(
  { survey, keyFor }: DecoratingContext,
  need: Need,
  cls: ClassInfo,
  build: ContainerBuild,
): Injection | undefined {
  const { injection, lookup } = need.request;
  if (need.mode === 'plain' && lookup.container.locator === build.locator)
    return injection && { ...injection, isOwnType: injection.isOwnType && goesByTypes(survey, cls, build) };
  const ownFactory = need.mode === 'factory' ? containersOwnFactory(survey, need, cls, build) : undefined;
  const key = ownFactory ? undefined : keyFor(need);
  return key ? { token: key.code, kind: 'one', isClass: false, isOwnType: false } : ownFactory;
}

/** A type alone is enough only where the project shows that its types are read. */
function goesByTypes({ project }: Survey, { node, ctor }: ClassInfo, { locator }: ContainerBuild): boolean {
  const hasBareParameter = ctor?.parameters.some((it) => decoratorsOf(it).length === 0) ?? false;
  return (
    Boolean(locator.library?.adapter.injector.readsTypes) || project.toolchainOf(node).readsTypes || hasBareParameter
  );
}

/** A container that reads a parent's parameters wants a token on each, though it never builds that parent. */
function decorateParents(context: DecoratingContext, heir: Lift): void {
  const lift = context.liftOf(heir.carrier.cls.parent);
  if (!lift || lift.decoratedFor || lift.keepsSignature) return;
  lift.decoratedFor = heir.decoratedFor;
  lift.needs.forEach((need, index) => {
    need.injection = heir.needs.find(({ passedUp }) => passedUp.includes(index))?.injection;
  });
  decorateParents(context, lift);
}
