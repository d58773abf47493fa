// What a framework's tests do that a lookup gets through and a constructor parameter does not:
//
//   Test.createTestingModule({ imports: [BillingModule] }).overrideProvider(ModuleRef).useValue({ get: () => fakeTaxes });
//   TestBed.configureTestingModule({ declarations: [Cart] });   // no Prices, which this test never asks for
import { ts } from '../../compiler';
import { namesWithRole } from '../../containers/surface';
import type { Survey } from '../../survey';
import type { ModuleGraph } from '../../survey/building/module-graph';
import type { ClassInfo } from '../../survey/symbols/classes';
import { nodeOf } from '../../survey/symbols/origins';
import { piecesOf } from '../../syntax/code';
import { findFirst, nameOf, receiverOfArgument, wrapped } from '../../syntax/nodes';
import type { Question } from './rule';

/** A container of a test's own, which answers the lookup and fills no parameter. */
export function fakedContainer(question: Question, graph: ModuleGraph): ts.Node | undefined {
  const isHandedOver = piecesOf(question.demand.request.receiver, 'hole').length > 0;
  return isHandedOver ? providedAsContainer(question, graph) : keptAsContainer(question, graph);
}

function providedAsContainer({ survey, token }: Question, { lists }: ModuleGraph): ts.Node | undefined {
  const { origins, locators, index } = survey;
  const isContainer = (use: ts.Node): boolean =>
    locators.libraries.exportOf(origins.byName(use))?.is.role === 'container';
  const isReplaced = (use: ts.Node): boolean =>
    nameOf(wrapped(use).parent) === 'provide' ||
    nameOf(receiverOfArgument(use)?.call.expression) === lists.tests.override;
  return namesWithRole(token.locator.library?.adapter.exports, 'container')
    .flatMap((name) => index.usesOf(name))
    .find((use) => isReplaced(use) && isContainer(use));
}

/** What a test puts where the program keeps its container, unless that is the test's real one. */
function keptAsContainer({ survey, lookup }: Question, { lists }: ModuleGraph): ts.Node | undefined {
  const { values, origins, project } = survey;
  const passedFor = (value: ts.Node): readonly ts.Node[] => {
    const declaration = nodeOf(origins.byName(value));
    return declaration && ts.isParameter(declaration) ? values.argumentsFor(declaration) : [value];
  };
  const isReal = (value: ts.Node): boolean =>
    findFirst(nodeOf(values.constant(value)) ?? value, (it) => nameOf(it) === lists.tests.container) !== undefined;
  const holders = lookup.receiver ? values.trace(lookup.receiver).holders : [];
  const kept = holders.flatMap((holder) => values.assignedTo(holder)).flatMap(passedFor);
  return kept.find((value) => project.inTest(value) && !isReal(value));
}

/** A test's module lists only what the test exercises, and a service that is built sooner may need more. */
export function lackingInTests(
  { survey, token, supply }: Question,
  graph: ModuleGraph,
  cls: ClassInfo,
): ts.Node | undefined {
  const { listed } = supply;
  if (!listed || graph.lists.buildsAllAtOnce || !isLoadedByTest(survey, cls)) return undefined;
  // Where modules list both the class and the service, it is their imports that tell.
  const registrations = survey.building.of(cls).container?.registrations ?? [];
  const isListed = registrations.length > 0 && registrations.every(({ module }) => module);
  const needsMore = survey.graph.stepsAfter(token).some((step) => survey.graph.supplyOf(step).listed !== undefined);
  return listed.token === token && isListed && !needsMore ? undefined : listed.node;
}

function isLoadedByTest({ programs, project }: Survey, cls: ClassInfo): boolean {
  const loaders = [...programs.loadersOf([cls.file.fileName])];
  return loaders.flatMap((name) => project.file(name) ?? []).some((file) => project.isTest(file));
}
