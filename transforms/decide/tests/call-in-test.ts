// Chooses what one call in a test passes for one new parameter: a fake, the lookup, or a stand-in.
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { providerListsOf, type Token } from '../../survey/locators/facts';
import { throwsWhenMissing } from '../../survey/locators/missing-service';
import { INTACT } from '../../survey/order/events';
import { outlivesTest } from '../../survey/order/kept-instances';
import type { Runs } from '../../survey/order/runs';
import { stakesOf, type Stakes } from '../../survey/order/stakes';
import type { Moment } from '../../survey/order/timing';
import { isBuiltUnregistered } from '../../survey/order/unregistered';
import { code, piecesOf, quoted } from '../../syntax/code';
import { isPrimitive } from '../../syntax/nodes';
import { firstOf, lazy } from '../../util/collections';
import type { MemoBy } from '../../util/memo-by';
import type { Need, Site, Source } from '../model';
import { because, type FactoryCode, type Reason } from '../reasons';
import { argumentForHole } from '../requests/holes';
import { Answers, type Play } from './answers';
import type { BuiltSooner } from './built-sooner';
import type { Chain } from './chains';
import type { Fakes } from './fakes';
import { mockProvider, variableBehind } from './mock-containers';
import type { Fake } from './model';
import type { Provider } from './provision';
import type { Registered } from './registered';
import type { StandIns } from './stand-ins';
import { isCaught, isStored, isUsedAtOnce, onlyMembersAreUsed } from './uses';
import type { Variables } from './variables';

export interface Tools {
  survey: Survey;
  runs: Runs;
  variables: Variables;
  registered: Registered;
  builtSooner: BuiltSooner;
  knownAnswers: MemoBy<Answers>;
  knownPlays: MemoBy<readonly Play[]>;
  /** Absent where they did not compile. */
  fakes?: Fakes;
  standIns?: StandIns;
}

const WRITTEN: Source = { kind: 'written' };
const PRIMITIVES =
  ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike | ts.TypeFlags.BooleanLike | ts.TypeFlags.BigIntLike;

export class CallInTest {
  private readonly file: ts.SourceFile;
  /** The container that the test hands to the class. */
  private readonly passed: ts.Expression | undefined;
  private readonly stakes: Stakes;
  private readonly isMocked: boolean;
  private readonly provider: Provider;
  private readonly plays: readonly Play[];
  private readonly moment = lazy((): Moment =>
    this.tools.survey.timing().whenStartedBy(this.site.call, this.site.callee.carrier.unit),
  );

  constructor(
    private readonly tools: Tools,
    private readonly site: Site,
    private readonly need: Need,
    private readonly token: Token,
    private readonly chain: Chain,
  ) {
    const { survey, runs, variables, registered } = tools;
    const { call } = site;
    const { lookup, receiver } = need.request;
    const [hole] = piecesOf(receiver, 'hole');
    this.stakes = stakesOf(survey, lookup, token);
    this.file = call.getSourceFile();
    this.passed = hole && argumentForHole(hole.parameter, call);
    this.isMocked = this.passed !== undefined && !registered.isReal(this.passed, lookup);
    const mock = this.passed && this.isMocked ? variableBehind(survey, this.passed) : undefined;
    const answers = tools.knownAnswers([this.file, lookup, token, mock ?? this.passed], () => {
      const provider = this.isMocked
        ? mockProvider(survey, mock, lookup)
        : registered.provider(this.file, lookup, token, this.passed);
      return new Answers(runs, variables, provider);
    });
    this.provider = answers.provider;

    const { cls } = site.callee.carrier;
    const instance = {
      isDoneAtOnce: need.mode === 'plain' && chain.early.length === 0,
      asksAtOnce:
        chain.isAskedAtStart || !cls || (survey.graph.supplyOf(cls).involves & survey.events().bitOf(token)) !== 0n,
      calls: site.callee.carrier.calls(),
      isKept: [call, ...chain.builds].some((it) => outlivesTest(survey, it)),
    };
    this.plays = tools.knownPlays([answers, call, instance.isDoneAtOnce, instance.asksAtOnce, instance.isKept], () =>
      runs.visitsTo(call).map((visit) => answers.play(visit, instance)),
    );
  }

