// Reads code for its effects. Whatever it can't show to be harmless, and the same at any time, is an effect.
import { ts } from '../../compiler';
import { baseOf } from '../../syntax/declarations';
import { argumentsOf, decoratorsOf, isAccess, isFunction, isInvocation, isStatic } from '../../syntax/nodes';
import { isReference, scopeOf } from '../../syntax/scopes';
import type { Libraries } from '../locators/libraries';
import type { Lookup } from '../locators/facts';
import type { Symbols } from '../symbols';
import { readInvocation } from './effects/calls';
import { Changing } from './effects/changing';
import type { Frame, Work } from './effects/frame';
import { KnownCalls } from './effects/known-calls';
import { readAccess, readAsText, readContents, readIdentifier, readPatternElement } from './effects/names';
import { Ownership } from './effects/ownership';
import type { Reading } from './effects/reading';
import type { Supplied } from './effects/sources';
import { contentsReadBy, convertedBy, isJsx, isNotRun, isTransparent } from './effects/syntax';

/** With these, JSX only describes an element. Other frameworks run the component at once. */
const DESCRIBING_JSX: readonly string[] = ['react', 'preact'];

/** What the project's containers do, which the reader takes as given. */
export interface ContainerUse {
  libraries: Libraries;
  lookupAt: ReadonlyMap<ts.Node, Lookup>;
  /** Registrations and resets. */
  changes: ReadonlySet<ts.Node>;
  supplied: Supplied;
}

export class WorkReader {
  readonly known: KnownCalls;
  private readonly ownership: Ownership;
  private readonly changing: Changing;

  constructor(
    private readonly symbols: Symbols,
    private readonly containers: ContainerUse,
  ) {
    this.known = new KnownCalls(symbols, containers.libraries);
    this.ownership = new Ownership(symbols, this.known);
    this.changing = new Changing(symbols, this.known, containers.supplied);
  }

  read(roots: readonly ts.Node[], where: Omit<Frame, 'scopes'>): Work {
    const { symbols, known, ownership, changing } = this;
    const frame: Frame = { ...where, scopes: new Set(roots.map(scopeOf)) };
    const work: Work = { effects: [], lookups: [], builds: [], calls: [] };
    const reading: Reading = {
      ...{ symbols, known, ownership, changing, frame, work },
      supplied: this.containers.supplied,
      visit: (node) => this.visit(reading, node),
      note: (kind, at) => void work.effects.push({ kind, at }),
      runInPlace: (fn) => {
        // Only an arrow function has the `this` of the code round it.
        if (!ts.isArrowFunction(fn) && frame.building) return void work.calls.push({ fn });
        frame.scopes.add(fn);
        for (const part of [...fn.parameters, fn.body ?? []].flat()) reading.visit(part);
      },
    };
    for (const root of roots) reading.visit(root);
    return work;
  }

  private visit(reading: Reading, node: ts.Node): void {
    if (isNotRun(node) || isFunction(node)) return;
    const lookup = this.containers.lookupAt.get(node);
    if (lookup) {
      reading.work.lookups.push(lookup);
      if (isInvocation(node) && !lookup.token) for (const argument of argumentsOf(node)) reading.visit(argument);
    } else if (this.containers.changes.has(node)) {
      reading.note('visible', node);
      ts.forEachChild(node, reading.visit);
    } else if (isInvocation(node)) readInvocation(reading, node);
    else if (isAccess(node)) readAccess(reading, node);
    else if (ts.isIdentifier(node)) {
      if (isReference(node)) readIdentifier(reading, node);
    } else if (ts.isClassLike(node)) this.readClassDefinition(reading, node);
    else this.readSyntax(reading, node);
  }

  private readSyntax(reading: Reading, node: ts.Node): void {
    if (!isTransparent(node) && !(isJsx(node) && this.describesJsx(node))) reading.note('unknown', node);
    const collection = contentsReadBy(node);
    if (collection) readContents(reading, collection, node);
    for (const operand of convertedBy(node)) readAsText(reading, operand);
    if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent))
      readPatternElement(reading, node, node.parent);
    ts.forEachChild(node, reading.visit);
  }

  private readClassDefinition(reading: Reading, cls: ts.ClassLikeDeclaration): void {
    const [decorator] = [cls, ...cls.members].flatMap((it) => [...decoratorsOf(it)]);
    if (decorator && !reading.frame.loading) reading.note('unknown', decorator);
    for (const part of [baseOf(cls) ?? [], cls.members.filter(isStatic)].flat()) reading.visit(part);
  }

  private describesJsx(node: ts.Node): boolean {
    for (let home = this.symbols.project.packages.of(node.getSourceFile().fileName); ; home = home.parent) {
      const { dependencies, devDependencies, peerDependencies } = home.manifest;
      const installed = { ...dependencies, ...devDependencies, ...peerDependencies };
      if (DESCRIBING_JSX.some((name) => name in installed)) return true;
      if (!home.parent) return false;
    }
  }
}
