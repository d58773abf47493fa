// Finds locators whose store can't be read.
import { ts } from '../../compiler';
import {
  isAccess,
  callOf,
  rootOf,
  nameOf,
  unwrap,
  findFirst,
  FunctionNode,
  returnsOf,
  isJavaScript,
  accessOn,
} from '../../syntax/nodes';
import { memberOf } from '../../syntax/scopes';
import { groupBy } from '../../util/collections';
import type { Symbols } from '../symbols';
import { Origin, isExternal } from '../symbols/origins';
import { objectOf, initializerOf } from '../../syntax/declarations';
import { isLocal } from '../symbols/references';
import type { Container, Operations } from './facts';
import { isService } from './services';
import { LOOKUP_METHODS, NAMED_AS_LOCATOR } from './telling-names';

/**
 * Locators whose store we can't read. One is known by its name, by a method that gives whatever type is asked for,
 * and by the services that other code hands it. Nothing is assumed about what a lookup does.
 */
export function readOpaqueLocators(symbols: Symbols, known: Operations): Operations[] {
  const { index, origins, values } = symbols;
  const isKnown = new Set([...known.lookups, ...known.registrations].map(({ node }) => node));
  const holderOfCall = (use: ts.Node): Origin | undefined => {
    const root = isAccess(use) && callOf(use) ? rootOf(use) : undefined;
    return root && ts.isIdentifier(root) && NAMED_AS_LOCATOR.test(root.text) ? origins.byName(root) : undefined;
  };
  const asked = groupBy(
    LOOKUP_METHODS.flatMap((name) => index.usesOf(name)),
    holderOfCall,
  );

  return [...asked].flatMap(([holder, uses]): Operations[] => {
    const calls = uses.flatMap((use) => callOf(use) ?? []);
    if (!holder || isExternal(holder) || isLocal(holder) || calls.some((call) => isKnown.has(call))) return [];
    const fetches = calls.filter(
      (call) => call.arguments.length > 0 && !isChained(call) && values.calleesOf(call).some(givesAnyType),
    );
    const handovers = symbols.references
      .to(holder)
      .flatMap((use) => methodCallOn(use) ?? [])
      .filter((call) => !fetches.includes(call) && call.arguments.some((it) => holdsService(symbols, it)));
    if (handovers.length === 0 || !fetches.some((call) => memberOf(call) && !symbols.project.inTest(call))) return [];

    const homes = fetches.flatMap(values.calleesOf).map((fn) => ts.findAncestor(fn, ts.isClassLike) ?? fn);
    const container: Container = {
      id: 'root',
      locator: { name: nameOf(rootOf(fetches[0]))!, implementation: new Set([holder, ...homes]) },
    };
    const operation = (node: ts.CallExpression): { node: ts.Node; container: Container; receiver?: ts.Node } => ({
      node,
      container,
      receiver: objectOf(unwrap(node.expression)),
    });
    return [
      {
        lookups: fetches.map((call) => ({
          ...operation(call),
          key: call.arguments[0],
          kind: 'one',
          hasOptions: true,
          extraWork: homes[0],
        })),
        registrations: handovers.map((call) => ({
          ...operation(call),
          key: call.arguments.length > 1 ? call.arguments[0] : undefined,
          value: call.arguments.at(-1),
          provides: 'unknown',
          by: 'call',
        })),
        resets: [],
      },
    ];
  });
}

/** A call on what another lookup returned is the service's own. */
function isChained({ expression }: ts.CallExpression): boolean {
  return findFirst(expression, (it) => ts.isCallExpression(it) && it.arguments.length > 0) !== undefined;
}

function givesAnyType(fn: FunctionNode): boolean {
  return returnsOf(fn).length > 0 && (isJavaScript(fn) || fn.typeParameters !== undefined);
}

/** `use.method(...)`, also through `use.instance` or `use.getInstance()`. */
function methodCallOn(use: ts.Node): ts.CallExpression | undefined {
  const access = accessOn(use);
  const call = access && callOf(access);
  return call?.arguments.length ? call : access && methodCallOn(call ?? access);
}

function holdsService(symbols: Symbols, argument: ts.Expression): boolean {
  const values = ts.isObjectLiteralExpression(argument) ? argument.properties.map((it) => initializerOf(it) ?? it) : [];
  return [argument, ...values].some((it) => isService(symbols, it));
}
