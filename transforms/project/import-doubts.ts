// Finds the imports that may load another file than the one we take them for, or that we can't place at all.
//
//   import { Signup } from '#signup';     // nothing that we read says what `#signup` is
//   import { Api } from '@api';           // webpack leads it to api/live.ts, and jest to api/offline.ts
import { posix as path } from 'node:path';
import { isRelative, packageNameOf } from '../syntax/modules';
import { firstOf, lazy, unique } from '../util/collections';
import type { Package, Packages } from './packages';
import { isAsset, stemOf, type Resolver } from './resolver';
import type { SettingsFile } from './settings';
import { twinsOf } from './twin-files';

export interface Doubt {
  /** The sources that it may load. */
  candidates: readonly string[];
  /** It may also be a file that we have not thought of: surely one of ours, or perhaps a package that nobody declared. */
  elsewhere?: 'alias' | 'undeclared';
}

export class ImportDoubts {
  private readonly known = new Map<string, Doubt | undefined>();
  private readonly folders = lazy(() => new Set(this.sources.map((file) => path.dirname(file))));
  private readonly twins = lazy(() => twinsOf(this.sources, this.packages.all, this.settingsOf));

  constructor(
    private readonly sources: readonly string[],
    private readonly resolver: Resolver,
    private readonly packages: Packages,
    private readonly settingsOf: (pkg: Package) => SettingsFile[],
  ) {}

  about(specifier: string, from: string): Doubt | undefined {
    const key = `${this.resolver.keyOf(specifier, from)}|${specifier}`;
    if (!this.known.has(key)) this.known.set(key, this.examine(specifier, from));
    return this.known.get(key);
  }

  private examine(written: string, from: string): Doubt | undefined {
    // A bundler allows `loader!./file` and `./file?query`.
    const specifier = written.replace(/^.*!|\?.*$/g, '');
    if (isAsset(specifier)) return undefined;
    const resolved = this.resolver.resolve(specifier, from);
    const { files, isAlias } = this.resolver.meaningsOf(specifier, from);
    const place = resolved ?? (isRelative(specifier) ? path.join(path.dirname(from), specifier) : '');
    const twins = this.twins().get(stemOf(place)) ?? [];
    const meanings = unique([resolved ?? [], files, twins].flat()).filter((it) => !/\.d\.[cm]?ts$/.test(it));

    if (resolved !== undefined)
      return meanings.length > 1 || specifier !== written ? { candidates: meanings } : undefined;
    if (meanings.length > 0) return { candidates: meanings };
    if (isRelative(specifier)) return this.aboutMissingFile(place, from);
    if (this.resolver.isDependency(specifier, from) || this.isUnreadPackage(specifier)) return undefined;
    const isOurs = isAlias || this.packages.named(packageNameOf(specifier)) !== undefined;
    return { candidates: this.closestTo(specifier, from), elsewhere: isOurs ? 'alias' : 'undeclared' };
  }

  /** A folder with no sources may be a build's output. Beside sources, a missing file is one that is generated. */
  private aboutMissingFile(target: string, from: string): Doubt | undefined {
    const candidates = this.folders().has(path.dirname(target)) ? [] : this.closestTo(target, from);
    return candidates.length > 0 ? { candidates } : undefined;
  }

  /** A workspace package with no sources that we read exports none of our classes. */
  private isUnreadPackage(specifier: string): boolean {
    const pkg = this.packages.named(packageNameOf(specifier));
    return pkg !== undefined && !this.sources.some((file) => file.startsWith(`${pkg.folder}/`));
  }

  /** The sources whose paths share the longest ending with a specifier; the importer's own package comes first. */
  private closestTo(specifier: string, from: string): string[] {
    const parts = stemOf(specifier)
      .replace(/^[@~#$]+/, '')
      .split('/');
    const tails = parts.map((_, skipped) => parts.slice(skipped).join('/'));
    // The first part may be an alias's name, which says nothing of the folder behind it.
    const matches = firstOf(tails.slice(Math.min(1, tails.length - 1)), (tail) => {
      const found = this.resolver.paths.endingWith(tail);
      return found.length > 0 ? found : undefined;
    });
    const own = matches?.filter((file) => this.packages.of(file) === this.packages.of(from)) ?? [];
    return own.length > 0 ? own : (matches ?? []);
  }
}
