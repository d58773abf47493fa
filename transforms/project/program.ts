import { getLibFiles, libFolderInMemoryPath } from '@ts-morph/common';
import { ts } from '../compiler';
import { lazy, memo } from '../util/collections';
import { bindCompactly } from './compact-trees';
import { readText } from './packages';
import type { Resolver } from './resolver';
import { parseSource, type Source } from './sources';

const OPTIONS: ts.CompilerOptions = {
  allowJs: true,
  jsx: ts.JsxEmit.Preserve,
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  // Enough to see through arrays, maps and promises. The DOM's types alone take longer than most projects.
  lib: ['lib.es2015.d.ts'],
  types: [],
  strict: true,
  noEmit: true,
  experimentalDecorators: true,
};

const libTexts = lazy(
  () => new Map(getLibFiles().map(({ fileName, text }) => [`${libFolderInMemoryPath}/${fileName}`, text])),
);

/** The text of a standard library file that ships inside ts-morph. */
export function bundledLib(name: string): string | undefined {
  return libTexts().get(name);
}

export const BUNDLED_LIB_FOLDER: string = libFolderInMemoryPath;

/** Kept from one project to the next, since jscodeshift and the API load many in one process. */
const outsideFiles = new Map<string, ts.SourceFile>();

/** A file of the standard library, or of a container's types. */
function parseOutsideFile(name: string): ts.SourceFile | undefined {
  const text = bundledLib(name) ?? (ts.sys.fileExists(name) ? readText(name) : undefined);
  if (text === undefined) return undefined;
  if (outsideFiles.get(name)?.text !== text) outsideFiles.set(name, parseSource(name, text));
  return outsideFiles.get(name);
}

export interface Checkers {
  /** Knows the project's own sources and none of its dependencies. */
  checker: ts.TypeChecker;
  /** Also knows the types of the named packages, at the cost of loading them. */
  withTypesOf(...packages: string[]): ts.TypeChecker;
  /** The specifiers that the compiler found in each source. */
  imports: ReadonlyMap<string, readonly ts.StringLiteralLike[]>;
}

export function createCheckers(sources: ReadonlyMap<string, Source>, resolver: Resolver): Checkers {
  const outsideFile = memo(parseOutsideFile);
  const imports = new Map<string, readonly ts.StringLiteralLike[]>();

  const checkerFor = (typed?: string): ts.TypeChecker => {
    const resolve = (specifier: string, from: string): ts.ResolvedModuleWithFailedLookupLocations => {
      const isOwn = sources.has(from);
      const file = isOwn ? resolver.resolve(specifier, from) : undefined;
      if (file) return { resolvedModule: { resolvedFileName: file, extension: file.match(/(\.d)?\.\w+$/)![0] } };
      return typed && (!isOwn || typed.split(' ').includes(specifier))
        ? ts.resolveModuleName(specifier, from, OPTIONS, ts.sys)
        : { resolvedModule: undefined };
    };
    const host: ts.CompilerHost = {
      getSourceFile: (name) => sources.get(name)?.file ?? outsideFile(name),
      getDefaultLibFileName: () => `${BUNDLED_LIB_FOLDER}/lib.d.ts`,
      getDefaultLibLocation: () => BUNDLED_LIB_FOLDER,
      writeFile: () => undefined,
      getCurrentDirectory: () => '/',
      getCanonicalFileName: (name) => name,
      useCaseSensitiveFileNames: () => true,
      getNewLine: () => '\n',
      fileExists: (name) => sources.has(name),
      readFile: () => undefined,
      resolveModuleNameLiterals: (literals, from) => {
        if (!typed) imports.set(from, literals);
        return literals.map(({ text }) => resolve(text, from));
      },
      resolveTypeReferenceDirectiveReferences: (references) =>
        references.map(() => ({ resolvedTypeReferenceDirective: undefined })),
    };
    // Every source is a root already, and following imports would recurse as deep as the longest chain.
    const program = ts.createProgram([...sources.keys()], { ...OPTIONS, noResolve: !typed }, host);
    for (const file of program.getSourceFiles()) bindCompactly(file, OPTIONS);
    return program.getTypeChecker();
  };

  const typedChecker = memo(checkerFor);
  return { checker: checkerFor(), withTypesOf: (...packages) => typedChecker(packages.join(' ')), imports };
}
