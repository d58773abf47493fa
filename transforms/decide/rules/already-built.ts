// A singleton that is certainly built before its user has no effect left to move. Here it is built on one path only:
//
//   if (checksHealth) container.resolve(Pool).query('health');
//   container.resolve(Report);
import type { Survey } from '../../survey';
import { providerListsOf, type Token } from '../../survey/locators/facts';
import { Built } from '../../survey/order/built';
import { replacementAmong } from '../../survey/order/replacements';
import { memo } from '../../util/collections';
import type { DecideOptions } from '../model';
import { isSingle } from './lifetime';
import type { Question } from './rule';
import { censusOf } from './scope';

const analyses = new WeakMap<Survey, (withTests: boolean) => Built>();

export function builtIn(survey: Survey, { functions = false }: DecideOptions, withTests: boolean): Built {
  const analysis =
    analyses.get(survey) ??
    memo((all: boolean) => new Built(survey, all ? survey.timing() : survey.programTiming(), all, functions));
  analyses.set(survey, analysis);
  return analysis(withTests);
}

/** Whether one instance answers for the token for as long as the program runs, in every container that it has. */
export function isBuiltOnce(survey: Survey, token: Token): boolean {
  const { locator } = token;
  const isDropped = survey.locators.resets.some(
    (it) => it.container.locator === locator && (it.token ?? token) === token && survey.programTiming().mayRun(it.node),
  );
  const { child, roots } = censusOf(survey, locator);
  const isReplaced = replacementAmong(survey, survey.graph.providersOf(token)) !== undefined;
  const isSole = !isReplaced && !child && roots <= 1 && !providerListsOf(locator);
  return isSole && !isDropped && isSingle(survey, token);
}

export function isBuiltAlready({ survey, options, carrier, alwaysMade }: Question, token: Token): boolean {
  if (!isBuiltOnce(survey, token)) return false;
  const built = builtIn(survey, options, false);
  const byEarlierParameter = [...alwaysMade].some((node) => {
    const lookup = survey.lookupAt.get(node);
    return lookup?.kind === 'one' && lookup.token !== undefined && built.suppliedWith(lookup.token).has(token);
  });
  return (
    byEarlierParameter ||
    ((!carrier.keepsSignature || survey.callers.of(carrier.unit).length > 0) && built.before(carrier.unit, token))
  );
}
