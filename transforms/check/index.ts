// Runs the rules of `check`, and gives each finding its severity, position and identity.
import { ts } from '../compiler';
import { open } from '../open';
import { inSourceOrder, isFunction, nameOf, positionOf } from '../syntax/nodes';
import { holderOf } from '../survey/symbols/values';
import type { CheckResult, Finding, ProjectOptions, RuleId } from '../types';
import { memo, unique } from '../util/collections';
import {
  captiveDependencies,
  dependencyCycles,
  misplacedClasses,
  tooManyDependencies,
  unregisteredTokens,
} from './design';
import { EDITION, type Detection } from './detection';
import { FirstEdition } from './editions';
import { locatorUse } from './locator-use';
import { RULES } from './rules';

const DEFAULT_MAX_DEPENDENCIES = 3;

/** The named classes and functions round a finding, and what it is about. */
function subjectOf({ node, about, isAboutFile }: Detection): string {
  const names: string[] = [];
  for (let outer = node.parent; outer && !isAboutFile; outer = outer.parent) {
    const name = ts.isConstructorDeclaration(outer)
      ? 'constructor'
      : isFunction(outer)
        ? nameOf(holderOf(outer))
        : ts.isClassLike(outer)
          ? nameOf(outer)
          : undefined;
    if (name !== undefined) names.unshift(name);
  }
  return [names.join('.'), about].filter((part) => part !== '').join(':');
}

/** Finds where a project breaks the rule that only the bootstrap knows the container, and what else is worth a look. */
export function checkProject(options: ProjectOptions): CheckResult {
  const { config, survey } = open(options);
  const { project, locators } = survey;
  const firstEdition = new FirstEdition(survey, config);
  const mayHaveMissed = memo((rule: RuleId) => firstEdition.mayHaveMissed(rule));
  const ofDesign = [
    ...tooManyDependencies(survey, config.check?.maxDependencies ?? DEFAULT_MAX_DEPENDENCIES),
    ...misplacedClasses(survey),
    ...unregisteredTokens(survey),
    ...captiveDependencies(survey),
    ...dependencyCycles(survey),
  ];
  const detections = [
    ...locatorUse(survey, firstEdition),
    ...ofDesign.map((it) => ({ ...it, isNewlySeen: mayHaveMissed(it.rule) })),
  ];
  const findings = detections
    .filter(({ node }) => project.isSelected(node.getSourceFile()))
    .sort((a, b) => inSourceOrder(a.node, b.node))
    .flatMap((detection): Finding[] => {
      const { rule, node, message, isNewlySeen } = detection;
      const severity = config.check?.rules?.[rule] ?? RULES[rule].severity;
      const file = project.relative(node.getSourceFile().fileName);
      return severity === 'off'
        ? []
        : [
            {
              rule,
              severity,
              file,
              ...positionOf(node),
              message,
              remedy: RULES[rule].remedy,
              subject: subjectOf(detection),
              ...(isNewlySeen && { since: EDITION }),
            },
          ];
    });
  const distinct = [...new Map(findings.map((finding) => [JSON.stringify(finding), finding])).values()];
  return {
    version: 1,
    root: project.root,
    locators: unique(locators.all.map(({ name }) => name)),
    findings: distinct,
    singletons: locators.singletonsToOffer(),
    warnings: [...project.warnings, ...locators.warnings],
  };
}
