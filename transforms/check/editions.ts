/**
 * Each edition of the search finds more than the one before. A baseline says which edition wrote it, so that what
 * only a later one can see is advice until the baseline is updated.
 */
import { ts } from '../compiler';
import type { Survey } from '../survey';
import type { Container, Locator, Lookup } from '../survey/locators/facts';
import { specifierOf } from '../syntax/modules';
import { isInvocation, nameOf, rootOf } from '../syntax/nodes';
import type { Config, RuleId } from '../types';

const FIRST_LIBRARIES = ['tsyringe', 'inversify', 'typedi', 'awilix', 'nest', 'angular'];

/** These rules rest on what counts as work or as an entity, which the second edition judges more strictly. */
const REJUDGED_RULES: readonly RuleId[] = ['constructor-does-work', 'entity-in-container'];

/** Says what the first edition could not see. */
export class FirstEdition {
  constructor(
    private readonly survey: Survey,
    private readonly config: Config,
  ) {}

  missedLocator({ holder, library, own }: Locator): boolean {
    if (!library || own) return holder !== undefined;
    const { name, package: pkg } = library.adapter;
    return !FIRST_LIBRARIES.includes(name) && !this.config.containers?.some((it) => it.package === pkg);
  }

  missedLookup({ container, node, property }: Lookup): boolean {
    return (
      this.missedContainer(container) ||
      property !== undefined ||
      this.missedPlace(node) ||
      this.isImportedByAlias(rootOf(node as ts.Expression))
    );
  }

  /** It took all of the class that makes most registrations for the bootstrap. */
  missedPlace(node: ts.Node): boolean {
    return this.survey.bootstrap.isInApplication(node);
  }

  /** A rule about a class's design may count any of the project's lookups and registrations. */
  mayHaveMissed(rule: RuleId): boolean {
    const { all, lookups } = this.survey.locators;
    return (
      REJUDGED_RULES.includes(rule) ||
      all.some((locator) => this.missedLocator(locator)) ||
      lookups.some((lookup) => this.missedLookup(lookup))
    );
  }

  private missedContainer({ locator, creation }: Container): boolean {
    const isMerged = creation !== undefined && isInvocation(creation) && nameOf(creation.expression) === 'merge';
    return isMerged || this.missedLocator(locator);
  }

  /** It read no bundler's or test runner's aliases. */
  private isImportedByAlias(name: ts.Node): boolean {
    const { origins, project } = this.survey;
    const declaration = ts.isIdentifier(name) ? origins.localDeclarationOf(name) : undefined;
    const specifier = declaration && specifierOf(declaration);
    const from = name.getSourceFile().fileName;
    return (
      specifier !== undefined &&
      !project.resolver.isKnownToAll(specifier, from) &&
      project.resolver.meaningsOf(specifier, from).files.length > 0
    );
  }
}
