import type { Survey } from '../survey';
import type { DecideOptions, Restrictions } from './model';
import type { Obstacles } from './obstacles';
import type { Requests } from './requests';
import type { ConstructionCycles } from './rules/construction-cycle';

/** What one attempt at a decision works with. */
export interface Context {
  survey: Survey;
  options: DecideOptions;
  restrictions: Restrictions;
  requests: Requests;
  obstacles: Obstacles;
  cycles: ConstructionCycles;
}
