import { Decider } from './decide';
import type { DecideOptions, Decision, Restrictions } from './decide/model';
import { because, type LeftCode, type Reason } from './decide/reasons';
import { copyOf, noRestrictions, restrict } from './decide/restrictions';
import { rejectDecorators } from './decide/wiring/style';
import { Rewriter, type EditedFile } from './rewrite';
import type { Survey } from './survey';
import { familyOf, type ClassInfo } from './survey/symbols/classes';
import type { Progress } from './types';
import { unique } from './util/collections';
import type { CompileCheck } from './verify/compile';
import { LoadOrderCheck } from './verify/load-order';

/** The compiler's complaints about a decorator, which a factory in the bootstrap avoids. */
const DECORATOR_ERRORS: ReadonlySet<number> = new Set([1206, 1238, 1239]);

export interface MigrationOptions extends DecideOptions {
  verify: boolean;
  onProgress?: (progress: Progress) => void;
}

export interface Migration {
  decision: Decision;
  files: EditedFile[];
}

/** Decides, rewrites and verifies, holding back whatever fails, until what is left holds. */
export class Migrator {
  private restrictions: Restrictions = noRestrictions();
  private keptLoads = new Map<string, Set<string>>();
  private readonly order: LoadOrderCheck;
  private readonly rewired = new Set<ClassInfo>();
  private readonly seamsOutOfOrder = new Set<ClassInfo>();
  private lastFault: Reason<LeftCode> | undefined;

  constructor(
    private readonly survey: Survey,
    private readonly options: MigrationOptions,
    private readonly compile: CompileCheck,
  ) {
    this.order = new LoadOrderCheck(survey);
  }

  run(): Migration {
    const [decider, rewriter] = [new Decider(this.survey, this.options), new Rewriter(this.survey)];
    let best = this.settle(decider, rewriter);
    // Seams that one file fills are withdrawn together, though one of them may be all that upsets the order.
    for (const cls of [...this.seamsOutOfOrder]) {
      const { restrictions, keptLoads } = this;
      this.restrictions = copyOf(restrictions);
      this.keptLoads = structuredClone(keptLoads);
      this.restrictions.withoutSeams.delete(cls);
      this.restrictions.wireBeside.delete(cls);
      const retried = this.settle(decider, rewriter);
      if (retried.decision.left.size < best.decision.left.size) best = retried;
      else [this.restrictions, this.keptLoads] = [restrictions, keptLoads];
    }
    return best;
  }

  private settle(decider: Decider, rewriter: Rewriter): Migration {
    const { options, restrictions } = this;
    for (;;) {
      options.onProgress?.({ stage: 'decide' });
      const decision = decider.decide(restrictions);
      const held = this.heldSoFar();
      options.onProgress?.({ stage: 'rewrite' });
      const { files, failed } = rewriter.rewrite(decision, this.keptLoads);
      for (const [cls, reason] of failed) restrict(restrictions, cls, reason);
      if (
        failed.size === 0 &&
        (files.length === 0 ||
          (this.staysInItsFile(files) && this.keepsLoadOrder(files, decision) && this.compiles(files, decision)))
      ) {
        return { decision, files };
      }
      // A fault that no one class answers for is everyone's, or this loop would not end.
      if (this.heldSoFar() === held)
        for (const {
          carrier: { cls },
        } of decision.lifts)
          restrict(restrictions, cls, this.lastFault ?? because('load-order', cls.node, cls.name));
    }
  }

  private heldSoFar(): string {
    return [...Object.values(this.restrictions), ...this.keptLoads.values(), this.rewired]
      .map((held: { size: number }) => held.size)
      .join();
  }

