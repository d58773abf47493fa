// Finds the flags that would improve a plan, by planning again with each of them.
import type { Restrictions } from '../decide/model';
import { noRestrictions } from '../decide/restrictions';
import type { Migration, MigrationOptions, Migrator } from '../migration';
import { largestFirst } from '../report/causes';
import { countOutsideBootstrap } from '../report/lookup-counts';
import { keyOf, outcomesOf, reportLookups } from '../report/outcomes';
import type { Survey } from '../survey';
import type { Advice, LookupReport, Outcome, Plan } from '../types';
import { groupBy, isDefined, unique } from '../util/collections';

/** The flags that are tried when a reason lists them, and the setting that each turns on. */
const SWITCHES = { '--eager': 'eager', '--seams': 'seams', '--break-public-api': 'breakPublicApi' } as const;

/** Each trial costs as much as the plan's last stages, so only the names that hold back most lookups get one. */
const TRUST_TRIALS = 4;

/** Characters of source up to which a trial is compiled too. Beyond it, that would take several times as long as the run. */
const COMPILED_UP_TO = 500_000;

const RANKS: Record<Outcome, number> = { left: 0, seam: 1, factory: 2, injected: 3 };

interface TrialPlanner {
  survey: Survey;
  settings: MigrationOptions;
  size: number;
  migrator(changed: Partial<MigrationOptions>): Migrator;
}

interface Trial {
  advice: Advice;
  /** What became of each lookup of the plan, in the plan's order. */
  lookups: LookupReport[];
}

/** The flags that help, each tried alone, the most useful first. */
export function adviceFor(planner: TrialPlanner, migration: Migration, plan: Plan): Advice[] {
  const trials = new Trials(planner, migration, plan);
  return [...trials.ofSwitches(), ...trials.ofTrust(), ...trials.ofFunctions()]
    .map(({ advice }) => advice)
    .filter(helps)
    .sort((a, b) => b.helps.length - a.helps.length);
}

function helps({ plain, lifted, outside, files }: Advice): boolean {
  return lifted >= 0 && files >= 0 && (plain > 0 || lifted > 0 || outside > 0 || files > 0);
}

class Trials {
  private readonly verifies: boolean;

  constructor(
    private readonly planner: TrialPlanner,
    private readonly migration: Migration,
    private readonly plan: Plan,
  ) {
    this.verifies = planner.settings.verify && planner.size <= COMPILED_UP_TO;
  }

  ofSwitches(): Trial[] {
    const listed = new Set(this.plan.lookups.flatMap(({ reason }) => reason?.flags ?? []));
    return Object.entries(SWITCHES)
      .filter(([flag, setting]) => listed.has(flag) && !this.planner.settings[setting])
      .map(([flag, setting]) => this.run([flag], { [setting]: true }));
  }

  ofFunctions(): Trial[] {
    const { summary, outsideBootstrap } = this.plan;
    const hasOthersThanLeft = outsideBootstrap.source.after.lookups > summary.left;
    return hasOthersThanLeft && !this.planner.settings.functions
      ? [this.run(['--functions'], { functions: true })]
      : [];
  }

  /** Where trusting one name only uncovers the next, the two are tried together. */
  ofTrust(): Trial[] {
    const { trust = [] } = this.planner.settings;
    const waiting = namesToTrust(this.plan.lookups).map((name) => [name]);
    const trials: Trial[] = [];
    for (let names = waiting.shift(); names && trials.length < TRUST_TRIALS; names = waiting.shift()) {
      const [first] = names;
      const trial = this.run(
        names.flatMap((name) => ['--trust', name]),
        { trust: [...trust, ...names] },
      );
      trials.push(trial);
      const sameLookups = trial.lookups.filter((_, index) => this.plan.lookups[index].reason?.trust === first);
      const longer = unique([...names, ...namesToTrust(sameLookups).slice(0, 1)]);
      if (!helps(trial.advice) && longer.length > names.length) waiting.unshift(longer);
    }
    return trials;
  }

  private run(args: string[], changed: Partial<MigrationOptions>): Trial {
    const { planner, plan, verifies } = this;
    const { survey, settings } = planner;
    settings.onProgress?.({ stage: 'advise' });
    const migrator = planner.migrator({ ...changed, verify: verifies, onProgress: undefined });
    const { decision, files } = migrator.run(knownFaults(this.migration.restrictions, verifies));
    const outcomes = outcomesOf(decision);
    const tried = new Map(reportLookups(survey, outcomes).map((lookup) => [keyOf(lookup), lookup]));
    const lookups = plan.lookups.map((lookup) => tried.get(keyOf(lookup)) ?? lookup);
    const gained = (outcome: Outcome): number => countOf(outcome, lookups) - countOf(outcome, plan.lookups);
    const planned = plan.outsideBootstrap.source.after;
    const { after } = countOutsideBootstrap(survey, outcomes, files).source;
    return {
      lookups,
      advice: {
        args,
        plain: gained('injected'),
        lifted: countOf('left', plan.lookups) - countOf('left', lookups),
        outside: planned.lookups - after.lookups,
        files: planned.files - after.files,
        helps: lookups.flatMap(({ outcome }, index) =>
          RANKS[outcome] > RANKS[plan.lookups[index].outcome] ? index : [],
        ),
        isEstimate: settings.verify && !verifies,
      },
    };
  }
}

/** A trial can't find out what fails the tests, nor, unless it is compiled, what fails to compile. So it is told. */
function knownFaults(restrictions: Restrictions, verifies: boolean): Restrictions {
  const { left, frozen, factories, withoutFakes, withoutStandIns } = restrictions;
  const codes = verifies ? ['fails-tests'] : ['fails-tests', 'would-not-compile'];
  const known = <Key, Held extends { code: string }>(held: Map<Key, Held>): Map<Key, Held> =>
    new Map([...held].filter(([, { code }]) => codes.includes(code)));
  return {
    ...noRestrictions(),
    left: known(left),
    frozen: known(frozen),
    factories: known(factories),
    ...(!verifies && { withoutFakes, withoutStandIns }),
  };
}

function namesToTrust(lookups: readonly LookupReport[]): string[] {
  const names = lookups.map(({ reason }) => reason?.trust).filter(isDefined);
  return largestFirst(groupBy(names, (name) => name).values()).map(([name]) => name);
}

function countOf(outcome: Outcome, lookups: readonly LookupReport[]): number {
  return lookups.filter((lookup) => lookup.outcome === outcome).length;
}
