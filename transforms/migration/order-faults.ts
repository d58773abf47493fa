// When the edits would make modules run in another order, takes the mildest step that may mend it.
import type { Decision, Owner, Restrictions } from '../decide/model';
import { because } from '../decide/reasons';
import { restrict } from '../decide/restrictions';
import { keepsOrder, mayMoveBeside } from '../decide/wiring/additions';
import type { EditedFile } from '../rewrite';
import type { Survey } from '../survey';
import type { LoadOrderCheck, OrderFault } from '../verify/load-order';

/** Each owner to blame, with the module that would move. */
type Blamed = ReadonlyMap<Owner, string>;

export class OrderFaults {
  readonly withdrawnSeams = new Set<Owner>();

  constructor(
    private readonly survey: Survey,
    private readonly check: LoadOrderCheck,
    /** For each file, the modules that it goes on loading although it no longer uses them. */
    readonly keptLoads = new Map<string, Set<string>>(),
    /** The files whose new imports go last, whatever their habit. */
    readonly loadingLast = new Set<string>(),
  ) {}

  /** How many steps have been taken that the restrictions don't show. */
  get size(): number {
    return [...this.keptLoads.values(), this.loadingLast].reduce((sum, { size }) => sum + size, 0);
  }

  copy(): OrderFaults {
    return new OrderFaults(this.survey, this.check, structuredClone(this.keptLoads), new Set(this.loadingLast));
  }

  holds(files: readonly EditedFile[], decision: Decision, restrictions: Restrictions): boolean {
    const eager = decision.lifts.filter(({ needs }) => needs.some(({ mode }) => mode === 'plain'));
    const faults = this.check.faults(files, new Set(eager.flatMap(({ carrier }) => carrier.cls ?? [])));
    if (faults.length === 0) return true;
    if (this.putImportsLast(faults, files) || this.keepDroppedLoads(faults)) return false;
    this.holdBack(blamedFor(faults, files, decision), decision, restrictions);
    this.keptLoads.clear();
    return false;
  }

  private putImportsLast(faults: readonly OrderFault[], files: readonly EditedFile[]): boolean {
    const suspects = faults.flatMap(({ adding, dropped }) => (adding.length + dropped.length > 0 ? adding : files));
    const early = suspects.filter(({ path, loadsEarly }) => loadsEarly && !this.loadingLast.has(path));
    for (const { path } of early) this.loadingLast.add(path);
    return early.length > 0;
  }

  private keepDroppedLoads(faults: readonly OrderFault[]): boolean {
    const { keptLoads } = this;
    const dropped = faults.flatMap((it) => it.dropped).filter(({ file, target }) => !keptLoads.get(file)?.has(target));
    for (const { file, target } of dropped) keptLoads.set(file, (keptLoads.get(file) ?? new Set()).add(target));
    return dropped.length > 0;
  }

  /** Registrations move, else seams go, else the classes are left. */
  private holdBack(blamed: Blamed, { additions, lifts }: Decision, restrictions: Restrictions): void {
    const movable = additions
      .filter((it) => blamed.has(it.owner) && mayMoveBeside(it) && !restrictions.wireBeside.has(it.owner))
      .map(({ owner }) => owner);
    for (const owner of movable) restrictions.wireBeside.add(owner);
    if (movable.length > 0) return;

    const seams = lifts.map(({ carrier }) => carrier).filter(({ kind, owner }) => kind === 'seam' && blamed.has(owner));
    for (const { owner } of seams) {
      restrictions.withoutSeams.add(owner);
      this.withdrawnSeams.add(owner);
    }
    if (seams.length > 0) return;

    for (const [owner, module] of blamed)
      restrict(restrictions, owner, because('load-order', this.survey.project.file(module) ?? owner.node, owner.name));
  }
}

function blamedFor(faults: readonly OrderFault[], files: readonly EditedFile[], { additions }: Decision): Blamed {
  const ownersOf = (edited: readonly EditedFile[], module: string): [Owner, string][] =>
    edited.flatMap(({ classes }) => [...classes].map((owner): [Owner, string] => [owner, module]));
  const importing = faults.flatMap(({ adding, module }) => ownersOf(adding, module));
  const suspects = importing.length > 0 ? importing : ownersOf(files, faults[0].module);
  const cleared = new Set(additions.filter(keepsOrder).map(({ owner }) => owner));
  const uncleared = suspects.filter(([owner]) => !cleared.has(owner));
  return new Map(uncleared.length > 0 ? uncleared : suspects);
}
