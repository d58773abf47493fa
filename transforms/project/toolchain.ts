import { posix as path } from 'node:path';
import { ts } from '../compiler';
import { declaredRange, readText, stringsIn, versionOf, type Package } from './packages';
import type { TsConfig } from './tsconfigs';

/** What every compiler that sees a file, the tests' included, can be relied on to do. */
export interface Toolchain {
  parameterDecorators: boolean;
  /** Every compiler emits decorator metadata. */
  metadata: boolean;
  /** Some compiler does, so a decorated constructor's parameter types are read while the module loads. */
  someMetadata: boolean;
  /** A framework's own compiler reads parameter types, with or without metadata. */
  readsTypes: boolean;
  parameterProperties: boolean;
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

export const JAVASCRIPT_TOOLCHAIN: Toolchain = {
  parameterDecorators: false,
  metadata: false,
  someMetadata: false,
  readsTypes: false,
  parameterProperties: false,
  fieldsRunFirst: true,
  namesDecoratedClass: false,
  infersFieldTypes: true,
  elidesImports: false,
  hoistsImports: true,
  needsTypeImports: false,
  allowsTypeImports: false,
};

const SETTINGS_FILE = /^(\.babelrc|\.swcrc|\.mocharc|(babel|jest|vite|vitest|webpack|rollup|karma)[.-].*|mocha\.opts)/;

/** The text of a package's build and test settings, which we search but never run. */
export function settingsOf(pkg: Package, files: readonly string[]): { path: string; text: string }[] {
  const own = files.filter((file) => path.dirname(file) === pkg.folder && SETTINGS_FILE.test(path.basename(file)));
  const { babel, jest, mocha, scripts } = pkg.manifest;
  const inManifest = { path: `${pkg.folder}/package.json`, text: JSON.stringify({ babel, jest, mocha, scripts }) };
  const texts = own.map((file) => ({ path: file, text: readText(file).replace(/^\s*\/\/.*$/gm, '') }));
  return [inManifest, ...texts, ...(pkg.parent ? settingsOf(pkg.parent, files) : [])];
}

/** What the compilers other than `tsc` that a package uses take away. */
function otherCompilers(pkg: Package, settings: string): { decorators: boolean; metadata: boolean; babel: boolean } {
  const uses = (name: string): boolean => declaredRange(pkg, name) !== undefined;
  const scripts = stringsIn(pkg.manifest.scripts).join('\n');
  const babel =
    /preset-typescript|plugin-transform-typescript|metro-react-native|babel-preset-expo|"@babel\/typescript"/.test(
      settings,
    ) || uses('react-scripts');
  const babelMetadata = settings.includes('transform-typescript-metadata');
  const babelDecorators = babelMetadata || settings.includes('parameter-decorator');
  const swc = uses('@swc/core') || uses('@swc/jest');
  const oldVite =
    (uses('vite') || uses('vitest')) && (versionOf(pkg, 'vite')?.major ?? 0) < 8 && !/\bswc\b/.test(settings);
  const esbuild =
    oldVite ||
    /\b(tsx|esbuild|esno|tsup)\b(?![.,}"'])/.test(scripts.replace(/[.,{]tsx/g, '')) ||
    /esbuild-(jest|loader|register)/.test(settings);
  return {
    babel,
    decorators: !babel || babelDecorators || isAngular(pkg),
    metadata:
      !esbuild &&
      (!babel || babelMetadata) &&
      !(swc && /"?jsc"?:/.test(settings) && !/decoratorMetadata"?:\s*true/.test(settings)),
  };
}

export function toolchainFor(pkg: Package, configs: readonly TsConfig[], settings: string): Toolchain {
  const all = configs.length > 0 ? configs.map(({ options }) => options) : [{}];
  const others = otherCompilers(pkg, settings);
  const compiler = versionOf(pkg, 'typescript') ?? { major: 5, minor: 0 };
  const isVerbatim = (options: ts.CompilerOptions): boolean =>
    Boolean(options.verbatimModuleSyntax ?? options['preserveValueImports'] ?? options['importsNotUsedAsValues']);
  const definesFields = (options: ts.CompilerOptions): boolean =>
    options.useDefineForClassFields ??
    (options.target === undefined
      ? configs.length === 0 || compiler.major >= 6 || isNodeModule(options)
      : options.target >= ts.ScriptTarget.ES2022);
  const emitsCommonJs = (options: ts.CompilerOptions): boolean =>
    isNodeModule(options)
      ? pkg.manifest.type !== 'module'
      : (options.module ?? ts.ModuleKind.CommonJS) === ts.ModuleKind.CommonJS;

  return {
    parameterDecorators:
      others.decorators && (isAngular(pkg) || all.every((options) => options.experimentalDecorators)),
    metadata: others.metadata && all.every((options) => options.emitDecoratorMetadata),
    someMetadata: all.some((options) => options.emitDecoratorMetadata),
    readsTypes: isAngular(pkg),
    parameterProperties: !all.some((options) => options.erasableSyntaxOnly) && !settings.includes('strip-types'),
    fieldsRunFirst: others.babel || all.some(definesFields),
    namesDecoratedClass: !others.babel,
    infersFieldTypes:
      compiler.major >= 4 && all.every((options) => options.noImplicitAny ?? options.strict ?? compiler.major >= 6),
    elidesImports: !all.some(isVerbatim),
    hoistsImports: !all.some(emitsCommonJs),
    needsTypeImports: all.some(
      (options) => isVerbatim(options) || (options.isolatedModules && options.emitDecoratorMetadata),
    ),
    allowsTypeImports: compiler.major > 3 || compiler.minor >= 8,
  };
}

/** Its own compiler reads decorators, whichever tsconfig an editor would pick. */
function isAngular(pkg: Package): boolean {
  return declaredRange(pkg, '@angular/compiler-cli') !== undefined;
}

function isNodeModule({ module }: ts.CompilerOptions): boolean {
  return module !== undefined && module >= ts.ModuleKind.Node16 && module <= ts.ModuleKind.NodeNext;
}
