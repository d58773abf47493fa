// A seam is a static property of functions that the bootstrap fills in. It serves where no parameter can.
import type { ClassInfo } from '../../survey/symbols/classes';
import type { Invocation } from '../../syntax/nodes';
import type { Context } from '../context';
import type { ClassCarrier, Demand } from '../model';
import { obstacleToSeam } from '../obstacles/seam';
import type { LeftCode, Reason } from '../reasons';
import type { SeamObstacle } from '../seam-reasons';

export class SeamCarrier implements ClassCarrier {
  readonly kind = 'seam';
  readonly keepsSignature = false;
  readonly takesOnlyFunctions = true;
  readonly owner: ClassInfo;
  readonly unit: ClassInfo;

  constructor(
    private readonly context: Context,
    readonly cls: ClassInfo,
  ) {
    this.owner = cls;
    this.unit = cls;
  }

  calls(): readonly Invocation[] {
    return [];
  }

  obstacleTo(demand: Demand, earlier: Reason<LeftCode>): Reason<LeftCode> | undefined {
    const withoutSeam = this.obstacleToSeam(demand);
    return withoutSeam && { ...earlier, withoutSeam };
  }

  private obstacleToSeam(demand: Demand): SeamObstacle | undefined {
    const { survey, options, restrictions } = this.context;
    const { cls } = this;
    if (demand.adopts && (options.keepSignatures || restrictions.keepSignature.has(cls))) return 'keeps-default';
    const obstacle = obstacleToSeam(survey, demand, cls);
    if (obstacle || !restrictions.withoutSeams.has(cls)) return obstacle;
    return restrictions.frozen.has(cls) ? 'withdrawn' : 'out-of-order';
  }

  alwaysRuns(): boolean {
    return false;
  }
}
