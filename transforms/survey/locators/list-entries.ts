// Flattens a module's list, through constants, spreads, inner lists, conditions and the project's own functions:
//
//   providers: [Mailer, ...SHARED, provideBilling(), isTest ? FakeClock : Clock]
import { ts } from '../../compiler';
import type { ProviderLists } from '../../containers/providers';
import { objectOf } from '../../syntax/declarations';
import { isFunction, nameOf, returnsOf, soleReturnOf, unwrap } from '../../syntax/nodes';
import { isShortCircuit } from '../../syntax/scopes';
import { entryOf } from '../../util/collections';
import type { Symbols } from '../symbols';
import { nodeOf } from '../symbols/origins';

export interface ListEntry {
  /** As it is written. It may be something that we can't see into. */
  node: ts.Expression;
  /** No condition stands in its way. */
  isCertain: boolean;
}

export function entriesOfList(symbols: Symbols, lists: ProviderLists, list: ts.Node | undefined): ListEntry[] {
  const entries: ListEntry[] = [];
  const seen = new Set<ts.Node>();
  const visit = (node: ts.Expression, isCertain: boolean): void => {
    if (seen.has(node)) return;
    seen.add(node);
    const inner = partsOf(symbols, lists, node);
    if (!inner) entries.push({ node, isCertain });
    for (const part of inner?.parts ?? []) visit(part, isCertain && !inner?.areChoices);
  };
  if (list && ts.isExpression(list)) visit(list, true);
  return entries;
}

/** What an expression in a list stands for. Nothing if it is one entry. */
function partsOf(
  { values }: Symbols,
  lists: ProviderLists,
  node: ts.Expression,
): { parts: readonly ts.Expression[]; areChoices?: boolean } | undefined {
  if (ts.isSpreadElement(node) || ts.isAwaitExpression(node)) return { parts: [node.expression] };
  const value = unwrap(nodeOf(values.constant(node)) ?? node);
  if (ts.isArrayLiteralExpression(value)) return { parts: value.elements };
  if (ts.isConditionalExpression(value)) return { parts: [value.whenTrue, value.whenFalse], areChoices: true };
  if (isShortCircuit(value)) return { parts: [value.left, value.right], areChoices: true };
  if (!ts.isCallExpression(value)) return undefined;

  const name = nameOf(value.expression);
  const [first] = value.arguments;
  const receiver = objectOf(value.expression);
  const callees = values.calleesOf(value);
  const results = callees.flatMap(returnsOf);
  if (callees.length > 0) return { parts: results, areChoices: results.length > 1 };
  if (entryOf(lists.calls, name) === 'passes-on') return { parts: value.arguments };
  if (name === 'concat' && receiver && ts.isExpression(receiver)) return { parts: [receiver, ...value.arguments] };
  // A forward reference stands in a cycle, where one side is built before the other is whole.
  const deferred = name === 'forwardRef' && first && isFunction(first) ? soleReturnOf(first) : undefined;
  return deferred && { parts: [deferred], areChoices: true };
}
