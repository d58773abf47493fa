import { firstOf } from '../../util/collections';
import type { FactoryCode, Reason } from '../reasons';
import { noConstructionCycle } from './construction-cycle';
import { buildingIsHarmless, keepsItsPlace } from './effects';
import { loadedInTime } from './import-cycle';
import { containerCanSupply } from './injectable';
import { equivalent, isSingle, sharesResolution } from './lifetime';
import type { Question, Rule } from './rule';
import { registeredHere, sameContainerInjects } from './scope';
import { freshArray, inTry, released } from './shape';
import { answeredOnce, mayDifferFromFirst, settledInTime, unseenByTests } from './time';
import { notInUnreadFile, notMocked } from './unseen';

/** The first rule that objects gives the reason, so the causes that are nearest to the lookup come first. */
const RULES: readonly Rule[] = [
  inTry,
  released,
  equivalent,
  freshArray,
  noConstructionCycle,
  buildingIsHarmless,
  keepsItsPlace,
  containerCanSupply,
  sharesResolution,
  registeredHere,
  sameContainerInjects,
  settledInTime,
  answeredOnce,
  notInUnreadFile,
  notMocked,
  loadedInTime,
  unseenByTests,
];

export function reasonForFactory(question: Question): Reason<FactoryCode> | undefined {
  return firstOf(RULES, (rule) => rule(question));
}

/** What is left to ask when the service is built and injected anyway. */
const SAME_OBJECT = RULES.filter((rule) => ![buildingIsHarmless, keepsItsPlace, settledInTime].includes(rule));

/** Whether a lookup gives the very object that the container passed to the constructor for that token. */
export function isSameAsInjected(question: Question): boolean {
  return (
    isSingle(question.survey, question.token) &&
    SAME_OBJECT.every((rule) => !rule(question)) &&
    !mayDifferFromFirst(question)
  );
}
