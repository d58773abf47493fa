// The rules for a framework whose modules list their providers. A lookup may find what a constructor can't be given:
//
//   @Module({ providers: [Audit] }) class AuditModule {}   // not exported
//   this.moduleRef.get(Audit, { strict: false })
import type { ts } from '../../compiler';
import type { Module } from '../../containers/providers';
import type { ContainerBuild } from '../../survey/building';
import { moduleGraphOf, type ModuleGraph } from '../../survey/building/module-graph';
import { modulesBuilding, unreadMentionOf } from '../../survey/building/modules';
import { providerListsOf, type Lookup, type Registration } from '../../survey/locators/facts';
import { familyOf, type ClassInfo } from '../../survey/symbols/classes';
import { isExternal } from '../../survey/symbols/origins';
import { piecesOf } from '../../syntax/code';
import { entryOf, firstOf } from '../../util/collections';
import { because } from '../reasons';
import type { Question, Rule } from './rule';
import { fakedContainer, lackingInTests } from './test-modules';

/** A framework builds its classes once its modules are read; what other code builds, it may build at any time. */
export const builtBeforeModules: Rule = (question) => {
  const { survey, options, carrier, token, label, built } = question;
  const firstNew =
    (carrier.cls ? familyOf(carrier.cls) : []).flatMap((cls) => survey.building.of(cls).news)[0] ?? carrier.fn;
  const isHandedInjector = asksOwnInjector(question) && !providerListsOf(token.locator)?.buildsAllAtOnce;
  const byHand = firstNew ?? built.find(({ wiring }) => wiring === 'builder')?.cls.node;
  return byHand && !isHandedInjector && !options.eager ? because('registered-late', byHand, label) : undefined;
};

/** What a module's reference gives during construction depends on what the framework has built so far. */
export function asksHalfBuiltModule({ container, holder }: Lookup): boolean {
  return Boolean(providerListsOf(container.locator)?.buildsAllAtOnce) && !holder;
}

function asksOwnInjector({ demand }: Question): boolean {
  return piecesOf(demand.request.receiver, 'hole').length > 0;
}

/** The place that may hide a service from the modules that build a class, or have them give another. */
export function hiddenByModules(question: Question, cls: ClassInfo, build: ContainerBuild): ts.Node | undefined {
  const { survey, token, lookup, runsAtStart } = question;
  const graph = moduleGraphOf(survey, build.locator);
  if (!graph) return undefined;
  const tampering = survey.locators.resets.find(({ container }) => container.locator === build.locator);
  const faked = tampering?.node ?? fakedContainer(question, graph);
  if (faked) return faked;
  // A class's own injector is the one that fills its parameters.
  if (asksOwnInjector(question) && runsAtStart && !graph.lists.buildsAllAtOnce) return undefined;

  const providers = survey.graph.providersOf(token);
  const own = providers.filter(({ by, node }) => by === 'list' && !survey.project.inTest(node));
  const isInRoot = providers.some(({ by }) => by === 'decorator') || isRootService(question, graph);
  const elsewhere = token.cls && !asksOwnInjector(question) ? unreadMentionOf(survey, graph, token.cls) : undefined;
  // Whichever provider wins, it wins for a class's own injector and for its constructor alike.
  const isContested = isInRoot ? own.length > 0 && !asksOwnInjector(question) : own.length > 1;
  if (isContested) return own.at(-1)?.node;
  const doubt = elsewhere ?? lackingInTests(question, graph, cls);
  if (doubt || isInRoot) return doubt;

  const consumers = consumersOf(question, graph, cls);
  if (!consumers) return cls.node;
  const isSeenByAll = consumers.every((consumer) => providers.some((it) => isGiven(question, graph, it, consumer)));
  if (!isSeenByAll) return own.at(0)?.node ?? lookup.node;
  const asksAllModules = graph.lists.buildsAllAtOnce && !(lookup.isOwnModuleOnly && asksOwnInjector(question));
  return asksAllModules ? secondInSameProgram(graph, providers, consumers) : undefined;
}

function isRootService({ survey, lookup: { key } }: Question, { lists }: ModuleGraph): boolean {
  const origin = typeof key === 'object' ? survey.origins.byName(key) : undefined;
  return isExternal(origin) && (entryOf(lists.rootServices, origin.module) ?? []).includes(origin.path.join('.'));
}

/** The modules whose injectors may build a class. `undefined` among them is the root injector. */
function consumersOf({ survey }: Question, graph: ModuleGraph, cls: ClassInfo): (Module | undefined)[] | undefined {
  const { ownInjectors, declareToken } = graph.lists;
  const own = firstOf(Object.keys(ownInjectors ?? {}), (name) => graph.optionsOf(cls.node, name));
  if (own) return [own];
  const modules = modulesBuilding(survey, cls);
  const isInRoot =
    modules?.length === 0 || survey.building.of(cls).container?.registrations.some(({ by }) => by === 'decorator');
  if (!modules || (isInRoot && !declareToken)) return undefined;
  return isInRoot ? [undefined, ...modules] : modules;
}

function isGiven(
  question: Question,
  graph: ModuleGraph,
  { key, module, isConstrained }: Registration,
  consumer: Module | undefined,
): boolean {
  const { survey, lookup, token } = question;
  const reader = token.locator.library?.reader;
  if (!module || isConstrained || typeof key !== 'object' || !reader || lookup.isAsync) return false;
  const listsToken = (list: Module): boolean =>
    survey.graph.providersOf(token).some((it) => it.module === list && !it.isConstrained);
  if (!graph.replacementsOf(module)?.every(listsToken)) return false;
  if (lookup.isOwnModuleOnly) return consumer !== undefined && graph.partsOf(consumer).includes(module);
  return graph.lists.sees(
    { key, provider: module, consumer, asksOwnInjector: asksOwnInjector(question) },
    graph,
    reader,
  );
}

/** A lookup through all modules may find a test's provider, or that of a second `forRoot()`, where the constructor is given another. */
function secondInSameProgram(
  graph: ModuleGraph,
  providers: readonly Registration[],
  consumers: readonly (Module | undefined)[],
): ts.Node | undefined {
  const roots = graph.roots().filter((root) => consumers.some((it) => it && graph.mayBeLoadedBy(root).has(it)));
  return firstOf(roots, (root) => {
    const loaded = providers.filter(({ module }) => module && graph.mayBeLoadedBy(root).has(module));
    return (loaded.at(1) ?? loaded.find(({ module }) => module && graph.instancesOf(module, root) > 1))?.node;
  });
}
