import type { ts } from '../../compiler';
import type { Survey } from '..';
import { defaultsOf } from '../locators/facts';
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
