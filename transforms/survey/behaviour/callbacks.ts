import { ts } from '../../compiler';
import {
  accessOn,
  callOf,
  isFunction,
  isFunctionValue,
  nameOf,
  receiverOfArgument,
  wrapped,
  type Invocation,
} from '../../syntax/nodes';
import { scopeOf, usesOfThis } from '../../syntax/scopes';
import type { Symbols } from '../symbols';
import { isExternal } from '../symbols/origins';
import { objectOf } from '../../syntax/declarations';

/** What a callback is given to when it is kept for later, and not run at once. */
export const DEFERRING =
  /^(on|once|addListener|addEventListener|subscribe|then|catch|finally|setTimeout|setInterval|setImmediate|nextTick|queueMicrotask|requestAnimationFrame|bind|debounce|throttle|push|set|add|on[A-Z]\w*|register\w*|get|post|put|patch|delete|use)$/;

const MAX_HOPS = 3;

/** Whether code inside `root` runs when `root` does, and not in a closure that is kept for later. */
export function runsWith(symbols: Symbols, node: ts.Node, root: ts.Node): boolean {
  for (let fn: ts.Node = scopeOf(node); fn !== root && isFunctionValue(fn) && fn.pos >= root.pos; fn = scopeOf(fn)) {
    const isHeldInVariable = ts.isVariableDeclaration(wrapped(fn).parent);
    if (!callOf(fn) && !isHeldInVariable && !isRunByCallee(symbols, fn)) return false;
  }
  return !isFunctionValue(root) || isFunction(root);
}

/** Whether a function may run before the call that is given it returns. */
export function isRunByCallee(symbols: Symbols, fn: ts.Node, hops = 0): boolean {
  const access = accessOn(fn);
  if (access) {
    const bound = nameOf(access) === 'bind' ? callOf(access) : undefined;
    return bound ? isRunByCallee(symbols, bound, hops) : /^(call|apply)$/.test(nameOf(access) ?? '');
  }
  const { parent } = wrapped(fn);
  if (ts.isPropertyAssignment(parent))
    return !/^on[A-Z]/.test(nameOf(parent) ?? '') && isRunByCallee(symbols, parent.parent, hops);
  if (ts.isArrayLiteralExpression(parent)) return isRunByCallee(symbols, parent, hops);
  const { call, index } = receiverOfArgument(fn) ?? {};
  if (!call) return false;
  if (!DEFERRING.test(nameOf(call.expression) ?? '')) return true;
  const callees = hops < MAX_HOPS ? symbols.values.calleesOf(call) : [];
  if (callees.length === 0) return mayReplay(symbols, call);
  return callees.some((callee) => {
    const parameter = callee.parameters[index!];
    const uses = parameter ? symbols.references.to(parameter).filter((use) => scopeOf(use) === callee) : [];
    const notifies = usesOfThis(callee).some((self) => scopeOf(self) === callee && isNotifying(accessOn(self)));
    return notifies || uses.some((use) => callOf(use) ?? isRunByCallee(symbols, use, hops + 1));
  });
}

function isNotifying(method: ts.Node | undefined): boolean {
  return (
    method !== undefined &&
    callOf(method) !== undefined &&
    /notify|emit|publish|flush|dispatch/i.test(nameOf(method) ?? '')
  );
}

/** Stores and most observables give a new subscriber their current value at once. */
function mayReplay({ values }: Symbols, { expression }: Invocation): boolean {
  const source = nameOf(expression) === 'subscribe' ? objectOf(expression) : undefined;
  return (
    source !== undefined &&
    !values
      .trace(source)
      .ends.every(
        (end) =>
          !isExternal(end) && ts.isNewExpression(end) && /^(Subject|EventEmitter)$/.test(nameOf(end.expression) ?? ''),
      )
  );
}
