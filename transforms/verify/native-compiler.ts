// Compiles with a project's TypeScript 7, a native program that we reach through its API.
import { createRequire } from 'node:module';
import { posix as path } from 'node:path';
import { ts } from '../compiler';
import type { ProjectTexts } from '../project/texts';
import type { TsConfig } from '../project/tsconfigs';
import { isRelative } from '../syntax/modules';
import { CHECK_ONLY, rootsFor, type Compilation, type CompileError } from './compilation';

// The part of `typescript/sync` that we use. Its own types come only with the user's project.
interface Diagnostic {
  fileName?: string;
  startPosition?: { line: number };
  code: number;
  text: string;
}

interface Program {
  getSyntacticDiagnostics(files: readonly string[]): readonly Diagnostic[];
  getSemanticDiagnostics(files: readonly string[]): readonly Diagnostic[];
}

interface Resolution {
  moduleName: string;
  containingDirectory: string;
  result: { resolvedFileName: string };
}

interface Session {
  parseConfigFile(file: string): { options: object };
  createModuleResolver(
    options: object,
    given: { moduleResolutions: { fallback: 'resolve'; entries: Resolution[] } },
  ): object;
  createSnapshot(request: {
    fileSystem: object;
    createPrograms: [{ rootFiles: string[]; compilerOptions: object; options: { moduleResolver: object } }];
  }): { operation: { createdPrograms: [Program] } };
  close(): void;
}

interface Library {
  API: new (options: { cwd: string }) => Session;
  createFileSystemLayer(files: [name: string, text: string][]): object;
}

export class NativeCompilation implements Compilation {
  readonly namesOnly = false;
  private readonly library: Library;
  private readonly options: object;

  /** Throws where the compiler in `folder` has no stable API, as 7.0 has not, or can't be started. */
  constructor(
    private readonly project: ProjectTexts,
    private readonly config: TsConfig | undefined,
    folder: string,
  ) {
    const load = createRequire(`${folder}/`);
    this.library = { ...load('typescript/sync'), ...load('typescript/fs') } as Library;
    const own = this.inSession((session) => config && session.parseConfigFile(config.path).options);
    this.options = { ...(own ?? { allowJs: true, experimentalDecorators: true }), ...CHECK_ONLY };
  }

  errorsIn(paths: readonly string[], edits: ReadonlyMap<string, string>): CompileError[] {
    const { project, options } = this;
    const texts = new Map([...paths.map((name) => [name, project.texts.get(name)] as const), ...edits]);
    const files = [...texts].flatMap(([name, text]): [string, string][] => (text === undefined ? [] : [[name, text]]));
    const checked = paths.filter((name) => texts.get(name) !== undefined);
    if (checked.length === 0) return [];

    const diagnostics = this.inSession((session) => {
      const moduleResolver = session.createModuleResolver(options, {
        moduleResolutions: { fallback: 'resolve', entries: this.ownResolutions(edits) },
      });
      const rootFiles = rootsFor(checked, project, this.config);
      const [program] = session.createSnapshot({
        fileSystem: this.library.createFileSystemLayer(files),
        createPrograms: [{ rootFiles, compilerOptions: options, options: { moduleResolver } }],
      }).operation.createdPrograms;
      return [...program.getSyntacticDiagnostics(checked), ...program.getSemanticDiagnostics(checked)];
    });
    return diagnostics.map(({ fileName = checked[0], startPosition, code, text }) => ({
      path: fileName,
      line: startPosition?.line ?? 0,
      code,
      message: text,
    }));
  }

  /** Another package is checked from its edited source, and not from what it last built. */
  private ownResolutions(edits: ReadonlyMap<string, string>): Resolution[] {
    const { specifiers, resolver } = this.project;
    const edited = [...edits].map(
      ([name, text]) => [name, ts.preProcessFile(text, true, true).importedFiles.map((it) => it.fileName)] as const,
    );
    const resolutions = new Map<string, Resolution>();
    for (const [from, written] of [...specifiers, ...edited]) {
      const containingDirectory = path.dirname(from);
      for (const moduleName of written.filter((it) => !isRelative(it))) {
        const resolvedFileName = resolver.resolve(moduleName, from);
        if (resolvedFileName === undefined) continue;
        const resolution = { moduleName, containingDirectory, result: { resolvedFileName } };
        resolutions.set(`${containingDirectory}\0${moduleName}`, resolution);
      }
    }
    return [...resolutions.values()];
  }

  /** The compiler starts in a moment, so each job has its own, and no process outlives a plan. */
  private inSession<T>(work: (session: Session) => T): T {
    const session = new this.library.API({ cwd: this.project.root });
    try {
      return work(session);
    } finally {
      session.close();
    }
  }
}