  /** What to pass, or why the parameter can't be plain. */
  supply(): Source | Reason<FactoryCode> {
    if (this.need.mode === 'plain' && this.chain.early.length > 0) return this.objection() ?? this.supplyEarly();
    // The lookup would be made when it was before, so a fake only has to be the same.
    const isSure = !this.swap() && !this.override() && !this.provider.watcher && !this.failureShows();
    const fake = isSure && (this.need.mode === 'plain' ? this.fake() : (this.laterFake() ?? this.fake()));
    return fake ? this.sourceOf(fake) : WRITTEN;
  }

  /** A test that would really see one fetch in the place of many. */
  private objection(): Reason<FactoryCode> | undefined {
    const { registered } = this.tools;
    const { label } = this.token;
    const swap = this.swap();
    if (swap) return because('replaced', swap, label);
    if (this.provider.watcher) return because('test-container', this.provider.watcher);
    if (this.isMocked || this.seesOnlyValues()) return undefined;
    const fresh = registered.doublesOf(this.file, this.token).find((it) => registered.isFreshEachTime(it));
    if (fresh) return because('stateful-transient', fresh.node, label);
    return this.seesUnregisteredClass();
  }

  /** Without its registration, as after a reset, a class is built anew for each lookup. */
  private seesUnregisteredClass(): Reason<FactoryCode> | undefined {
    const { survey, registered } = this.tools;
    const { token, file } = this;
    const own = INTACT | survey.events().bitOf(token);
    const mayBeUnregistered = (this.stakes.requires & own & ~this.moment().certain) !== 0n;
    if (!token.cls || !mayBeUnregistered || !isBuiltUnregistered(token, this.need.request.lookup.container))
      return undefined;
    const shows = survey.state.of(token.cls) ?? survey.graph.supplyOf(token.cls).effect;
    return shows && because('stateful-transient', registered.wipeRound(file, token) ?? this.site.call, token.label);
  }

  private supplyEarly(): Source | Reason<FactoryCode> {
    const { standIns } = this.tools;
    const { file, token, plays, site } = this;
    const { owner } = site.callee.carrier;
    const failureShows = this.failureShows();
    const override = this.override();
    if (override) {
      const standIn = standIns && this.canForward(failureShows) ? standIns.use('forwardTo', file, owner) : undefined;
      return standIn ? { kind: 'written', standIn } : because('replaced', override, token.label);
    }
    const fake = failureShows ? undefined : this.fake();
    if (fake) return this.sourceOf(fake);

    const isNeverProvided = plays.length > 0 && plays.every(({ seen }) => !seen);
    if (isNeverProvided && !failureShows && standIns)
      return { kind: 'fake', code: code`${standIns.use('notProvided', file, owner)}(${quoted(token.label)})` };
    if (this.canLookUpNow()) return WRITTEN;
    if (standIns && this.canForward(failureShows)) {
      const standIn = standIns.use('forwardTo', file, owner);
      const later = failureShows ? undefined : this.laterFake();
      return later
        ? this.sourceOf({ ...later, code: code`${standIn}(() => ${later.code})` })
        : { kind: 'written', standIn };
    }
    return this.passed ? because('test-container', this.passed) : because('registered-late', site.call, token.label);
  }

  private fake(): Fake | undefined {
    return this.isOneService() ? this.tools.fakes?.at(this.site, this.need, this.plays, true) : undefined;
  }

  private laterFake(): Fake | undefined {
    return this.isOneService() ? this.tools.fakes?.later(this.site, this.need, this.plays) : undefined;
  }

  private sourceOf(fake: Fake): Source {
    const registrations = this.plays.flatMap(({ seen }) =>
      seen?.provision.kind === 'value' ? (seen.provision.registration ?? []) : [],
    );
    return { kind: 'fake', ...fake, registrations };
  }

  private isOneService(): boolean {
    const { lookup, runtimeArguments } = this.need.request;
    const isSingular = lookup.kind === 'one' || lookup.kind === 'optional' || (this.isMocked && lookup.kind === 'all');
    return isSingular && !lookup.tag && !lookup.isAsync && !lookup.extraWork && runtimeArguments.length === 0;
  }

  private seesOnlyValues(): boolean {
    return this.plays.length > 0 && this.plays.every(({ seen }) => seen?.provision.kind !== 'unknown');
  }

  /** We see only a part of what runs round the call. */
  private isOpen(): boolean {
    return this.plays.length === 0 || this.plays.some(({ visit }) => visit.run.isOpen);
  }

