// Finds the files that a build may load in place of one another, whatever the import says.
//
//   pay.ts, pay.ios.ts                                    // React Native picks by platform
//   "browser": { "./store.js": "./store-local.js" }       // a bundler swaps them
import { posix as path } from 'node:path';
import { stringOf } from '../syntax/nodes';
import { pushTo } from '../util/collections';
import type { Package } from './packages';
import { propertiesNamed, type SettingsFile } from './settings';
import { stemOf } from './source-paths';

const PLATFORM = /\.(ios|android|native|web|windows|macos)(?=\.[cm]?[jt]sx?$)/;

type Swap = [original: string, twin: string];

function browserSwaps({ folder, manifest: { browser } }: Package): Swap[] {
  const entries = browser && typeof browser === 'object' ? Object.entries(browser) : [];
  return entries.flatMap(([original, twin]): Swap[] =>
    typeof twin === 'string' ? [[path.join(folder, original), path.join(folder, twin)]] : [],
  );
}

/** Angular's and Nx's `fileReplacements`, whose paths start at the workspace. */
function replacementSwaps(file: SettingsFile): Swap[] {
  if (!file.text.includes('fileReplacements')) return [];
  return propertiesNamed(file.tree(), 'replace').flatMap(({ initializer, parent }): Swap[] => {
    const [original, twin] = [initializer, propertiesNamed(parent, 'with').at(0)?.initializer].map(stringOf);
    return original && twin ? [[path.join(file.packageFolder, original), path.join(file.packageFolder, twin)]] : [];
  });
}

/** The sources that may stand in for a module, by its stem. */
export function twinsOf(
  sources: readonly string[],
  packages: readonly Package[],
  settingsOf: (pkg: Package) => SettingsFile[],
): Map<string, string[]> {
  const twins = new Map<string, string[]>();
  for (const file of sources) if (PLATFORM.test(file)) pushTo(twins, stemOf(file.replace(PLATFORM, '')), file);

  const swaps = [
    ...packages.flatMap(browserSwaps),
    ...[...new Set(packages.flatMap(settingsOf))].flatMap(replacementSwaps),
  ];
  const byStem = new Map(swaps.length > 0 ? sources.map((file) => [stemOf(file), file]) : []);
  for (const [original, twin] of swaps) {
    const source = byStem.get(stemOf(twin));
    if (source !== undefined) pushTo(twins, stemOf(original), source);
  }
  return twins;
}
