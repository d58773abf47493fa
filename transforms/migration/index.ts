// Decides, rewrites and verifies, holding back whatever fails, until what is left holds.
import { Decider } from '../decide';
import type { DecideOptions, Decision, Restrictions } from '../decide/model';
import { because } from '../decide/reasons';
import { copyOf, noRestrictions, restrict } from '../decide/restrictions';
import { Rewriter, type EditedFile } from '../rewrite';
import type { Survey } from '../survey';
import type { Progress } from '../types';
import { unique } from '../util/collections';
import type { CompileCheck } from '../verify/compile';
import { LoadOrderCheck } from '../verify/load-order';
import { CompileFaults } from './compile-faults';
import { staysInFile } from './one-file';
import { OrderFaults } from './order-faults';

export interface MigrationOptions extends DecideOptions {
  verify: boolean;
  /** The project's formatter may load a config or plugin that is code. */
  format?: boolean;
  onProgress?: (progress: Progress) => void;
}

export interface Migration {
  decision: Decision;
  files: EditedFile[];
  /** What had to be held back. */
  restrictions: Restrictions;
}

export class Migrator {
  private readonly decider: Decider;
  private readonly rewriter: Rewriter;
  private readonly order: LoadOrderCheck;

  constructor(
    private readonly survey: Survey,
    private readonly options: MigrationOptions,
    private readonly compile: CompileCheck,
  ) {
    this.order = new LoadOrderCheck(survey);
    this.decider = new Decider(survey, options);
    this.rewriter = new Rewriter(survey);
  }

  /** It may be run again, with more held back from the start. */
  run(start: Restrictions = noRestrictions()): Migration {
    let order = new OrderFaults(this.survey, this.order);
    let best = this.settle(copyOf(start), order);
    // Seams that one file fills are withdrawn together, though one of them may be all that upsets the order.
    for (const owner of [...order.withdrawnSeams]) {
      const [restrictions, retriedOrder] = [copyOf(best.restrictions), order.copy()];
      restrictions.withoutSeams.delete(owner);
      restrictions.wireBeside.delete(owner);
      const retried = this.settle(restrictions, retriedOrder);
      if (retried.decision.left.size < best.decision.left.size) [best, order] = [retried, retriedOrder];
    }
    return best;
  }

  private settle(restrictions: Restrictions, order: OrderFaults): Migration {
    const { survey, options } = this;
    const compiler = new CompileFaults(survey, this.compile);
    const heldSoFar = (): string => [...Object.values(restrictions), order, compiler].map(({ size }) => size).join();
    const holds = ({ files, decision }: Migration): boolean => {
      if (options.confinedTo !== undefined && !staysInFile(survey, options.confinedTo, files, restrictions))
        return false;
      if (!order.holds(files, decision, restrictions)) return false;
      if (!options.verify) return true;
      options.onProgress?.({ stage: 'verify' });
      return compiler.holds(files, decision, restrictions);
    };

    for (;;) {
      options.onProgress?.({ stage: 'decide' });
      const decision = this.decider.decide(restrictions);
      const held = heldSoFar();
      options.onProgress?.({ stage: 'rewrite' });
      const { files, failed } = this.rewriter.rewrite(decision, order.keptLoads, order.loadingLast);
      for (const [owner, reason] of failed) restrict(restrictions, owner, reason);
      const migration = { decision, files, restrictions };
      if (failed.size === 0 && (files.length === 0 || holds(migration))) return migration;
      if (heldSoFar() !== held) continue;
      // A fault that no one class answers for is everyone's, or this loop would not end.
      for (const owner of unique(decision.lifts.map(({ carrier }) => carrier.owner)))
        restrict(restrictions, owner, compiler.lastFault ?? because('load-order', owner.node, owner.name));
    }
  }
}
