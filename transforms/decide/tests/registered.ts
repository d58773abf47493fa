// Reads what a test file, or the bootstrap, registers with a real container for one token.
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { lifetimeOf, type Lookup, type Registration, type Reset, type Token } from '../../survey/locators/facts';
import { unitOf } from '../../survey/order/callers';
import type { Bits, Event } from '../../survey/order/events';
import type { Step } from '../../survey/order/runs';
import { stakesOf } from '../../survey/order/stakes';
import { testBlocksReader } from '../../survey/order/test-blocks';
import { isBuiltUnregistered } from '../../survey/order/unregistered';
import { nodeOf } from '../../survey/symbols/origins';
import {
  argumentsOf,
  callOf,
  chainOf,
  findAll,
  findFirst,
  isAccess,
  isFunction,
  isFunctionValue,
  nameOf,
  receiverOfArgument,
  rootOf,
  unwrap,
  wrapped,
  type FunctionNode,
} from '../../syntax/nodes';
import { groupBy, lazy, memo, unique } from '../../util/collections';
import { reachableFrom } from '../../util/graphs';
import { censusOf, isSameContainer } from '../rules/scope';
import { ABSENT, UNKNOWN, type Provider, type Provision } from './provision';

/** Runners that give each test file fresh modules, so that one can't rely on what another has registered. */
const ISOLATING_RUNNERS = /\b(jest|vitest|ava|react-scripts)\b/;

export class Registered {
  private readonly blocksOf = testBlocksReader();
  private readonly byFile = lazy(() =>
    groupBy<ts.SourceFile, Registration | Reset>(
      [...this.survey.locators.registrations, ...this.survey.locators.resets],
      ({ node }) => node.getSourceFile(),
    ),
  );

  /** The other files that run with a test file. */
  readonly loadedWith = memo((file: ts.SourceFile): ts.SourceFile[] => {
    const { programs, project } = this.survey;
    const roots = programs.loading(file.fileName).flatMap((program) => program.roots);
    const paths = reachableFrom(roots, programs.order.loadedBy);
    return [...paths].flatMap((path) => project.file(path) ?? []).filter((it) => it !== file);
  });

  private readonly eventsIn = memo((file: ts.SourceFile) => {
    const units = unique([file, ...findAll(file, isFunction).map((fn) => unitOf(this.survey, fn.body ?? fn))]);
    return groupBy(
      units.flatMap((unit) => this.survey.events().of(unit)),
      ({ node }) => node,
    );
  });

  /** The hooks in the other test files that are loaded with one. */
  private readonly hooksRound = memo((file: ts.SourceFile): FunctionNode[] =>
    this.loadedWith(file)
      .filter(this.survey.project.isTest)
      .flatMap(this.blocksOf)
      .filter(({ role, within }) => role !== 'suite' && ts.isSourceFile(within))
      .map(({ fn }) => fn),
  );

  /** What may have been registered before a file's own code runs. */
  private readonly changedAround = memo((file: ts.SourceFile): Bits => {
    const { project } = this.survey;
    const events = this.survey.events();
    const others = this.loadedWith(file);
    const isIsolated = ISOLATING_RUNNERS.test(JSON.stringify(project.packageOf(file).manifest));
    const tests = (isIsolated ? others : [...this.byFile().keys()]).filter((it) => it !== file && project.isTest(it));
    const inTests = tests.flatMap((it) => this.byFile().get(it) ?? []).filter(isRegistration);
    return [
      ...[...others, ...this.hooksRound(file)].map(events.summaryOf).map(({ may, must, drops }) => may | must | drops),
      ...inTests.map(({ token, container }) => (token ? events.bitOf(token) : events.maskOf(container.locator))),
    ].reduce((a, b) => a | b, 0n);
  });

  constructor(private readonly survey: Survey) {}

  /** What any test registers or resets. */
  readonly changedByTests = lazy((): Bits => {
    const events = this.survey.events();
    return this.inTests().reduce(
      (sum, { token, container }) => sum | (token ? events.bitOf(token) : events.maskOf(container.locator)),
      0n,
    );
  });

  private readonly inTests = lazy(() =>
    [...this.byFile()].flatMap(([file, operations]) => (this.survey.project.isTest(file) ? operations : [])),
  );

  firstChangeByTests(token: Token | undefined): ts.Node | undefined {
    return this.inTests().find((it) => (it.token ? it.token === token : it.container.locator === token?.locator))?.node;
  }

  registersIn(file: ts.SourceFile): boolean {
    return this.byFile().has(file);
  }

  /** A reset of every registration that runs with a test file. */
  wipeRound(file: ts.SourceFile, { locator }: Token): ts.Node | undefined {
    return [file, ...this.loadedWith(file)]
      .flatMap((it) => this.byFile().get(it) ?? [])
      .find((it) => !isRegistration(it) && it.drops === 'registrations' && it.container.locator === locator)?.node;
  }

