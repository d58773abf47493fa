// The rules of `check` about code outside the bootstrap that knows a locator.
import { ts } from '../compiler';
import { rootsOf } from '../containers/surface';
import { labelOf } from '../decide/requests';
import type { Survey } from '../survey';
import type { Container, Locator } from '../survey/locators/facts';
import { isInside } from '../survey/locators/own';
import { nodeOf, type Origin } from '../survey/symbols/origins';
import {
  decoratorsOf,
  findAll,
  inSourceOrder,
  isFunction,
  isObjectMember,
  isSuper,
  nameOf,
  receiverOfArgument,
} from '../syntax/nodes';
import { scopeOf } from '../syntax/scopes';
import { groupBy, unique } from '../util/collections';
import type { Detection } from './detection';
import type { FirstEdition } from './editions';

/** The files where the container belongs: those that register, and the entry points that load one. */
function rootFilesOf({ bootstrap, programs, project }: Survey): Set<ts.SourceFile> {
  const entries = bootstrap.files.flatMap(({ fileName }) => programs.loading(fileName)).filter(({ isTest }) => !isTest);
  return new Set([...bootstrap.files, ...entries.map(({ entry }) => project.file(entry)!)]);
}

/** The places outside the bootstrap that know a locator. */
export function locatorUse(survey: Survey, firstEdition: FirstEdition): Detection[] {
  const { classLookups, locators, project, bootstrap } = survey;
  const roots = rootFilesOf(survey);
  const isOutside = (node: ts.Node): boolean =>
    !project.inTest(node) &&
    !locators.all.some((locator) => isInside(locator, node)) &&
    !bootstrap.holds(node) &&
    (!roots.has(node.getSourceFile()) || bootstrap.consumerAt(node) !== undefined);
  const inClasses = new Set(classLookups.map(({ lookup }) => lookup));
  const inFunctions = locators.lookups.filter(
    (it) =>
      !inClasses.has(it) &&
      isOutside(it.node) &&
      isFunction(scopeOf(it.node)) &&
      !ts.findAncestor(it.node, ts.isDecorator),
  );
  const inUnitTests = [...locators.lookups, ...locators.registrations].filter(
    ({ node }) => project.inTest(node) && !/e2e|integration/i.test(project.relative(node.getSourceFile().fileName)),
  );
  // A holder is an ordinary object, and passing it on is injection like any other.
  const passed = passedContainers(survey, ({ holder }) => !holder);
  const wasMissed = (locator: Locator): boolean => firstEdition.missedLocator(locator);
  const passedKnown = locators.libraries.locators.some(wasMissed)
    ? passedContainers(survey, (locator) => !wasMissed(locator))
    : passed;

  return [
    ...classLookups
      .filter(({ lookup }) => lookup.kind !== 'release')
      .map(({ lookup, cls }): Detection => ({
        rule: 'lookup-in-class',
        node: lookup.node,
        about: labelOf(lookup),
        message: `${cls.name} looks up ${labelOf(lookup)}`,
        isNewlySeen: firstEdition.missedLookup(lookup),
      })),
    ...inFunctions.map((lookup): Detection => ({
      rule: 'lookup-in-function',
      node: lookup.node,
      about: labelOf(lookup),
      message: `a function looks up ${labelOf(lookup)}`,
      isNewlySeen: firstEdition.missedLookup(lookup),
    })),
    ...passed.filter(isOutside).map((node): Detection => ({
      rule: 'container-passed',
      node,
      about: nameOf(node) ?? 'container',
      message: ts.isExpression(node)
        ? `the container is passed to ${nameOf(callTaking(node)?.expression) ?? 'a function'}`
        : `${nameOf(node) ?? 'a parameter'} receives the container`,
      isNewlySeen: !passedKnown.includes(node) || firstEdition.missedPlace(node),
    })),
    ...[...groupBy(inUnitTests, ({ node }) => node.getSourceFile()).values()].map((uses): Detection => {
      const [first] = uses.map(({ node }) => node).sort(inSourceOrder);
      return {
        rule: 'container-in-test',
        node: first,
        about: '',
        isAboutFile: true,
        isNewlySeen: uses.every(({ container }) => firstEdition.missedLocator(container.locator)),
        message: `this test uses ${uses[0].container.locator.name} in ${uses.length} ${uses.length === 1 ? 'place' : 'places'}`,
      };
    }),
  ];
}