  private swap(): ts.Node | undefined {
    const isDone = this.need.mode === 'plain' && this.chain.early.length === 0;
    const mayChangeUnseen =
      !isDone && this.isOpen() && this.isPending() && (this.need.mode === 'factory' || this.isRegistered());
    return firstOf(this.plays, ({ swap }) => swap) ?? (mayChangeUnseen ? this.site.call : undefined);
  }

  private override(): ts.Node | undefined {
    return firstOf(this.plays, ({ override }) => override);
  }

  /** Whether an argument of the call is the service, in every test that provides one. */
  isGivenBy(argument: ts.Expression): boolean {
    if (this.isOpen() || (this.swap() ?? this.override() ?? this.provider.watcher) || this.failureShows()) return false;
    const isArgument = ({ seen, visit }: Play): boolean =>
      !seen ||
      (seen.provision.kind === 'value' &&
        this.tools.variables.isSame(argument, visit, seen.provision.value, seen.index));
    return this.plays.every(isArgument);
  }

  private isPending(): boolean {
    return this.isMocked || (this.moment().pending & this.stakes.involves) !== 0n;
  }

  /** Whether the container that is asked certainly has the service at the call. */
  private isRegistered(): boolean {
    const { survey, registered } = this.tools;
    if (this.plays.length > 0 && this.plays.every(({ atCall }) => atCall.provision.kind === 'value')) return true;
    if (this.isMocked || (this.passed && !registered.hasOneContainer(this.file))) return false;
    if (providerListsOf(this.token.locator)) return !this.passed;
    const doubles = registered.doublesOf(this.file, this.token).flatMap(({ cls }) => cls ?? []);
    const required = doubles.reduce((sum, cls) => sum | survey.graph.supplyOf(cls).requires, this.stakes.requires);
    return (required & ~this.moment().certain) === 0n;
  }

  private canLookUpNow(): boolean {
    const isLate = this.plays.some(({ seen, visit }) => seen && seen.index > visit.index);
    if (isLate) return false;
    if (this.chain.isAskedAtStart) return true;
    if (this.isOpen() && this.isPending()) return false;
    return this.provider.isLenient || (this.isRegistered() && !this.wouldBuildWithEffect());
  }

  private wouldBuildWithEffect(): boolean {
    const { registered, builtSooner } = this.tools;
    const { call } = this.site;
    if (this.isMocked || this.seesOnlyValues()) return false;
    const isUnbuilt = (it: Token): boolean => builtSooner.mayBeBuiltFor(call, it) && !builtSooner.isBuiltAt(call, it);
    if (builtSooner.excusedFor(this.token, this.chain).some(isUnbuilt)) return true;
    return registered.doublesOf(this.file, this.token).some((double) => registered.showsWhenBuilt(double));
  }

  /** Whether the test may run without the service and rely on how the lookup fails. */
  private failureShows(): boolean {
    const { plays, chain, need } = this;
    const mayBeMissing = plays.some((it) => it.mayBeMissing) || (!this.seesOnlyValues() && !this.isRegistered());
    if (!mayBeMissing) return false;
    const givesNothing =
      this.provider.isLenient ||
      need.request.presence ||
      need.request.lookup.kind !== 'one' ||
      this.isMocked ||
      !throwsWhenMissing(this.tools.survey, need.request.lookup);
    return (
      (givesNothing && !this.onlyMembersAreUsed()) ||
      plays.some(({ catcher }) => catcher) ||
      chain.lookups.some(({ node }) => isCaught(this.tools.survey, node))
    );
  }

  private onlyMembersAreUsed(): boolean {
    return this.chain.lookups.every(
      ({ node, request }) => !request.presence && onlyMembersAreUsed(this.tools.survey, node),
    );
  }

  private canForward(failureShows: boolean): boolean {
    const { survey } = this.tools;
    const { lookups } = this.chain;
    const values = (survey.building.registrationsOf.get(this.token) ?? []).filter(
      ({ provides }) => provides === 'value',
    );
    const seesChange = this.plays.some(({ override, isUsedAfterReset }) => override ?? isUsedAfterReset);
    if (seesChange && lookups.some(({ node }) => isStored(survey, node))) return false;
    const isObject =
      !values.some(({ value }) => value && isPrimitive(value)) &&
      !(survey.project.checker.getTypeAtLocation(this.need.request.lookup.node).flags & PRIMITIVES);
    return (
      this.onlyMembersAreUsed() &&
      isObject &&
      (!failureShows || lookups.every(({ node }) => isUsedAtOnce(survey, node)))
    );
  }
}
