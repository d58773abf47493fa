// One pass over a piece of code. It holds what is found, and gives the readers of calls and names a way to go on.
import type { ts } from '../../../compiler';
import type { FunctionNode } from '../../../syntax/nodes';
import type { Symbols } from '../../symbols';
import type { Changing } from './changing';
import type { Effect, Frame, Work } from './frame';
import type { KnownCalls } from './known-calls';
import type { Ownership } from './ownership';
import type { Supplied } from './sources';

export interface Reading {
  symbols: Symbols;
  known: KnownCalls;
  ownership: Ownership;
  changing: Changing;
  supplied: Supplied;
  frame: Frame;
  work: Work;
  /** Reads a part that is evaluated. */
  visit(node: ts.Node): void;
  /** Reads a function that is written where it runs, and so shares the variables round it. */
  runInPlace(fn: FunctionNode): void;
  note(kind: Effect['kind'], at: ts.Node): void;
}
