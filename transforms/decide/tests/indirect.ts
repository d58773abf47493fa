// Judges the places where tests can't pass anything, because the container or the program's own code builds the class:
//
//   const game = container.resolve(Game);      // would now need the device
//   container.registerInstance('device', fake);
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { providerListsOf, type Registration, type Token } from '../../survey/locators/facts';
import type { Asker } from '../../survey/order/askers';
import { isClass, type Start } from '../../survey/order/callers';
import { outlivesTest } from '../../survey/order/kept-instances';
import { stakesOf } from '../../survey/order/stakes';
import { Lifespan, type Moment } from '../../survey/order/timing';
import { nodeOf } from '../../survey/symbols/origins';
import { piecesOf } from '../../syntax/code';
import type { Invocation } from '../../syntax/nodes';
import { unique } from '../../util/collections';
import { reachableFrom } from '../../util/graphs';
import type { Carrier, Request } from '../model';
import { because, type FactoryCode, type Reason } from '../reasons';
import { argumentForHole } from '../requests/holes';
import type { BuiltSooner } from './built-sooner';
import type { Chain } from './chains';
import type { Registered } from './registered';

/** Where a plain parameter's lookup is now made, outside any test. */
export interface Root {
  carrier: Carrier;
  request: Request;
  /** Absent where the container or a default supplies it. */
  call?: Invocation;
  /** The container built the service for this class before, too. */
  isHeld?: boolean;
}

export interface Objection {
  reason: Reason<FactoryCode>;
  /** Every place from which a test gets there before the service is settled, if nothing else is wrong. */
  unsettled?: Asker[];
}

export class Roots {
  constructor(
    private readonly survey: Survey,
    private readonly registered: Registered,
    private readonly builtSooner: BuiltSooner,
  ) {}

  objectionAt(root: Root, token: Token, chain: Chain): Objection | undefined {
    const { survey } = this;
    const passed = root.isHeld ? undefined : containerFromTest(survey, root);
    if (passed) return { reason: because('test-container', passed) };
    if (providerListsOf(token.locator) || !survey.programs.all().some(({ isTest }) => isTest)) return undefined;
    return (
      this.seesDouble(root, token) ?? this.buildsSooner(root, token, chain) ?? this.isUnsettled(root, token, chain)
    );
  }

  private startsOf({ carrier: { unit, keepsSignature }, call }: Root): readonly Start[] {
    if (call) return [{ at: call, when: 'now' }];
    return this.survey
      .timing()
      .startsOf(unit)
      .filter(({ isByContainer }) => isByContainer ?? keepsSignature);
  }

  /** Every place from which a test gets to the root. */
  private placesOf(root: Root): ts.Node[] {
    return this.builtSooner.askers
      .placesLeadingTo(root.carrier.unit, this.startsOf(root), () => true)
      .map(({ node }) => node);
  }

  private seesDouble(root: Root, token: Token): Objection | undefined {
    const { registered } = this;
    const shows = (it: Registration): boolean =>
      registered.isFreshEachTime(it) || (!root.isHeld && registered.showsWhenBuilt(it));
    if (!registered.allDoublesOf(token).some(shows)) return undefined;
    const files = unique(this.placesOf(root).map((it) => it.getSourceFile()));
    const double = files.flatMap((file) => registered.doublesOf(file, token)).find(shows);
    const code = double && registered.isFreshEachTime(double) ? 'stateful-transient' : 'constructor-effect';
    return double && { reason: because(code, double.node, token.label) };
  }

  /** The program has built a service with an effect by then, and some test has not. */
  private buildsSooner(root: Root, token: Token, chain: Chain): Objection | undefined {
    const { builtSooner } = this;
    const unbuilt = root.isHeld
      ? []
      : builtSooner.excusedFor(token, chain).filter((it) => !builtSooner.isBuiltInTests(root, it));
    const isUnbuiltAt = (place: ts.Node): boolean =>
      unbuilt.some((it) => builtSooner.mayBeBuiltFor(place, it) && !builtSooner.isBuiltAt(place, it));
    const place = unbuilt.length > 0 ? this.placesOf(root).find(isUnbuiltAt) : undefined;
    return place && { reason: because('constructor-effect', place, token.label) };
  }

  private isUnsettled(root: Root, token: Token, { builds }: Chain): Objection | undefined {
    const { survey, registered } = this;
    const { carrier, call } = root;
    const timing = survey.programTiming();
    // What the program itself does is judged by the rules, or vouched for.
    const program = call
      ? timing.whenStartedBy(call, carrier.unit)
      : isClass(carrier.unit) && !carrier.keepsSignature
        ? timing.whenContainerBuilds(carrier.unit)
        : timing.atStartOf(carrier.unit);
    const { requires, involves } = stakesOf(survey, root.request.lookup, token);
    const required = root.isHeld ? 0n : requires & program.certain;
    const changing = involves & (~program.pending | registered.changedByTests());
    const isKept = builds.some((it) => outlivesTest(survey, it));
    const isLate = ({ certain }: Moment): boolean => (required & ~certain) !== 0n;
    const changes = ({ pending, byTests }: Moment): boolean => ((pending | (isKept ? byTests : 0n)) & changing) !== 0n;

    const places = this.builtSooner.askers.placesLeadingTo(
      carrier.unit,
      this.startsOf(root),
      (it) => isLate(it) || changes(it),
    );
    if (places.length === 0) return undefined;
    const nodes = places.map(({ node }) => node);
    const at = nodes.find((it) => survey.project.inTest(it)) ?? registered.firstChangeByTests(token) ?? nodes[0];
    const code = isLate(survey.timing().at(at)) ? 'registered-late' : 'replaced';
    return {
      reason: because(code, at, token.label),
      unsettled: isKept ? places.map((it) => ({ ...it, lifespan: Lifespan.AllTests })) : places,
    };
  }
}

/** A container that reaches the lookup as an argument may be a test's, which knows only the tokens that the test exercises. */
function containerFromTest({ values, project }: Survey, { request, call, carrier }: Root): ts.Node | undefined {
  const passed = (node: ts.Node): ts.Node[] => {
    if (ts.isParameter(node)) return values.argumentsFor(node);
    if (project.inTest(node)) return [];
    return values.trace(node).holders.flatMap((holder) => [nodeOf(holder) ?? []].flat().filter(ts.isParameter));
  };
  const starts = piecesOf(request.receiver, 'hole').flatMap(({ parameter }): ts.Node[] => {
    if (call) return [argumentForHole(parameter, call) ?? []].flat();
    if (!carrier.keepsSignature) return [];
    return [ts.isBindingElement(parameter) ? parameter.parent.parent : parameter];
  });
  return [...reachableFrom(starts, passed)].find((node) => project.inTest(node));
}
