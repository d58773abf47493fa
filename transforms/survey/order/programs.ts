import { posix as path } from 'node:path';
import type { Package } from '../../project/packages';
import { groupBy, lazy, memo, unique } from '../../util/collections';
import { reachableFrom } from '../../util/graphs';
import type { Symbols } from '../symbols';
import { LoadOrder } from './load-order';
import { readModuleFacts } from './module-facts';

/** One way of starting the project's code: an entry point or a test file. */
export interface Program {
  entry: string;
  isTest: boolean;
  /** It is loaded by a function of another program, at a time that we don't know. */
  isLazy: boolean;
  /** The test runner's set-up files, then the entry. */
  roots: string[];
}

const SET_UP_SETTING =
  /(?:setupFiles(?:AfterEnv)?|setupTestFrameworkScriptFile|"?require"?|--require|--file)"?\s*[:= ]\s*(\[[^\]]*\]|[^\s,]+)/g;

/** The project's entry points, and the modules that each of them loads. */
export class Programs {
  readonly order: LoadOrder;

  private readonly importers = lazy(() => {
    const edges = this.order.paths.flatMap((from) => this.order.loadedBy(from).map((to) => ({ from, to })));
    return groupBy(edges, ({ to }) => to);
  });

  private readonly mentioners = lazy(() =>
    groupBy(
      this.order.paths.flatMap((from) => this.order.factsOf(from)!.mentions.map((to) => ({ from, to }))),
      ({ to }) => to,
    ),
  );

  private readonly setUpFilesOf = memo((pkg: Package): string[] => {
    const { project } = this.symbols;
    const named = project.settingsOf(pkg).flatMap(({ path: settings, text }) => {
      const lists = [...text.matchAll(SET_UP_SETTING)].flatMap(
        ([, list]) => list.replaceAll('<rootDir>', '.').match(/[\w@.-]*\/[\w@./-]+|[\w.-]+\.[jt]sx?/g) ?? [],
      );
      return lists.flatMap((file) => project.resolver.resolve(`./${path.normalize(file)}`, settings) ?? []);
    });
    return unique([
      ...named,
      ...[project.resolver.resolve('./src/setupTests', `${pkg.folder}/package.json`) ?? []].flat(),
    ]);
  });

  readonly all = lazy((): readonly Program[] => {
    const { project } = this.symbols;
    const isTest = (file: string): boolean => project.isTest(project.file(file)!);
    const setUpFiles = new Set(project.packages.all.flatMap(this.setUpFilesOf));
    const paths = project.files.filter((file) => !file.isDeclarationFile).map(({ fileName }) => fileName);
    // A file that only tests import is still an entry point for its users.
    const mentioned = new Set(
      paths.flatMap((from) =>
        this.order
          .factsOf(from)!
          .mentions.filter((to) => to !== from && project.file(to) && (isTest(to) || !isTest(from))),
      ),
    );
    const loadedByTests = new Set(paths.filter(isTest).flatMap(this.order.loadedBy));
    const lazilyLoaded = new Set(
      paths
        .flatMap((from) => this.order.factsOf(from)!.lazyLoads.map(({ target }) => target))
        .filter((it) => project.file(it)),
    );
    const named = new Set(
      project.packages.all.flatMap((pkg) =>
        [pkg.manifest.main ?? []].flat().flatMap((main) => project.resolver.sourceOf(pkg, main) ?? []),
      ),
    );
    const entries = paths.filter(
      (file) => (!mentioned.has(file) || named.has(file) || lazilyLoaded.has(file)) && !setUpFiles.has(file),
    );
    // Files that import only each other have no entry among them yet.
    const reached = reachableFrom([...entries, ...setUpFiles], (file) => this.order.factsOf(file)?.mentions ?? []);
    for (const file of paths.filter((it) => !reached.has(it) && !loadedByTests.has(it))) entries.push(file);

    return entries.map((entry) => ({
      entry,
      isTest: isTest(entry),
      isLazy: lazilyLoaded.has(entry) && !named.has(entry),
      roots: isTest(entry) ? [...this.setUpFilesOf(project.packages.of(entry)), entry] : [entry],
    }));
  });

  private readonly byRoot = lazy(() =>
    groupBy(
      this.all().flatMap((program) => program.roots.map((root) => ({ root, program }))),
      ({ root }) => root,
    ),
  );

  /** The programs that load a module at their start. */
  readonly loading = memo((file: string): readonly Program[] =>
    unique(
      [...this.loadersOf([file])].flatMap(
        (loader) =>
          this.byRoot()
            .get(loader)
            ?.map(({ program }) => program) ?? [],
      ),
    ),
  );

  constructor(private readonly symbols: Symbols) {
    const { project } = symbols;
    const factsOf = memo(
      (name: string) =>
        project.file(name) &&
        readModuleFacts(symbols, project.file(name)!, (specifier, from) => project.resolver.resolve(specifier, from)),
    );
    this.order = new LoadOrder(
      project.files.map(({ fileName }) => fileName),
      factsOf,
    );
  }

  /** These modules, and all that import one of them, however indirectly, if only for types. */
  mentionersOf(files: Iterable<string>): Set<string> {
    return reachableFrom(
      files,
      (file) =>
        this.mentioners()
          .get(file)
          ?.map(({ from }) => from) ?? [],
    );
  }

  /** These modules, and all that load one of them, however indirectly. */
  loadersOf(files: Iterable<string>): Set<string> {
    return reachableFrom(
      files,
      (file) =>
        this.importers()
          .get(file)
          ?.map(({ from }) => from) ?? [],
    );
  }
}
