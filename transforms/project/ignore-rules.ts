import { readFileSync } from 'node:fs';
import ignore from 'ignore';
import { decode } from './encoding';

/** One `.gitignore` file. */
interface Layer {
  /** Its folder, with forward slashes and a last one. */
  base: string;
  rules: ignore.Ignore;
}

/** The `.gitignore` files that govern a folder, nearest first. */
export type IgnoreRules = readonly Layer[];

/** Matches paths relative to the project's root against gitignore-style patterns. */
export function matchPatterns(patterns: string[]): (relativePath: string) => boolean {
  if (patterns.length === 0) return () => false;
  // Shells complete paths as `./src`, which gitignore would never match.
  const rules = newRules().add(patterns.map((pattern) => pattern.replace(/^(!?)\.\//, '$1/')));
  return (relativePath) => ignore.isPathValid(relativePath) && rules.ignores(relativePath);
}

/** Adds the `.gitignore` of `base`, a folder that ends in a slash. Like git, passes over one that cannot be read. */
export function withGitignoreOf(base: string, outer: IgnoreRules): IgnoreRules {
  try {
    return [{ base, rules: newRules().add(decode(readFileSync(`${base}.gitignore`)).text) }, ...outer];
  } catch {
    return outer;
  }
}

/** `file` is absolute, and ends in a slash if it is a folder. */
export function isIgnored(file: string, layers: IgnoreRules): boolean {
  for (const { base, rules } of layers) {
    const { ignored, unignored } = rules.test(file.slice(base.length));
    if (ignored || unignored) return ignored;
  }
  return false;
}

/** The rules inside a folder that is kept. An outer file that ignores it was overruled, and must not hide its contents. */
export function enterFolder(folder: string, layers: IgnoreRules): IgnoreRules {
  return layers.map((layer) => {
    const relative = folder.slice(layer.base.length);
    if (!layer.rules.ignores(relative)) return layer;
    const exception = `!/${relative.replace(/[\\*?[\]]/g, '\\$&')}`;
    return { base: layer.base, rules: newRules().add(layer.rules).add({ pattern: exception }) };
  });
}

function newRules(): ignore.Ignore {
  return ignore({ ignorecase: false, allowRelativePaths: true });
}
