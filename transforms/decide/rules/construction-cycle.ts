import type { Survey } from '../../survey';
import type { Step } from '../../survey/behaviour/service-graph';
import type { Token } from '../../survey/locators/facts';
import type { ClassInfo } from '../../survey/symbols/classes';
import { groupBy, lazy, pushTo } from '../../util/collections';
import { cyclesOf, reachableFrom } from '../../util/graphs';
import { classesAboveFinder } from '../carriers/classes-above';
import type { DecideOptions } from '../model';
import { because } from '../reasons';
import type { Rule } from './rule';

/** The cycles that there would be if every lookup became a parameter. Only inside one can a real cycle close. */
export function possibleCycles(survey: Survey, options: DecideOptions): () => ReadonlyMap<Step, readonly Step[]> {
  const classesAbove = classesAboveFinder(survey);
  return lazy(() => {
    const carried = options.functions ? [...survey.classLookups, ...survey.functionLookups()] : [];
    const passedOn = carried.flatMap(({ lookup }) => classesAbove(lookup.node).map((cls) => ({ lookup, cls })));
    const lookups = groupBy([...survey.classLookups, ...passedOn], ({ cls }) => cls);
    const builds = new Map<ClassInfo | undefined, ClassInfo[]>();
    for (const cls of reachableFrom(lookups.keys(), (it) => [...it.children, ...buildersOf(it)]))
      for (const builder of buildersOf(cls)) pushTo(builds, builder, cls);
    return cyclesOf<Step>(lookups.keys(), (step) => [
      ...survey.graph.stepsAfter(step),
      ...(step.kind === 'class'
        ? [...(lookups.get(step) ?? []).flatMap(({ lookup }) => lookup.token ?? []), ...(builds.get(step) ?? [])]
        : []),
    ]);
  });

  function buildersOf(cls: ClassInfo): ClassInfo[] {
    return survey.building.of(cls).news.flatMap(classesAbove);
  }
}

/** The plain parameters chosen so far. Of two classes that look each other up, the first may still have one. */
export class ConstructionCycles {
  private readonly chosen = new Map<Step, Token[]>();

  constructor(
    private readonly survey: Survey,
    private readonly possible: () => ReadonlyMap<Step, readonly Step[]>,
  ) {}

  couldClose(cls: ClassInfo, token: Token): boolean {
    return this.possible().has(cls) && this.possible().get(token) === this.possible().get(cls);
  }

  wouldClose(cls: ClassInfo, token: Token): boolean {
    if (!this.couldClose(cls, token)) return false;
    const component = this.possible().get(cls);
    const inside = (step: Step): Step[] =>
      [...this.survey.graph.stepsAfter(step), ...(this.chosen.get(step) ?? [])].filter(
        (it) => this.possible().get(it) === component,
      );
    return reachableFrom<Step>([token], inside).has(cls);
  }

  add(cls: ClassInfo, token: Token): void {
    pushTo(this.chosen, cls, token);
  }
}

export const noConstructionCycle: Rule = ({ options, carrier: { cls }, token, label, lookup, runsAtStart, cycles }) => {
  const closes =
    cls &&
    !runsAtStart &&
    (options.confinedTo === undefined ? cycles.wouldClose(cls, token) : cycles.couldClose(cls, token));
  return closes ? because('construction-cycle', token.cls?.node ?? lookup.node, label) : undefined;
};
