// The forms in which tools say that one specifier stands for another.

/** What an alias makes of a specifier. An empty list means that it applies, but we could not read where it leads. */
export type Alias = (specifier: string) => string[] | undefined;

/** One tool's aliases. The first that applies wins. */
export interface AliasTable {
  aliases: Alias[];
  /** Where its relative targets start. Absent where they start at the importing file. */
  folder?: string;
  /** It only offers a place to look, as a list of root folders does. */
  isSearch?: boolean;
  /** Each target of an alias may be the one that is loaded, and not only the first that exists. */
  isConditional?: boolean;
}

/** `'@app': './src'` covers `@app` and `@app/user`. With webpack's `$` at its end, it covers `@app` alone. */
export function prefixAlias(key: string, targets: readonly string[]): Alias {
  if (key.endsWith('$') && key.length > 1)
    return (specifier) => (specifier === key.slice(0, -1) ? [...targets] : undefined);
  const prefix = key.replace(/\/$/, '');
  return (specifier) =>
    specifier === prefix || specifier.startsWith(`${prefix}/`)
      ? targets.map((target) => target.replace(/\/$/, '') + specifier.slice(prefix.length))
      : undefined;
}

/** `'#app/*': './out/*.js'`, as in a manifest's `imports` and a tsconfig's `paths`. */
export function starAlias(key: string, targets: readonly string[]): Alias {
  const [head, tail] = key.split('*');
  return (specifier) => {
    if (tail === undefined) return specifier === key ? [...targets] : undefined;
    if (!specifier.startsWith(head) || !specifier.slice(head.length).endsWith(tail)) return undefined;
    const middle = specifier.slice(head.length, specifier.length - tail.length);
    return targets.map((target) => target.replaceAll('*', () => middle));
  };
}

/** Both try an exact key first, and then the pattern with the longest start. */
export function starAliases(map: Iterable<[string, string[]]>): Alias[] {
  const rank = (key: string): number => (key.includes('*') ? key.indexOf('*') : Number.MAX_SAFE_INTEGER);
  return [...map].sort(([a], [b]) => rank(b) - rank(a)).map(([key, targets]) => starAlias(key, targets));
}

/** `'^@app/(.*)$': 'src/$1'`. Jest's target stands for the whole specifier, and other tools' for the match. */
export function patternAlias(source: string, targets: readonly string[], replaces: 'whole' | 'match'): Alias {
  let pattern: RegExp;
  try {
    pattern = new RegExp(source);
  } catch {
    // The tool rejects it too.
    return () => undefined;
  }
  return (specifier) => {
    const match = pattern.exec(specifier);
    if (!match) return undefined;
    return targets.map((target) => {
      const filled = target.replace(/[$\\](\d)/g, (_, group: string) => match[Number(group)] ?? '');
      return replaces === 'whole' ? filled : specifier.replace(pattern, () => filled);
    });
  };
}
