// Works backwards from `new Kind()` to everything that `Kind` may be.
import { ts } from '../../compiler';
import { initializerOf, objectOf, thawed } from '../../syntax/declarations';
import {
  accessOn,
  argumentsOf,
  callOf,
  isAccess,
  isAssignment,
  isFunction,
  isInvocation,
  isNullish,
  isObjectMember,
  nameOf,
  returnsOf,
  writeTo,
  type FunctionNode,
  type Invocation,
} from '../../syntax/nodes';
import { isShortCircuit } from '../../syntax/scopes';
import { ELEMENT, keyRead, mapKindOf, MEMBERS, RESULT, type Path } from '../flow/collections';
import { ownerOf, receiversOf } from '../flow/receivers';
import type { Symbols } from '../symbols';
import { nodeOf } from '../symbols/origins';
import { listVisitedBy } from '../symbols/types';
import { holderOf } from '../symbols/values';

/** An expression or a declaration, and the keys that lead from its value to the class. */
type Step = readonly [node: ts.Node, path: Path];

const MAX_STEPS = 2000;
const MAX_PATH = 6;

/** The expressions that give a value. Nothing comes back if it may also come from somewhere that we can't see. */
export function sourcesOf(
  symbols: Symbols,
  value: ts.Node,
  isSource: (node: ts.Node, path: Path) => boolean,
): ts.Node[] | undefined {
  const sources = new Set<ts.Node>();
  const seen = new Map<ts.Node, Set<string>>();
  const steps: Step[] = [[value, []]];
  for (const [written, path] of steps) {
    const node = thawed(written);
    const paths = seen.get(node) ?? new Set();
    if (paths.has(path.join())) continue;
    seen.set(node, paths.add(path.join()));
    if (isSource(node, path)) {
      sources.add(node);
      continue;
    }
    const earlier = ts.isExpression(node) ? beforeExpression(symbols, node, path) : beforeHolder(symbols, node, path);
    if (!earlier || steps.length > MAX_STEPS || path.length > MAX_PATH) return undefined;
    steps.push(...earlier);
  }
  return [...sources];
}

function each(nodes: readonly ts.Node[], path: Path): Step[] {
  return nodes.map((node) => [node, path]);
}

function beforeExpression(symbols: Symbols, node: ts.Expression, path: Path): Step[] | undefined {
  if (isNullish(node)) return [];
  if (ts.isConditionalExpression(node)) return each([node.whenTrue, node.whenFalse], path);
  if (isShortCircuit(node)) return each([node.left, node.right], path);
  if (ts.isAwaitExpression(node)) return [[node.expression, path]];
  if (ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node)) return insideLiteral(node, path);
  if (isFunction(node)) return path[0] === RESULT ? each(returnsOf(node), path.slice(1)) : undefined;
  if (isInvocation(node)) return beforeCall(symbols, node, path);
  if (!ts.isIdentifier(node) && !isAccess(node)) return undefined;

  const holder = nameOf(node) === undefined ? undefined : nodeOf(symbols.origins.of(node));
  const object = objectOf(node);
  const isModulePart = object && ts.isSourceFile(nodeOf(symbols.origins.byName(object)) ?? object);
  if (holder && (!object || isModulePart || ownerOf(holder))) return beforeHolder(symbols, holder, path);
  return object && isAccess(node) ? [[object, [keyRead(node), ...path]]] : undefined;
}

function insideLiteral(
  literal: ts.ArrayLiteralExpression | ts.ObjectLiteralExpression,
  path: Path,
): Step[] | undefined {
  if (path.length === 0) return undefined;
  const [key, ...rest] = path;
  const parts: readonly ts.Node[] = ts.isArrayLiteralExpression(literal) ? literal.elements : literal.properties;
  const hasSpread = parts.some(ts.isSpreadElement);
  return parts.flatMap((part, index): Step[] => {
    if (ts.isSpreadElement(part)) return [[part.expression, [ELEMENT, ...rest]]];
    if (ts.isSpreadAssignment(part)) return [[part.expression, path]];
    const own = isObjectMember(part) ? nameOf(part) : hasSpread ? undefined : String(index);
    const value = isObjectMember(part) ? (initializerOf(part) ?? part) : part;
    return key === ELEMENT || own === undefined || own === key ? [[value, rest]] : [];
  });
}

