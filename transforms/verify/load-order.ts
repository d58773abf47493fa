import { posix as path } from 'node:path';
import { ts } from '../compiler';
import { POLYFILLS } from '../containers';
import { stemOf } from '../project/resolver';
import { parseSource } from '../project/sources';
import type { EditedFile } from '../rewrite';
import { importedBy, isRelative, packageNameOf } from '../syntax/modules';
import { findFirst, isInvocation, isStatic } from '../syntax/nodes';
import { outlineOf } from '../syntax/outline';
import { scopeOf } from '../syntax/scopes';
import type { Survey } from '../survey';
import { LoadOrder, type OrderFacts } from '../survey/order/load-order';
import { readModuleFacts } from '../survey/order/module-facts';
import type { Program } from '../survey/order/programs';
import { lazy, memo, unique } from '../util/collections';

/** A module that would run at another time, or not at all, and the edited imports that may be why. */
export interface OrderFault {
  module: string;
  /** Loads that the edits dropped, which could be kept. */
  dropped: { file: string; target: string }[];
  /** Edited files whose new imports reach the module. */
  adding: EditedFile[];
}

function isRunAtLoad(node: ts.Node): boolean {
  return isInvocation(node) && ts.isSourceFile(scopeOf(node));
}

function loadTimeCodeOf(file: ts.SourceFile): ts.Node[] {
  return file.statements.flatMap((it): ts.Node[] =>
    ts.isClassDeclaration(it)
      ? it.members.filter(isStatic)
      : importedBy(it) !== undefined || ts.isExportDeclaration(it)
        ? []
        : [it],
  );
}

/** Checks that changed imports leave every module that does something running as and when it did. */
export class LoadOrderCheck {
  private readonly before: LoadOrder;

  /** Whether a module's top level does something that other code can see, or runs code while its imports may be half loaded. */
  private readonly matters = memo((name: string): boolean => {
    const { project, graph, events } = this.survey;
    const file = project.file(name);
    if (!file) return this.importedForEffect().has(name);
    const code = loadTimeCodeOf(file);
    const acts = (statement: ts.Node): boolean => ts.isExpressionStatement(statement) && this.callsOthers(statement);
    const runsCode = (): boolean =>
      code.some((it) => findFirst(it, (node) => isRunAtLoad(node) && this.survey.lookupAt.has(node)));
    return (
      events().changesAny(file) ||
      graph.supplyOfCode(code).visible !== undefined ||
      code.some(acts) ||
      (this.before.isInCycle(name) && runsCode())
    );
  });

  /** A module that reads changing state as it loads must stay on the same side of each one that matters. */
  private readonly reads = memo((name: string): boolean => {
    const file = this.survey.project.file(name);
    return file !== undefined && this.survey.graph.supplyOfCode(loadTimeCodeOf(file)).reads !== undefined;
  });

  private readonly importedForEffect = lazy(() => {
    const bare = this.survey.project.files.flatMap(({ statements }) =>
      statements.filter((it) => ts.isExpressionStatement(it) || (ts.isImportDeclaration(it) && !it.importClause)),
    );
    return new Set(
      bare
        .flatMap((it) => importedBy(it) ?? [])
        .map(packageNameOf)
        .filter((name) => !POLYFILLS.includes(name) && !/\.\w*(css|less)$/.test(name) && !name.startsWith('.')),
    );
  });

  constructor(private readonly survey: Survey) {
    this.before = survey.programs.order;
  }

  faults(files: readonly EditedFile[]): OrderFault[] {
    const { survey, before } = this;
    const created = files.filter((file) => !survey.project.file(file.path));
    const resolve = (specifier: string, from: string): string | undefined =>
      (isRelative(specifier)
        ? created.find((file) => stemOf(file.path) === stemOf(path.join(path.dirname(from), specifier)))?.path
        : undefined) ?? survey.project.resolver.resolve(specifier, from);
    const factsOf = (file: EditedFile): OrderFacts => {
      const original = survey.project.file(file.path);
      const { text, bodies } = original ? outlineOf(original, file.text) : { text: file.text, bodies: [] };
      const { loads, neededAtLoad } = readModuleFacts(survey, parseSource(file.path, text, true), resolve, bodies);
      // A node would keep its whole tree in memory.
      return { loads: loads.map(({ target, position }) => ({ target, position })), neededAtLoad };
    };
    const edited = new Map(files.map((file) => [file.path, factsOf(file)]));
    const after = new LoadOrder<OrderFacts>([], (name) => edited.get(name) ?? before.factsOf(name));
    const isChanged = ([name, facts]: [string, OrderFacts]): boolean =>
      after.loadedBy(name).join() !== before.loadedBy(name).join() ||
      [...facts.neededAtLoad].some((it) => !before.factsOf(name)?.neededAtLoad.has(it));
    const changed = new Set([...edited].filter(isChanged).map(([name]) => name));
    const affected = survey.programs.loadersOf(changed);

    const programs = survey.programs.all().filter(({ roots }) => roots.some((root) => affected.has(root)));
    const faulty = programs
      .map((program) => ({ program, modules: this.misplaced(program, after) }))
      .filter(({ modules }) => modules.length > 0);
    // Dropping an import changes nothing where its module was loaded already.
    const firstLoads = new Set<string>();
    for (const { program } of faulty)
      before.from(program.roots, (importer, target) => firstLoads.add(`${importer}\0${target}`));
    return unique(faulty.flatMap(({ modules }) => modules)).map((module) => {
      const reaches = (order: LoadOrder<OrderFacts>, target: string): boolean => order.closureOf(target).has(module);
      const others = (order: LoadOrder<OrderFacts>, other: LoadOrder<OrderFacts>, name: string): string[] =>
        order.loadedBy(name).filter((target) => !other.loadedBy(name).includes(target) && reaches(order, target));
      return {
        module,
        dropped: [...changed].flatMap((file) =>
          others(before, after, file)
            .filter((target) => firstLoads.has(`${file}\0${target}`))
            .map((target) => ({ file, target })),
        ),
        adding: files.filter(
          (file) => changed.has(file.path) && (file.path === module || others(after, before, file.path).length > 0),
        ),
      };
    });
  }

