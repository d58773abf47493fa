// Reads a base class that functions put together: `class Shop extends Audited(Timed(Named))`.
import { ts } from '../../compiler';
import { baseOf } from '../../syntax/declarations';
import { returnsOf, unwrap } from '../../syntax/nodes';
import type { Symbols } from '../symbols';
import { foreignBaseOf, lineageOf, type ClassInfo } from '../symbols/classes';
import { nodeOf } from '../symbols/origins';

export interface Mixed {
  /** The classes that the functions make, the outermost first. */
  layers: ClassInfo[];
  /** What the innermost function is given. */
  core: ts.Expression;
}

/** Gives nothing unless the base is a call of the project's own mixin functions. */
export function mixedBase(symbols: Symbols, base: ts.Expression): Mixed | undefined {
  const { classes, origins, values } = symbols;
  const call = nodeOf(values.constant(base));
  if (!call || !ts.isCallExpression(call)) return undefined;
  const [mixin, ...others] = values.calleesOf(call);
  const [result, ...otherResults] = mixin && others.length === 0 ? returnsOf(mixin) : [];
  const layer = result && otherResults.length === 0 ? classes.at(values.constant(result)) : undefined;
  const extended = layer && baseOf(layer.node);
  const position = extended ? mixin.parameters.findIndex((it) => it === origins.byName(extended)) : -1;
  const given: ts.Expression | undefined = call.arguments[position];
  if (!layer || !given) return undefined;
  const inner = mixedBase(symbols, given);
  return { layers: [layer, ...(inner?.layers ?? [])], core: inner?.core ?? unwrap(given) };
}

/** The class whose constructor gets the arguments, where every mixin on the way only passes them on. */
export function constructorBehindMixins(symbols: Symbols, base: ts.Expression): ts.Expression | undefined {
  const mixed = mixedBase(symbols, base);
  const passesOn = ({ ctor, superCall }: ClassInfo): boolean =>
    !ctor ||
    (ctor.parameters.length === 1 && superCall?.arguments[0]?.getText() === `...${ctor.parameters[0].name.getText()}`);
  return mixed?.layers.every(passesOn) ? mixed.core : undefined;
}

/** The project's classes that a class inherits from through mixins, the nearest first. */
export function mixedInto(symbols: Symbols, cls: ClassInfo): ClassInfo[] {
  const base = foreignBaseOf(cls);
  const mixed = base && mixedBase(symbols, base);
  if (!mixed) return [];
  const core = symbols.classes.at(symbols.origins.of(mixed.core));
  const isNew = core && !lineageOf(core).some((it) => lineageOf(cls).includes(it));
  return [...mixed.layers, ...(isNew ? [...lineageOf(core), ...mixedInto(symbols, core)] : [])];
}
