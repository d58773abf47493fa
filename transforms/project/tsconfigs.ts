import fs from 'node:fs';
import { posix as path } from 'node:path';
import { ts } from '../compiler';
import { UsageError } from '../errors';
import { memo, pushTo } from '../util/collections';
import { readText } from './packages';

export interface TsConfig {
  path: string;
  options: ts.CompilerOptions;
  fileNames: string[];
  /** It names entry files, and so also compiles whatever they import. */
  listsEntries: boolean;
}

const CONFIG_NAME = /\/[tj]sconfig[^/]*\.json$/;
const MAIN_CONFIG_NAME = /\/[tj]sconfig\.json$/;

// Options come and go between compiler versions, and a config may hold no file yet.
const HARMLESS_CODES: ReadonlySet<number> = new Set([5023, 5025, 6046, 18002, 18003]);
const BASE_NOT_FOUND = 6053;

export const configHost: ts.ParseConfigHost = {
  useCaseSensitiveFileNames: true,
  readDirectory: (...args) => ts.sys.readDirectory(...args),
  fileExists: (file) => fs.existsSync(file),
  readFile: (file) => (fs.existsSync(file) ? readText(file) : undefined),
};

/** Reads a config's options without listing its folders, which takes far longer. */
export const OPTIONS_HOST: ts.ParseConfigHost = { ...configHost, readDirectory: () => [] };

export class TsConfigs {
  readonly all: TsConfig[] = [];
  readonly warnings: string[] = [];
  private readonly including = new Map<string, TsConfig[]>();
  private readonly nearest: (folder: string) => TsConfig | undefined;

  /** `chosen` is the config that the user named; it wins wherever it applies. */
  constructor(
    private readonly root: string,
    files: readonly string[],
    private readonly chosen?: string,
    private readonly host: ts.ParseConfigHost = configHost,
  ) {
    const rank = (file: string): number =>
      file === chosen ? -Infinity : -file.split('/').length * 2 - Number(MAIN_CONFIG_NAME.test(file));
    const paths = files.filter((file) => CONFIG_NAME.test(file) && file !== chosen).concat(chosen ?? []);
    for (const file of paths.sort((a, b) => rank(a) - rank(b))) this.read(file, file === chosen);
    this.nearest = memo((folder) => {
      const here = this.all.filter((config) => path.dirname(config.path) === folder);
      const config = here.find((candidate) => candidate.fileNames.length > 0) ?? here[0];
      return config ?? (folder.length > root.length ? this.nearest(path.dirname(folder)) : undefined);
    });
  }

  /** Each file gets the nearest config, since none knows its files. */
  static withOptionsOnly(root: string, files: readonly string[]): TsConfigs {
    return new TsConfigs(root, files, undefined, OPTIONS_HOST);
  }

  /** The config that compiles a file, or the nearest above a file that none includes. */
  of(file: string): TsConfig | undefined {
    return this.allOf(file)[0] ?? this.nearest(path.dirname(file));
  }

  allOf(file: string): TsConfig[] {
    const including = this.including.get(file) ?? [];
    const nearest = including.length > 0 ? this.nearest(path.dirname(file)) : undefined;
    const isCloser = nearest && path.dirname(nearest.path).length > path.dirname(including[0].path).length;
    return isCloser && nearest.listsEntries && including[0].path !== this.chosen ? [nearest] : including;
  }

  private read(file: string, isChosen: boolean): void {
    const { config, error } = ts.readConfigFile(file, configHost.readFile) as {
      config: unknown;
      error?: ts.Diagnostic;
    };
    const parsed = error
      ? undefined
      : ts.parseJsonConfigFileContent(config, this.host, path.dirname(file), undefined, file);
    const fault = error ?? parsed?.errors.find(({ code }) => !HARMLESS_CODES.has(code));
    if (fault) {
      const line =
        fault.file && fault.start !== undefined
          ? `:${fault.file.getLineAndCharacterOfPosition(fault.start).line + 1}`
          : '';
      const message = `${path.relative(this.root, file)}${line}: ${ts.flattenDiagnosticMessageText(fault.messageText, ' ')}`;
      const isMain = isChosen || (path.dirname(file) === this.root && MAIN_CONFIG_NAME.test(file));
      const lacksPackage = fault.code === BASE_NOT_FOUND && !message.includes("File '.");
      if (isMain && !lacksPackage) throw new UsageError(message);
      this.warnings.push(message);
    }
    if (!parsed) return;
    const listsEntries = (parsed.raw as { files?: string[] }).files?.some((it) => !it.endsWith('.d.ts')) ?? false;
    const read = { path: file, options: parsed.options, fileNames: parsed.fileNames, listsEntries };
    this.all.push(read);
    for (const name of parsed.fileNames) pushTo(this.including, name, read);
  }
}