  /** Whether what a file registers can only be in the container that it passes on. */
  hasOneContainer(file: ts.SourceFile): boolean {
    const { libraries } = this.survey.locators;
    const made = findAll(file, ts.isNewExpression).filter((it) => libraries.containerOf(it)?.creation === it);
    return made.length <= 1;
  }

  /** Whether the test passes a real container, whose registrations we see. */
  isReal(container: ts.Expression, { container: { locator } }: Lookup): boolean {
    const { values, locators, origins } = this.survey;
    const isLocators = (end: ts.Node | undefined): boolean => {
      const cls = end && ts.isNewExpression(end) ? nodeOf(origins.byName(end.expression)) : undefined;
      return cls !== undefined && locator.implementation.has(cls);
    };
    const { ends } = values.trace(container);
    const isLibrarys = (end: ts.Node | undefined): boolean =>
      !end || (!ts.isObjectLiteralExpression(end) && locators.libraries.containerOf(end)?.id !== undefined);
    return ends.length > 0 && ends.map(nodeOf).every((end) => isLocators(end) || isLibrarys(end));
  }

  /** `passed` is the container that the call hands to the class, if it does. */
  provider(file: ts.SourceFile, lookup: Lookup, token: Token, passed: ts.Expression | undefined): Provider {
    const { survey } = this;
    const events = survey.events();
    const { requires, involves } = stakesOf(survey, lookup, token);
    const mustBeRegistered = (requires & events.bitOf(token)) !== 0n && !isBuiltUnregistered(token, lookup.container);
    const changes = new Map<ts.Node, Provision>();
    const own = this.byFile().get(file) ?? [];
    for (const operation of own.filter(({ container }) => container.locator === token.locator)) {
      const provision = this.provisionBy(operation, lookup, passed);
      const isDependency = operation.token && operation.token !== token;
      if (!provision || (operation.token && isDependency && !(events.bitOf(operation.token) & involves))) continue;
      const node = chainOf(operation.node);
      const isExact = !isDependency && (provision !== ABSENT || mustBeRegistered);
      if (isExact) changes.set(node, provision);
      else if (!changes.has(node) && !(isDependency && this.hasValueIn(own, token))) changes.set(node, UNKNOWN);
    }
    const operations = new Set(own.map(({ node }) => chainOf(node)));
    const canBeEmptied = mustBeRegistered && !passed && censusOf(survey, token.locator).roots <= 1;
    const providedElsewhere = (step: Step): Provision | undefined => {
      const event = operations.has(step.node)
        ? undefined
        : this.eventsAt(step).find(({ may, must, drops }) => (may | must | drops) & involves);
      return event && (canBeEmptied && event.clears & events.bitOf(token) ? ABSENT : UNKNOWN);
    };
    const isAbsent = mustBeRegistered && !(this.changedAround(file) & events.bitOf(token));
    return {
      initial: isAbsent && survey.project.isTest(file) ? ABSENT : UNKNOWN,
      changes,
      providedElsewhere,
      isPassive: ({ node }) => operations.has(node),
      keepsChanging: (step) => this.eventsAt(step).some(({ floating }) => floating & involves),
      sharedHook: this.hooksRound(file).find((hook) => events.summaryOf(hook).may & involves),
      watcher: own.find((it) => !isRegistration(it) && this.isWatching(it, lookup))?.node,
    };
  }

  /** The registrations of classes and factories that tests put in the place of a token or of what it needs. */
  allDoublesOf(token: Token): Registration[] {
    const { involves } = this.survey.graph.supplyOf(token);
    return this.inTests()
      .filter(isRegistration)
      .filter((it) => it.provides !== 'value' && it.token && this.survey.events().bitOf(it.token) & involves)
      .filter((it) => !it.token || !this.survey.graph.providersOf(it.token).some((own) => isAlike(own, it)));
  }

  /** Those of them that may run with a test file. */
  doublesOf(file: ts.SourceFile, token: Token): Registration[] {
    const runsWithIt = (other: ts.SourceFile): boolean => other === file || this.loadedWith(file).includes(other);
    return this.allDoublesOf(token).filter(({ node }) => runsWithIt(node.getSourceFile()));
  }

  /** Whether each lookup gets a new double, which the test could tell from a shared one. */
  isFreshEachTime(double: Registration): boolean {
    const factory = this.survey.graph.factoryOf(double);
    const returnsVariable = factory?.body !== undefined && ts.isIdentifier(unwrap(factory.body));
    if (lifetimeOf(double) === 'singleton' || returnsVariable || double.provides === 'alias') return false;
    return !double.cls || this.survey.state.of(double.cls) !== undefined;
  }

  /** Whether building a double does something that is sure to show. */
  showsWhenBuilt(double: Registration): boolean {
    const { graph } = this.survey;
    const factory = graph.factoryOf(double)?.body;
    const supply = double.cls ? graph.supplyOf(double.cls) : factory && graph.supplyOfCode([factory]);
    return supply?.visible !== undefined;
  }

