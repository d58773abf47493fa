// Where a container fills the parameter in, it must be able to say what the lookup said.
//
//   container.get(Cache, { strict: true })   // no decorator carries these options
import type { ContainerBuild } from '../../survey/building';
import { providerListsOf } from '../../survey/locators/facts';
import { replacementAmong } from '../../survey/order/replacements';
import { isIdentifierName, piecesOf } from '../../syntax/code';
import type { Wiring } from '../model';
import { because } from '../reasons';
import { isReservedWord } from '../shape/words';
import { isSingle } from './lifetime';
import type { Question, Rule } from './rule';

export const containerCanSupply: Rule = (question) => {
  const { lookup, token, label, built } = question;
  const unable = built.find(({ build, wiring }) => {
    if (wiring === 'builder') return false;
    return build.locator === token.locator ? !canInject(question, build, wiring) : !canPassOn(question, build, wiring);
  });
  return unable && because('not-injectable', lookup.extraWork ?? lookup.node, label);
};

function canInject(question: Question, build: ContainerBuild, wiring: Wiring | undefined): boolean {
  const { survey, lookup, token, supply, namesTaken } = question;
  const { injection } = question.demand.request;
  // Which of these answer depends on who asks, and how.
  const dependsOnAsker =
    supply.constrained !== undefined ||
    (lookup.kind === 'all' && !lookup.name && survey.graph.providersOf(token).some(({ name }) => name));
  if (!injection || lookup.hasOptions || lookup.extraWork || dependsOnAsker) return false;
  const injector = build.locator.library?.adapter.injector;
  if (wiring !== 'names') return (injector?.decorate?.(injection) ?? injector?.lists?.entry(injection)) !== undefined;

  // A registration can give its class values of its own, under any name.
  if (build.registrations.some(({ hasHooks }) => hasHooks)) return false;
  const name = token.text;
  if (name === undefined || namesTaken.has(name)) return false;
  return build.parameters !== 'list' || (isIdentifierName(name) && !isReservedWord(name));
}

/** A service of another locator reaches the class through a new registration, which makes the lookup. */
function canPassOn(question: Question, { locator }: ContainerBuild, wiring: Wiring | undefined): boolean {
  const { survey, lookup, token, demand, supply, carrier } = question;
  const { registrations, resets } = survey.locators;
  if (wiring !== 'decorators' || lookup.kind !== 'one' || lookup.isAsync) return false;
  if (piecesOf(demand.request.call, 'hole').length > 0) return false;
  const usesWrappers = registrations.some(({ container, wrapper }) => container.locator === locator && wrapper);
  const lists = providerListsOf(locator);
  if (!lists) return locator.library?.adapter.write.supplier !== undefined && !usesWrappers;

  // A framework keeps what a provider gave, so every later lookup must have given the same.
  const mayChange =
    replacementAmong(survey, survey.graph.providersOf(token)) !== undefined ||
    resets.some((it) => it.container.locator === token.locator && (!it.token || it.token === token));
  const mayBeEarly =
    lists.buildsAllAtOnce && (supply.requires & ~survey.timing().atStartOf(carrier.unit).certain) !== 0n;
  return isSingle(survey, token) && !mayChange && !mayBeEarly && !lookup.extraWork;
}
