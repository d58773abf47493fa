import { isIdentifierName } from '../../syntax/code';
import { because } from '../reasons';
import { isReservedWord } from '../shape/words';
import type { Rule } from './rule';

/** Where the container fills the parameter in, it must be able to say what the lookup said. */
export const containerCanSupply: Rule = ({ demand: { request }, lookup, token, label, built, namesTaken }) => {
  const { injection } = request;
  const unable = built.find(({ build, wiring }) => {
    if (wiring === 'builder') return false;
    if (!injection || build.locator !== token.locator || lookup.hasOptions || lookup.extraWork) return true;
    if (wiring !== 'names') return !build.locator.library!.adapter.decorate?.(injection);
    const name = token.text;
    return name === undefined || namesTaken.has(name) || (build.parameters === 'list' && (!isIdentifierName(name) || isReservedWord(name)));
  });
  return unable && because('not-injectable', lookup.extraWork ?? lookup.node, label);
};
