// Arguments are evaluated in order, so the new parameters follow the order in which their lookups ran.
import { guardOf, memberOf } from '../../syntax/scopes';
import type { Carrier, Demand } from '../model';
import { asksHalfBuiltModule } from '../rules/modules';

/** When a lookup ran, from the start of construction on. */
export enum Stage {
  Parameters,
  BeforeSuper,
  Fields,
  Body,
  Later,
  /** It is likely to be a factory, and those go last. */
  Functions,
}

export interface Timed {
  demand: Demand;
  stage: Stage;
  /** It is met exactly once, and at once, at every call of the carrier. */
  runsAtStart: boolean;
}

export function inRunningOrder(carrier: Carrier, demands: readonly Demand[]): Timed[] {
  const timed = demands.map((demand) => {
    const runsAtStart = isMetAtStart(carrier, demand);
    return { demand, runsAtStart, stage: stageOf(carrier, demand, runsAtStart) };
  });
  return timed.sort((a, b) => a.stage - b.stage || a.demand.node.end - b.demand.node.end);
}

function isMetAtStart(carrier: Carrier, { node, adopts, request, fallback }: Demand): boolean {
  if (adopts) return true;
  return !fallback && !asksHalfBuiltModule(request.lookup) && carrier.alwaysRuns(node);
}

function stageOf({ cls }: Carrier, { node, adopts, wants }: Demand, runsAtStart: boolean): Stage {
  const isInConstructor = cls?.ctor !== undefined && memberOf(node) === cls.ctor;
  if (adopts) return Stage.Parameters;
  if (wants === 'function' || (guardOf(node) && !isInConstructor)) return Stage.Functions;
  if (!runsAtStart) return Stage.Later;
  if (!isInConstructor) return Stage.Fields;
  return cls.superCall && node.end <= cls.superCall.end ? Stage.BeforeSuper : Stage.Body;
}
