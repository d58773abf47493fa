// Provides what a framework's class now takes and no module has yet: the function behind a factory parameter, or a
// service of another locator. It goes into every module that builds the class, a test's too.
//
//   @Module({ providers: [Billing, { provide: 'TaxesFactory', useFactory: (moduleRef) => () => moduleRef.get(Taxes), ... }] })
import { ts } from '../../compiler';
import type { Module, ProviderLists } from '../../containers/providers';
import type { Survey } from '../../survey';
import type { ContainerBuild } from '../../survey/building';
import { moduleGraphOf, type ModuleGraph } from '../../survey/building/module-graph';
import { modulesBuilding } from '../../survey/building/modules';
import type { ClassInfo } from '../../survey/symbols/classes';
import { code, joinCode, sliceOf, type Code } from '../../syntax/code';
import { propertyOf } from '../../syntax/nodes';
import { entryOf, isDefined, unique } from '../../util/collections';
import type { Need } from '../model';
import type { Requests } from '../requests';
import type { Addition } from './additions';
import { DeclaredTokens, keyOf, providerOf } from './declared-tokens';
import type { FactoryKey, FactoryKeys } from './factory-keys';
import type { Placer } from './placer';
import { provisionOf, type Provision } from './provision';

/** Where a class would find a new provider. */
interface Whereabouts {
  modules: Module[];
  isInRoot: boolean;
}

interface NewProvider {
  owner: ClassInfo;
  code: Code;
}

interface Listing {
  property: string;
  providers: Map<object, NewProvider>;
}

export class ProvidedFactories {
  private readonly keysByService = new Map<string, FactoryKey>();
  private readonly listings = new Map<Module, Listing>();
  private readonly tokens: DeclaredTokens;

  constructor(
    private readonly survey: Survey,
    private readonly requests: Requests,
    placer: Placer,
    private readonly keys: FactoryKeys,
  ) {
    this.tokens = new DeclaredTokens(survey, placer);
  }

  get additions(): Addition[] {
    return [...this.tokens.additions, ...[...this.listings].flatMap(([module, listing]) => addTo(module, listing))];
  }

  keyFor(need: Need, owner: ClassInfo, classes: readonly ClassInfo[], build: ContainerBuild): FactoryKey | undefined {
    const graph = moduleGraphOf(this.survey, build.locator);
    const provision = graph && provisionOf(this.survey, this.requests, need, graph.lists);
    if (!graph || !provision) return undefined;
    const { lists } = graph;
    const found = classes.map((cls) => this.whereaboutsOf(cls, graph, provision));
    if (!found.every(isDefined)) return undefined;
    const modules = unique(found.flatMap((it) => it.modules));
    if (!modules.every((module) => this.canList(module, lists.property))) return undefined;

    if (!lists.declareToken) {
      const key = this.keysByService.get(provision.service) ?? this.keys.create(need, owner, build.locator, false);
      this.keysByService.set(provision.service, key);
      this.list(modules, lists, key, { owner, code: lists.provide(key.code, provision) });
      return key;
    }
    const isInRoot = found.some((it) => it.isInRoot);
    const applications = isInRoot ? this.applicationsAbove(classes, graph) : undefined;
    const files = unique([owner.file, ...modules.map((it) => it.getSourceFile())].map(({ fileName }) => fileName));
    const token = this.tokens.tokenFor(provision, { owner, files, isUnderApplications: applications !== undefined });
    if (!token) return undefined;
    token.isInRoot ||= isInRoot;
    token.isListed ||= modules.length > 0;
    const listing = token.place === 'bare' ? [...modules, ...(applications ?? [])] : modules;
    this.list(listing, lists, token, { owner, code: providerOf(token) });
    return { name: token.name, code: keyOf(token) };
  }

  private list(modules: readonly Module[], { property }: ProviderLists, id: object, provider: NewProvider): void {
    for (const module of modules) {
      const listing = this.listings.get(module) ?? { property, providers: new Map<object, NewProvider>() };
      if (!listing.providers.has(id)) listing.providers.set(id, provider);
      this.listings.set(module, listing);
    }
  }

