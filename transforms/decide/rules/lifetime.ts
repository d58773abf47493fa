import { ts } from '../../compiler';
import { accessOn, nameOf, receiverOfArgument, wrapped, writeTo } from '../../syntax/nodes';
import type { Survey } from '../../survey';
import { defaultsOf, lifetimeOf, type Token } from '../../survey/locators/facts';
import { because } from '../reasons';
import type { Rule } from './rule';
import { resultsOf } from './shape';

/** Whether every lookup of the token gives the very same object. */
export function isSingle({ graph }: Survey, token: Token): boolean {
  const providers = graph.providersOf(token);
  return (
    graph.supplyOf(token).unknown?.token !== token &&
    (graph.isAutomaticSingleton(token) || (providers.length > 0 && !graph.isAutomatic(token))) &&
    providers.every((it) => lifetimeOf(it) === 'singleton')
  );
}

/** Written to, kept in a collection or compared, two instances differ even with nothing in them. */
function isToldApart(use: ts.Node): boolean {
  const { parent } = wrapped(use);
  return (
    (accessOn(use) !== undefined && writeTo(accessOn(use)!) !== undefined) ||
    /^(Object|Reflect)\.(assign|define\w+|set\w*|freeze)$/.test(
      receiverOfArgument(use)?.call.expression.getText() ?? '',
    ) ||
    /^(add|set|push|has|indexOf|includes)$/.test(nameOf(receiverOfArgument(use)?.call.expression) ?? '') ||
    (ts.isBinaryExpression(parent) && /^[!=]==?$/.test(parent.operatorToken.getText()))
  );
}

/** One parameter can stand for many lookups only if they would all give equivalent objects. */
export const equivalent: Rule = (question) => {
  const { survey, token, supply, label, lookup, runsAtStart } = question;
  if (runsAtStart) return undefined;
  if (supply.unknown)
    return because('unknown-registration', supply.unknown.at ?? lookup.node, supply.unknown.token.label);
  if (supply.dynamic) return because('unknown-registration', supply.dynamic, `a dependency of ${label}`);
  if (supply.async) return because('async-lookup', supply.async.node, label);
  if (supply.scoped) return because('scoped-lifetime', supply.scoped.node, supply.scoped.token?.label ?? label);
  const state = isSingle(survey, token)
    ? undefined
    : (survey.state.of(token) ?? resultsOf(survey, question.demand.node).find(isToldApart));
  return state && because('stateful-transient', state, label);
};

/** Injected parameters share one resolution and one scope, where separate lookups did not. */
export const sharesResolution: Rule = ({ survey, token, supply, label, built }) => {
  const injected = built.filter(({ wiring }) => wiring !== 'builder');
  if (injected.length > 0 && supply.scoped)
    return because('scoped-lifetime', supply.scoped.node, supply.scoped.token?.label ?? label);
  const shorter = survey.graph.providersOf(token).find((it) => lifetimeOf(it) !== 'singleton');
  const isRefused = injected.some(({ build }) => defaultsOf(build.container).isStrict);
  return shorter && isRefused ? because('scoped-lifetime', shorter.node, label) : undefined;
};