  private staysInItsFile(files: readonly EditedFile[]): boolean {
    const {
      restrictions,
      options: { confinedTo },
    } = this;
    const straying = unique(
      files
        .filter(({ path }) => confinedTo !== undefined && path !== confinedTo)
        .flatMap(({ classes }) => [...classes]),
    );
    const own = this.survey.classes.all.filter(({ file }) => file.fileName === confinedTo);
    const causes = straying.filter((cls) => own.includes(cls));
    // A subclass or a builder in another file changes because of some class in this one.
    for (const cls of causes.length > 0 || straying.length === 0 ? causes : own) {
      if (restrictions.keepSignature.has(cls))
        restrict(restrictions, cls, because('needs-other-files', cls.node, cls.name));
      restrictions.keepSignature.add(cls);
    }
    return straying.length === 0;
  }

  private keepsLoadOrder(files: readonly EditedFile[], decision: Decision): boolean {
    const { keptLoads } = this;
    const eager = decision.lifts.filter(({ needs }) => needs.some(({ mode }) => mode === 'plain'));
    const faults = this.order.faults(files, new Set(eager.map(({ carrier }) => carrier.cls)));
    const dropped = faults
      .flatMap((fault) => fault.dropped)
      .filter(({ file, target }) => !keptLoads.get(file)?.has(target));
    for (const { file, target } of dropped) keptLoads.set(file, (keptLoads.get(file) ?? new Set()).add(target));
    if (dropped.length > 0) return false;

    const blamed = new Map(
      faults.flatMap(({ module, adding }) =>
        adding.flatMap(({ classes }) => [...classes].map((cls) => [cls, module] as const)),
      ),
    );
    if (faults.length > 0 && blamed.size === 0)
      for (const cls of files.flatMap(({ classes }) => [...classes])) blamed.set(cls, faults[0].module);
    this.giveWayToOrder(blamed, decision);
    if (faults.length > 0) keptLoads.clear();
    return faults.length === 0;
  }

  /** Takes the mildest step that is left: registrations move, else seams go, else the classes are held back. */
  private giveWayToOrder(blamed: ReadonlyMap<ClassInfo, string>, { additions, lifts }: Decision): void {
    const { restrictions, survey } = this;
    const movable = [...blamed.keys()].filter(
      (cls) =>
        !restrictions.wireBeside.has(cls) && additions.some(({ owner, kind }) => owner === cls && kind === 'statement'),
    );
    for (const cls of movable) restrictions.wireBeside.add(cls);
    if (movable.length > 0) return;

    const seams = lifts.map(({ carrier }) => carrier).filter(({ kind, cls }) => kind === 'seam' && blamed.has(cls));
    for (const { cls } of seams) {
      restrictions.withoutSeams.add(cls);
      this.seamsOutOfOrder.add(cls);
    }
    if (seams.length > 0) return;

    for (const [cls, module] of blamed)
      restrict(restrictions, cls, because('load-order', survey.project.file(module) ?? cls.node, cls.name));
  }

  private compiles(files: readonly EditedFile[], { sites }: Decision): boolean {
    const {
      restrictions,
      options,
      survey: { project },
    } = this;
    if (!options.verify) return true;
    options.onProgress?.({ stage: 'verify' });
    const errors = this.compile.newErrors(files);
    const withFakes = new Set(
      sites
        .filter(({ sources }) => sources.some(({ kind }) => kind === 'fake'))
        .map(({ call }) => call.getSourceFile()),
    );
    const blamed = new Set<ClassInfo>();
    for (const { path, line, code, message, suspects } of errors) {
      const file = project.file(path);
      const reason = because(
        'would-not-compile',
        `${project.relative(path)}:${line + 1}`,
        `TS${code}: ${message.replace(/\.$/, '')}`,
      );
      this.lastFault = reason;
      if (file && withFakes.has(file)) restrictions.withoutFakes.add(file);
      if (DECORATOR_ERRORS.has(code)) {
        for (const cls of suspects.filter((it) => familyOf(it).filter(rejectDecorators).length > 0)) {
          blamed.add(cls);
          this.rewired.add(cls);
        }
      }
      for (const cls of file && withFakes.has(file) ? [] : suspects.filter((it) => !blamed.has(it))) {
        blamed.add(cls);
        restrict(restrictions, cls, reason);
      }
    }
    return errors.length === 0;
  }
}
