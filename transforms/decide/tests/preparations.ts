// Where a test has the container or the program's own code build a class, it can pass nothing. It then registers its
// fake sooner, or registers a stand-in for a service that it never provides:
//
//   container.registerInstance('printer', notProvided('printer'));
//   const report = container.resolve(Report);
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import type { Lookup, Registration, Token } from '../../survey/locators/facts';
import { throwsWhenMissing } from '../../survey/locators/missing-service';
import type { Asker } from '../../survey/order/askers';
import { isWithin, type Runs } from '../../survey/order/runs';
import { stakesOf } from '../../survey/order/stakes';
import { whileKept } from '../../survey/order/timing';
import { code, piecesOf, quoted, type Code } from '../../syntax/code';
import { chainOf } from '../../syntax/nodes';
import { alwaysRunsIn, statementOf } from '../../syntax/scopes';
import { groupBy, lazy, unique } from '../../util/collections';
import type { Owner, Request } from '../model';
import { Portable } from '../requests/portable';
import { isRepeatable } from '../requests/repeatable';
import { Anchors, type Registrar } from '../wiring/anchors';
import { Answers, noticesFailure, type Play } from './answers';
import type { Fakes } from './fakes';
import type { TestEdit } from './model';
import { ABSENT } from './provision';
import type { Registered } from './registered';
import type { StandIns } from './stand-ins';
import { isCaught, isUsedAtOnce } from './uses';
import type { Variables } from './variables';

interface Tools {
  survey: Survey;
  runs: Runs;
  variables: Variables;
  registered: Registered;
}

/** A step of some tests that builds a class, however indirectly, and what they provide round it. */
interface Place {
  node: ts.Node;
  plays: readonly Play[];
}

/** Where a stand-in's registration goes, and how it is written there. */
interface Spot {
  statement: ts.Statement;
  side: 'before' | 'after';
  registrar: Registrar;
}

export class Preparations {
  private readonly byToken = new Map<Token, Map<ts.Statement, TestEdit>>();
  private readonly anchors = lazy(() => new Anchors(this.tools.survey));

  constructor(
    private readonly tools: Tools,
    private readonly fakes: Fakes,
    private readonly standIns: StandIns,
  ) {}

  get edits(): TestEdit[] {
    return [...this.byToken.values()].flatMap((it) => [...it.values()]);
  }

  /** Whether the tests can all be made to have the service by these places. */
  prepare(askers: readonly Asker[], request: Request, token: Token, owner: Owner): boolean {
    const files = [...groupBy(askers, ({ node }) => node.getSourceFile())];
    return files.every(([file, own]) => this.prepareFile(file, own, request, token, owner));
  }

  private prepareFile(
    file: ts.SourceFile,
    askers: readonly Asker[],
    request: Request,
    token: Token,
    owner: Owner,
  ): boolean {
    const { survey, runs, variables, registered } = this.tools;
    const { lookup } = request;
    const provider = registered.provider(file, lookup, token, undefined);
    if (!survey.project.isTest(file) || provider.watcher) return false;
    const answers = new Answers(runs, variables, provider);
    const { involves } = stakesOf(survey, lookup, token);
    const places = askers.map(({ node, lifespan }): Place => {
      const instance = {
        asksAtOnce: (survey.graph.supplyOfCode([node]).involves & survey.events().bitOf(token)) !== 0n,
        isDoneAtOnce: false,
        isKept: (whileKept({ ...survey.timing().at(node), pending: 0n }, lifespan).pending & involves) !== 0n,
      };
      return { node, plays: runs.visitsTo(node).map((visit) => answers.play(visit, instance)) };
    });
    const isUnclear = ({ plays }: Place): boolean =>
      plays.length === 0 || plays.some(({ visit, swap, override }) => visit.run.isOpen || (swap ?? override));
    if (places.some(isUnclear)) return false;

    const unready = places.filter(
      ({ plays }) => !plays.every(({ atCall, seen }) => seen === atCall && atCall.provision.kind === 'value'),
    );
    if (unready.length === 0) return true;
    if (this.seesAbsence(file, token, unready)) return false;
    const isNeverProvided = ({ plays }: Place): boolean => plays.every(({ seen }) => !seen);
    const isProvidedElsewhere = [...provider.changes.values()].some((it) => it !== ABSENT);
    return (
      unready.filter((it) => !isNeverProvided(it)).every((it) => this.registerSooner(it, owner)) &&
      unready
        .filter(isNeverProvided)
        .every((it) => this.registerStandIn(it, request, token, owner, isProvidedElsewhere))
    );
  }

  /** Whether some code that a test file runs could tell a missing service from a stand-in. */
  private seesAbsence(file: ts.SourceFile, token: Token, places: readonly Place[]): boolean {
    const { survey, runs, registered } = this.tools;
    const loaded = new Set([file, ...registered.loadedWith(file)]);
    const lookups = [token, undefined]
      .flatMap((it) => survey.building.lookupsOf.get(it) ?? [])
      .filter(({ node, container }) => container.locator === token.locator && loaded.has(node.getSourceFile()));
    const isOptional = ({ kind, node }: Lookup): boolean => kind !== 'one' || isCaught(survey, node);
    const injections = (survey.building.injectionsOf.get(token) ?? []).filter(({ node }) =>
      loaded.has(node.getSourceFile()),
    );
    const mayBeMissing = places.some(({ plays }) =>
      plays.some((it) => it.mayBeMissing || it.atCall.provision === ABSENT),
    );
    if (!mayBeMissing) return false;
    if (lookups.some(isOptional) || injections.some(({ kind }) => kind !== 'one')) return true;
    const isAlike = lookups.every(({ node }) => isUsedAtOnce(survey, node));
    if (!isAlike && !lookups.every((it) => throwsWhenMissing(survey, it))) return true;

    return runs.of(file).some(({ steps }) => steps.some(({ node }) => noticesFailure(node)));
  }

