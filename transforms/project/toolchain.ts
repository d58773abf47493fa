// Works out which syntax may be written into a file. Each compiler in `compilers/` says what it takes away.
import { posix as path } from 'node:path';
import type { ts } from '../compiler';
import { packageNameOf } from '../syntax/modules';
import { isJavaScript } from '../syntax/nodes';
import { groupBy, lazy, memo, pushTo, unique } from '../util/collections';
import { reachableFrom } from '../util/graphs';
import { babelOnJavaScript, limitsOfBabel } from './compilers/babel';
import { limitsOfEsbuild, usesEsbuild } from './compilers/esbuild';
import type { BuildSetup, Limits } from './compilers/limits';
import { limitsOfSwc } from './compilers/swc';
import { toolchainOfTsc } from './compilers/tsc';
import { canBeStripped, mayStripTypes, TYPE_STRIPPING } from './compilers/type-stripping';
import { isBuiltByTsConfig, limitsOfUnknownCompiler, usesUnknownCompiler } from './compilers/unknown';
import { declaredRange, parseVersion, stringsIn, versionOf, type Package, type Packages } from './packages';
import type { SettingsFile } from './settings';
import type { TsConfig, TsConfigs } from './tsconfigs';

/** What every compiler that sees a file, the tests' included, can be relied on to do. */
export interface Toolchain {
  parameterDecorators: boolean;
  /** A class decorator is called the legacy way, with the class alone. */
  legacyDecorators: boolean;
  /** Every compiler emits decorator metadata. */
  metadata: boolean;
  /** Some compiler does, so a decorated constructor's parameter types are read while the module loads. */
  someMetadata: boolean;
  /** A framework's own compiler reads parameter types, with or without metadata. */
  readsTypes: boolean;
  parameterProperties: boolean;
  /** `#name` fields compile and run. */
  privateNames: boolean;
  /** Field initialisers may run before parameter properties are set. */
  fieldsRunFirst: boolean;
  /** Inside a class, its name means whatever its decorators put in its place. */
  namesDecoratedClass: boolean;
  /** A field with no annotation takes its type from the constructor's assignment. */
  infersFieldTypes: boolean;
  /** An import that is used for types alone does not load its module. */
  elidesImports: boolean;
  /** Imports load before any of the module's own code, wherever they are written. */
  hoistsImports: boolean;
  /** A type must be imported with `import type`. */
  needsTypeImports: boolean;
  allowsTypeImports: boolean;
}

interface ToolchainInput {
  files: readonly ts.SourceFile[];
  packages: Packages;
  configs: TsConfigs;
  settingsOf(pkg: Package): SettingsFile[];
  importsOf(file: ts.SourceFile): readonly ts.StringLiteralLike[];
  resolve(specifier: string, from: ts.Node): ts.SourceFile | undefined;
}

/** Their parsers are older than `#name`. */
const OLD_JAVASCRIPT_TOOLS = ['browserify', 'gulp-uglify', 'grunt-contrib-uglify', 'babel-eslint', 'jshint'];

function javaScriptToolchain(setup: BuildSetup): Toolchain {
  const { pkg, uses } = setup;
  const babel = babelOnJavaScript(setup);
  const engines = pkg.manifest.engines as { node?: unknown } | undefined;
  const node = typeof engines?.node === 'string' ? parseVersion(engines.node) : undefined;
  const hasOldTool = (versionOf(pkg, 'webpack')?.major ?? 5) < 5 || OLD_JAVASCRIPT_TOOLS.some(uses);
  const isCompiledByTsc = setup.options.some(({ allowJs, noEmit, outDir }) => allowJs && !noEmit && outDir);
  const tsc = isCompiledByTsc ? toolchainOfTsc(setup) : undefined;
  return {
    parameterDecorators: false,
    legacyDecorators: babel.legacyDecorators && !usesEsbuild(setup) && (tsc?.legacyDecorators ?? true),
    metadata: false,
    someMetadata: false,
    readsTypes: false,
    parameterProperties: false,
    privateNames: babel.privateNames && !hasOldTool && (node?.major ?? 12) >= 12 && (tsc?.privateNames ?? true),
    fieldsRunFirst: true,
    namesDecoratedClass: false,
    infersFieldTypes: true,
    elidesImports: false,
    hoistsImports: true,
    needsTypeImports: false,
    allowsTypeImports: false,
  };
}

