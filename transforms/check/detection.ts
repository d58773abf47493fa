import type { ts } from '../compiler';
import type { RuleId } from '../types';

/** The edition of the search that this release makes. */
export const EDITION = 2;

/** A finding before it has a severity and a position. */
export interface Detection {
  rule: RuleId;
  node: ts.Node;
  /** The token or name that it is about. */
  about: string;
  /** It stands for its whole file, so the code round `node` is no part of its identity. */
  isAboutFile?: boolean;
  message: string;
  /** The first edition of the search could not see it. */
  isNewlySeen?: boolean;
}
