// An entry is a place where a class becomes a value that other code builds: a cell of a table, an argument to a manager.
// It has no argument list to add to, so it is given the `new` that is yet to be written there.
import { ts } from '../../compiler';
import { baseOf } from '../../syntax/declarations';
import type { Invocation } from '../../syntax/nodes';
import type { ClassInfo } from '../symbols/classes';

/** A mention of a class that hands it on. */
export interface Mention {
  cls: ClassInfo;
  node: ts.Node;
}

/** Classes that are built by the same calls, where those calls build nothing else and do nothing else with them. */
export interface Table {
  mentions: readonly Mention[];
  consumers: readonly ts.NewExpression[];
  /** The `new (...) => T` types that describe them. */
  types: readonly ts.ConstructorTypeNode[];
  /** The variables and parameters that stand for one of them. */
  variables: readonly ts.Node[];
}

export type EntryForm =
  /** `csv: (rows) => new Csv(rows, separator)`, with every other cell and every consumer changed to match. */
  | { form: 'builder'; table: Table }
  /** `csv: class extends Csv { constructor(rows) { super(rows, separator); } }` */
  | { form: 'subclass'; keepsLength: boolean }
  /** A subclass that is there already gains such a constructor. */
  | { form: 'heir'; heir: ClassInfo }
  /** `Kind === Csv ? new Csv(rows, separator) : new Kind(rows)`, at the consumer. `gatheredWith` is all that it may build, if known. */
  | { form: 'branch'; consumer: ts.NewExpression; gatheredWith?: readonly (ClassInfo | undefined)[] };

export type Entry = EntryForm &
  Mention & {
    /** The calls that build the class through this entry. */
    consumers: readonly Invocation[];
    /** Stands in for the `new` that will be written, so that every rule and carrier can treat it as any other. */
    call: ts.NewExpression;
  };

const unwritten = new WeakSet<ts.Node>();

/** Whether a call only stands in for the one that an entry will get, and so has no text to edit. */
export function isUnwritten(call: ts.Node): boolean {
  return unwritten.has(call);
}

/** Gives a node that is in no file the place of one that is. */
function placed<T extends ts.Node>(node: T, at: ts.Node, parent: ts.Node): T {
  unwritten.add(node);
  return Object.assign(ts.setTextRange(node, at), { parent, flags: at.flags });
}

function blankCall(): ts.NewExpression {
  return ts.factory.createNewExpression(ts.factory.createThis(), undefined, undefined);
}

/** A `new` in a function that stands where the mention does. An arrow shares `this` with the code round it; a subclass does not. */
export function callInPlaceOf(mention: ts.Node, form: 'builder' | 'subclass'): ts.NewExpression {
  const call = blankCall();
  const body = ts.factory.createBlock([ts.factory.createReturnStatement(call)]);
  const fn =
    form === 'builder'
      ? ts.factory.createArrowFunction(undefined, undefined, [], undefined, undefined, call)
      : ts.factory.createFunctionExpression(undefined, undefined, undefined, undefined, [], undefined, body);
  return Object.assign(placed(call, mention, placed(fn, mention, mention.parent)), { expression: mention });
}

/** A `new` with a consumer's arguments, in one arm of a condition that stands where the consumer does. */
export function callInBranchOf(consumer: ts.NewExpression): ts.NewExpression {
  const call = blankCall();
  const choice = ts.factory.createConditionalExpression(
    ts.factory.createTrue(),
    undefined,
    call,
    undefined,
    blankCall(),
  );
  const { expression, arguments: given } = consumer;
  return Object.assign(placed(call, consumer, placed(choice, consumer, consumer.parent)), {
    expression,
    arguments: given,
  });
}

export function entryInHeir(cls: ClassInfo, heir: ClassInfo): Entry | undefined {
  const node = baseOf(heir.node);
  return node && { form: 'heir', heir, cls, node, consumers: [], call: callInPlaceOf(node, 'subclass') };
}
