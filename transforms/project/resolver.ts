// Says which of the project's own sources a specifier means: by the compiler, then by aliases, then by convention.
import { isBuiltin } from 'node:module';
import { posix as path } from 'node:path';
import { isRelative, packageNameOf } from '../syntax/modules';
import { firstOf, memo, unique } from '../util/collections';
import type { Aliases } from './aliases';
import { starAliases } from './aliases/alias';
import { declaredRange, installedFolder, stringsIn, type Package, type Packages } from './packages';
import { SourcePaths, stemOf } from './source-paths';
import type { TsConfig, TsConfigs } from './tsconfigs';

export { stemOf };

const ASSET = /\.(json|s?css|sass|less|styl|svg|png|jpe?g|gif|webp|html?|md|txt|ya?ml|graphql|wasm|node|vue|svelte)$/;
/** No package's name starts like this. */
const ALIAS_MARK = /^([~#$]|@\/|@[^/]*$)/;

export interface ResolverInput {
  sources: ReadonlySet<string>;
  configs: TsConfigs;
  packages: Packages;
  aliases: Aliases;
  isTest(file: string): boolean;
}

/** What is declared about a specifier. */
export interface Meanings {
  /** The sources that the compiler, a manifest or some tool's aliases lead to. */
  files: string[];
  /** It is written like an alias, or one applies to it. */
  isAlias: boolean;
}

export class Resolver {
  readonly paths: SourcePaths;
  private readonly sources: ReadonlySet<string>;
  private readonly configs: TsConfigs;
  private readonly packages: Packages;
  private readonly results = new Map<string, string | undefined>();

  private readonly resolverFor = memo((from: string) =>
    memo((specifier: string) => this.resolveShared(specifier, from)),
  );

  private readonly contextOf = memo((from: string) =>
    [this.packages.of(from).folder, this.input.isTest(from), ...this.configsOf(from).map((it) => it.path)].join('|'),
  );

  constructor(private readonly input: ResolverInput) {
    ({ sources: this.sources, configs: this.configs, packages: this.packages } = input);
    this.paths = new SourcePaths(this.sources, this.configs, this.packages);
  }

  /** Dependencies resolve to nothing. */
  resolve(specifier: string, from: string): string | undefined {
    return this.resolverFor(from)(specifier);
  }

  /** Equal for all the imports that must mean the same. */
  keyOf(specifier: string, from: string): string {
    if (isRelative(specifier)) return path.join(path.dirname(from), specifier);
    return `${this.contextOf(from)}|${specifier}`;
  }

  private resolveShared(specifier: string, from: string): string | undefined {
    const key = this.keyOf(specifier, from);
    if (!this.results.has(key)) {
      const config = this.configs.of(from);
      // Most imports name a TypeScript file outright, which is also the first that the compiler tries.
      const named = isRelative(specifier) && !/\.$/.test(specifier) && `${key.replace(/\.js$/, '')}.ts`;
      const plain = named && !config?.options.moduleSuffixes && this.sources.has(named) ? named : undefined;
      this.results.set(
        key,
        plain ?? this.paths.byCompiler(specifier, from, config) ?? this.withoutCompiler(specifier, from),
      );
    }
    return this.results.get(key);
  }

  /** Whether every tool that loads the file knows the specifier, as far as we can tell. */
  isKnownToAll(specifier: string, from: string): boolean {
    return (
      this.packages.named(packageNameOf(specifier)) !== undefined ||
      this.paths.byCompiler(specifier, from, this.configs.of(from)) !== undefined
    );
  }

  /** Whether a specifier names a module of Node's, or a package from outside the project. */
  isDependency(specifier: string, from: string): boolean {
    if (isBuiltin(specifier) || /^[a-z]+:/.test(specifier)) return true;
    const name = packageNameOf(specifier);
    if (isRelative(specifier) || ALIAS_MARK.test(specifier) || this.packages.named(name)) return false;
    const importer = this.packages.of(from);
    return (
      [name, `@types/${name}`].some((it) => declaredRange(importer, it) !== undefined) ||
      installedFolder(importer.folder, name) !== undefined
    );
  }

  meaningsOf(specifier: string, from: string): Meanings {
    const redirections = this.input.aliases.redirect(specifier, this.packages.of(from), this.configsOf(from));
    const aliased = redirections.flatMap(({ targets }) => firstOf(targets, (it) => this.atTarget(it, from)) ?? []);
    const conditional = redirections.filter(({ isConditional }) => isConditional).flatMap(({ targets }) => targets);
    const files = [
      ...aliased,
      ...conditional.flatMap((target) => this.atTarget(target, from) ?? []),
      ...this.exportedAs(specifier),
    ];
    return {
      files: unique(files),
      isAlias: ALIAS_MARK.test(specifier) || redirections.some(({ isSearch }) => !isSearch),
    };
  }

  /** The source behind a path that a manifest or a config names. */
  sourceOf(pkg: Package, target: string): string | undefined {
    return this.paths.sourceOf(pkg, target);
  }

  /** The sources that other packages can import. */
  entriesOf(pkg: Package): string[] {
    return this.paths.entriesOf(pkg);
  }

  private configsOf(file: string): TsConfig[] {
    return unique([this.configs.of(file) ?? [], this.configs.allOf(file)].flat());
  }

  /** The source that an alias leads to. Some tools start a target at the package's folder, without saying so. */
  private atTarget(target: string, from: string): string | undefined {
    if (isRelative(target)) return this.paths.at(path.join(path.dirname(from), target));
    const inPackage = path.join(this.packages.of(from).folder, target);
    if (path.isAbsolute(target) || /^\w:\//.test(target))
      return this.paths.at(target) ?? this.paths.behindOutput(target) ?? this.paths.at(inPackage);
    if (this.isDependency(target, from)) return undefined;
    return this.inWorkspace(target) ?? this.paths.at(inPackage) ?? this.paths.behindOutput(inPackage);
  }

  private withoutCompiler(specifier: string, from: string): string | undefined {
    if (isRelative(specifier)) {
      const target = path.join(path.dirname(from), specifier);
      const owner = this.packages.of(target);
      const isOutput = /\/(dist|lib|build|out)(\/|$)/.test(specifier);
      return (
        this.paths.behindOutput(target) ??
        (isOutput ? this.paths.sourceOf(owner, path.relative(owner.folder, target)) : undefined)
      );
    }
    if (this.packages.named(packageNameOf(specifier))) return this.inWorkspace(specifier);
    if (isAsset(specifier) || this.isDependency(specifier, from)) return undefined;
    const { files } = this.meaningsOf(specifier, from);
    // A test runner's stand-in for a module never decides what the program means by it.
    const { isTest } = this.input;
    return files.find((file) => isTest(from) || !isTest(file)) ?? this.guess(specifier, from);
  }

  /** An alias that we have not found can still mean only one file of the package. */
  private guess(specifier: string, from: string): string | undefined {
    if (!specifier.includes('/')) return undefined;
    const importer = this.packages.of(from);
    const tail = stemOf(specifier).replace(/^[@~#$][^/]*\//, '');
    const matches = this.paths.endingWith(tail).filter((file) => this.packages.of(file) === importer);
    return matches.length === 1 ? matches[0] : undefined;
  }

  /** What a workspace package's `exports` give for a specifier, under each condition. */
  private exportedAs(specifier: string): string[] {
    const name = packageNameOf(specifier);
    const pkg = this.packages.named(name);
    const exports = pkg?.manifest.exports;
    if (!pkg || !exports) return [];
    const hasSubpaths = Object.keys(exports).some((key) => key.startsWith('.'));
    const entries = Object.entries(hasSubpaths ? exports : { '.': exports });
    const aliases = starAliases(entries.map(([key, targets]) => [key, stringsIn(targets)]));
    const targets = firstOf(aliases, (alias) => alias(`.${specifier.slice(name.length)}`)) ?? [];
    return targets.flatMap((target) => this.paths.sourceOf(pkg, target) ?? []);
  }

  /** A workspace package need not be built or linked. */
  private inWorkspace(specifier: string): string | undefined {
    const name = packageNameOf(specifier);
    const pkg = this.packages.named(name);
    if (!pkg) return undefined;
    const subpath = specifier.slice(name.length);
    return (
      this.exportedAs(specifier).at(0) ??
      (subpath === '' ? this.paths.entriesOf(pkg)[0] : this.paths.sourceOf(pkg, subpath))
    );
  }
}

/** Whether a specifier names a file that is no module of ours, such as a style sheet. */
export function isAsset(specifier: string): boolean {
  return ASSET.test(specifier);
}
