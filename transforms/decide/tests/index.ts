// The program decides the shape of a constructor, and its tests follow: each call in a test passes a fake, a lookup or
// a stand-in. Only a test that would see the difference turns a parameter back into a factory.
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { isUnwritten } from '../../survey/entries/entry';
import { isOrdinary, type Lookup, type Token } from '../../survey/locators/facts';
import { Runs } from '../../survey/order/runs';
import { piecesOf } from '../../syntax/code';
import { argumentsOf, findFirst, isFunction, isInvocation, unwrap, type FunctionNode } from '../../syntax/nodes';
import { alwaysRunsIn, scopeOf, statementOf } from '../../syntax/scopes';
import { memoBy } from '../../util/memo-by';
import {
  declarationOf,
  type AnyLift,
  type DecideOptions,
  type Demand,
  type Need,
  type Restrictions,
  type Site,
  type Source,
} from '../model';
import type { FactoryCode, Reason } from '../reasons';
import { isRepeatable } from '../requests/repeatable';
import { Answers, type Play } from './answers';
import { findBuilders } from './builders';
import { BuiltSooner } from './built-sooner';
import { CallInTest } from './call-in-test';
import { chainsOf, type Chain } from './chains';
import { Fakes } from './fakes';
import { Constants } from './held-in-variable';
import { Roots, type Root } from './indirect';
import type { Fake, TestEdit } from './model';
import { liftedLookups, needlessRegistrations } from './needless';
import { parameterHoldingAt } from './parameter-holding';
import { Preparations } from './preparations';
import { Registered } from './registered';
import { HelperFiles, StandIns } from './stand-ins';
import { Variables } from './variables';

/** What is known of the tests, whatever is decided. */
export class Tests {
  readonly runs: Runs;
  readonly variables: Variables;
  readonly registered: Registered;
  readonly constants: Constants;
  readonly helperFiles: HelperFiles;
  readonly builtSooner: BuiltSooner;
  readonly roots: Roots;
  /** Deciding starts again after each fault, and the tests play the same each time. */
  readonly knownAnswers = memoBy<Answers>();
  readonly knownPlays = memoBy<readonly Play[]>();

  constructor(
    readonly survey: Survey,
    options: DecideOptions,
  ) {
    this.runs = new Runs(survey);
    this.variables = new Variables(survey, this.runs);
    this.registered = new Registered(survey);
    this.constants = new Constants(survey, this.variables);
    this.helperFiles = new HelperFiles(survey);
    this.builtSooner = new BuiltSooner(survey, options);
    this.roots = new Roots(survey, this.registered, this.builtSooner);
  }
}

/** Makes the tests follow one attempt at a decision. */
export class Following {
  private readonly chainOf: (need: Need) => Chain;
  private readonly fakes: Fakes;
  private readonly standIns: StandIns;
  private readonly preparations: Preparations;
  private readonly lifted: ReadonlySet<Lookup>;
  private isFollowed = true;

  constructor(
    private readonly tests: Tests,
    private readonly restrictions: Restrictions,
    private readonly lifts: readonly AnyLift[],
    private readonly sites: readonly Site[],
  ) {
    this.chainOf = chainsOf(lifts, sites);
    this.fakes = new Fakes(tests.survey, tests.variables, new Set(sites.map(({ call }) => call)));
    this.standIns = new StandIns(tests.helperFiles);
    this.preparations = new Preparations(tests, this.fakes, this.standIns);
    this.lifted = liftedLookups(lifts);
  }

  /** Chooses the arguments that were to be lookups. False if some test can't follow, which the restrictions then say. */
  chooseArguments(): boolean {
    for (const site of this.sites) {
      site.sources = site.sources.map((source, index) => this.sourceAt(site, site.callee.needs[index], source));
    }
    for (const lift of this.lifts) {
      const { carrier, needs, held } = lift;
      for (const need of carrier.kind === 'function' ? held : []) {
        if (need.demands.every(({ node }) => this.parameterFor(node, lift, need))) continue;
        for (const { node } of need.demands) this.restrictions.notHeld.add(node);
        this.isFollowed = false;
      }
      const isBuiltUnseen =
        carrier.kind === 'constructor' && carrier.cls && this.tests.survey.building.of(carrier.cls).container;
      if (!isBuiltUnseen && !carrier.keepsSignature) continue;
      for (const need of needs) this.judge(need, { carrier, request: need.request });
      for (const need of held) this.judge(need, { carrier, request: need.request, isHeld: true });
    }
    return this.isFollowed;
  }

