// Finds the source that a path stands for, though it may lack its extension or name a build's output.
import { posix as path } from 'node:path';
import { ts } from '../compiler';
import { firstOf, groupBy, lazy, memo } from '../util/collections';
import { stringsIn, type Package, type Packages } from './packages';
import { configHost, type TsConfig, type TsConfigs } from './tsconfigs';

const EXTENSION = /(\.d)?\.[cm]?[jt]sx?$/;
/** Where a build that no tsconfig describes usually puts its output. */
const USUAL_OUTPUT = /^(dist|lib|build|out)(\/(esm?|cjs|mjs|types))?(?=\/|$)/;

export class SourcePaths {
  private readonly host: ts.ModuleResolutionHost;

  private readonly optionsOf = memo((config: TsConfig | undefined): ts.CompilerOptions => {
    const { baseUrl, paths, pathsBasePath, rootDirs, moduleSuffixes, customConditions } = config?.options ?? {};
    const lenient = {
      module: ts.ModuleKind.Preserve,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      allowJs: true,
    };
    return { baseUrl, paths, pathsBasePath, rootDirs, moduleSuffixes, customConditions, ...lenient };
  });

  /** Without it, the compiler parses the importer's package.json again for each specifier. */
  private readonly cacheFor = memo((config: TsConfig | undefined) =>
    ts.createModuleResolutionCache('/', (name) => name, this.optionsOf(config)),
  );

  private readonly byStem = lazy(() => groupBy(this.sources, (file) => path.basename(stemOf(file))));

  constructor(
    private readonly sources: ReadonlySet<string>,
    private readonly configs: TsConfigs,
    private readonly packages: Packages,
  ) {
    const manifests = new Set(packages.all.map(({ folder }) => `${folder}/package.json`));
    const folders = foldersAbove([...sources, ...manifests]);
    this.host = {
      fileExists: (file) => sources.has(file) || manifests.has(file),
      directoryExists: (folder) => folders.has(folder.replace(/\/$/, '')),
      readFile: memo(configHost.readFile),
    };
  }

  byCompiler(specifier: string, from: string, config: TsConfig | undefined): string | undefined {
    const { resolvedModule } = ts.resolveModuleName(
      specifier,
      from,
      this.optionsOf(config),
      this.host,
      this.cacheFor(config),
    );
    const file = resolvedModule?.resolvedFileName;
    // Beside its hand-written types, the JavaScript is what runs.
    return [file?.replace(/\.d\.([cm]?)ts$/, '.$1js'), file].find((it) => it !== undefined && this.sources.has(it));
  }

  /** The source at an absolute path, which may leave out the extension or `/index`. */
  at(target: string): string | undefined {
    return this.byCompiler(target, '/index.ts', undefined);
  }

  /** The source from which a build makes the file at an absolute path. */
  behindOutput(target: string): string | undefined {
    const stem = target.replace(EXTENSION, '');
    const owner = this.packages.of(`${stem}/`);
    const byConfig = firstOf(this.configs.all, ({ options: { outDir, declarationDir, rootDir } }) => {
      const folder = [outDir, declarationDir].find((it) => it !== undefined && `${stem}/`.startsWith(`${it}/`));
      const tail = folder === undefined ? undefined : path.relative(folder, stem);
      if (tail === undefined) return undefined;
      return rootDir === undefined ? this.inSourceFolders(owner, tail) : this.at(path.join(rootDir, tail));
    });
    const inside = path.relative(owner.folder, stem);
    const isUsual = USUAL_OUTPUT.test(inside);
    return byConfig ?? (isUsual ? this.inSourceFolders(owner, inside.replace(USUAL_OUTPUT, '.')) : undefined);
  }

  /** The sources whose path, less its extension, ends with these folders and this name. */
  endingWith(tail: string): string[] {
    const sameName = this.byStem().get(path.basename(tail)) ?? [];
    return sameName.filter((file) => stemOf(file).endsWith(`/${tail}`));
  }

  /** The source behind a path that a manifest or a config names, which is often the build's output. */
  sourceOf(pkg: Package, target: string): string | undefined {
    const output = path.join(pkg.folder, target).replace(EXTENSION, '');
    const parts = path.relative(pkg.folder, output).split('/');
    const tails = parts.map((_, skipped) => parts.slice(skipped).join('/'));
    return firstOf(tails, (tail) => this.inSourceFolders(pkg, tail));
  }

  /** The sources that other packages can import. */
  entriesOf(pkg: Package): string[] {
    const { source, types, typings, module, main, exports } = pkg.manifest;
    const targets = stringsIn([source, types, typings, module, main, exports]);
    const named = targets.flatMap((target) =>
      target.includes('*') ? this.matching(pkg, target) : (this.sourceOf(pkg, target) ?? []),
    );
    return named.length > 0 ? named : [this.sourceOf(pkg, 'index') ?? []].flat();
  }

  private inSourceFolders(pkg: Package, tail: string): string | undefined {
    const roots = this.configs.all.flatMap(
      ({ options, path: config }) => (config.startsWith(pkg.folder) && options.rootDir) || [],
    );
    const folders = [pkg.folder, ...roots, `${pkg.folder}/src`, `${pkg.folder}/lib`, `${pkg.folder}/source`];
    return firstOf(folders, (folder) => this.at(`${folder}/${tail}`));
  }

  private matching(pkg: Package, pattern: string): string[] {
    const folder = pattern
      .slice(0, pattern.indexOf('*'))
      .replace(/^(\.\/)?((dist|lib|build|out|esm|cjs|types|src)\/)*/, '');
    return [...this.sources].filter((file) => this.packages.of(file) === pkg && file.includes(`/${folder}`));
  }
}

/** Without their last slash, so that the top is the empty string. */
function foldersAbove(files: readonly string[]): Set<string> {
  const folders = new Set<string>();
  for (const file of files) {
    for (let end = file.lastIndexOf('/'); end >= 0; end = end > 0 ? file.lastIndexOf('/', end - 1) : -1) {
      if (folders.has(file.slice(0, end))) break;
      folders.add(file.slice(0, end));
    }
  }
  return folders;
}

/** A module's path as an import would write it. */
export function stemOf(file: string): string {
  return file.replace(EXTENSION, '').replace(/\/index$/, '');
}
