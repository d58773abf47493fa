// Gathers every table of aliases that bears on an importing file, and applies them to a specifier.
import { posix as path } from 'node:path';
import { isRelative } from '../../syntax/modules';
import { firstOf, memo, pushTo } from '../../util/collections';
import { stringsIn, type Package, type Packages } from '../packages';
import { settingsFile, type SettingsFile } from '../settings';
import type { TsConfig } from '../tsconfigs';
import { starAliases, type AliasTable } from './alias';
import { aliasTablesIn } from './settings';

/** Where one table sends a specifier: absolute paths, or specifiers that are still to be resolved. */
export interface Redirection extends Pick<AliasTable, 'isSearch' | 'isConditional'> {
  targets: string[];
}

/** A manifest's `imports`. Each condition may be the one that holds. */
function importsTable({ manifest, folder }: Package): AliasTable {
  const entries = Object.entries(manifest.imports ?? {});
  return {
    folder,
    isConditional: true,
    aliases: starAliases(entries.map(([key, targets]) => [key, stringsIn(targets)])),
  };
}

function pathsTable({ options, path: file }: TsConfig): AliasTable {
  const folder = options.baseUrl ?? (options['pathsBasePath'] as string | undefined) ?? path.dirname(file);
  const absolute = (targets: unknown): string[] => stringsIn(targets).map((target) => path.resolve(folder, target));
  const entries = Object.entries(options.paths ?? {});
  return { aliases: starAliases(entries.map(([key, targets]) => [key, absolute(targets)])), isSearch: true };
}

export class Aliases {
  /** The sources that give a loader its aliases while the program starts. */
  private readonly loaders = new Map<Package, SettingsFile[]>();
  private readonly tablesIn = memo(aliasTablesIn);
  private readonly tableOfConfig = memo(pathsTable);
  private readonly tablesOf = memo((pkg: Package) => [
    importsTable(pkg),
    ...[...(this.loaders.get(pkg) ?? []), ...this.settingsOf(pkg)].flatMap(this.tablesIn),
  ]);

  constructor(
    packages: Packages,
    private readonly settingsOf: (pkg: Package) => SettingsFile[],
    sources: readonly { fileName: string; text: string }[],
  ) {
    for (const { fileName, text } of sources.filter((it) => Aliases.mayBeGivenBy(it.text))) {
      const pkg = packages.of(fileName);
      pushTo(this.loaders, pkg, settingsFile(fileName, pkg.folder, text));
    }
  }

  /** Whether a source may give a loader its aliases. */
  static mayBeGivenBy(text: string): boolean {
    return text.includes('module-alias');
  }

  /** One redirection for each table that has an alias for the specifier. */
  redirect(specifier: string, pkg: Package, configs: readonly TsConfig[]): Redirection[] {
    const tables = isRelative(specifier)
      ? this.tablesOf(pkg).filter(({ isSearch }) => !isSearch)
      : [...configs.map(this.tableOfConfig), ...this.tablesOf(pkg)];
    return tables.flatMap(({ aliases, folder, isSearch, isConditional }) => {
      const targets = firstOf(aliases, (alias) => alias(specifier));
      const placed = targets?.map((it) => (folder !== undefined && isRelative(it) ? path.join(folder, it) : it));
      return placed ? [{ targets: placed, isSearch, isConditional }] : [];
    });
  }
}
