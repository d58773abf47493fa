/**
 * Reads an object as a set of slots: the places where it keeps a value, each with the code that reads and writes it.
 * A field and the getters that return it are one slot.
 */
import { ts } from '../../../compiler';
import { initializerOf, thawed } from '../../../syntax/declarations';
import {
  accessOn,
  callOf,
  contains,
  isAccess,
  isAssignment,
  isConst,
  isFunction,
  isNullish,
  isOptionalParameter,
  isParameterProperty,
  nameOf,
  wrapped,
  writeTo,
  type FunctionNode,
} from '../../../syntax/nodes';
import { alwaysRunsIn, scopeOf } from '../../../syntax/scopes';
import { unique } from '../../../util/collections';
import type { Symbols } from '../../symbols';
import { nodeOf } from '../../symbols/origins';
import { parameterOf } from '../keys';
import { readGetter, type Cell, type Getter } from './getters';

/** An object whose members may be slots. */
export interface Holder {
  name: string;
  /** The class, object literal, namespace or module that declares its members. */
  shape: ts.Node;
  /** Its members are those of the class's instances. */
  isInstance: boolean;
  /** The expressions that stand for it. */
  uses: readonly ts.Node[];
  /** The global slot that keeps it, unless it is a class, a namespace or a module. */
  root?: Slot;
}

/** A place where a slot is given a value. A write with no value empties it. */
export interface Write {
  node: ts.Node;
  value?: ts.Expression;
}

export interface Slot {
  /** What other code calls it. */
  name: string;
  cell: Cell;
  getters: Getter[];
  /** The reads of it and the calls of its getters. */
  reads: ts.Node[];
  /** All but those by which its getters fill it on first use. */
  writes: Write[];
  /** Where one of its getter functions is named and not called. */
  mentions: ts.Node[];
}

/** One use of a member of a holder: `holder.name`, or a name that destructures or imports it. */
export interface MemberUse {
  name: string;
  node: ts.Node;
}

export function memberUsesOf(symbols: Symbols, { shape, uses }: Holder): MemberUse[] {
  if (ts.isSourceFile(shape) || ts.isModuleDeclaration(shape))
    return exportedBy(symbols, shape).flatMap(([name, member]) =>
      symbols.references.to(member).map((node) => ({ name, node })),
    );
  return uses.flatMap(membersReadAt).flatMap((node) => {
    const name = nameOf(ts.isBindingElement(node) ? (node.propertyName ?? node) : node);
    return name === undefined ? [] : [{ name, node }];
  });
}

function membersReadAt(use: ts.Node): readonly ts.Node[] {
  const access = accessOn(use);
  if (access) return [access];
  const { parent } = wrapped(use);
  if (!ts.isVariableDeclaration(parent) || !ts.isObjectBindingPattern(parent.name)) return [];
  const { elements } = parent.name;
  return elements.some((it) => it.dotDotDotToken ?? it.initializer) ? [] : elements;
}

/** The uses, and those of each constant that is only another name for one of them. */
export function withAliases({ references }: Symbols, uses: readonly ts.Node[]): ts.Node[] {
  const all = new Set(uses);
  for (const use of all) {
    const { parent } = wrapped(use);
    if (ts.isVariableDeclaration(parent) && isConst(parent) && ts.isIdentifier(parent.name))
      for (const alias of references.to(parent)) all.add(alias);
  }
  return [...all];
}

export function exportedBy({ origins }: Symbols, module: ts.SourceFile | ts.ModuleDeclaration): [string, ts.Node][] {
  const body = ts.isSourceFile(module) ? module : module.body;
  const statements = body && (ts.isSourceFile(body) || ts.isModuleBlock(body)) ? body.statements : [];
  const declared = statements.flatMap((it): readonly ts.Node[] =>
    ts.isVariableStatement(it) ? it.declarationList.declarations : ts.isFunctionDeclaration(it) ? [it] : [],
  );
  return declared.flatMap((node): [string, ts.Node][] => {
    const name = nameOf(node);
    return name !== undefined && origins.member(module, name) === node ? [[name, node]] : [];
  });
}

/** The function that a member is, or holds for good. */
export function functionOf(member: ts.Node | undefined): FunctionNode | undefined {
  const value = member && thawed(initializerOf(member) ?? member);
  return value && isFunction(value) ? value : undefined;
}

export function slotsOf(symbols: Symbols, holder: Holder): Slot[] {
  const slots = new Map<Cell, Slot>();
  const slotFor = (cell: Cell, name: string): Slot => {
    const slot = slots.get(cell) ?? { name, cell, getters: [], reads: [], writes: [], mentions: [] };
    slots.set(cell, slot);
    return slot;
  };
  const getters = new Map<string, Getter | undefined>();
  for (const { name, node } of memberUsesOf(symbols, holder)) {
    const member = memberNamed(symbols, holder, name);
    const fn = functionOf(member);
    if (fn && !getters.has(name))
      getters.set(name, fn.parameters.every(isOptionalParameter) ? readGetter(symbols, fn) : undefined);
    const getter = getters.get(name);
    if (getter) addGetterUse(slotFor(getter.cell, name), getter, name, node);
    else if (!fn) addUse(slotFor(member ?? name, name), node);
  }
  return [...slots.values()].map((slot) => completed(symbols, slot));
}

