import type { Decision } from '../decide/model';
import { labelOf } from '../decide/requests';
import type { Survey } from '../survey';
import type { Lookup, Token } from '../survey/locators/facts';
import type { ClassInfo } from '../survey/symbols/classes';
import { positionOf } from '../syntax/nodes';
import type { DependencyGraph, GraphEdge, GraphNode } from '../types';
import { groupBy, unique } from '../util/collections';
import { cyclesOf } from '../util/graphs';
import type { Outcomes } from './outcomes';

/** A class, or the name of a service that is not one of the project's classes. */
type Target = ClassInfo | string;

export interface Dependency {
  from: ClassInfo;
  to: Target;
  token?: Token;
  /** Absent where a constructor declares it. */
  lookup?: Lookup;
  inCycle: boolean;
}

function targetsOf({ building, project, methods, graph }: Survey, token: Token | undefined, label: string): Target[] {
  const registrations =
    (token && building.registrationsOf.get(token)?.filter(({ node }) => !project.inTest(node))) ?? [];
  const built = registrations.flatMap((it) => {
    const factory = graph.factoryOf(it);
    return it.cls ?? methods.classesOf(factory ? factory.body : it.value);
  });
  return built.length > 0 ? unique(built) : [token?.cls ?? label];
}

/** What each class depends on, through its constructor and through its lookups. */
export function dependenciesOf(survey: Survey): Dependency[] {
  const declared = [...survey.building.injectedInto]
    .filter(([cls]) => !survey.project.isTest(cls.file))
    .flatMap(([from, injections]) =>
      injections.flatMap(({ token }) =>
        token ? targetsOf(survey, token, token.label).map((to) => ({ from, to, token })) : [],
      ),
    );
  const hidden = survey.classLookups
    .filter(({ lookup }) => lookup.kind !== 'release')
    .flatMap(({ cls: from, lookup }) =>
      targetsOf(survey, lookup.token, labelOf(lookup)).map((to) => ({ from, to, token: lookup.token, lookup })),
    );
  const byClass = groupBy([...declared, ...hidden], ({ from }): Target => from);
  const cycles = cyclesOf<Target>(byClass.keys(), (target) => byClass.get(target)?.map(({ to }) => to) ?? []);
  return [...declared, ...hidden].map((it) => ({
    ...it,
    inCycle: cycles.has(it.from) && cycles.get(it.from) === cycles.get(it.to),
  }));
}

export function dependencyGraph(survey: Survey, outcomes: Outcomes, { sites }: Decision): DependencyGraph {
  const nodeOf = (target: Target): GraphNode => {
    if (typeof target === 'string') return { id: `token:${target}`, label: target, kind: 'token' };
    const file = survey.project.relative(target.file.fileName);
    return {
      id: `${file}#${target.name}`,
      label: target.name,
      kind: 'class',
      file,
      line: positionOf(target.node.name ?? target.node).line,
    };
  };
  const dependencies = dependenciesOf(survey).filter(({ lookup }) => !lookup || outcomes.has(lookup));
  const edges = dependencies.map(({ from, to, lookup, inCycle }): GraphEdge => ({
    from: nodeOf(from).id,
    to: nodeOf(to).id,
    kind: lookup ? outcomes.get(lookup)!.outcome : 'declared',
    inCycle,
  }));
  // A class that builds another, and now passes its dependencies on, depends on it in plain sight.
  const building = sites
    .flatMap(({ call, callee }) => {
      const [from, to] = [survey.bootstrap.consumerAt(call), callee.carrier.cls];
      return from && to ? [{ from, to }] : [];
    })
    .filter(({ from, to }) => from !== to);
  edges.push(
    ...building.map(({ from, to }): GraphEdge => ({
      from: nodeOf(from).id,
      to: nodeOf(to).id,
      kind: 'declared',
      inCycle: false,
    })),
  );
  const nodes = unique([...dependencies, ...building].flatMap(({ from, to }) => [from, to])).map(nodeOf);
  return {
    nodes: [...new Map(nodes.map((node) => [node.id, node])).values()],
    edges: [...new Map(edges.map((edge) => [JSON.stringify(edge), edge])).values()],
  };
}