  /** The lists of every root injector that may build these classes. A test's, or another package's, is not one that we have. */
  private applicationsAbove(classes: readonly ClassInfo[], graph: ModuleGraph): Module[] | undefined {
    const { programs, project, building } = this.survey;
    const loading = unique(classes.flatMap(({ file }) => programs.loading(file.fileName)));
    const roots = unique([...graph.roots().filter(graph.isStarted), ...graph.bareInjectors()]);
    const isLoadedBy = (entry: string, module: Module): boolean =>
      programs.order.closureOf(entry).has(module.getSourceFile().fileName);
    const applications = roots.filter((root) => loading.some(({ entry, isLazy }) => isLazy || isLoadedBy(entry, root)));
    const isKnown =
      classes.every((cls) => !building.of(cls).publishedBy) &&
      graph.areAllStartsRead() &&
      loading.every(
        ({ isTest, isLazy, entry }) => !isTest && (isLazy || roots.some((root) => isLoadedBy(entry, root))),
      );
    const canAll = applications.every((it) => this.canList(it, graph.lists.property) && !project.inTest(it));
    return isKnown && canAll && applications.length > 0 ? applications : undefined;
  }

  /** Nothing if the class may be built where we can't put a provider. */
  private whereaboutsOf(cls: ClassInfo, graph: ModuleGraph, { injector }: Provision): Whereabouts | undefined {
    const { building } = this.survey;
    const { ownInjectors, declareToken } = graph.lists;
    const own = building.decoratorsOf(cls.node).find(({ name }) => entryOf(ownInjectors, name));
    if (own && !injector) return { modules: [], isInRoot: true };
    if (own) {
      const options = entryOf(ownInjectors, own.name)?.takesProviders ? graph.optionsOf(cls.node, own.name) : undefined;
      const replacements = options && graph.replacementsOf(options);
      return options && replacements && { modules: [options, ...replacements], isInRoot: false };
    }

    const modules = modulesBuilding(this.survey, cls);
    if (!declareToken) return modules?.length ? { modules, isInRoot: false } : undefined;
    // What asks no injector of its own can provide itself, to all but an injector that has no root above it.
    const decorators = this.decoratorsOf(cls);
    const isAboveRoot = decorators.some(({ isShared, isConstrained }) => !isShared && !isConstrained);
    if (!injector && !isAboveRoot) {
      const bare = modules?.filter((it) => graph.bareInjectors().includes(it)) ?? graph.bareInjectors();
      const isOnlyBare = modules !== undefined && modules.length > 0 && bare.length === modules.length;
      return { modules: bare, isInRoot: !isOnlyBare || decorators.length > 0 };
    }
    if (!modules || modules.length + decorators.length === 0 || !decorators.every(({ isShared }) => isShared))
      return undefined;
    return { modules, isInRoot: decorators.length > 0 };
  }

  private decoratorsOf(cls: ClassInfo): ContainerBuild['registrations'] {
    return this.survey.building.of(cls).container?.registrations.filter(({ by }) => by === 'decorator') ?? [];
  }

  /** A list of our own would override one that is spread into the options. */
  private canList(module: Module, property: string): boolean {
    const mayHideList =
      ts.isObjectLiteralExpression(module) &&
      !propertyOf(module, property) &&
      module.properties.some(ts.isSpreadAssignment);
    return this.survey.project.isEditable(module.getSourceFile()) && !mayHideList;
  }
}

function addTo(module: Module, { property, providers }: Listing): Addition[] {
  const all = [...providers.values()];
  const list = ts.isArrayLiteralExpression(module) ? module : propertyOf(module, property);
  if (list && ts.isArrayLiteralExpression(list))
    return all.map((provider) => ({ kind: 'element', registrations: 1, list, ...provider }));

  const made = { owner: all[0].owner, registrations: all.length };
  const elements = joinCode([...(list ? [code`...${sliceOf(list)}`] : []), ...all.map((it) => it.code)], ', ');
  if (!list) return [{ ...made, kind: 'element', list: module, code: code`${property}: [${elements}]` }];
  const label = ts.isShorthandPropertyAssignment(list.parent) ? `${property}: ` : '';
  const range = { file: list.getSourceFile(), start: list.getStart(), end: list.end };
  return [{ ...made, ...range, kind: 'replacement', code: code`${label}[${elements}]` }];
}
