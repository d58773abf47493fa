import { isBuiltin } from 'node:module';
import { posix as path } from 'node:path';
import { ts } from '../compiler';
import { isRelative, packageNameOf } from '../syntax/modules';
import { entryOf, firstOf, groupBy, lazy, memo } from '../util/collections';
import { declaredRange, stringsIn, type Package, type Packages } from './packages';
import { configHost, type TsConfig, type TsConfigs } from './tsconfigs';

const EXTENSION = /(\.d)?\.[cm]?[jt]sx?$/;

/** Asks the compiler which of the project's own sources a specifier means. Dependencies resolve to nothing. */
export class Resolver {
  private readonly host: ts.ModuleResolutionHost;
  private readonly results = new Map<string, string | undefined>();

  private readonly optionsOf = memo((config: TsConfig | undefined): ts.CompilerOptions => {
    const { baseUrl, paths, pathsBasePath, rootDirs, moduleSuffixes, customConditions } = config?.options ?? {};
    const lenient = {
      module: ts.ModuleKind.Preserve,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      allowJs: true,
    };
    return { baseUrl, paths, pathsBasePath, rootDirs, moduleSuffixes, customConditions, ...lenient };
  });

  private readonly resolverFor = memo((from: string) =>
    memo((specifier: string) => this.resolveShared(specifier, from)),
  );

  private readonly byStem = lazy(() => groupBy(this.sources, (file) => path.basename(stemOf(file))));

  constructor(
    private readonly sources: ReadonlySet<string>,
    private readonly configs: TsConfigs,
    private readonly packages: Packages,
  ) {
    const manifests = new Set(packages.all.map(({ folder }) => `${folder}/package.json`));
    this.host = {
      fileExists: (file) => sources.has(file) || manifests.has(file),
      directoryExists: (folder) => !folder.includes('/node_modules'),
      readFile: memo(configHost.readFile),
    };
  }

  resolve(specifier: string, from: string): string | undefined {
    return this.resolverFor(from)(specifier);
  }

  /** Files that ask for the same thing share the answer. */
  private resolveShared(specifier: string, from: string): string | undefined {
    const config = this.configs.of(from);
    const key = isRelative(specifier)
      ? path.join(path.dirname(from), specifier)
      : `${config?.path}|${this.packages.of(from).folder}|${specifier}`;
    if (!this.results.has(key))
      this.results.set(key, this.byCompiler(specifier, from, config) ?? this.byConvention(specifier, from));
    return this.results.get(key);
  }

  /** The source behind a path that a manifest or a config names, which is often the build's output. */
  sourceOf(pkg: Package, target: string): string | undefined {
    const output = path.join(pkg.folder, target).replace(EXTENSION, '');
    const parts = path.relative(pkg.folder, output).split('/');
    const tails = parts.map((_, skipped) => parts.slice(skipped).join('/'));
    const roots = this.configs.all.flatMap(
      ({ options, path: config }) => (config.startsWith(pkg.folder) && options.rootDir) || [],
    );
    const folders = [pkg.folder, ...roots, `${pkg.folder}/src`, `${pkg.folder}/lib`, `${pkg.folder}/source`];
    return firstOf(tails, (tail) =>
      firstOf(folders, (folder) => this.byCompiler(`./${tail}`, `${folder}/index.ts`, undefined)),
    );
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

  private matching(pkg: Package, pattern: string): string[] {
    const folder = pattern
      .slice(0, pattern.indexOf('*'))
      .replace(/^(\.\/)?((dist|lib|build|out|esm|cjs|types|src)\/)*/, '');
    return [...this.sources].filter((file) => this.packages.of(file) === pkg && file.includes(`/${folder}`));
  }

  private byCompiler(specifier: string, from: string, config: TsConfig | undefined): string | undefined {
    const file = ts.resolveModuleName(specifier, from, this.optionsOf(config), this.host).resolvedModule
      ?.resolvedFileName;
    // Beside its hand-written types, the JavaScript is what runs.
    return [file?.replace(/\.d\.([cm]?)ts$/, '.$1js'), file].find((it) => it !== undefined && this.sources.has(it));
  }

  /** Workspace packages that are not built or linked, and aliases that only a bundler knows. */
  private byConvention(specifier: string, from: string): string | undefined {
    const importer = this.packages.of(from);
    if (isRelative(specifier)) {
      const target = path.join(path.dirname(from), specifier);
      const owner = this.packages.of(target);
      return /\/(dist|lib|build|out)(\/|$)/.test(specifier)
        ? this.sourceOf(owner, path.relative(owner.folder, target))
        : undefined;
    }
    const name = packageNameOf(specifier);
    const workspace = this.packages.named(name);
    if (workspace) return this.inWorkspace(workspace, `.${specifier.slice(name.length)}`);
    if (isBuiltin(specifier) || declaredRange(importer, name) !== undefined || !specifier.includes('/'))
      return undefined;
    const tail = stemOf(specifier).replace(/^[@~#$][^/]*\//, '');
    const matches = this.byStem()
      .get(path.basename(tail))
      ?.filter((file) => stemOf(file).endsWith(`/${tail}`) && this.packages.of(file) === importer);
    const isScopedPackage =
      /^@[^/]+\/[^/]+$/.test(specifier) && ts.sys.directoryExists(`${importer.folder}/node_modules/${name}`);
    return matches?.length === 1 && !isScopedPackage ? matches[0] : undefined;
  }

  private inWorkspace(pkg: Package, subpath: string): string | undefined {
    const exported = stringsIn(entryOf(pkg.manifest.exports as Record<string, unknown> | undefined, subpath));
    const source = firstOf(exported, (target) => this.sourceOf(pkg, target));
    return source ?? (subpath === '.' ? this.entriesOf(pkg)[0] : this.sourceOf(pkg, subpath));
  }
}

/** A module's path as an import would write it. */
export function stemOf(file: string): string {
  return file.replace(EXTENSION, '').replace(/\/index$/, '');
}