  private registerSooner({ node, plays }: Place, owner: Owner): boolean {
    const registrations = plays.map(({ seen }) =>
      seen?.provision.kind === 'value' ? seen.provision.registration : undefined,
    );
    const [registration, another] = unique(registrations);
    const before = statementOf(node);
    if (!registration || another !== undefined || registrations.includes(undefined) || !before) return false;
    return this.fakes.moveRegistration(registration, before, plays, owner);
  }

  private registerStandIn(
    place: Place,
    { injection }: Request,
    token: Token,
    owner: Owner,
    isProvidedElsewhere: boolean,
  ): boolean {
    const spot = this.afterRegistration(place, token) ?? this.beforePlace(place, token);
    const isPortable = injection && !injection.name && !injection.tag && piecesOf(injection.token, 'hole').length === 0;
    const addsUp = this.tools.survey.graph.providersOf(token).some(({ isMulti }) => isMulti);
    if (!spot || !isPortable || (addsUp && isProvidedElsewhere)) return false;

    const { statement, side, registrar } = spot;
    const mayRepeat = addsUp && side === 'before';
    if (mayRepeat && !registrar.canRepeat) return false;
    const standIn = code`${this.standIns.use('notProvided', statement.getSourceFile(), owner)}(${quoted(token.label)})`;
    const text = registrar.write(registrar.on.code, injection.token, standIn, { mayRepeat });
    const edits = this.byToken.get(token) ?? new Map<ts.Statement, TestEdit>();
    this.byToken.set(token, edits.set(statement, { kind: 'statement', owner, beside: statement, side, code: text }));
    return true;
  }

  /** The last of the test's own registrations, if every test that gets to the place has just made it. */
  private afterRegistration({ plays }: Place, { locator }: Token): Spot | undefined {
    const { survey } = this.tools;
    const file = plays[0].visit.run.steps[plays[0].visit.index].node.getSourceFile();
    const own = survey.locators.registrations.filter(
      (it) => it.node.getSourceFile() === file && it.container.locator === locator,
    );
    const lastIn = ({ visit: { run, index }, atCall }: Play): Registration | undefined => {
      const steps = run.steps
        .slice(atCall.index + 1, index)
        .filter(({ branch }) => isWithin(run.steps[index].branch, branch));
      const isInHook = ({ node }: { node: ts.Node }): boolean =>
        !run.test || node.pos < run.test.fn.pos || node.end > run.test.fn.end;
      const registering = steps.flatMap(({ node }) => own.filter((it) => chainOf(it.node) === node));
      return registering.findLast(isInHook) ?? registering.at(-1);
    };
    const [anchor, ...others] = unique(plays.map(lastIn));
    const statement =
      anchor && others.length === 0 && this.anchors().canFollow(anchor) ? statementOf(anchor.node) : undefined;
    const registrar =
      anchor && statement && this.tools.registered.hasOneContainer(file)
        ? this.anchors().registrarAt(anchor)
        : undefined;
    return statement && registrar && { statement, side: 'after', registrar };
  }

  private beforePlace({ node }: Place, { locator }: Token): Spot | undefined {
    const { survey } = this.tools;
    const statement = statementOf(node);
    const asked = survey.lookupAt.get(node);
    if (!statement || !alwaysRunsIn(node, statement)) return undefined;
    if (asked?.receiver && !asked.wrapper && isRepeatable(survey, asked.receiver)) {
      const registrar = this.anchors().registrarOn(locator, { code: [asked.receiver.getText()] });
      return registrar && { statement, side: 'before', registrar };
    }
    const registrar = this.globalRegistrar(locator);
    return registrar && { statement, side: 'before', registrar };
  }

  /** How the program registers a value, where any file can do the same. */
  private globalRegistrar(locator: Token['locator']): Registrar | undefined {
    const { survey } = this.tools;
    const own = survey.locators.registrations.filter((it) => it.container.locator === locator && it.by === 'call');
    for (const { node, provides, key, value, wrapper, container } of own.filter(
      (it) => !survey.project.inTest(it.node),
    )) {
      const root = container.id === 'root' && !wrapper ? this.anchors().rootOperandOf(container) : undefined;
      if (root) return this.anchors().registrarOn(locator, root);
      const isPlain =
        ts.isCallExpression(node) && provides === 'value' && node.arguments[0] === key && node.arguments[1] === value;
      const callee: Code | undefined = isPlain
        ? new Portable(survey, undefined).expression(node.expression, false)
        : undefined;
      if (callee && piecesOf(callee, 'hole').length === 0)
        return { on: { code: callee }, write: (on, name, fake) => code`${on}(${name}, ${fake})`, canRepeat: false };
    }
    return undefined;
  }
}
