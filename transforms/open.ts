import fs from 'node:fs';
import { UsageError } from './errors';
import { loadConfig } from './project/config';
import { findRoot, listProjectFiles } from './project/files';
import { existingPath, Project } from './project/project';
import { survey, type Survey } from './survey';
import type { Config, PlanOptions } from './types';

export interface Opened {
  config: Config;
  survey: Survey;
  /** The names that the options and the config vouch for. */
  trust: string[];
}

/** Text to use in place of what is on disk, and whether those files are all that the project has. */
export interface Overlay {
  root?: string;
  files: ReadonlyMap<string, string>;
}

/** Loads and surveys the project that the options name. What they leave out comes from its config file. */
export function open(options: PlanOptions, overlay?: Overlay): Opened {
  try {
    return load(options, overlay, false);
  } catch (error) {
    // An option may name something in a package that the paths left unread.
    if (error instanceof UsageError && options.paths?.length) return openAllPackages(options);
    throw error;
  }
}

export function openAllPackages(options: PlanOptions): Opened {
  return load(options, undefined, true);
}

function load(options: PlanOptions, overlay: Overlay | undefined, readsAll: boolean): Opened {
  const cwd = options.cwd ?? process.cwd();
  const root = overlay?.root ?? findRoot(options);
  const config = overlay?.root ? {} : loadConfig(root);
  const chosen = options.project === undefined ? undefined : existingPath(cwd, options.project);
  const project = new Project({
    root,
    listing: [...new Set([...(overlay?.root ? [] : listProjectFiles(root)), ...(overlay?.files.keys() ?? [])])],
    selection: (options.paths ?? []).map((given) => existingPath(cwd, given)),
    readsAll,
    ignorePatterns: [...(config.ignorePattern ?? []), ...(options.ignorePattern ?? [])],
    tsconfig: chosen && fs.statSync(chosen).isFile() && !chosen.endsWith('/package.json') ? chosen : undefined,
    overlay: overlay?.files,
    onProgress: options.onProgress,
  });

  const bootstrap = (options.bootstrap ?? config.bootstrap ?? []).map((given) => {
    const file = project.file(existingPath(options.bootstrap ? cwd : root, given));
    if (!file || !project.isEditable(file))
      throw new UsageError(
        `${given}: the bootstrap must be a source file of the project that parses and is not ignored`,
      );
    return file;
  });
  options.onProgress?.({ stage: 'survey' });
  const named = [...(config.locator ?? []), ...(options.locator ?? [])];
  const singletons = options.singletons ?? config.singletons ?? false;
  const trust = [...(config.trust ?? []), ...(options.trust ?? [])];
  const descriptions = config.containers ?? [];
  return { config, trust, survey: survey(project, { bootstrap, named, singletons, trust, descriptions }) };
}
