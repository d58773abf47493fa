/** Says what the reads and writes of a holder's slots mean, as the lookups, registrations and resets of a locator. */
import { ts } from '../../../compiler';
import { objectOf } from '../../../syntax/declarations';
import { specifierOf } from '../../../syntax/modules';
import { contains, isAccess, isThis, nameOf, returnsOf, rootOf, unwrap, writeTo } from '../../../syntax/nodes';
import { memberOf, scopeOf } from '../../../syntax/scopes';
import { firstOf, unique } from '../../../util/collections';
import type { Symbols } from '../../symbols';
import { nodeOf } from '../../symbols/origins';
import type { Container, Locator, Lookup, Operations, Registration, Token } from '../facts';
import type { Tokens } from '../tokens';
import { declaredTypeOf } from './evidence';
import type { Getter } from './getters';
import { escapesOf, moduleMocksOf, patchesByName, patchesOfGetter, type Patch } from './patches';
import type { Holder, Slot, Write } from './slots';

export interface HolderOperations extends Operations {
  /** The writes that put the holder where its lookups find it. */
  holders: Registration[];
}

/** A slot that gives a service, with what stands for it in the locator. */
export interface Service {
  slot: Slot;
  key: ts.Node | string;
}

export class HolderReader {
  private readonly found: HolderOperations = { lookups: [], registrations: [], resets: [], holders: [] };
  private readonly container: Container;
  /** The getter that builds the holder itself on first use. */
  private readonly lazyRoot: Getter | undefined;

  constructor(
    private readonly symbols: Symbols,
    private readonly tokens: Tokens,
    private readonly holder: Holder,
    private readonly locator: Locator,
    private readonly services: readonly Service[],
  ) {
    this.container = { locator, id: 'root' };
    this.lazyRoot = holder.root && makerOf(holder.root);
  }

  read(): HolderOperations {
    const holderToken = this.readRoot();
    for (const service of this.services) {
      this.readLookups(service, holderToken);
      this.readWrites(service);
    }
    this.readPatches();
    return this.found;
  }

  private readLookups({ slot, key }: Service, holder: Token | undefined): void {
    const { shape, root } = this.holder;
    const getters = [...slot.getters, ...(root?.getters ?? [])];
    const extraWork =
      firstOf(getters, (it) => it.extraWork) ??
      this.useThroughSubclass(slot) ??
      this.peekAt(slot) ??
      (root && this.peekAt(root));
    for (const node of slot.reads) {
      const receiver = objectOf(ts.isCallExpression(node) ? unwrap(node.expression) : node);
      const isOwn = contains(shape, node) && (!ts.isSourceFile(shape) || !memberOf(node));
      if (isOwn) this.locator.implementation.add(node);
      // A field that only the holder can name is no way in for others.
      if (isOwn && slot.getters.length > 0 && this.symbols.origins.byName(node) === slot.cell) continue;
      const lookup: Lookup = { ...this.operation(node, key), kind: 'one', receiver, extraWork };
      this.found.lookups.push({
        ...lookup,
        holder: receiver && isThis(receiver) ? undefined : holder,
        declaredType: typeGivenBy(slot),
      });
    }
  }

  /** Code that can tell whether a slot has been filled on first use yet, as `this._modem?.close()` can. */
  private peekAt(slot: Slot): ts.Node | undefined {
    const { cell, getters } = slot;
    const makers = getters.filter(({ made }) => made.length > 0);
    if (makers.length === 0) return undefined;
    const { index, references } = this.symbols;
    const file = makers[0].fn.getSourceFile();
    const uses =
      typeof cell === 'string' ? index.usesOf(cell).filter((it) => it.getSourceFile() === file) : references.to(cell);
    return uses.find((use) => !writeTo(use) && !makers.some(({ fn }) => contains(fn, use)));
  }

