import { ts } from '../../compiler';
import { piecesOf } from '../../syntax/code';
import { isAccess, nameOf } from '../../syntax/nodes';
import type { Survey } from '../../survey';
import type { ContainerBuild } from '../../survey/building';
import { modulesBuilding } from '../../survey/building/modules';
import type { Container, Locator } from '../../survey/locators/facts';
import type { ClassInfo } from '../../survey/symbols/classes';
import { nodeOf } from '../../survey/symbols/origins';
import { firstOf, memo, unique } from '../../util/collections';
import { reachableFrom } from '../../util/graphs';
import { because } from '../reasons';
import type { Question, Rule } from './rule';

export interface ContainerCensus {
  /** A place that makes a child container. */
  child?: ts.Node;
  /** How many different containers the program itself has, children aside. */
  roots: number;
}

const censuses = new WeakMap<Survey, (locator: Locator) => ContainerCensus>();

export function censusOf(survey: Survey, locator: Locator): ContainerCensus {
  if (!censuses.has(survey))
    censuses.set(
      survey,
      memo((it) => takeCensus(survey, it)),
    );
  return censuses.get(survey)!(locator);
}

function takeCensus({ locators, index, project }: Survey, locator: Locator): ContainerCensus {
  const containers = [...locators.lookups, ...locators.registrations]
    .filter(({ container, node }) => container.locator === locator && !project.inTest(node))
    .map(({ container }) => container);
  const calls = (locator.library?.adapter.children ?? [])
    .flatMap((name) => index.usesOf(name))
    .filter((use) => isAccess(use) && locators.libraries.containerOf(use.expression)?.locator === locator);
  const child = calls[0] ?? containers.find(({ isChild }) => isChild)?.creation;
  return { child, roots: unique(containers.filter(({ id, isChild }) => id && !isChild).map(({ id }) => id)).length };
}

export function isSameContainer(survey: Survey, a: Container, b: Container): boolean {
  if (a.locator !== b.locator) return false;
  return a.id && b.id ? a.id === b.id : !a.isChild && !b.isChild && censusOf(survey, a.locator).roots <= 1;
}

/** What we know of a token's registration must be about the container that the lookup asks. */
export const registeredHere: Rule = ({ survey, token, lookup, label, supply, runsAtStart }) => {
  if (runsAtStart || token.locator.library?.adapter.providers) return undefined;
  const elsewhere = survey.graph
    .providersOf(token)
    .find(
      ({ container, node, by }) =>
        !survey.project.inTest(node) && by !== 'decorator' && !isSameContainer(survey, container, lookup.container),
    );
  // A singleton keeps the dependencies of whichever container builds it first.
  const other = elsewhere ?? supply.inChild ?? (lookup.container.isChild ? lookup : undefined);
  return other && because('other-container', other.node, label);
};

/** A container that is passed to the constructor may be a test's, which knows only the tokens that the test exercises. */
export const notTestsContainer: Rule = ({ survey, demand, runsAtStart }) => {
  if (runsAtStart) return undefined;
  const passed = (node: ts.Node): ts.Node[] =>
    ts.isParameter(node)
      ? survey.values.argumentsFor(node)
      : survey.project.inTest(node)
        ? []
        : survey.values
            .trace(node)
            .holders.flatMap((holder) => nodeOf(holder) ?? [])
            .filter(ts.isParameter);
  const holes = piecesOf(demand.request.receiver, 'hole').map(({ parameter }) =>
    ts.isBindingElement(parameter) ? parameter.parent.parent : parameter,
  );
  const inTest = [...reachableFrom<ts.Node>(holes, passed)].find((node) => survey.project.inTest(node));
  return inTest && because('test-container', inTest);
};

/** The container that builds the class answers for a parameter, so it must answer as the lookup's container did. */
export const sameContainerInjects: Rule = (question) => {
  const other = firstOf(
    question.built.filter(({ wiring }) => wiring !== 'builder'),
    ({ cls, build }) =>
      build.locator.library!.adapter.providers
        ? hiddenByModules(question, cls, build)
        : otherContainer(question, cls, build),
  );
  return other && because('other-container', other, question.label);
};

function otherContainer(
  { survey, lookup, demand, token, supply }: Question,
  cls: ClassInfo,
  build: ContainerBuild,
): ts.Node | undefined {
  const { child } = censusOf(survey, build.locator);
  const isHandedOver = piecesOf(demand.request.receiver, 'hole').length > 0;
  const { adapter } = build.locator.library!;
  if (
    child &&
    (lookup.container.isChild ||
      supply.inChild ||
      (adapter.childrenCopy && !survey.graph.providersOf(token).every(({ isShared }) => isShared)))
  )
    return supply.inChild?.node ?? child;
  const own = survey.locators.tokens.of(build.locator, cls.node);
  const askers = [
    ...build.registrations.filter(({ by }) => by === 'call'),
    ...(build.isAutomatic ? (survey.building.lookupsOf.get(own) ?? []) : []),
  ];
  return askers.find(
    ({ container, node }) =>
      !container.isChild &&
      !(isHandedOver && survey.project.inTest(node)) &&
      !isSameContainer(survey, container, lookup.container),
  )?.node;
}

function hiddenByModules(
  { survey, token, lookup, demand, supply, runsAtStart }: Question,
  cls: ClassInfo,
  build: ContainerBuild,
): ts.Node | undefined {
  const { adapter, reader } = build.locator.library!;
  const providers = survey.graph.providersOf(token);
  const listed = providers.filter(({ module }) => module);
  const own = listed.filter(({ node }) => !survey.project.inTest(node));
  const isHandedOver = piecesOf(demand.request.receiver, 'hole').length > 0;
  // A class's own injector is the one that fills its parameters.
  if (isHandedOver && runsAtStart && adapter.providers!.ownInjectors) return undefined;
  const isEverywhere = providers.some(({ by }) => by === 'decorator');
  const hasTestModules =
    survey.locators.registrations.some(({ module }) => module && survey.project.inTest(module)) ||
    survey.index.usesOf('TestBed').length > 0;
  if (own.length > 1 || (isEverywhere && own.length > 0 && !isHandedOver)) return own.at(-1)!.node;
  if (
    hasTestModules &&
    supply.listed &&
    (supply.listed.token !== token || build.registrations.every(({ module }) => !module))
  )
    return supply.listed.node;
  if (isEverywhere) return undefined;
  const modules = modulesBuilding(survey, cls);
  if (!modules) return cls.node;
  const isFoundInRoot = modules.length === 0 && adapter.providers!.selfProviding !== undefined;
  const consumers = isFoundInRoot ? [undefined] : modules;
  const sees = (consumer: ts.ObjectLiteralExpression | undefined): boolean =>
    listed.some(({ key, module }) =>
      lookup.isOwnModuleOnly
        ? module === consumer
        : adapter.providers!.isVisible(
            key as ts.Node,
            module!,
            consumer ?? (cls.node as ts.Node as ts.ObjectLiteralExpression),
            reader,
          ),
    );
  return consumers.length > 0 &&
    consumers.every(sees) &&
    nameOf((lookup.node as ts.CallExpression).expression) === 'get'
    ? undefined
    : (own[0]?.node ?? lookup.node);
}