/** A variable, with the functions beside it that return it. */
export function slotOfVariable(symbols: Symbols, variable: ts.VariableDeclaration, getters: readonly Getter[]): Slot {
  const slot: Slot = {
    name: variable.name.getText(),
    cell: variable,
    getters: [],
    reads: [],
    writes: [],
    mentions: [],
  };
  for (const use of symbols.references.to(variable)) addUse(slot, use);
  for (const getter of getters) {
    const declaration = ts.isFunctionDeclaration(getter.fn) ? getter.fn : wrapped(getter.fn).parent;
    for (const use of symbols.references.to(symbols.origins.ofDeclaration(declaration) ?? declaration))
      addGetterUse(slot, getter, nameOf(declaration) ?? slot.name, use);
  }
  return completed(symbols, slot);
}

function memberNamed(symbols: Symbols, { shape, isInstance }: Holder, name: string): ts.Node | undefined {
  const { origins } = symbols;
  const member = nodeOf(
    isInstance && ts.isClassLike(shape) ? origins.instanceMember(shape, name) : origins.member(shape, name),
  );
  // `{ getMailer }` names a function that is declared beside the object.
  const named = member && ts.isShorthandPropertyAssignment(member) ? nodeOf(origins.byName(member.name)) : undefined;
  return functionOf(named) ? named : member;
}

function addUse(slot: Slot, node: ts.Node): void {
  const write = writeTo(node);
  if (write) slot.writes.push({ node: write, value: isAssignment(write) ? write.right : undefined });
  else slot.reads.push(node);
}

function addGetterUse(slot: Slot, getter: Getter, name: string, node: ts.Node): void {
  if (slot.getters.length === 0) slot.name = name;
  if (!slot.getters.includes(getter)) slot.getters.push(getter);
  if (ts.isGetAccessor(getter.fn)) return addUse(slot, node);
  const call = callOf(node);
  if (!call) slot.mentions.push(node);
  // `getInstance(settings)` sets the service up.
  else if (call.arguments.length > 0) slot.writes.push({ node: call, value: getter.made.at(0) });
  else slot.reads.push(call);
}

/** Adds the writes that reach the cell by other ways, and leaves out what its own accessors do. */
function completed(symbols: Symbols, slot: Slot): Slot {
  const { cell, getters, name } = slot;
  const declared = typeof cell === 'string' ? [] : symbols.references.writesTo(cell);
  const others = declared.filter((node) => !slot.writes.some((it) => it.node === node));
  const start = typeof cell === 'string' || isAccess(cell) ? undefined : firstValueOf(cell);
  const isOutsideAccessors = (node: ts.Node): boolean => {
    const scope = scopeOf(node);
    return !getters.some(({ fn }) => fn === scope) && !(ts.isSetAccessor(scope) && nameOf(scope) === name);
  };
  const writes = [
    ...(start && !isNullish(start) ? [{ node: start, value: start }] : []),
    ...slot.writes,
    ...others.map((node) => ({ node, value: isAssignment(node) ? node.right : undefined })),
  ];
  return {
    ...slot,
    reads: unique(slot.reads).filter(isOutsideAccessors),
    writes: writes
      .filter(({ node }) => isOutsideAccessors(node))
      .flatMap((it) => throughSetter(symbols, it))
      .map(({ node, value }) => ({ node, value: value && !isNullish(value) ? value : undefined }))
      .filter(({ node, value }) => value ?? !isFirstEmptying(cell, node)),
  };
}

function firstValueOf(cell: ts.Node): ts.Expression | undefined {
  return isParameterProperty(cell) && ts.isIdentifier(cell.name) ? cell.name : initializerOf(cell);
}

/** `Holder.instance = null` below the class, or `this.git = null` in the constructor, declares the cell. */
function isFirstEmptying(cell: Cell, write: ts.Node): boolean {
  const scope = scopeOf(write);
  const isInOwnConstructor = ts.isConstructorDeclaration(scope) && typeof cell !== 'string' && contains(scope, cell);
  return isInOwnConstructor || (ts.isSourceFile(scope) && scope.statements.some(ts.isClassDeclaration));
}

/** `provideAudio(audio)` writes where it is called. */
export function throughSetter<T extends { node: ts.Node; value?: ts.Node }>(symbols: Symbols, write: T): T[] {
  const parameter = parameterOf(symbols, write.value, write.node);
  const setter = parameter?.parent;
  if (!setter || !isFunction(setter) || ts.isConstructorDeclaration(setter) || !alwaysRunsIn(write.node, setter))
    return [write];
  const calls = symbols.values.callsTo(setter);
  const position = setter.parameters.indexOf(parameter);
  return calls.length > 0 ? calls.map((node) => ({ ...write, node, value: node.arguments[position] })) : [write];
}

/** Every value that the program, apart from its tests, puts in a slot. */
export function valuesOf({ project }: Symbols, { getters, writes }: Slot): ts.Expression[] {
  const written = writes.flatMap(({ node, value }) => (value && !project.inTest(node) ? [value] : []));
  return unique([...getters.flatMap(({ made }) => made), ...written]);
}