  /** A static getter that keeps its value on `this` keeps another for each subclass that it is called on. */
  private useThroughSubclass({ getters }: Slot): ts.Node | undefined {
    const cls = this.holder.isInstance ? undefined : this.symbols.classes.at(this.holder.shape);
    const uses = (cls?.children ?? []).flatMap(({ node }) => this.symbols.references.to(node));
    const names = getters.map(({ fn }) => nameOf(fn));
    return uses.find(({ parent }) => isAccess(parent) && names.includes(nameOf(parent)));
  }

  private readWrites(service: Service): void {
    const { slot } = service;
    const maker = makerOf(slot);
    const [whileBuilt, later] = this.splitWrites(slot);
    // A getter that takes arguments is set up by the first call that passes them.
    const isSetUp = later.some(({ node }) => ts.isCallExpression(node) && maker && maker.fn.parameters.length > 0);
    const firstMaker = (isSetUp ? undefined : maker) ?? (whileBuilt.length > 0 ? this.lazyRoot : undefined);
    if (firstMaker) this.registerFirstUse(firstMaker.fn, service, whileBuilt.at(0)?.value);
    for (const { node, value } of later) {
      if (value) this.register(node, service, value);
      else this.empty(node, service, firstMaker);
    }
    for (const { fn } of slot.getters) this.locator.implementation.add(fn);
    for (const { node } of slot.writes) {
      const member = memberOf(node);
      if (member?.parent === this.holder.shape && this.locator.holder?.kind === 'services')
        this.locator.implementation.add(member);
    }
  }

  /** What a holder that is made on first use stores as it is built, and the other writes. */
  private splitWrites({ writes }: Slot): [Write[], Write[]] {
    const { shape } = this.holder;
    const isWhileBuilt = ({ node }: Write): boolean => {
      const scope = scopeOf(node);
      const isConstruction = ts.isConstructorDeclaration(scope) || ts.isPropertyDeclaration(scope);
      return contains(shape, node) && (ts.isObjectLiteralExpression(shape) ? scope === scopeOf(shape) : isConstruction);
    };
    const whileBuilt = this.lazyRoot ? writes.filter(isWhileBuilt) : [];
    return [whileBuilt, writes.filter((it) => !whileBuilt.includes(it))];
  }

  /** An emptied slot is as good as new if it is filled on first use. */
  private empty(node: ts.Node, service: Service, maker: Getter | undefined): void {
    if (maker) this.registerFirstUse(node, service);
    else this.found.resets.push({ ...this.operation(node, service.key), key: undefined, drops: 'token' });
  }

  private registerFirstUse(node: ts.Node, { slot, key }: Service, value?: ts.Expression): void {
    const getters = [this.lazyRoot ?? [], slot.getters].flat();
    this.found.registrations.push({
      ...this.operation(node, key),
      by: 'entry',
      provides: 'factory',
      lifetime: 'singleton',
      firstUse: { code: getters.flatMap(({ firstUse }) => firstUse), value: makerOf(slot)?.made[0] ?? value },
    });
  }

  private register(node: ts.Node, { key }: Service, value?: ts.Expression): void {
    const by = node === value ? 'entry' : 'call';
    this.found.registrations.push({ ...this.operation(node, key), by, provides: 'value', value });
  }

  /** A holder can't be read before it is stored, and all its services change when it is replaced. */
  private readRoot(): Token | undefined {
    const { root } = this.holder;
    if (!root) return undefined;
    for (const { fn } of root.getters) this.locator.implementation.add(fn);
    const token: Token = { kind: 'token', locator: this.locator, label: this.locator.name };
    const first = this.lazyRoot ? undefined : root.writes.find(({ node }) => !this.symbols.project.inTest(node));
    if (first) {
      const node = first.node === first.value ? first.node.parent : first.node;
      this.found.holders.push({ ...this.operation(node, undefined), token, provides: 'value', by: 'holder' });
    }
    const replacements = [...root.writes.filter((it) => it !== first), ...patchesOfGetter(root)];
    for (const { node } of replacements) this.swap(node);
    return first && token;
  }

