import type { ts } from '../../compiler';

export const GLOBAL = '';

/** Something that a package or the global object holds. Equal ones are identical. */
export interface External {
  kind: 'external';
  module: string;
  path: readonly string[];
}

/** What a name finally stands for, behind imports and exports: a declaration, a module or an external. */
export type Origin = ts.Node | External;

export function isExternal(origin: Origin | undefined): origin is External {
  return origin?.kind === 'external';
}

export function nodeOf(origin: Origin | undefined): ts.Node | undefined {
  return isExternal(origin) ? undefined : origin;
}
