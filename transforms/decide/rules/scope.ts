import type { ts } from '../../compiler';
import { namesWithRole } from '../../containers/surface';
import type { Survey } from '../../survey';
import type { ContainerBuild } from '../../survey/building';
import { defaultsOf, providerListsOf, type Container, type Locator } from '../../survey/locators/facts';
import type { ClassInfo } from '../../survey/symbols/classes';
import { piecesOf } from '../../syntax/code';
import { isAccess } from '../../syntax/nodes';
import { firstOf, memo, unique } from '../../util/collections';
import type { Request } from '../model';
import { because } from '../reasons';
import { hiddenByModules } from './modules';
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
  const calls = namesWithRole(locator.library?.adapter.members, 'child')
    .flatMap((name) => index.usesOf(name))
    .filter((use) => isAccess(use) && locators.libraries.containerOf(use.expression)?.locator === locator);
  const child = calls[0] ?? containers.find(({ isChild }) => isChild)?.creation;
  return { child, roots: unique(containers.filter(({ id, isChild }) => id && !isChild).map(({ id }) => id)).length };
}

export function isSameContainer(survey: Survey, a: Container, b: Container): boolean {
  if (a.locator !== b.locator) return false;
  return a.id && b.id ? a.id === b.id : !a.isChild && !b.isChild && censusOf(survey, a.locator).roots <= 1;
}

/** Whether a request is made on the container that builds a class, and not on one that a caller passes in. */
export function asksBuildingContainer(survey: Survey, { call, lookup }: Request, build: ContainerBuild): boolean {
  return piecesOf(call, 'hole').length === 0 && isSameContainer(survey, lookup.container, build.container);
}

/** What we know of a token's registration must be about the container that the lookup asks. */
export const registeredHere: Rule = ({ survey, token, lookup, label, supply, runsAtStart }) => {
  if (runsAtStart || providerListsOf(token.locator)) return undefined;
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

/** The container that builds the class answers for a parameter, so it must answer as the lookup's container did. */
export const sameContainerInjects: Rule = (question) => {
  const other = firstOf(
    question.built.filter(({ wiring, build }) => wiring !== 'builder' && build.locator === question.token.locator),
    ({ cls, build }) =>
      providerListsOf(build.locator) ? hiddenByModules(question, cls, build) : otherContainer(question, cls, build),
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
  if (
    child &&
    (lookup.container.isChild ||
      supply.inChild ||
      (defaultsOf(build.container).childrenCopy && !survey.graph.providersOf(token).every(({ isShared }) => isShared)))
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
