// The steps of supplying a service, and what they take when they are added up.
import type { ts } from '../../compiler';
import type { FunctionNode } from '../../syntax/nodes';
import type { Registration, Token } from '../locators/facts';
import type { Bits } from '../order/events';
import type { ClassInfo } from '../symbols/classes';
import type { Effect, Work } from './effects/frame';

/** A function that runs, with the class under construction if `this` is its new instance. */
export interface Run {
  kind: 'run';
  fn: FunctionNode;
  building?: ClassInfo;
}

/** The part of a holder's getter that runs on first use. */
export interface FirstUse {
  kind: 'code';
  roots: readonly ts.Node[];
  building?: undefined;
}

/** A step in supplying a service: a token that is resolved, a class that is built, or code that runs. */
export type Step = Token | ClassInfo | Run | FirstUse;

/** What it takes to supply a service, down its whole graph. */
export interface Supply {
  /** The first thing that changes the world or depends on when it runs. */
  effect?: ts.Node;
  /** The first thing that is sure to be seen: output, or a write to shared state. */
  visible?: ts.Node;
  /** A token whose registration we can't find or can't read. */
  unknown?: { token: Token; at?: ts.Node };
  /** A lookup whose key is known only at run time. */
  dynamic?: ts.Node;
  /** A registration whose lifetime is a scope or a single resolution. */
  scoped?: Registration;
  async?: Registration;
  /** A registration that only some modules can see. */
  listed?: Registration;
  /** A registration whose answer depends on who asks. */
  constrained?: Registration;
  /** A registration that a child container makes. */
  inChild?: Registration;
  /** What must be registered. */
  requires: Bits;
  /** What must not change. */
  involves: Bits;
}

export function merge(a: Supply, b: Supply): Supply {
  return {
    effect: a.effect ?? b.effect,
    visible: a.visible ?? b.visible,
    unknown: a.unknown ?? b.unknown,
    dynamic: a.dynamic ?? b.dynamic,
    scoped: a.scoped ?? b.scoped,
    async: a.async ?? b.async,
    listed: a.listed ?? b.listed,
    constrained: a.constrained ?? b.constrained,
    inChild: a.inChild ?? b.inChild,
    requires: a.requires | b.requires,
    involves: a.involves | b.involves,
  };
}

export function unknownAt(at: ts.Node | undefined): Effect[] {
  return at ? [{ at, kind: 'unknown' }] : [];
}

/** Its own effects, and those of wrappers that do more than fetch a service. */
export function effectsOf({ effects, lookups }: Work): Effect[] {
  return [...effects, ...lookups.flatMap(({ extraWork }) => unknownAt(extraWork))];
}
