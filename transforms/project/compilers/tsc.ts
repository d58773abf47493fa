// What TypeScript's own compiler does under every tsconfig that includes a file.
import { ts } from '../../compiler';
import { declaredRange, isAtLeast, versionOf, type Package } from '../packages';
import type { Toolchain } from '../toolchain';
import type { BuildSetup } from './limits';

/** Its own compiler reads decorators, whichever tsconfig an editor would pick. */
export function isAngular(pkg: Package): boolean {
  return declaredRange(pkg, '@angular/compiler-cli') !== undefined;
}

function isNodeModule({ module }: ts.CompilerOptions): boolean {
  return module !== undefined && module >= ts.ModuleKind.Node16 && module <= ts.ModuleKind.NodeNext;
}

function isVerbatim(options: ts.CompilerOptions): boolean {
  return Boolean(options.verbatimModuleSyntax ?? options['preserveValueImports'] ?? options['importsNotUsedAsValues']);
}

function emitsCommonJs(options: ts.CompilerOptions, pkg: Package): boolean {
  if (isNodeModule(options)) return pkg.manifest.type !== 'module';
  return (options.module ?? ts.ModuleKind.CommonJS) === ts.ModuleKind.CommonJS;
}

export function toolchainOfTsc({ pkg, options: all, hasTsConfig }: BuildSetup): Toolchain {
  const version = versionOf(pkg, 'typescript') ?? { major: 5, minor: 0 };
  const targetOf = (options: ts.CompilerOptions): ts.ScriptTarget => {
    const isModern = !hasTsConfig || version.major >= 6 || isNodeModule(options);
    return options.target ?? (isModern ? ts.ScriptTarget.ES2022 : ts.ScriptTarget.ES5);
  };
  const keepsFields = (options: ts.CompilerOptions): boolean => targetOf(options) >= ts.ScriptTarget.ES2022;
  // The helpers for `#name` changed their arguments in tslib 2.2.
  const hasHelpers = (options: ts.CompilerOptions): boolean =>
    keepsFields(options) || !options.importHelpers || isAtLeast(versionOf(pkg, 'tslib'), 2, 2);
  const legacyDecorators = all.every((options) => options.experimentalDecorators);

  return {
    parameterDecorators: legacyDecorators || isAngular(pkg),
    legacyDecorators,
    metadata: all.every((options) => options.emitDecoratorMetadata),
    someMetadata: all.some((options) => options.emitDecoratorMetadata),
    readsTypes: isAngular(pkg),
    parameterProperties: !all.some((options) => options.erasableSyntaxOnly),
    privateNames:
      isAtLeast(version, 3, 8) &&
      all.every((options) => targetOf(options) >= ts.ScriptTarget.ES2015 && hasHelpers(options)),
    fieldsRunFirst: all.some((options) => options.useDefineForClassFields ?? keepsFields(options)),
    namesDecoratedClass: true,
    infersFieldTypes:
      version.major >= 4 && all.every((options) => options.noImplicitAny ?? options.strict ?? version.major >= 6),
    elidesImports: !all.some(isVerbatim),
    hoistsImports: !all.some((options) => emitsCommonJs(options, pkg)),
    needsTypeImports: all.some(
      (options) => isVerbatim(options) || (options.isolatedModules && options.emitDecoratorMetadata),
    ),
    allowsTypeImports: isAtLeast(version, 3, 8),
  };
}
