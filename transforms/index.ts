import { checkProject } from './check';
import { planMigration } from './plan';
import type { CheckResult, Plan, PlanOptions, ProjectOptions } from './types';

export { apply, type ApplyOptions, type ApplyResult } from '../bin/apply';
export { UsageError } from './errors';
export type * from './types';

/** Works out a migration and writes nothing. Rejects with a `UsageError` on bad input. */
export function plan(options: PlanOptions = {}): Promise<Plan> {
  return planMigration(options);
}

/** Reports where a project uses a locator outside its bootstrap. Rejects with a `UsageError` on bad input. */
export function check(options: ProjectOptions = {}): Promise<CheckResult> {
  return new Promise((resolve) => resolve(checkProject(options)));
}
