// Finds and loads the Prettier that a project has installed.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { memo } from '../util/collections';

export type PrettierOptions = Record<string, unknown>;

/** The part of the API that versions 2 and 3 share. Version 2 formats at once, and version 3 gives a promise. */
interface PrettierApi {
  version: string;
  format(text: string, options: PrettierOptions): string | Promise<string>;
  resolveConfig(file: string, options: PrettierOptions): Promise<PrettierOptions | null>;
}

export interface Prettier {
  api: PrettierApi;
  major: number;
  /** The folder whose `node_modules` holds it. */
  home: string;
}

/** A folder and all those above it, nearest first. */
export function foldersFrom(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersFrom(parent)];
}

/** Not `require.resolve`, which would also find one that is installed for the whole machine. */
export function homeOfPrettier(file: string): string | undefined {
  return foldersFrom(path.dirname(file)).find((it) =>
    fs.existsSync(path.join(it, 'node_modules/prettier/package.json')),
  );
}

export const loadPrettier = memo((home: string): Prettier => {
  const api = createRequire(path.join(home, 'package.json'))(path.join(home, 'node_modules/prettier')) as PrettierApi;
  return { api, major: Number.parseInt(api.version, 10), home };
});

/** Version 2 loads these without being asked. */
export function pluginsFoundBy({ major, home }: Prettier): string[] {
  if (major > 2) return [];
  const namesIn = (folder: string): string[] => {
    const place = path.join(home, 'node_modules', folder);
    return fs.existsSync(place) ? fs.readdirSync(place).map((name) => path.posix.join(folder, name)) : [];
  };
  return namesIn('')
    .flatMap((name) => (name.startsWith('@') ? namesIn(name) : name))
    .filter((name) => /^(@prettier\/plugin-|(@[^/]+\/)?prettier-plugin-)/.test(name));
}
