import fs from 'node:fs';
import { posix as path } from 'node:path';
import { UsageError } from '../errors';
import { groupBy, lazy, memo } from '../util/collections';
import { decode } from './encoding';

export interface Manifest {
  name?: string;
  version?: string;
  private?: boolean;
  type?: string;
  main?: string;
  module?: string;
  types?: string;
  typings?: string;
  source?: string;
  exports?: unknown;
  imports?: Record<string, unknown>;
  bin?: unknown;
  files?: unknown;
  scripts?: Record<string, string>;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
  [setting: string]: unknown;
}

export interface Package {
  folder: string;
  manifest: Manifest;
  /** The package above it in a monorepo. */
  parent?: Package;
}

export function readText(file: string): string {
  return decode(fs.readFileSync(file)).text;
}

function readManifest(file: string, root: string): Manifest {
  try {
    return (JSON.parse(readText(file)) as Manifest | null) ?? {};
  } catch (error) {
    // Only the project's own must parse: fixtures below it are often broken on purpose.
    if (path.dirname(file) !== root) return {};
    throw new UsageError(`${path.relative(root, file)}: ${(error as Error).message.split('\n')[0]}`);
  }
}

export class Packages {
  readonly all: Package[];
  private readonly byName = lazy(() => groupBy(this.all, ({ manifest }) => manifest.name));
  private readonly at: (folder: string) => Package;

  constructor(root: string, files: ReadonlySet<string>) {
    this.at = memo((folder) => {
      const file = `${folder}/package.json`;
      const parent = folder.length > root.length ? this.at(path.dirname(folder)) : undefined;
      if (files.has(file)) return { folder, manifest: readManifest(file, root), parent };
      return parent ?? { folder, manifest: {} };
    });
    this.all = [...files].filter((file) => file.endsWith('/package.json')).map((file) => this.of(file));
  }

  of(file: string): Package {
    return this.at(path.dirname(file));
  }

  named(name: string): Package | undefined {
    return this.byName().get(name)?.[0];
  }
}

export function declaredRange(pkg: Package | undefined, name: string): string | undefined {
  if (!pkg) return undefined;
  const { dependencies, devDependencies, peerDependencies } = pkg.manifest;
  return dependencies?.[name] ?? devDependencies?.[name] ?? peerDependencies?.[name] ?? declaredRange(pkg.parent, name);
}

/** The folder of a dependency, as Node would find it from `from`. */
export function installedFolder(from: string, name: string): string | undefined {
  for (let folder = from; ; folder = path.dirname(folder)) {
    const candidate = path.join(folder, 'node_modules', name);
    if (fs.existsSync(`${candidate}/package.json`)) return candidate;
    if (folder === path.dirname(folder)) return undefined;
  }
}

export interface Version {
  major: number;
  minor: number;
}

export function parseVersion(text: string | undefined): Version | undefined {
  const match = text?.replace(/^npm:.*@/, '').match(/(\d+)(?:\.(\d+))?/);
  return match ? { major: Number(match[1]), minor: Number(match[2] ?? 0) } : undefined;
}

export function isAtLeast(version: Version | undefined, major: number, minor: number): boolean {
  return version !== undefined && (version.major > major || (version.major === major && version.minor >= minor));
}

export function versionIn(folder: string): string | undefined {
  return readManifest(`${folder}/package.json`, '').version;
}

/** The installed version of a dependency, or else the lowest that package.json allows. */
export function versionOf(pkg: Package, name: string): Version | undefined {
  const folder = installedFolder(pkg.folder, name);
  return parseVersion(folder ? versionIn(folder) : declaredRange(pkg, name));
}

export function isPublished({ manifest }: Package): boolean {
  return !manifest.private && Boolean(manifest.types ?? manifest.typings ?? manifest.exports ?? manifest.files);
}

/** Every string inside a manifest value such as `exports` or `bin`. */
export function stringsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return value && typeof value === 'object' ? Object.values(value).flatMap(stringsIn) : [];
}
