import { isIdentifierName } from '../../syntax/code';
import { because } from '../reasons';
import { isReservedWord } from '../shape/words';
import type { Rule } from './rule';

/** Where the container fills the parameter in, it must be able to say what the lookup said. */
export const containerCanSupply: Rule = ({ survey, demand: { request }, lookup, token, label, built, namesTaken }) => {
  const { injection } = request;
  // Which of these answer depends on who asks, and how.
  const dependsOnAsker =
    survey.graph.supplyOf(token).constrained !== undefined ||
    (lookup.kind === 'all' && !lookup.name && survey.graph.providersOf(token).some(({ name }) => name));
  const unable = built.find(({ build, wiring }) => {
    if (wiring === 'builder') return false;
    if (!injection || build.locator !== token.locator || lookup.hasOptions || lookup.extraWork || dependsOnAsker)
      return true;
    if (wiring !== 'names') return !build.locator.library!.adapter.decorate?.(injection);
    // A registration can give its class values of its own, under any name.
    if (build.registrations.some(({ hasHooks }) => hasHooks)) return true;
    const name = token.text;
    return (
      name === undefined ||
      namesTaken.has(name) ||
      (build.parameters === 'list' && (!isIdentifierName(name) || isReservedWord(name)))
    );
  });
  return unable && because('not-injectable', lookup.extraWork ?? lookup.node, label);
};
