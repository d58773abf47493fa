// When the edits would add a compiler error, holds back what caused it.
import type { Decision, Owner, Restrictions } from '../decide/model';
import { because, type LeftCode, type Reason } from '../decide/reasons';
import { restrict } from '../decide/restrictions';
import { retreatInTests } from '../decide/tests/retreat';
import { rejectDecorators } from '../decide/wiring/style';
import type { EditedFile } from '../rewrite';
import type { Survey } from '../survey';
import { familyOf } from '../survey/symbols/classes';
import { memo } from '../util/collections';
import type { CompileCheck } from '../verify/compile';

/** The compiler's complaints about a decorator, which a factory in the bootstrap avoids. */
const DECORATOR_ERRORS: ReadonlySet<number> = new Set([1206, 1238, 1239]);

export class CompileFaults {
  lastFault: Reason<LeftCode> | undefined;
  private readonly rewired = new Set<Owner>();

  constructor(
    private readonly survey: Survey,
    private readonly check: CompileCheck,
  ) {}

  /** How many steps have been taken that the restrictions don't show. */
  get size(): number {
    return this.rewired.size;
  }

  holds(files: readonly EditedFile[], decision: Decision, restrictions: Restrictions): boolean {
    const errors = this.check.newErrors(files);
    const retreats = memo((path: string) => retreatInTests(restrictions, decision, path));
    // One step a round for each, since a single cause gives many errors.
    const answered = new Set<Owner>();
    for (const { path, line, code, message, suspects } of errors) {
      const place = `${this.survey.project.relative(path)}:${line + 1}`;
      const reason = because('would-not-compile', place, `TS${code}: ${message.replace(/\.$/, '')}`);
      this.lastFault = reason;
      for (const owner of DECORATOR_ERRORS.has(code) ? suspects : []) if (this.rewire(owner)) answered.add(owner);
      if (retreats(path)) continue;
      for (const owner of suspects.filter((it) => !answered.has(it))) {
        answered.add(owner);
        restrict(restrictions, owner, reason);
      }
    }
    return errors.length === 0;
  }

  /** Whether the class was wired with decorators, and from now on is not. */
  private rewire(owner: Owner): boolean {
    const changed = owner.kind === 'class' ? familyOf(owner).filter(rejectDecorators) : [];
    if (changed.length > 0) this.rewired.add(owner);
    return changed.length > 0;
  }
}
