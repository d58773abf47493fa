import { posix as path } from 'node:path';
import type { ts } from '../compiler';
import { POLYFILLS } from '../containers';
import { stemOf } from '../project/resolver';
import { parseSource } from '../project/sources';
import type { EditedFile } from '../rewrite';
import { isRelative } from '../syntax/modules';
import { outlineOf } from '../syntax/outline';
import type { Survey } from '../survey';
import { LoadOrder, type OrderFacts } from '../survey/order/load-order';
import { readModuleFacts } from '../survey/order/module-facts';
import type { Program } from '../survey/order/programs';
import type { ClassInfo } from '../survey/symbols/classes';
import { unique } from '../util/collections';
import { LoadTime } from './load-time';
import { crossings, differingPart, endsOf, marksOf, type Mark } from './sequences';

/** A module that would run at another time, or not at all, and the edited imports that may be why. */
export interface OrderFault {
  module: string;
  /** Loads that the edits dropped, which could be kept. */
  dropped: { file: string; target: string }[];
  /** Edited files whose new imports reach the module. */
  adding: EditedFile[];
}

/** Checks that changed imports leave every module that does something running as and when it did. */
export class LoadOrderCheck {
  private readonly before: LoadOrder;

  private readonly loadTime: LoadTime;

  constructor(private readonly survey: Survey) {
    this.before = survey.programs.order;
    this.loadTime = new LoadTime(survey);
  }

  /** `eager` holds the classes whose building now takes a lookup. */
  faults(files: readonly EditedFile[], eager: ReadonlySet<ClassInfo>): OrderFault[] {
    const { survey, before } = this;
    const created = files.filter((file) => !survey.project.file(file.path));
    const resolve = (specifier: string, from: string): string | undefined =>
      (isRelative(specifier)
        ? created.find((file) => stemOf(file.path) === stemOf(path.join(path.dirname(from), specifier)))?.path
        : undefined) ?? survey.project.resolver.resolve(specifier, from);
    const factsOf = (file: EditedFile): OrderFacts => {
      const original = survey.project.file(file.path);
      const { text, bodies } = original ? outlineOf(original, file.text) : { text: file.text, bodies: [] };
      const { loads, neededAtLoad, firstCodeEnd } = readModuleFacts(
        survey,
        parseSource(file.path, text, true),
        resolve,
        bodies,
      );
      // A node would keep its whole tree in memory.
      return { loads: loads.map(({ target, position }) => ({ target, position })), neededAtLoad, firstCodeEnd };
    };
    const edited = new Map(files.map((file) => [file.path, factsOf(file)]));
    const after = new LoadOrder<OrderFacts>(
      [...before.paths, ...created.map((file) => file.path)],
      (name) => edited.get(name) ?? before.factsOf(name),
    );
    const isChanged = ([name, facts]: [string, OrderFacts]): boolean =>
      after.loadedBy(name).join() !== before.loadedBy(name).join() ||
      [...facts.neededAtLoad].some((it) => !before.factsOf(name)?.neededAtLoad.has(it));
    const changed = new Set([...edited].filter(isChanged).map(([name]) => name));
    const affected = survey.programs.loadersOf(changed);

    const programs = survey.programs.all().filter(({ roots }) => roots.some((root) => affected.has(root)));
    const faulty = programs
      .map((program) => ({ program, modules: this.misplaced(program, after, eager) }))
      .filter(({ modules }) => modules.length > 0);
    // Dropping an import changes nothing where its module was loaded already.
    const firstLoads = new Set<string>();
    for (const { program } of faulty)
      before.from(program.roots, (importer, target) => firstLoads.add(`${importer}\0${target}`));
    return unique(faulty.flatMap(({ modules }) => modules)).map((module) => {
      const reaches = (order: LoadOrder<OrderFacts>, target: string): boolean => order.closureOf(target).has(module);
      const others = (order: LoadOrder<OrderFacts>, other: LoadOrder<OrderFacts>, name: string): string[] =>
        order.loadedBy(name).filter((target) => !other.loadedBy(name).includes(target) && reaches(order, target));
      return {
        module,
        dropped: [...changed].flatMap((file) =>
          others(before, after, file)
            .filter((target) => firstLoads.has(`${file}\0${target}`))
            .map((target) => ({ file, target })),
        ),
        adding: files.filter(
          (file) => changed.has(file.path) && (file.path === module || others(after, before, file.path).length > 0),
        ),
      };
    });
  }

