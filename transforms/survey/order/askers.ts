// Walks back from a class or a function to the places in tests that lead to it. A way through the container counts only
// in a test that registers the class, since a mock of the container builds nothing.
import { ts } from '../../compiler';
import type { Survey } from '..';
import type { FunctionNode } from '../../syntax/nodes';
import { scopeOf } from '../../syntax/scopes';
import { lazy, memo } from '../../util/collections';
import { reachableFrom } from '../../util/graphs';
import type { ClassInfo } from '../symbols/classes';
import { isClass, unitOf, type Start, type Unit } from './callers';
import { testBlockOf } from './test-blocks';
import { isModule, Lifespan, whileKept, type Moment } from './timing';
import { needsRegistration } from './unregistered';

/** A set of test programs, one bit each. */
type TestSet = bigint;

const EVERY_TEST: TestSet = -1n;

/** A place that leads to some code, and for how long the instances on the way may be kept. */
export interface Asker {
  node: ts.Node;
  lifespan: Lifespan;
}

export class Askers {
  private readonly bits = lazy(() => {
    const tests = this.survey.programs.all().filter(({ isTest }) => isTest);
    return new Map(tests.map((program, index) => [program, 1n << BigInt(index)]));
  });

  private readonly testsLoading = memo((file: ts.SourceFile): TestSet =>
    this.survey.programs.loading(file.fileName).reduce((sum, program) => sum | (this.bits().get(program) ?? 0n), 0n),
  );

  private readonly testsRunning = memo((start: Unit): TestSet => {
    const { survey } = this;
    const isTop = (unit: Unit): unit is ts.SourceFile | FunctionNode =>
      isModule(unit) || (!isClass(unit) && survey.project.inTest(unit) && testBlockOf(unit) !== undefined);
    // An assumed start stands for callers that no test is.
    const callersOf = (unit: Unit): Unit[] =>
      isTop(unit) || isModule(unit)
        ? []
        : survey
            .timing()
            .startsOf(unit)
            .filter(({ isAssumed }) => !isAssumed || survey.project.inTest(isClass(unit) ? unit.node : unit))
            .map(({ at }) => (at.kind === 'class' ? at : unitOf(survey, at)));
    const tops = [...reachableFrom([start], callersOf)].filter(isTop);
    return tops.reduce((sum, unit) => sum | this.testsLoading(unit.getSourceFile()), 0n);
  });

  private readonly testsRegistering = memo((cls: ClassInfo): TestSet => {
    const build = this.survey.building.of(cls).container;
    if (!build || !needsRegistration(build, cls) || build.registrations.some(({ by }) => by !== 'call'))
      return EVERY_TEST;
    return build.registrations.reduce((sum, { node }) => sum | this.testsRunning(unitOf(this.survey, node)), 0n);
  });

  constructor(private readonly survey: Survey) {}

  /** Whether a test that loads this file may have the container build a class. */
  mayRegister(file: ts.SourceFile, cls: ClassInfo): boolean {
    return (this.testsLoading(file) & this.testsRegistering(cls)) !== 0n;
  }

  /** The places, in tests or at the top of a module that one loads, from which `starts` of a unit are reached at such a moment. */
  placesLeadingTo(
    unit: FunctionNode | ClassInfo,
    starts: readonly Start[],
    isAt: (moment: Moment) => boolean,
  ): Asker[] {
    const { survey } = this;
    const timing = survey.timing();
    const places = new Map<ts.Node, Lifespan>();
    const reached = memo((_: Lifespan) => new Map<Unit, TestSet>());
    const queue = [{ unit, starts, tests: EVERY_TEST, lifespan: Lifespan.OneTest }];

    for (const way of queue) {
      for (const start of way.starts) {
        const { at, isByContainer } = start;
        // What a kept instance holds is kept too, wherever the way began.
        const lifespan: Lifespan = Math.max(way.lifespan, isClass(way.unit) ? timing.lifespanOf(way.unit, at) : 0);
        if (!isAt(whileKept(timing.momentOf(start, way.unit), lifespan))) continue;
        const tests = isByContainer && isClass(way.unit) ? way.tests & this.testsRegistering(way.unit) : way.tests;
        const isPlace = at.kind !== 'class' && (survey.project.inTest(at) || ts.isSourceFile(scopeOf(at)));
        if (isPlace && tests & this.testsLoading(at.getSourceFile()))
          places.set(at, Math.max(lifespan, places.get(at) ?? 0));
        for (const caller of isPlace ? [] : at.kind === 'class' ? [at] : timing.unitsAround(at)) {
          const known = reached(lifespan).get(caller) ?? 0n;
          if ((tests & ~known) === 0n || isModule(caller)) continue;
          reached(lifespan).set(caller, known | tests);
          queue.push({ unit: caller, starts: timing.startsOf(caller), tests: tests & ~known, lifespan });
        }
      }
    }
    return [...places].map(([node, lifespan]) => ({ node, lifespan }));
  }
}
