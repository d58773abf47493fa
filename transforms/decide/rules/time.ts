// The service must be there when the class is built, and stay. This program makes its lookup a factory:
//
//   const door = new Door();
//   locator.register('bell', new Bell());
//   door.open();
import type { ts } from '../../compiler';
import { providerListsOf, type Token } from '../../survey/locators/facts';
import { givesNothingWhenMissing, throwsWhenMissing } from '../../survey/locators/missing-service';
import { INTACT, type Bits } from '../../survey/order/events';
import { replacementAmong } from '../../survey/order/replacements';
import { stakesOf, type Stakes } from '../../survey/order/stakes';
import type { Moment } from '../../survey/order/timing';
import { because } from '../reasons';
import { isBuiltAlready } from './already-built';
import { builtBeforeModules } from './modules';
import type { Question, Rule } from './rule';

/** Tests have no say in this: they follow the program, and `tests/` reports those that can't. */
export const settledInTime: Rule = (question) => {
  const { survey, options, carrier, token, label, lookup, runsAtStart } = question;
  if (runsAtStart) return undefined;
  if (providerListsOf(token.locator)) return builtBeforeModules(question);

  const timing = survey.programTiming();
  const { certain } = timing.atStartOf(carrier.unit);
  const pending = pendingAfterArguments(question);
  const { requires, involves } = stakesAt(question, { certain, pending });
  // A signature is kept for callers that we don't see, at times that we don't know.
  const isForOthers = carrier.keepsSignature && survey.callers.of(carrier.unit).length === 0;
  const missing = isForOthers ? requires & ~INTACT : requires & ~certain;
  const change = changeOf(question);
  const isOnlyWiped = change !== undefined && missing === INTACT;
  if (missing !== 0n && !isOnlyWiped && !options.eager) {
    const start = timing.startWhere(carrier.unit, (it) => (missing & ~it.certain) !== 0n);
    return because('registered-late', start ?? lookup.node, label);
  }
  if ((pending & involves) === 0n && (missing & INTACT) === 0n) return undefined;
  // With --eager, one registration that comes late is start-up order; one that replaces it, or a reset, is not.
  if (options.eager && !change) return undefined;
  return because('replaced', change ?? survey.graph.providersOf(token).at(-1)?.node ?? lookup.node, label);
};

/** The arguments are evaluated before whatever the constructor itself registers. */
function pendingAfterArguments({ survey, carrier: { unit } }: Question): Bits {
  return survey.programTiming().atStartOf(unit).pending | survey.events().summaryOf(unit).may;
}

/** A singleton that has been built has found all that it needs, and keeps it. */
function stakesAt(question: Question, { certain, pending }: Pick<Moment, 'certain' | 'pending'>): Stakes {
  const { survey, token, lookup } = question;
  const stakes = stakesOf(survey, lookup, token);
  const isSettled = ((stakes.requires & ~certain) | (stakes.involves & pending)) === 0n;
  if (isSettled || !isBuiltAlready(question, token)) return stakes;
  const holder = lookup.holder ? survey.events().bitOf(lookup.holder) : 0n;
  return { requires: holder, involves: holder | survey.events().bitOf(token) };
}

export const unseenByTests: Rule = ({ restrictions, demand }) =>
  restrictions.seenByTests.get(demand.node)?.get(demand.request.key);

/** A registration that replaces the token's first, or a reset in the program that bears on it. */
function changeOf({ survey, token, lookup }: Question): ts.Node | undefined {
  const { locators, project, graph } = survey;
  const { involves } = stakesOf(survey, lookup, token);
  const isAtStake = (it: Token): boolean => (survey.events().bitOf(it) & involves) !== 0n;
  const inProgram = <T extends { node: ts.Node }>(all: readonly T[]): T[] =>
    all.filter(({ node }) => !project.inTest(node));
  const registrations = inProgram(graph.providersOf(token)).filter(({ isMulti, name }) => !isMulti || !name);
  const pointers = locators.holders.filter((it) => it.token === lookup.holder);
  const reset = locators.resets.find(
    (it) =>
      it.container.locator === token.locator &&
      (!it.token || isAtStake(it.token)) &&
      survey.programTiming().mayRun(it.node),
  );
  return (replacementAmong(survey, registrations) ?? replacementAmong(survey, pointers) ?? reset)?.node;
}

/** Whether a lookup may give something else than one that was made as the class was built. */
export function mayDifferFromFirst(question: Question): boolean {
  if (!settledInTime(question)) return false;
  if (changeOf(question)) return true;
  // The first lookup shows that the one registration has run, unless it may have found nothing and gone on.
  const { survey, lookup, token, isReadAtStart } = question;
  if (isReadAtStart && givesNothingWhenMissing(survey, lookup)) return false;
  const mayComeLater = pendingAfterArguments(question) & survey.events().bitOf(token);
  return mayComeLater !== 0n && !throwsWhenMissing(survey, lookup);
}

/** Where registrations add up, a lookup throws unless exactly one of them answers it. */
export const answeredOnce: Rule = ({ survey, carrier, token, lookup, label, runsAtStart }) => {
  const reader = token.locator.library?.reader;
  const bindings = survey.graph
    .providersOf(token)
    .filter(({ isMulti, node }) => isMulti && !survey.project.inTest(node));
  if (
    runsAtStart ||
    !reader ||
    providerListsOf(token.locator) ||
    lookup.kind !== 'one' ||
    !bindings.some((it) => it.token)
  )
    return undefined;
  const isSame = (a: ts.Node | undefined, b: ts.Node | undefined): boolean =>
    a && b ? reader.isSame(a, b) || a.getText() === b.getText() : a === b;
  const answering = bindings.filter(
    ({ token: own, name, tagKey }) =>
      own && (!name || (isSame(name, lookup.name ?? lookup.tag?.[1]) && isSame(tagKey, lookup.tag?.[0]))),
  );
  const { certain } = survey.programTiming().atStartOf(carrier.unit);
  const [, second] = certain === -1n ? [] : answering.filter((it) => certain & (survey.events().ran(it) ?? 0n));
  if (answering.length === 0) return because('unknown-registration', lookup.node, label);
  return second && because('replaced', second.node, label);
};
