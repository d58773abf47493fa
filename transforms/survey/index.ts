import type { ts } from '../compiler';
import type { Project } from '../project/project';
import { isOptionalParameter } from '../syntax/nodes';
import { lazy } from '../util/collections';
import { Entities } from './behaviour/entities';
import { MethodUses } from './behaviour/method-uses';
import { ServiceGraph } from './behaviour/service-graph';
import { State } from './behaviour/state';
import { Bootstrap } from './bootstrap';
import { Building } from './building';
import { readLocators, type LocatorOptions, type Locators } from './locators';
import type { Lookup } from './locators/facts';
import { Callers } from './order/callers';
import { Events } from './order/events';
import { Programs } from './order/programs';
import { Timing } from './order/timing';
import { askedUnregistered } from './order/unregistered';
import { readSymbols, type Symbols } from './symbols';
import type { ClassInfo } from './symbols/classes';
import { nodeOf } from './symbols/origins';

/** A lookup that a class makes for its own work. */
export interface ClassLookup {
  lookup: Lookup;
  cls: ClassInfo;
}

/** The facts about a project. Most are worked out when they are first asked for. */
export interface Survey extends Symbols {
  locators: Locators;
  classLookups: readonly ClassLookup[];
  lookupAt: ReadonlyMap<ts.Node, Lookup>;
  bootstrap: Bootstrap;
  building: Building;
  methods: MethodUses;
  graph: ServiceGraph;
  state: State;
  entities: Entities;
  programs: Programs;
  callers: Callers;
  events: () => Events;
  timing: () => Timing;
}

export interface SurveyOptions extends LocatorOptions {
  bootstrap: readonly ts.SourceFile[];
}

export function survey(project: Project, options: SurveyOptions): Survey {
  const symbols = readSymbols(project);
  const locators = readLocators(symbols, options);
  const bootstrap = new Bootstrap(symbols, locators, options.bootstrap);
  const programs = new Programs(symbols);
  const first = assemble(symbols, locators, bootstrap, programs, new Set());
  // Who builds a class decides the order of events, and that order can show one more builder: the container, asked too soon.
  const canBuild = ({ node, ctor }: ClassInfo): boolean =>
    first.building.decoratorsOf(node).length > 0 || (ctor?.parameters ?? []).every(isOptionalParameter);
  const askedTooSoon = symbols.classes.all.filter(
    (cls) => !first.building.builds.has(cls) && canBuild(cls) && askedUnregistered(first, cls).length > 0,
  );
  return askedTooSoon.length > 0 ? assemble(symbols, locators, bootstrap, programs, new Set(askedTooSoon)) : first;
}

function assemble(
  symbols: Symbols,
  locators: Locators,
  bootstrap: Bootstrap,
  programs: Programs,
  askedTooSoon: ReadonlySet<ClassInfo>,
): Survey {
  const building = new Building(symbols, locators, askedTooSoon);
  const methods = new MethodUses(symbols, locators, building);
  const callers = new Callers(symbols, locators, building, methods);
  const events = lazy(() => new Events(symbols, locators, callers, programs));
  const graph = new ServiceGraph(symbols, locators, building, events);
  const classLookups = locators.lookups.flatMap((lookup) =>
    [bootstrap.consumerAt(lookup.node) ?? []].flat().map((cls) => ({ lookup, cls })),
  );
  const nearConsumers = lazy(() =>
    filesNear(symbols, programs, [...classLookups.map(({ cls }) => cls), ...building.builds.keys()]),
  );
  return {
    ...symbols,
    locators,
    classLookups,
    lookupAt: new Map(locators.lookups.map((lookup) => [lookup.node, lookup])),
    bootstrap,
    building,
    methods,
    graph,
    state: new State(symbols, locators, building, graph),
    entities: new Entities(symbols, methods, ({ fileName }) => nearConsumers().has(fileName)),
    programs,
    callers,
    events,
    timing: lazy(() => new Timing(symbols, building, programs, callers, events())),
  };
}

/** The files that import these classes, however indirectly, or import what a class in one of those files extends or implements. */
function filesNear({ classes, origins }: Symbols, programs: Programs, start: readonly ClassInfo[]): Set<string> {
  const above = programs.mentionersOf(start.map(({ file }) => file.fileName));
  const types = classes.all
    .filter(({ file }) => above.has(file.fileName))
    .flatMap(({ node }) => (node.heritageClauses ?? []).flatMap((clause) => clause.types));
  return programs.mentionersOf([
    ...above,
    ...types.flatMap(({ expression }) => nodeOf(origins.ofType(expression))?.getSourceFile().fileName ?? []),
  ]);
}