  /** The changes round those arguments. `unused` holds the parameters that go. */
  edits(unused: ReadonlyMap<ts.Node, unknown>): TestEdit[] {
    const { survey, variables } = this.tests;
    const inTests = this.sites.filter(({ call }) => survey.project.inTest(call));
    const editable = inTests.filter(({ call }) => !this.restrictions.withoutFakes.has(call.getSourceFile()));
    const builders = findBuilders(
      survey,
      variables,
      editable.filter(({ call }) => !isUnwritten(call)),
      unused,
    );
    const built = new Set(builders.flatMap(({ calls }) => calls.map(({ call }) => call)));
    return [
      ...this.standIns.all,
      ...this.fakes.edits.values(),
      ...this.preparations.edits,
      ...inTests.filter(({ call }) => !built.has(call)).flatMap((site) => this.droppedWork(site, unused)),
      ...needlessRegistrations(survey, this.lifts, this.sites),
      ...builders.map((builder): TestEdit => ({ kind: 'builder', owner: builder.owner, builder })),
    ];
  }

  private sourceAt(site: Site, need: Need, source: Source): Source {
    const { call, callee } = site;
    const { token } = need.request.lookup;
    const isFetchedHere = source.kind === 'written' || (source.kind === 'need' && source.need.mode === 'factory');
    if (!token || !isFetchedHere) return source;
    const isInTest = source.kind === 'written' && this.tests.survey.project.inTest(call);
    const handed = source.kind === 'written' && !isInTest ? this.parameterFor(call, callee, need) : undefined;
    if (handed) return { kind: 'fake', code: [handed.name.getText()] };
    const { request } = source.kind === 'need' ? source.need : need;
    const cause = this.restrictions.seenByTests.get(call)?.get(request.key);
    if (!isInTest) this.judge(need, { carrier: callee.carrier, request, call }, cause);
    if (source.kind !== 'written' || source.keptBy) return source;

    const chosen = isInTest ? this.inTest(site, need, token) : source;
    const isPlainLookup = chosen.kind === 'written' && !chosen.standIn;
    const variable = isPlainLookup ? this.variableHolding(site, need, token) : undefined;
    return variable ? { kind: 'fake', ...variable } : chosen;
  }

  /** The parameter of the function round a node that holds the service, in the program and in every test. */
  private parameterFor(at: ts.Node, callee: AnyLift, need: Need): ts.ParameterDeclaration | undefined {
    const { survey } = this.tests;
    const { token } = need.request.lookup;
    const fn = ts.findAncestor(at, (it): it is FunctionNode => isFunction(it) && ts.isSourceFile(scopeOf(it)));
    const holding = fn && parameterHoldingAt(survey, fn, at, need.request);
    if (!token || !holding) return undefined;
    // The test must agree whenever the function's instances may use the service.
    const lasting: Need = { ...need, mode: 'factory' };
    const isGiven = holding.inTests.every(({ call, argument }) =>
      new CallInTest(this.tests, { call, callee, sources: [] }, lasting, token, this.chainOf(need)).isGivenBy(argument),
    );
    return isGiven ? holding.parameter : undefined;
  }

  private inTest(site: Site, need: Need, token: Token): Source {
    const { withoutFakes, withoutStandIns } = this.restrictions;
    const file = site.call.getSourceFile();
    const mayLoseContainer = this.workInArguments(site).every((it) => statementRunning(it));
    const tools = {
      ...this.tests,
      fakes: withoutFakes.has(file) || !mayLoseContainer ? undefined : this.fakes,
      standIns: withoutStandIns.has(file) || !mayLoseContainer ? undefined : this.standIns,
    };
    const supply = new CallInTest(tools, site, need, token, this.chainOf(need)).supply();
    if ('kind' in supply) return supply;
    this.keepFactory(this.chainOf(need).early, supply);
    return { kind: 'written' };
  }

