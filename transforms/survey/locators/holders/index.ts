/**
 * Finds holders, the locators that give each service through a property or a getter, and hand-written singletons.
 *
 *     Container.git.blame(file);      // a static class that start-up fills
 *     App().mailer.send(letter);      // an accessor function
 *     Queue.getInstance().add(job);   // a singleton
 */
import { ts } from '../../../compiler';
import { contains, isStatic, nameOf, wrapped } from '../../../syntax/nodes';
import { lazy } from '../../../util/collections';
import type { Symbols } from '../../symbols';
import type { ClassInfo } from '../../symbols/classes';
import type { Origin } from '../../symbols/origins';
import { holderOf } from '../../symbols/values';
import type { Locator } from '../facts';
import { SINGLETON_ACCESSOR } from '../telling-names';
import type { Tokens } from '../tokens';
import { globalSlotsIn, modulesIn, objectKeptIn, staticSideOf } from './candidates';
import { actsAsHolder, kindOf, readsFromOutside, singletonSlotOf } from './evidence';
import { HolderReader, type HolderOperations, type Service } from './operations';
import { slotsOf, type Holder, type Slot } from './slots';

export type { HolderOperations };

export interface HolderSearch {
  /** The locators found already, and whatever holds them. */
  taken: ReadonlySet<Origin>;
  /** Whether the user named one of these declarations with `--locator`. */
  isNamed(declarations: readonly ts.Node[]): boolean;
}

interface Singleton {
  cls: ClassInfo;
  holder: Holder;
  slot: Slot;
}

export class Holders {
  private readonly staticSides = lazy(() =>
    this.symbols.classes.all.flatMap((cls) => {
      const holder = this.isOwnCode(cls.file) ? staticSideOf(this.symbols, cls) : undefined;
      return holder ? [{ cls, holder, slots: slotsOf(this.symbols, holder) }] : [];
    }),
  );

  private readonly allSingletons = lazy(() =>
    this.staticSides().flatMap(({ cls, holder, slots }): Singleton[] => {
      const slot = singletonSlotOf(this.symbols, cls, slots);
      return slot ? [{ cls, holder, slot }] : [];
    }),
  );

  /** The classes whose one instance turned out to be a holder. */
  private readonly holding = new Set<ts.Node>();

  constructor(
    private readonly symbols: Symbols,
    private readonly tokens: Tokens,
    private readonly search: HolderSearch,
  ) {}

  holders(): HolderOperations[] {
    const { symbols } = this;
    const files = symbols.project.files.filter((file) => this.isOwnCode(file));
    const ofStatics = this.staticSides().flatMap(({ holder, slots }) => this.read(holder, slots));
    const roots = [
      ...this.allSingletons().map(({ cls, slot }) => ({ slot, name: cls.name })),
      ...files.flatMap((file) => globalSlotsIn(symbols, file)).map((slot) => ({ slot, name: slot.name })),
    ];
    const ofObjects = roots.flatMap(({ slot, name }) => {
      const holder = slot.reads.length > 0 && !this.isTaken(slot) ? objectKeptIn(symbols, slot, name) : undefined;
      return holder ? this.read(holder, slotsOf(symbols, holder)) : [];
    });
    const ofModules = files.flatMap(modulesIn).flatMap((holder) => {
      const slots = slotsOf(symbols, holder).filter(({ cell }) => typeof cell !== 'string' && isFilledLater(cell));
      return this.read(holder, slots);
    });
    return [...ofStatics, ...ofObjects, ...ofModules];
  }

  /** The singletons that other code asks for. `chosen` picks those that count as locators. */
  singletons(chosen: 'all' | 'named'): HolderOperations[] {
    return this.usedSingletons()
      .filter(({ cls }) => chosen === 'all' || this.search.isNamed([cls.node]))
      .map(({ cls, holder, slot }) => {
        const locator: Locator = { name: cls.name, implementation: new Set(), holder: { kind: 'singleton' } };
        // Whatever builds the one instance is the class's root.
        for (const { node } of slot.writes) if (contains(cls.node, node)) locator.implementation.add(rootAround(node));
        return new HolderReader(this.symbols, this.tokens, holder, locator, [{ slot, key: cls.node }]).read();
      });
  }

  singletonNames(): string[] {
    return this.usedSingletons().map(({ cls }) => cls.name);
  }

  private usedSingletons(): Singleton[] {
    return this.allSingletons().filter(
      ({ cls, holder, slot }) =>
        !this.holding.has(cls.node) && !this.isTaken(slot) && readsFromOutside(this.symbols, holder, slot).length > 0,
    );
  }

  private read(holder: Holder, slots: readonly Slot[]): HolderOperations[] {
    const { symbols, search } = this;
    const { shape, root } = holder;
    const isNamed = search.isNamed([shape, ...(root ? declarationsOf(root) : [])]);
    if (slots.length < (isNamed ? 1 : 2) || search.taken.has(shape)) return [];
    const singleton = this.allSingletons().find(({ cls }) => cls.node === shape);
    const candidates = slots.filter((it) => it !== singleton?.slot && !this.isTaken(it));
    const isRead = (slot: Slot): boolean => readsFromOutside(symbols, holder, slot).length > 0;
    if (!candidates.some(isRead)) return [];
    const services = candidates.filter((slot) => kindOf(symbols, slot));
    // A singleton that is named is meant as a whole, unless it is a holder by its own behaviour.
    const isChosen = isNamed && !(singleton && holder.isInstance) && services.some(isRead);
    if (!isChosen && !actsAsHolder(symbols, holder, services)) return [];

    if (holder.isInstance) this.holding.add(shape);
    const home = ts.isClassLike(shape) ? shape : undefined;
    const locator: Locator = {
      name: holder.name,
      implementation: new Set(),
      holder: { kind: 'services', home, isInstance: holder.isInstance },
    };
    const keyed = services.map((slot): Service => ({ slot, key: serviceNameOf(slot) }));
    return [new HolderReader(symbols, this.tokens, holder, locator, keyed).read()];
  }

  private isTaken(slot: Slot): boolean {
    return declarationsOf(slot).some((it) => this.search.taken.has(it));
  }

  private isOwnCode(file: ts.SourceFile): boolean {
    return !file.isDeclarationFile && !this.symbols.project.isTest(file);
  }
}

function declarationsOf({ cell, getters }: Slot): ts.Node[] {
  return [...(typeof cell === 'string' ? [] : [cell]), ...getters.flatMap(({ fn }) => [fn, holderOf(fn)])];
}

function isFilledLater(cell: ts.Node): boolean {
  return ts.isVariableDeclaration(cell) && (ts.getCombinedNodeFlags(cell) & ts.NodeFlags.Const) === 0;
}

/** The static member that a write stands in, or the write alone if an instance makes it. */
function rootAround(write: ts.Node): ts.Node {
  const member = ts.findAncestor(write, ts.isClassElement);
  return member && isStatic(member) ? member : wrapped(write);
}

/** `mailer`, for a slot that is read as `mailer`, `_mailer` or `getMailer()`. */
function serviceNameOf({ name, cell }: Slot): string {
  const own = SINGLETON_ACCESSOR.test(name) && typeof cell !== 'string' ? (nameOf(cell) ?? name) : name;
  return own.replace(/^[_#]+(?=.)/, '').replace(/^get([A-Z])/, (_, initial: string) => initial.toLowerCase());
}
