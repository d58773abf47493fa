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
import { Instances } from './instances';
import { readLocators, type LocatorOptions, type Locators } from './locators';
import type { Lookup } from './locators/facts';
import { Callers } from './order/callers';
import { Events } from './order/events';
import { withPointers } from './order/pointers';
import { Programs } from './order/programs';
import { Timing } from './order/timing';
import { askedUnregistered } from './order/unregistered';
import { Roots } from './roots';
import { readSymbols, type Symbols } from './symbols';
import type { ClassInfo } from './symbols/classes';
import { Functions, type FunctionInfo } from './symbols/functions';
import { nodeOf } from './symbols/origins';

/** A lookup that a class makes for its own work. */
export interface ClassLookup {
  lookup: Lookup;
  cls: ClassInfo;
}

/** A lookup that a function makes, outside the bootstrap. */
export interface FunctionLookup {
  lookup: Lookup;
  fn: FunctionInfo;
}

/** The facts about a project. Most are worked out when they are first asked for. */
export interface Survey extends Symbols {
  locators: Locators;
  classLookups: readonly ClassLookup[];
  lookupAt: ReadonlyMap<ts.Node, Lookup>;
  functions: Functions;
  functionLookups: () => readonly FunctionLookup[];
  bootstrap: Bootstrap;
  roots: Roots;
  building: Building;
  methods: MethodUses;
  graph: ServiceGraph;
  state: State;
  entities: Entities;
  instances: Instances;
  programs: Programs;
  callers: Callers;
  events: () => Events;
  /** Over the program and its tests. */
  timing: () => Timing;
  /** Over the program alone. */
  programTiming: () => Timing;
}

export interface SurveyOptions extends LocatorOptions {
  bootstrap: readonly ts.SourceFile[];
  /** Classes and functions that it does no harm to build or call sooner. */
  trust: readonly string[];
}

export function survey(project: Project, options: SurveyOptions): Survey {
  const symbols = readSymbols(project);
  const locators = withPointers(symbols, readLocators(symbols, options));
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
  const functions = new Functions();
  const roots = new Roots(symbols, locators, bootstrap, programs);
  const functionLookups = lazy(() =>
    locators.lookups.flatMap((lookup) => {
      const fn = functions.around(lookup.node);
      return fn && !roots.hold(lookup.node) ? [{ lookup, fn }] : [];
    }),
  );
  return {
    ...symbols,
    functions,
    functionLookups,
    roots,
    locators,
    classLookups,
    lookupAt: new Map(locators.lookups.map((lookup) => [lookup.node, lookup])),
    bootstrap,
    building,
    methods,
    graph,
    state: new State(symbols, locators, building, graph),
    entities: new Entities(symbols, methods, ({ fileName }) => nearConsumers().has(fileName)),
    instances: new Instances(symbols, locators, building),
    programs,
    callers,
    events,
    timing: lazy(() => new Timing(symbols, locators, building, programs, callers, events(), true)),
    programTiming: lazy(() => new Timing(symbols, locators, building, programs, callers, events(), false)),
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