  private variableHolding(site: Site, need: Need, token: Token): Fake | undefined {
    const { survey, runs, variables, registered, constants } = this.tests;
    const { call } = site;
    const { lookup, presence, runtimeArguments } = need.request;
    const isPlain = isOrdinary(lookup) && !presence;
    const isFixed = !lookup.isAsync && runtimeArguments.length + piecesOf(need.request.call, 'hole').length === 0;
    if (!isPlain || !isFixed || this.restrictions.withoutFakes.has(call.getSourceFile())) return undefined;
    const constant = constants.holding(lookup, token, call, this.lifted);
    if (constant || survey.project.inTest(call) || !registered.registersIn(call.getSourceFile())) return constant;

    // The bootstrap may have registered a variable just above.
    const { pending } = survey.timing().at(call);
    if (need.mode === 'factory' && pending & survey.events().bitOf(token)) return undefined;
    const answers = new Answers(runs, variables, registered.provider(call.getSourceFile(), lookup, token, undefined));
    const plays = runs
      .visitsTo(call)
      .map((visit) => answers.play(visit, { isDoneAtOnce: true, asksAtOnce: true, isKept: false }));
    return plays.some(({ swap }) => swap) ? undefined : this.fakes.at(site, need, plays, false);
  }

  /** `cause` is the test that has made a factory of the parameter above this one. */
  private judge(need: Need, root: Root, cause?: Reason<FactoryCode>): void {
    const { token } = need.request.lookup;
    const chain = this.chainOf(need);
    const objection = token && chain.early.length > 0 ? this.tests.roots.objectionAt(root, token, chain) : undefined;
    if (!token || !objection) return;
    const { withoutFakes, withoutStandIns } = this.restrictions;
    const isRefused = ({ node: place }: { node: ts.Node }): boolean =>
      [withoutFakes, withoutStandIns].some((it) => it.has(place.getSourceFile()));
    const places = root.isHeld || cause || objection.unsettled?.some(isRefused) ? undefined : objection.unsettled;
    const isPrepared = places && this.preparations.prepare(places, root.request, token, root.carrier.owner);
    if (!isPrepared) this.keepFactory(this.chainOf(need).early, cause ?? objection.reason);
  }

  private keepFactory(demands: readonly Demand[], reason: Reason<FactoryCode>): void {
    for (const demand of demands) {
      const reasons = this.restrictions.seenByTests.get(demand.node) ?? new Map<string, Reason<FactoryCode>>();
      if (reasons.has(demand.request.key)) continue;
      this.restrictions.seenByTests.set(demand.node, new Map(reasons).set(demand.request.key, reason));
      this.isFollowed = false;
    }
  }

  /** The arguments that make the container, as in `new Signup(createContainer())`. */
  private workInArguments({ call, callee }: Site): ts.Expression[] {
    const holes = callee.needs.flatMap(({ request }) => piecesOf(request.call, 'hole').map((it) => it.parameter));
    const parameters = declarationOf(callee.carrier)?.parameters ?? [];
    const doesWork = (argument: ts.Expression): boolean =>
      !isRepeatable(this.tests.survey, argument) &&
      findFirst(argument, (it) => isInvocation(it) && scopeOf(it) === scopeOf(call)) !== undefined;
    return argumentsOf(call).filter((it, position) => holes.includes(parameters[position]) && doesWork(it));
  }

  /** Where no lookup is written on such an argument, and its parameter goes, it must still be evaluated. */
  private droppedWork(site: Site, unused: ReadonlyMap<ts.Node, unknown>): TestEdit[] {
    const { call, callee, sources } = site;
    const parameters = declarationOf(callee.carrier)?.parameters ?? [];
    const isWrittenOn = callee.needs.some(
      ({ request }, index) => sources[index].kind !== 'fake' && piecesOf(request.call, 'hole').length > 0,
    );
    return (isWrittenOn ? [] : this.workInArguments(site)).flatMap((argument): TestEdit[] => {
      const before = statementRunning(argument);
      const goes = unused.has(parameters[argumentsOf(call).indexOf(argument)]);
      return goes && before ? [{ kind: 'evaluate', owner: callee.carrier.owner, argument, before }] : [];
    });
  }
}

/** The statement before which a call can be made instead. */
function statementRunning(argument: ts.Expression): ts.Statement | undefined {
  const statement = statementOf(argument);
  return statement && ts.isCallExpression(unwrap(argument)) && alwaysRunsIn(argument, statement)
    ? statement
    : undefined;
}