  /** The modules that this program would run differently. */
  private misplaced({ entry, roots, isTest }: Program, after: LoadOrder<OrderFacts>): string[] {
    const finished = (order: LoadOrder<OrderFacts>): string[] =>
      order
        .from(roots)
        .filter(({ to }) => to === Infinity)
        .map((stretch) => stretch.path);
    const [old, now] = [finished(this.before), finished(after)];
    const [wasLoaded, isLoaded] = [new Set(old), new Set(now)];
    // A test, or a file that only declares things, misses no module but one that registers what it still looks up.
    const { project } = this.survey;
    const isApplication =
      !isTest &&
      (loadTimeCodeOf(project.file(entry)!).some((it) => findFirst(it, isRunAtLoad)) ||
        project.resolver.entriesOf(project.packages.of(entry)).includes(entry));
    const lost = old.filter(
      (name) => !isLoaded.has(name) && this.matters(name) && (isApplication || this.stillNeeds(name, isLoaded)),
    );
    const gained = now.filter((name) => !wasLoaded.has(name) && this.matters(name));

    const [oldShared, nowShared] = [
      old.filter((name) => isLoaded.has(name)),
      now.filter((name) => wasLoaded.has(name)),
    ];
    const firstMoved = oldShared.findIndex((name, index) => name !== nowShared[index]);
    const lastMoved = oldShared.findLastIndex((name, index) => name !== nowShared[index]);
    const [oldRanks, nowRanks] = [oldShared, nowShared].map((names) =>
      this.ranksOf(firstMoved < 0 ? [] : names.slice(firstMoved, lastMoved + 1)),
    );
    const moved = [oldRanks, nowRanks].flatMap(
      (ranks) => [...ranks.keys()].find((name) => oldRanks.get(name) !== nowRanks.get(name)) ?? [],
    );

    const known = this.readsTooSoon(old, this.before);
    const tooSoon = [...this.readsTooSoon(now, after)]
      .filter((pair) => !known.has(pair))
      .flatMap((pair) => pair.split('\0'));
    return [...lost, ...gained, ...moved, ...tooSoon];
  }

  /** For each module whose time of running can be seen, how many that matter run before it. */
  private ranksOf(names: readonly string[]): Map<string, number> {
    const ranks = new Map<string, number>();
    let rank = 0;
    for (const name of names) {
      if (this.matters(name)) ranks.set(name, rank++);
      else if (this.reads(name)) ranks.set(name, rank);
    }
    return ranks;
  }

  /** Each module that reads another's export before that one has run, and each container that loads before its polyfill. */
  private readsTooSoon(finished: readonly string[], order: LoadOrder<OrderFacts>): Set<string> {
    const position = new Map(finished.map((name, index) => [name, index]));
    const pairs = finished.flatMap((name, index) =>
      [...(order.factsOf(name)?.neededAtLoad ?? [])]
        .filter((it) => (position.get(it) ?? 0) > index)
        .map((it) => `${name}\0${it}`),
    );
    const polyfill = Math.min(...POLYFILLS.map((it) => position.get(it) ?? Infinity));
    const containers = this.survey.locators.libraries.locators.map(({ library }) => library.adapter.package);
    return new Set([
      ...pairs,
      ...containers
        .filter(
          (it) => position.has(it) && position.get(it)! < polyfill && (polyfill < Infinity || this.needsPolyfill(it)),
        )
        .map((it) => `${it}\0${POLYFILLS[0]}`),
    ]);
  }

  private needsPolyfill(name: string): boolean {
    return this.survey.locators.libraries.locators.some(
      ({ library }) => library.adapter.package === name && library.adapter.needsPolyfill,
    );
  }

  private stillNeeds(name: string, loaded: ReadonlySet<string>): boolean {
    const file = this.survey.project.file(name)!;
    const isStillMade = ({ node }: { node: ts.Node }): boolean =>
      loaded.has(node.getSourceFile().fileName) && !this.survey.bootstrap.consumerAt(node);
    return this.survey.events().changesAny(file) && this.survey.locators.lookups.some(isStillMade);
  }

  /** A statement that calls something other than an object of the module's own. */
  private callsOthers({ expression }: ts.ExpressionStatement): boolean {
    const { origins, graph } = this.survey;
    let root: ts.Node = expression;
    while (ts.isCallExpression(root) || ts.isPropertyAccessExpression(root)) root = root.expression;
    const owner = ts.isIdentifier(root) ? origins.byName(root) : undefined;
    const isOwnObject =
      owner !== undefined &&
      owner.kind !== 'external' &&
      ts.isVariableDeclaration(owner) &&
      owner.getSourceFile() === expression.getSourceFile();
    return !isOwnObject && graph.supplyOfCode([expression]).effect !== undefined;
  }
}