/** The call that is given a value, as an argument or inside an object. */
function callTaking(value: ts.Node): ts.CallExpression | ts.NewExpression | undefined {
  return receiverOfArgument(isObjectMember(value.parent) ? value.parent.parent : value)?.call;
}

/** Parameters and injected properties that hold a locator, and arguments that hand one to code outside the project. */
function passedContainers(survey: Survey, counts: (locator: Locator) => boolean): ts.Node[] {
  const { locators, values, origins, references, project } = survey;
  const operations = [...locators.lookups, ...locators.registrations].filter((it) => counts(it.container.locator));
  const traces = unique(operations.flatMap(({ receiver }) => receiver ?? [])).map((it) => values.trace(it));
  const containerOf = (node: ts.Node): Container | undefined =>
    [locators.libraries.containerOf(node)].find((it) => it && counts(it.locator));
  const holders = unique(traces.flatMap((trace) => [...trace.holders, ...trace.ends]));
  const isReceiving = (node: ts.Node): boolean =>
    ts.isParameter(node) ||
    (ts.isPropertyDeclaration(node) && decoratorsOf(node).length > 0) ||
    (ts.isBindingElement(node) && ts.isParameter(node.parent.parent));
  const wrappers = locators.all
    .filter(counts)
    .flatMap(({ implementation }) => [...implementation])
    .filter(ts.isClassLike);
  const wrapperTypes = new Set<Origin | undefined>(
    wrappers.flatMap((cls) => [
      cls,
      ...(cls.heritageClauses ?? []).flatMap(({ types }) =>
        types.map(({ expression }) => origins.ofType(expression) ?? cls),
      ),
    ]),
  );
  const isLocatorType = ({ type }: ts.ParameterDeclaration | ts.PropertyDeclaration): boolean =>
    type !== undefined && ts.isTypeReferenceNode(type) && wrapperTypes.has(origins.ofType(type.typeName));
  const typed = project.files
    .flatMap((file) =>
      findAll(
        file,
        (it): it is ts.ParameterDeclaration => isReceiving(it) && (it as ts.ParameterDeclaration).type !== undefined,
      ),
    )
    .filter(
      (it) =>
        (!ts.isParameter(it) || (isFunction(it.parent) && it.parent.body !== undefined)) &&
        (isLocatorType(it) || containerOf(it) !== undefined),
    );
  const registering = new Set(
    locators.registrations.flatMap(({ node, value }) => [scopeOf(node), nodeOf(value && values.constant(value))]),
  );
  const receiving = unique([...holders.flatMap((it) => nodeOf(it) ?? []).filter(isReceiving), ...typed]).filter(
    (it) => !registering.has(scopeOf(it)),
  );

  const shared = holders
    .filter((it) => !nodeOf(it) || ts.isVariableDeclaration(it as ts.Node))
    .flatMap((it) => references.to(it));
  const roots = locators.libraries.locators
    .flatMap(({ library }) => rootsOf(library.adapter.exports))
    .flatMap((name) => survey.index.usesOf(name));
  const handedOut = unique([
    ...shared,
    ...roots.filter((use) => ts.isExpression(use) && containerOf(use)?.id === 'root'),
  ]).filter((use) => {
    const call = callTaking(use);
    const isSeenThere =
      call &&
      (isSuper(call.expression) ||
        receiving.some(
          (parameter) => ts.isParameter(parameter) && values.argumentsFor(parameter).includes(use as ts.Expression),
        ));
    return call !== undefined && !isSeenThere && !ts.findAncestor(use, ts.isDecorator);
  });
  return [...receiving, ...handedOut];
}