  /** The modules that this program would run differently. */
  private misplaced(
    { entry, roots, isTest }: Program,
    after: LoadOrder<OrderFacts>,
    eager: ReadonlySet<ClassInfo>,
  ): string[] {
    const { loadTime } = this;
    const marks = [marksOf(this.before, roots), marksOf(after, roots)];
    const [old, now] = marks.map(endsOf);
    const [wasLoaded, isLoaded] = [new Set(old), new Set(now)];
    // A test, or a file that only declares things, misses no module but one that registers what it still looks up.
    const { project } = this.survey;
    const isApplication =
      !isTest &&
      (loadTime.callsAnything(project.file(entry)!) ||
        project.resolver.entriesOf(project.packages.of(entry)).includes(entry));
    const lost = old.filter(
      (name) => !isLoaded.has(name) && loadTime.matters(name) && (isApplication || this.stillNeeds(name, isLoaded)),
    );
    const looksUp = (name: string): boolean => loadTime.looksUp(name, eager);
    const gained = now.filter(
      (name) => !wasLoaded.has(name) && (loadTime.matters(name) || loadTime.dependsOnTime(name) || looksUp(name)),
    );

    const changed = differingPart(marks[0], marks[1]);
    const moved = [
      ...crossings(changed, loadTime.matters, loadTime.dependsOnTime),
      ...crossings(changed, (name) => loadTime.registers(name), looksUp),
      ...this.aheadOfTheirImports(changed, after),
    ];

    const known = this.readsTooSoon(old, this.before);
    const tooSoon = [...this.readsTooSoon(now, after)]
      .filter((pair) => !known.has(pair))
      .flatMap((pair) => pair.split('\0'));
    return [...lost, ...gained, ...moved, ...tooSoon];
  }

  /** The modules that would call into an import cycle before a part of it has finished that used to. */
  private aheadOfTheirImports(sequences: readonly Mark[][], after: LoadOrder<OrderFacts>): string[] {
    const [old, now] = sequences.map((marks) => endsOf(marks).filter((name) => after.isInCycle(name)));
    const oldPosition = new Map(old.map((name, index) => [name, index]));
    const overtakes = (name: string, other: string): boolean =>
      oldPosition.get(other)! < oldPosition.get(name)! && after.areInCycle(name, other);
    return now.filter(
      (name, index) =>
        this.loadTime.runsOthersCode(name) && now.slice(index + 1).some((other) => overtakes(name, other)),
    );
  }

  /** Each module that reads another's export before that one has run, and each container that loads before its polyfill. */
  private readsTooSoon(finished: readonly string[], order: LoadOrder<OrderFacts>): Set<string> {
    const position = new Map(finished.map((name, index) => [name, index]));
    const pairs = finished.flatMap((name, index) =>
      [...(order.factsOf(name)?.neededAtLoad ?? [])]
        .filter((it) => (position.get(it) ?? 0) > index)
        .map((it) => `${name}\0${it}`),
    );
    const polyfill = Math.min(...POLYFILLS.map((it) => position.get(it) ?? Infinity));
    const containers = this.survey.locators.libraries.locators.map(({ library }) => library.adapter.package);
    return new Set([
      ...pairs,
      ...containers
        .filter(
          (it) => position.has(it) && position.get(it)! < polyfill && (polyfill < Infinity || this.needsPolyfill(it)),
        )
        .map((it) => `${it}\0${POLYFILLS[0]}`),
    ]);
  }

  private needsPolyfill(name: string): boolean {
    return this.survey.locators.libraries.locators.some(
      ({ library }) => library.adapter.package === name && library.adapter.needsPolyfill,
    );
  }

  private stillNeeds(name: string, loaded: ReadonlySet<string>): boolean {
    const isStillMade = ({ node }: { node: ts.Node }): boolean =>
      loaded.has(node.getSourceFile().fileName) && !this.survey.bootstrap.consumerAt(node);
    return this.loadTime.registers(name) && this.survey.locators.lookups.some(isStillMade);
  }
}
