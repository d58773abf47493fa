// The project's Prettier, set up for one file.
import { createRequire } from 'node:module';
import path from 'node:path';
import { configFileFor, isIgnored } from './config-file';
import { homeOfPrettier, loadPrettier, pluginsFoundBy, type PrettierOptions } from './installed';

export interface Formatter {
  /** Nothing for text that it can't parse. */
  format(text: string): Promise<string | undefined>;
  hasConfig: boolean;
}

export interface FormatterOptions {
  root: string;
  /** Whether a config or a plugin that is code may run. */
  runCode: boolean;
  warn(message: string): void;
}

const SUPPORTED: readonly number[] = [2, 3];

/** Nothing if the project has no Prettier, keeps it from this file, or would need code to run that may not. */
export async function formatterFor(
  file: string,
  { root, runCode, warn }: FormatterOptions,
): Promise<Formatter | undefined> {
  const home = homeOfPrettier(file);
  if (home === undefined || isIgnored(file, home.length < root.length ? home : root)) return undefined;
  const config = configFileFor(file);
  const shown = path.relative(root, config?.path ?? path.join(home, 'node_modules/prettier')).replaceAll('\\', '/');
  if (config?.isCode && !runCode) {
    warn(`${shown}: this Prettier config is code, so the edits are not formatted. Pass --format to run it.`);
    return undefined;
  }

  try {
    const prettier = loadPrettier(home);
    if (!SUPPORTED.includes(prettier.major)) {
      warn(`Prettier ${prettier.api.version} is not supported, so the edits are not formatted.`);
      return undefined;
    }
    const settings =
      (await prettier.api.resolveConfig(file, { config: config?.path, editorconfig: true, useCache: false })) ?? {};
    const plugins = Array.isArray(settings.plugins) ? (settings.plugins as unknown[]) : [];
    // Version 2 takes the path of a module as a parser.
    const hasOwnParser = typeof settings.parser === 'string' && !BUILT_IN_PARSERS.includes(settings.parser);
    if (!runCode && (plugins.length > 0 || hasOwnParser || pluginsFoundBy(prettier).length > 0))
      warn(
        `${shown}: Prettier's plugins are code, so the edits are formatted without them. Pass --format to run them.`,
      );

    const options: PrettierOptions = runCode
      ? { pluginSearchDirs: [home], ...settings, plugins: plugins.map((it) => located(it, config?.path ?? file)) }
      : // Version 2 searches for plugins unless it is given another folder, and this one has none.
        { ...settings, plugins: [], pluginSearchDirs: [__dirname], ...(hasOwnParser && { parser: undefined }) };
    if (prettier.major > 2) delete options.pluginSearchDirs;
    const run = async (text: string): Promise<string> => prettier.api.format(text, { ...options, filepath: file });
    // A bad option or a missing plugin fails on any text, and is reported here.
    await run(';');
    return { hasConfig: config !== undefined, format: (text) => run(text).catch(() => undefined) };
  } catch (error) {
    const [cause] = (error instanceof Error ? error.message : String(error)).split('\n');
    warn(`${shown}: Prettier failed, so the edits are not formatted: ${cause}`);
    return undefined;
  }
}

const BUILT_IN_PARSERS: readonly string[] = 'typescript babel babel-ts babel-flow flow acorn espree meriyah'.split(' ');

/** Prettier looks for a plugin from the working directory, which need not be the project's. */
function located(plugin: unknown, from: string): unknown {
  try {
    return typeof plugin === 'string' ? createRequire(from).resolve(plugin) : plugin;
  } catch {
    return plugin;
  }
}
