import type { GraphNode, LookupReport, Plan } from '../../transforms/types';
import { groupBy, unique } from '../../transforms/util/collections';
import type { Facets, PageGraph } from './page-data';

/** Cross-references between a plan's classes, lookups and files, which become the page's links and filters. */
export class PlanIndex {
  private readonly lookupsByFile: Map<string, LookupReport[]>;
  private readonly diffIds: Map<string, string>;
  private readonly lookupIds: Map<LookupReport, string>;
  private readonly nodesInCycles: Set<string>;
  private readonly cyclicNodesByFile: Map<string | undefined, GraphNode[]>;

  constructor(private readonly plan: Plan) {
    this.lookupsByFile = groupBy(plan.lookups, (lookup) => lookup.file);
    this.diffIds = new Map(plan.files.map((file, index) => [file.path, `file-${index + 1}`]));
    this.lookupIds = new Map(plan.lookups.map((lookup, index) => [lookup, `lookup-${index + 1}`]));
    this.nodesInCycles = new Set(plan.graph.edges.flatMap((edge) => (edge.inCycle ? [edge.from, edge.to] : [])));
    const cyclicNodes = plan.graph.nodes.filter((node) => this.nodesInCycles.has(node.id));
    this.cyclicNodesByFile = groupBy(cyclicNodes, (node) => node.file);
  }

  diffId(file: string): string | undefined {
    return this.diffIds.get(file);
  }

  lookupId(lookup: LookupReport): string | undefined {
    return this.lookupIds.get(lookup);
  }

  lookupsIn(file: string): LookupReport[] {
    return this.lookupsByFile.get(file) ?? [];
  }

  lookupFacets(lookup: LookupReport): Facets {
    const inCycle = this.cyclicNodesByFile.get(lookup.file)?.some((node) => node.label === lookup.class) ?? false;
    return facets([lookup.file], [lookup], inCycle);
  }

  fileFacets(file: string): Facets {
    return facets([file], this.lookupsIn(file), this.cyclicNodesByFile.has(file));
  }

  graph(): PageGraph {
    const nodes = this.plan.graph.nodes.map((node) => {
      const file = node.file ?? '';
      const lookups = this.lookupsIn(file).filter((lookup) => lookup.class === node.label);
      const listed = lookups.find(isListed);
      return {
        ...node,
        facets: facets([node.label, file], lookups, this.nodesInCycles.has(node.id)),
        target: this.diffId(file) ?? (listed && this.lookupId(listed)),
      };
    });
    return { nodes, edges: this.plan.graph.edges };
  }
}

/** A plain parameter needs no explanation, so only its diff shows it. */
export function isListed(lookup: LookupReport): boolean {
  return lookup.outcome !== 'injected';
}

function facets(names: string[], lookups: LookupReport[], inCycle: boolean): Facets {
  const reasons = unique(lookups.flatMap((lookup) => lookup.reason?.code ?? []));
  const words = [...names, ...lookups.flatMap((lookup) => [lookup.class, lookup.token]), ...reasons];
  return { text: unique(words).join(' '), outcomes: unique(lookups.map((lookup) => lookup.outcome)), reasons, inCycle };
}
