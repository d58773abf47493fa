import type { ts } from '../../compiler';
import type { Survey } from '..';
import type { ContainerBuild } from '../building';
import { defaultsOf, type Container, type Registration, type Token } from '../locators/facts';
import type { ClassInfo } from '../symbols/classes';
import type { Moment } from './timing';

/** The places that may ask for a registered class before, or without, its registration, where the container then builds it unasked. */
export function askedUnregistered(survey: Survey, cls: ClassInfo): ts.Node[] {
  const { locators, building, project } = survey;
  return locators.libraries.locators.flatMap((locator) => {
    const token = locators.tokens.of(locator, cls.node)!;
    const registrations = building.registrationsOf.get(token)?.filter(({ node }) => !project.inTest(node)) ?? [];
    if (
      registrations.length === 0 ||
      registrations.some(({ by }) => by !== 'call') ||
      !defaultsOf(registrations[0].container).buildsUnregistered
    )
      return [];
    const isMissingAt = ({ certain }: Moment): boolean => (certain & survey.events().bitOf(token)) === 0n;
    const lookups = (building.lookupsOf.get(token) ?? []).filter(
      ({ node, kind }) => kind !== 'presence' && isMissingAt(survey.timing().at(node)),
    );
    const injections = (building.injectionsOf.get(token) ?? []).filter(({ owner }) =>
      isMissingAt(survey.timing().atStartOf(owner)),
    );
    return [...lookups, ...injections].map(({ node }) => node);
  });
}

/** Whether a container that has lost, or never got, a token's registration builds the token's class all the same. */
export function isBuiltUnregistered({ cls }: Token, container: Container): boolean {
  return cls !== undefined && (defaultsOf(container).buildsUnregistered ?? false);
}

/** Whether the container builds a class only once one of its registrations has run. */
export function needsRegistration({ isAutomatic, registrations }: ContainerBuild, cls: ClassInfo): boolean {
  const isOwnToken = ({ token, container }: Registration): boolean =>
    token?.cls === cls && isBuiltUnregistered(token, container);
  return !isAutomatic && !registrations.some(isOwnToken);
}
