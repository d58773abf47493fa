import type { ts } from '../../compiler';
import { piecesOf } from '../../syntax/code';
import { INTACT } from '../../survey/order/events';
import { familyOf } from '../../survey/symbols/classes';
import { because } from '../reasons';
import type { Question, Rule } from './rule';

/** The service must be registered before any site builds the class, and stay as it is afterwards. */
export const settledInTime: Rule = (question) => {
  const { survey, options, carrier, token, supply, label, lookup, demand, runsAtStart } = question;
  if (runsAtStart) return undefined;
  const firstNew = familyOf(carrier.cls).flatMap((cls) => survey.building.of(cls).news)[0] ?? carrier.method;
  // A framework builds its classes once its modules are read; what other code builds, it may build at any time.
  if (token.locator.library?.adapter.providers) {
    const isHandedInjector =
      piecesOf(demand.request.receiver, 'hole').length > 0 &&
      token.locator.library.adapter.providers.ownInjectors !== undefined;
    const byHand = firstNew ?? question.built.find(({ wiring }) => wiring === 'builder')?.cls.node;
    return byHand && !isHandedInjector && !options.eager ? because('registered-late', byHand, label) : undefined;
  }

  const unit = carrier.method ?? carrier.cls;
  const { certain, pending } = survey.timing().atStartOf(unit);
  const requires = supply.requires | (lookup.holder ? survey.events().bitOf(lookup.holder) : 0n);
  const registrations = survey.graph.providersOf(token);
  const isLate = (requires & ~certain) !== 0n;
  const change = changeOf(question);
  if (isLate && !options.eager && !(change && (requires & ~certain) === INTACT)) {
    return because(
      'registered-late',
      survey.timing().startWhere(unit, (it) => (requires & ~it.certain) !== 0n) ?? lookup.node,
      label,
    );
  }
  const isReplaced = (pending & supply.involves) !== 0n || (requires & ~certain & INTACT) !== 0n;
  // With --eager, one registration that comes late is start-up order; a second one or a reset is not.
  return isReplaced && (change ?? !options.eager)
    ? because('replaced', change ?? registrations.at(-1)?.node ?? lookup.node, label)
    : undefined;
};

/** A second registration or a reset that bears on the token. */
export function changeOf({ survey, token, supply }: Question): ts.Node | undefined {
  const events = survey.events();
  const reset = survey.locators.resets.find(
    (it) => it.container.locator === token.locator && (!it.token || events.bitOf(it.token) & supply.involves),
  );
  return (
    survey.graph
      .providersOf(token)
      .filter(({ isMulti, name }) => !isMulti || !name)
      .at(1)?.node ?? reset?.node
  );
}

/** Where registrations add up, a lookup throws unless exactly one of them answers it. */
export const answeredOnce: Rule = ({ survey, carrier, token, lookup, label, runsAtStart }) => {
  const { reader, adapter } = token.locator.library ?? {};
  const bindings = survey.graph
    .providersOf(token)
    .filter(({ isMulti, node }) => isMulti && !survey.project.inTest(node));
  if (runsAtStart || !reader || adapter!.providers || lookup.kind !== 'one' || !bindings.some((it) => it.token))
    return undefined;
  const isSame = (a: ts.Node | undefined, b: ts.Node | undefined): boolean =>
    a && b ? reader.isSame(a, b) || a.getText() === b.getText() : a === b;
  const answering = bindings.filter(
    ({ token: own, name, tagKey }) =>
      own && (!name || (isSame(name, lookup.name ?? lookup.tag?.[1]) && isSame(tagKey, lookup.tag?.[0]))),
  );
  const { certain } = survey.timing().atStartOf(carrier.method ?? carrier.cls);
  const [, second] = certain === -1n ? [] : answering.filter((it) => certain & (survey.events().ran(it) ?? 0n));
  if (answering.length === 0) return because('unknown-registration', lookup.node, label);
  return second && because('replaced', second.node, label);
};