  private readPatches(): void {
    const { holder, services } = this;
    const patches = [...patchesByName(holder.uses), ...services.flatMap(({ slot }) => patchesOfGetter(slot))];
    const isWritable = ({ slot }: Service): boolean => canBeAssigned(holder, slot);
    for (const node of services.some(isWritable) ? escapesOf(this.symbols, holder.uses) : [])
      for (const service of services.filter(isWritable)) this.patch({ node }, service);
    for (const patch of patches) {
      const meant = services.filter(({ slot }) => patch.name === undefined || namesOf(slot).includes(patch.name));
      for (const service of meant) this.patch(patch, service);
    }
    const readsProperties = !holder.root && !this.found.lookups.some(({ node }) => !isAccess(node));
    for (const { node, isPlain } of moduleMocksOf(this.symbols, holder, this.modulesThatOfferIt())) {
      if (isPlain && readsProperties) for (const service of services) this.register(node, service);
      else this.swap(node);
    }
  }

  private patch({ node, answer }: Patch, service: Service): void {
    if (answer) this.register(node, service, answer);
    else this.found.resets.push({ ...this.operation(node, service.key), key: undefined, drops: 'interception' });
  }

  private swap(node: ts.Node): void {
    this.found.resets.push({ node, container: this.container, drops: 'swap' });
  }

  /** The module that declares it, and the barrels that its lookups import it from. */
  private modulesThatOfferIt(): Set<ts.SourceFile> {
    const { origins, project } = this.symbols;
    const names = this.found.lookups.flatMap(({ node }) => {
      const start = rootOf((objectOf(node) ?? node) as ts.Expression);
      return ts.isIdentifier(start) ? [start] : [];
    });
    const imports = unique(names.flatMap((name) => origins.localDeclarationOf(name) ?? []));
    const barrels = imports.flatMap((it) => {
      const specifier = specifierOf(it);
      return (specifier !== undefined && project.resolve(specifier, it)) || [];
    });
    const declarations = imports.flatMap((it) => nodeOf(origins.ofDeclaration(it)) ?? []);
    const homes = declarations.filter((it) => ts.isSourceFile(scopeOf(it))).map((it) => it.getSourceFile());
    return new Set([...barrels, ...homes]);
  }

  private operation<K extends ts.Node | string | undefined>(
    node: ts.Node,
    key: K,
  ): { node: ts.Node; container: Container; key: K; token?: Token } {
    return { node, key, container: this.container, token: this.tokens.of(this.locator, key) };
  }
}

function makerOf({ getters }: Slot): Getter | undefined {
  return getters.find(({ made }) => made.length > 0);
}

/** Whether other code can give a slot another value: it is a plain property, or has a setter. */
function canBeAssigned({ shape }: Holder, { name, getters }: Slot): boolean {
  const isSetter = (member: ts.Node): boolean => ts.isSetAccessor(member) && nameOf(member) === name;
  return getters.length === 0 || Boolean(ts.forEachChild(shape, isSetter));
}

function namesOf({ name, cell, getters }: Slot): (string | undefined)[] {
  return [name, typeof cell === 'string' ? cell : nameOf(cell), ...getters.map(({ fn }) => nameOf(fn))];
}

/** The type of a read, where the holder writes it out. The compiler can't name a package's type. */
function typeGivenBy(slot: Slot): ts.TypeNode | undefined {
  const { cell, getters } = slot;
  const annotated = getters.find(({ fn }) => fn.type)?.fn.type;
  if (annotated || typeof cell === 'string') return annotated;
  const isAsserted = ({ fn }: Getter): boolean => returnsOf(fn).every(ts.isNonNullExpression);
  if (getters.some((it) => it.isCertain || isAsserted(it))) return declaredTypeOf(slot);
  const { type, questionToken } = cell as Partial<ts.PropertyDeclaration>;
  return questionToken ? undefined : type;
}