/** `builders` has the setup of the file's own package, and of each that compiles its sources along with its own. */
function typeScriptToolchain(setup: BuildSetup, builders: readonly BuildSetup[]): Toolchain {
  const tsc = toolchainOfTsc(setup);
  const others: Limits = {};
  for (const builder of builders)
    Object.assign(others, limitsOfBabel(builder), limitsOfSwc(builder), limitsOfEsbuild(builder));
  const isFound = builders.some(isBuiltByTsConfig) || Object.keys(others).length > 0;
  const isKnown = isFound && !builders.some(usesUnknownCompiler);
  const toolchain = { ...tsc, ...others, ...(!isKnown && limitsOfUnknownCompiler(setup)) };
  // These see one file at a time, so their metadata keeps the import of an interface, which only CommonJS forgives.
  const keepsTypeImports = others.someMetadata === true && (tsc.hoistsImports || setup.pkg.manifest.type === 'module');
  return { ...toolchain, needsTypeImports: (toolchain.needsTypeImports || keepsTypeImports) && tsc.allowsTypeImports };
}

/** A config beside the main one compiles the same code for another purpose, unless it is only there to be extended. */
function isSiblingOf(config: string, main: string): boolean {
  return path.dirname(config) === path.dirname(main) && !/base|common|shared|lint/.test(path.basename(config));
}

/** Whether a package's name leads to the output of its own build, and not to its TypeScript. */
function isImportedBuilt({ manifest }: Package): boolean {
  const entries = stringsIn([manifest.main, manifest.module, manifest.exports, manifest['react-native']]);
  return entries.length > 0 && !entries.some((entry) => /(?<!\.d)\.[cm]?tsx?$|^(\.\/)?src\/[^.]*$/.test(entry));
}

export class Toolchains {
  private readonly setups = new Map<string, BuildSetup>();
  private readonly forJavaScript = memo(javaScriptToolchain);
  private readonly forTypeScript = memo((setup: BuildSetup) => {
    const packages = reachableFrom([setup.pkg], (pkg) => unique(this.importersOfSources().get(pkg) ?? []));
    return typeScriptToolchain(
      setup,
      [...packages].map((pkg) => ({ ...setup, ...this.toolsOf(pkg) })),
    );
  });
  private readonly mayStripTypes = memo(mayStripTypes);

  private readonly filesByPackage = lazy(() =>
    groupBy(this.input.files, ({ fileName }) => this.input.packages.of(fileName)),
  );

  /** A build script may import a tool that only comes along with another. */
  private readonly importedBy = memo((pkg: Package): ReadonlySet<string> => {
    const imports = (this.filesByPackage().get(pkg) ?? []).flatMap((file) => this.input.importsOf(file));
    const own = imports.map(({ text }) => packageNameOf(text));
    return new Set([...own, ...(pkg.parent ? this.importedBy(pkg.parent) : [])]);
  });

  /** For each package, the others that import its sources, and so compile them with their own tools. */
  private readonly importersOfSources = lazy(() => {
    const { input } = this;
    const importers = new Map<Package, Package[]>();
    if (this.filesByPackage().size === 1) return importers;
    for (const [importer, files] of this.filesByPackage()) {
      for (const specifier of files.flatMap((file) => input.importsOf(file))) {
        const target = input.resolve(specifier.text, specifier);
        const owner = target ? input.packages.of(target.fileName) : importer;
        const isBuilt = owner.manifest.name === packageNameOf(specifier.text) && isImportedBuilt(owner);
        if (owner !== importer && !isBuilt) pushTo(importers, owner, importer);
      }
    }
    return importers;
  });

  readonly of = memo((file: ts.SourceFile): Toolchain => {
    const setup = this.setupOf(file.fileName);
    if (isJavaScript(file)) return this.forJavaScript(setup);
    const toolchain = this.forTypeScript(setup);
    return this.mayStripTypes(setup) && canBeStripped(file) ? { ...toolchain, ...TYPE_STRIPPING } : toolchain;
  });

  constructor(private readonly input: ToolchainInput) {}

  private configsOf(fileName: string): TsConfig[] {
    const { configs } = this.input;
    const [main, ...others] = configs.allOf(fileName);
    if (!main) return [configs.of(fileName) ?? []].flat();
    return [main, ...others.filter((config) => isSiblingOf(config.path, main.path))];
  }

  private toolsOf(pkg: Package): Pick<BuildSetup, 'pkg' | 'settings' | 'uses'> {
    return {
      pkg,
      settings: this.input.settingsOf(pkg),
      uses: (name) => declaredRange(pkg, name) !== undefined || this.importedBy(pkg).has(name),
    };
  }

  private setupOf(fileName: string): BuildSetup {
    const pkg = this.input.packages.of(fileName);
    const configs = this.configsOf(fileName);
    const key = [pkg.folder, ...configs.map((config) => config.path)].join('\0');
    const setup = this.setups.get(key) ?? {
      ...this.toolsOf(pkg),
      options: configs.length > 0 ? configs.map(({ options }) => options) : [{}],
      hasTsConfig: configs.length > 0,
      sources: lazy(() =>
        (this.filesByPackage().get(pkg) ?? []).filter((it) => !isJavaScript(it) && !it.isDeclarationFile),
      ),
    };
    this.setups.set(key, setup);
    return setup;
  }
}
