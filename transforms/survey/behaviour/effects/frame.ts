// What is known about one run of a piece of code, and what it is found to do.
import type { ts } from '../../../compiler';
import type { FunctionNode } from '../../../syntax/nodes';
import type { Lookup } from '../../locators/facts';
import type { ClassInfo } from '../../symbols/classes';

export interface Effect {
  at: ts.Node;
  /**
   * `read` depends on when it runs and changes nothing. `visible` is sure to be seen: output, or a write to shared
   * state. `unknown` is everything else that is not shown to be harmless.
   */
  kind: 'read' | 'unknown' | 'visible';
}

/** What running a piece of code does by itself, and what else it runs. */
export interface Work {
  effects: Effect[];
  lookups: Lookup[];
  builds: ClassInfo[];
  /** `building` is set where `this` is an object that the code has just made. */
  calls: { fn: FunctionNode; building?: ClassInfo }[];
}

export interface Frame {
  /** The class whose new instance `this` is, if it is one. */
  building?: ClassInfo;
  /** The module whose top level this is, when it is read as a whole. */
  loading?: ts.SourceFile;
  /** The functions whose variables belong to this run: its own, and callbacks that run in place. */
  scopes: Set<ts.Node>;
}