function beforeCall(symbols: Symbols, call: Invocation, path: Path): Step[] | undefined {
  const [first] = argumentsOf(call);
  const name = nameOf(call.expression) ?? '';
  const object = objectOf(call.expression);
  const [, second, ...afterPair] = path;
  if (ts.isNewExpression(call)) {
    if (!/^(Map|Set|Array)$/.test(name) || path.length === 0) return undefined;
    return first ? [[first, name === 'Map' ? [ELEMENT, '1', ...path.slice(1)] : path]] : [];
  }
  const callee = nodeOf(symbols.values.constant(call.expression));
  if (callee && ts.isCallExpression(callee)) return [[callee, [RESULT, ...path]]];
  if (name === 'map' && first) return [[first, [RESULT, ...path.slice(1)]]];
  const callees = receiversOf(symbols).calleesOf(call);
  if (callees) return each(callees.flatMap(returnsOf), path);
  if (nameOf(object) === 'Object') {
    if (name === 'values') return [[first, [ELEMENT, ...path.slice(1)]]];
    if (name === 'entries' && second === '1') return [[first, [ELEMENT, ...afterPair]]];
    return name === 'create' && isNullish(first) ? [] : undefined;
  }
  if (!object || /^(reduce|concat|flat)/.test(name)) return undefined;
  if (MEMBERS.giveElement.test(name)) return [[object, [ELEMENT, ...path]]];
  return MEMBERS.keepElements.test(name) ? [[object, [ELEMENT, ...path.slice(1)]]] : undefined;
}

function beforeHolder(symbols: Symbols, holder: ts.Node, path: Path): Step[] | undefined {
  if (!symbols.project.owns(holder)) return undefined;
  const given = givenTo(symbols, holder, path);
  const added = path.length > 0 ? receiversOf(symbols).usesOf(holder).flatMap(valuesAddedTo) : [];
  return given && [...given, ...each(symbols.values.assignedTo(holder), path), ...each(added, path.slice(1))];
}

/** What a declaration gets other than by assignment. */
function givenTo(symbols: Symbols, holder: ts.Node, path: Path): Step[] | undefined {
  const list = listVisitedBy(holder);
  // A loop over a map gives pairs.
  const isPair = list && ts.isVariableDeclaration(holder) && path[0] === '1' && mapKindOf(symbols, list);
  if (list) return [[list, [ELEMENT, ...path.slice(isPair ? 1 : 0)]]];
  if (ts.isBindingElement(holder)) {
    const { parent: pattern, initializer, dotDotDotToken } = holder;
    const key = ts.isArrayBindingPattern(pattern)
      ? String(pattern.elements.indexOf(holder))
      : (nameOf(holder.propertyName ?? holder) ?? ELEMENT);
    return dotDotDotToken ? undefined : [[pattern.parent, [key, ...path]], ...each([initializer ?? []].flat(), path)];
  }
  if (ts.isParameter(holder)) {
    if (!isFunction(holder.parent) || !isOnlyCalled(symbols, holder.parent)) return undefined;
    const given = symbols.values.argumentsFor(holder);
    const own = each([holder.initializer ?? []].flat(), path);
    return [...own, ...each(given, holder.dotDotDotToken ? path.slice(1) : path)];
  }
  const isVariable = ts.isVariableDeclaration(holder) && !ts.isCatchClause(holder.parent);
  return isVariable || ts.isPropertyDeclaration(holder) || initializerOf(holder) ? [] : undefined;
}

/** Whether `argumentsFor` sees all that a function is passed. */
function isOnlyCalled(symbols: Symbols, fn: FunctionNode): boolean {
  const isConstructor = ts.isConstructorDeclaration(fn);
  const holder = isConstructor ? fn.parent : holderOf(fn);
  if (holder === fn && !fn.name) return false;
  const known = symbols.references.to(holder);
  const isPlainCall = (use: ts.Node): boolean =>
    isInvocation(use.parent) && use.parent.expression === use && !argumentsOf(use.parent).some(ts.isSpreadElement);
  return receiversOf(symbols)
    .usesOf(holder)
    .every((use) => known.includes(use) && isPlainCall(use));
}

/** What this use of a collection or an object puts into it. */
export function valuesAddedTo(use: ts.Node): readonly ts.Node[] {
  const access = accessOn(use);
  const write = access && writeTo(access);
  if (write) return isAssignment(write) ? [write.right] : ts.isDeleteExpression(write) ? [] : [write];
  const method = nameOf(access) ?? '';
  const call = access && MEMBERS.add.test(method) ? callOf(access) : undefined;
  return call?.arguments.slice(method === 'set' ? 1 : method === 'splice' ? 2 : 0) ?? [];
}
