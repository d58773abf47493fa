// Compiles with a TypeScript that is written in JavaScript: 6 or older, the project's own or the bundled one.
import { posix as path } from 'node:path';
import { ts } from '../compiler';
import { readText } from '../project/packages';
import { BUNDLED_LIB_FOLDER, bundledLib } from '../project/program';
import type { ProjectTexts } from '../project/texts';
import { configHost, OPTIONS_HOST, type TsConfig } from '../project/tsconfigs';
import { memo } from '../util/collections';
import { CHECK_ONLY, rootsFor, type Compilation, type CompileError } from './compilation';

/** JavaScript is checked for these alone: a name, a module or an export that does not exist, or is used too soon. */
const NAME_ERRORS: ReadonlySet<number> = new Set([
  2300, 2304, 2305, 2307, 2448, 2449, 2451, 2552, 2614, 2724, 17009, 2377,
]);

export class InProcessCompilation implements Compilation {
  private readonly options: ts.CompilerOptions;
  private readonly parsed = new Map<string, ts.SourceFile | undefined>();
  private readonly resolutions: ts.ModuleResolutionCache;

  constructor(
    private readonly project: ProjectTexts,
    private readonly config: TsConfig | undefined,
    private readonly compiler: typeof ts,
    readonly namesOnly: boolean,
  ) {
    this.options = this.readOptions();
    this.resolutions = this.compiler.createModuleResolutionCache(project.root, (name) => name, this.options);
  }

  errorsIn(paths: readonly string[], edits: ReadonlyMap<string, string>): CompileError[] {
    const { compiler, project } = this;
    const exists = (name: string): boolean => edits.has(name) || project.texts.has(name);
    const program = compiler.createProgram(
      rootsFor(paths.filter(exists), project, this.namesOnly ? undefined : this.config),
      this.options,
      this.hostWith(edits, new Set(paths)),
    );
    return paths.filter(exists).flatMap((name) => {
      const file = program.getSourceFile(name);
      const semantic = file
        ? program.getSemanticDiagnostics(file).filter(({ code }) => !this.namesOnly || NAME_ERRORS.has(code))
        : [];
      return [...(file ? program.getSyntacticDiagnostics(file) : []), ...semantic].map(
        ({ start = 0, code, messageText }) => ({
          path: name,
          line: file!.getLineAndCharacterOfPosition(start).line,
          code,
          message: typeof messageText === 'string' ? messageText : messageText.messageText,
        }),
      );
    });
  }

  private readOptions(): ts.CompilerOptions {
    const { compiler, config } = this;
    const lenient = {
      allowJs: true,
      jsx: ts.JsxEmit.Preserve,
      target: ts.ScriptTarget.ESNext,
      module: ts.ModuleKind.Preserve,
      strict: false,
      types: [],
      experimentalDecorators: true,
    };
    const { baseUrl, paths, pathsBasePath } = config?.options ?? {};
    const json: unknown = config && compiler.readConfigFile(config.path, configHost.readFile).config;
    const own =
      config && !this.namesOnly
        ? compiler.parseJsonConfigFileContent(json, OPTIONS_HOST, path.dirname(config.path), undefined, config.path)
            .options
        : undefined;
    const loose =
      compiler === ts
        ? {
            ...lenient,
            baseUrl,
            paths,
            pathsBasePath,
            checkJs: this.namesOnly,
            ...(this.namesOnly && { lib: ['lib.es5.d.ts'] }),
          }
        : { allowJs: true, experimentalDecorators: true };
    return { ...(own ?? loose), ...CHECK_ONLY };
  }

  private hostWith(edits: ReadonlyMap<string, string>, checked: ReadonlySet<string>): ts.CompilerHost {
    const { compiler, project, options } = this;
    const host = compiler.createCompilerHost(options);
    const lib = (name: string): string | undefined => (compiler === ts ? bundledLib(name) : undefined);
    const sourceText = (name: string): string | undefined =>
      edits.get(name) ?? (checked.has(name) ? project.texts : project.signatures).get(name);
    const read = (name: string): string | undefined =>
      sourceText(name) ?? lib(name) ?? (compiler.sys.fileExists(name) ? readText(name) : undefined);
    const exists = memo((name: string) => edits.has(name) || project.texts.has(name) || compiler.sys.fileExists(name));
    const addsFiles = [...edits.keys()].some((name) => !project.texts.has(name));
    const resolve = (specifier: string, from: string, mode?: ts.ResolutionMode): ts.ResolvedModuleFull | undefined => {
      // Another package is checked from its edited source, and not from what it last built.
      const source = specifier.startsWith('.') ? undefined : project.resolver.resolve(specifier, from);
      if (source && project.texts.has(from))
        return {
          resolvedFileName: source,
          extension: source.match(/(\.d)?\.\w+$/)![0],
          isExternalLibraryImport: false,
        };
      if (this.namesOnly && !specifier.startsWith('.')) return undefined;
      const cache = specifier.startsWith('.') && addsFiles ? undefined : this.resolutions;
      return compiler.resolveModuleName(specifier, from, options, host, cache, undefined, mode).resolvedModule;
    };

    return Object.assign(host, {
      ...(compiler === ts && {
        getDefaultLibLocation: () => BUNDLED_LIB_FOLDER,
        getDefaultLibFileName: () => `${BUNDLED_LIB_FOLDER}/${ts.getDefaultLibFileName(options)}`,
      }),
      jsDocParsingMode: compiler.JSDocParsingMode?.ParseForTypeErrors,
      // Without it, each file's package.json is parsed again.
      getModuleResolutionCache: () => this.resolutions,
      fileExists: exists,
      directoryExists: memo(
        (name: string) =>
          compiler.sys.directoryExists(name) ||
          (addsFiles && [...edits.keys()].some((it) => it.startsWith(`${name}/`))),
      ),
      readFile: read,
      getSourceFile: (name: string, version: ts.ScriptTarget) => {
        const key = `${name}\0${sourceText(name) ?? ''}`;
        if (!this.parsed.has(key)) {
          const text = read(name);
          this.parsed.set(key, text === undefined ? undefined : compiler.createSourceFile(name, text, version));
        }
        return this.parsed.get(key);
      },
      ...(Number(compiler.versionMajorMinor) >= 5
        ? {
            resolveModuleNameLiterals: (
              literals: readonly ts.StringLiteralLike[],
              from: string,
              _: unknown,
              __: unknown,
              file: ts.SourceFile,
            ) =>
              literals.map((it) => ({
                resolvedModule: resolve(it.text, from, compiler.getModeForUsageLocation(file, it, options)),
              })),
          }
        : {
            resolveModuleNames: (
              names: string[],
              from: string,
              _: unknown,
              __: unknown,
              ___: unknown,
              file?: ts.SourceFile,
            ) => names.map((name) => resolve(name, from, file?.impliedNodeFormat)),
          }),
    });
  }
}
