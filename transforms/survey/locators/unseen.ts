// Finds where a project may register again out of our sight:
//
//   plugins.forEach((plugin) => plugin.install(container.register.bind(container)));
import { ts } from '../../compiler';
import { namesWithRole } from '../../containers/surface';
import { accessOn, callOf, isAccess, nameOf, receiverOfArgument, rootOf } from '../../syntax/nodes';
import { groupBy, unique } from '../../util/collections';
import type { Symbols } from '../symbols';
import { isExternal, nodeOf, type Origin } from '../symbols/origins';
import { holderOf } from '../symbols/values';
import type { Locator, Operations, Reset } from './facts';
import type { Libraries } from './libraries';
import type { Tokens } from './tokens';

/** A registering method that is passed on, or is called on an object that we can't trace. */
export function readUnseenRegistrations(
  symbols: Symbols,
  libraries: Libraries,
  tokens: Tokens,
  { registrations }: Operations,
): Reset[] {
  const { index, values } = symbols;
  const known = new Set(registrations.map(({ node }) => node));
  return [...groupBy(registrations, ({ container }) => container.locator)].flatMap(([locator, own]) => {
    const { container } = own[0];
    const registered = new Set(own.map(({ token }) => token));
    const wrappers = new Set<Origin>(own.flatMap(({ wrapper }) => wrapper ?? []));
    const names = [
      ...namesWithRole(locator.library?.adapter.members, 'registration'),
      ...own.flatMap(({ wrapper }) => (wrapper && nameOf(holderOf(wrapper))) ?? []),
    ];
    const isRegistrar = (use: ts.Node): boolean =>
      (isAccess(use) && libraries.containerOf(use.expression)?.locator === locator) ||
      values.trace(use).ends.some((end) => wrappers.has(end));

    return unique(names)
      .flatMap((name) => index.usesOf(name))
      .flatMap((use): Reset[] => {
        const call = callOf(use);
        if (!call)
          return isPassedOn(symbols, use, locator) && isRegistrar(use)
            ? [{ node: use, container, drops: 'interception' }]
            : [];
        const [key] = call.arguments;
        const token =
          key && isAccess(use) && !known.has(call) && !symbols.project.inTest(call)
            ? tokens.find(locator, key)
            : undefined;
        return token && registered.has(token) && isUntraced(symbols, call)
          ? [{ node: call, container, key, token, drops: 'token' }]
          : [];
      });
  });
}

/** A second name for a function of the project is followed to its calls; an argument, or a library's method, is not. */
function isPassedOn({ project }: Symbols, use: ts.Node, { library }: Locator): boolean {
  const access = accessOn(use);
  const bound = access && nameOf(access) === 'bind' ? callOf(access) : undefined;
  const isDescribed = project.inTest(use) && !bound;
  return (
    !isDescribed && (receiverOfArgument(bound ?? use) !== undefined || (bound !== undefined && library !== undefined))
  );
}

/** Its object comes from a parameter whose value we can't see, and whose type leads to no method. */
function isUntraced({ values, origins }: Symbols, call: ts.CallExpression): boolean {
  const root = nodeOf(origins.byName(rootOf(call)));
  return (
    root !== undefined &&
    ts.isParameter(root) &&
    values.calleesOf(call).length === 0 &&
    !isExternal(origins.declaredTypes.of(rootOf(call)))
  );
}