  /** A value needs none of the services that the program's own class does. */
  private hasValueIn(operations: readonly (Registration | Reset)[], token: Token): boolean {
    const own = operations.filter(isRegistration).filter((it) => it.token === token);
    return own.length > 0 && own.every(({ provides }) => provides === 'value');
  }

  private provisionBy(
    operation: Registration | Reset,
    lookup: Lookup,
    passed: ts.Expression | undefined,
  ): Provision | undefined {
    const { container, receiver, token } = operation;
    const isAsked = passed
      ? receiver !== undefined && this.shareContainer(passed, receiver)
      : isSameContainer(this.survey, container, lookup.container) || this.isSameVariable(receiver, lookup.receiver);
    if (!isRegistration(operation)) {
      const empties = operation.drops === 'registrations' || (operation.drops === 'token' && token !== undefined);
      return isAsked && empties && !container.isChild ? ABSENT : UNKNOWN;
    }
    const { provides, value, name, isMulti, isConstrained, isAsync, hasHooks, written } = operation;
    if (!token) return isMulti ? undefined : UNKNOWN;
    const names = [name, lookup.name].map((it) => it && this.survey.locators.tokens.of(token.locator, it));
    if (names[0] && names[1] && names[0] !== names[1]) return undefined;
    const isSameName = name ? names[0] !== undefined && names[0] === names[1] : !lookup.name;
    const isPlain = isAsked && isSameName && !isConstrained && !isAsync && !hasHooks && !written && !lookup.tag;
    const isInPlace = value && ts.isExpression(value) && value.getSourceFile() === operation.node.getSourceFile();
    return isPlain && provides === 'value' && isInPlace ? { kind: 'value', value, registration: operation } : UNKNOWN;
  }

  private isSameVariable(a: ts.Node | undefined, b: ts.Node | undefined): boolean {
    const origin = a && this.survey.origins.byName(a);
    return origin !== undefined && b !== undefined && origin === this.survey.origins.byName(b);
  }

  /** Whether two expressions are one container, or wrappers that were made round the same one. */
  private shareContainer(a: ts.Node, b: ts.Node): boolean {
    const { origins, values } = this.survey;
    const variableOf = (node: ts.Node): ts.Node[] => {
      const root = ts.isExpression(node) ? rootOf(node) : node;
      return [(ts.isIdentifier(root) && origins.localDeclarationOf(root)) || []].flat();
    };
    const wrappedBy = (variable: ts.Node): ts.Node[] =>
      values
        .assignedTo(variable)
        .map(unwrap)
        .flatMap((value) => (ts.isNewExpression(value) ? argumentsOf(value).flatMap(variableOf) : []));
    const behind = reachableFrom(variableOf(a), wrappedBy);
    return [...reachableFrom(variableOf(b), wrappedBy)].some((it) => behind.has(it));
  }

  /** What a step changes, other than through steps of its own. */
  private eventsAt({ node, isInlined, isOtherTests }: Step): Event[] {
    const events = isInlined || isOtherTests ? undefined : this.eventsIn(node.getSourceFile()).get(node);
    if (!events) return [];
    const takesCallback = ts.isCallExpression(node) && node.arguments.some(isFunctionValue);
    return takesCallback && this.survey.values.calleesOf(node).length === 0 ? [] : events;
  }

  private isWatching({ drops, node, token, container }: Reset, lookup: Lookup): boolean {
    if (container.locator !== lookup.container.locator || (token && token !== lookup.token)) return false;
    return drops === 'interception' || (drops === 'swap' && this.isInspected(node, lookup));
  }

  /** Whether a test makes an assertion about its spy on the locator. */
  private isInspected(spy: ts.Node, lookup: Lookup): boolean {
    const { origins, references } = this.survey;
    const { parent } = wrapped(chainOf(spy));
    const holder = ts.isBinaryExpression(parent) ? nodeOf(origins.byName(parent.left)) : parent;
    const method = ts.isCallExpression(lookup.node) ? nameOf(lookup.node.expression) : undefined;
    const isCounted = (use: ts.Node): boolean =>
      receiverOfArgument(use) !== undefined || /^(call|mock$)/.test(nameOf(use.parent) ?? '');
    const isMethodCounted = (it: ts.Node): boolean =>
      isAccess(it) && nameOf(it) === method && !callOf(it) && isCounted(it);
    return (
      (holder !== undefined && ts.isVariableDeclaration(holder) && references.to(holder).some(isCounted)) ||
      findFirst(spy.getSourceFile(), isMethodCounted) !== undefined
    );
  }
}

function isRegistration(operation: Registration | Reset): operation is Registration {
  return 'provides' in operation;
}

/** A test that registers the program's own class, as the program does, has no double. */
function isAlike(own: Registration, inTest: Registration): boolean {
  return own === inTest || (own.cls !== undefined && own.cls === inTest.cls && lifetimeOf(own) === lifetimeOf(inTest));
}
