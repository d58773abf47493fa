// What a lookup does when nothing is registered. This one gives `undefined`, and the program goes on:
//
//   static get(key) { return Services.entries.get(key); }
import { ts } from '../../compiler';
import { findAll, findFirst, isFunction, isNullish, returnsOf, type FunctionNode } from '../../syntax/nodes';
import { guardOf, scopeOf } from '../../syntax/scopes';
import { reachableFrom } from '../../util/graphs';
import type { Symbols } from '../symbols';
import { nodeOf, type Origin } from '../symbols/origins';
import { defaultsOf, type Lookup } from './facts';

export function throwsWhenMissing(symbols: Symbols, { container, wrapper, node }: Lookup): boolean {
  const { library, own } = container.locator;
  if (library) return !defaultsOf(container).answersUnregistered;
  const asked = wrapper ?? nodeOf(symbols.origins.of(ts.isCallExpression(node) ? node.expression : node));
  if (!asked || !isFunction(asked)) return false;

  const functions = [...reachableFrom([asked], (fn) => calledBy(symbols, fn))];
  // A holder has no table: it keeps each service where its getter finds it.
  const stores = own?.stores ?? returnsOf(asked).flatMap((it) => symbols.origins.of(it) ?? []);
  return functions.some((fn) =>
    findAll(fn, ts.isThrowStatement).some((it) => scopeOf(it) === fn && followsFromStore(symbols, it, stores)),
  );
}

/** Whether it then gives `undefined` or `null`, and never a stand-in such as `entries.get(key) ?? silence`. */
export function givesNothingWhenMissing(symbols: Symbols, { container, wrapper, extraWork }: Lookup): boolean {
  const { own, holder } = container.locator;
  if (extraWork) return false;
  if (!own || !wrapper) return holder !== undefined;
  const answers = returnsOf(wrapper).flatMap((it) => symbols.values.trace(it).ends);
  return answers.map(nodeOf).every((it) => it && (isNullish(it) || readsStore(symbols, it, own.stores)));
}

/** The functions whose failure is this one's too. */
function calledBy({ values }: Symbols, fn: FunctionNode): FunctionNode[] {
  const calls = findAll(fn, ts.isCallExpression).filter((it) => scopeOf(it) === fn && !guardOf(it));
  return calls.flatMap((call) => values.calleesOf(call));
}

/** A `throw` that depends on anything else, such as an empty key, says nothing about a missing service. */
function followsFromStore(symbols: Symbols, thrown: ts.ThrowStatement, stores: readonly Origin[]): boolean {
  const fn = scopeOf(thrown);
  const choice = ts.findAncestor(thrown, (it) => it === fn || ts.isIfStatement(it));
  if (guardOf(thrown) || !choice) return false;
  // With no `if` round it, it is what is left when each way of finding the service has failed.
  return !ts.isIfStatement(choice) || readsStore(symbols, choice.expression, stores);
}

/** Whether an expression reads a store: itself, through variables or through the functions that it calls. */
function readsStore({ origins, values }: Symbols, start: ts.Node, stores: readonly Origin[]): boolean {
  const isSource = (node: ts.Node): node is ts.Node => ts.isIdentifier(node) || ts.isCallExpression(node);
  const sourcesOf = (code: ts.Node): ts.Node[] =>
    findAll(code, isSource).flatMap((it): ts.Node[] => {
      if (ts.isCallExpression(it)) return values.calleesOf(it).flatMap(returnsOf);
      const declaration = nodeOf(origins.byName(it));
      return declaration && ts.isVariableDeclaration(declaration) ? values.assignedTo(declaration) : [];
    });
  const isStore = (node: ts.Node): boolean => stores.some((store) => store === origins.of(node));
  return [...reachableFrom([start], sourcesOf)].some((code) => findFirst(code, isStore));
}
