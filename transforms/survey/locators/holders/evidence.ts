/**
 * Tells a holder of services from settings, constants and a service that merely has parts.
 *
 *     Container.git.blame(file);   // a lookup
 *     Container.version;           // data
 */
import { ts } from '../../../compiler';
import { initializerOf } from '../../../syntax/declarations';
import { contains, isAccess, isFunction, isObjectMember, isStatic, nameOf } from '../../../syntax/nodes';
import { memberOf, scopeOf } from '../../../syntax/scopes';
import { unique } from '../../../util/collections';
import type { Symbols } from '../../symbols';
import type { ClassInfo } from '../../symbols/classes';
import { GLOBAL, isExternal, nodeOf, type Origin } from '../../symbols/origins';
import { areInterchangeable, isService } from '../services';
import { CONSTANT_NAME, NAMED_FOR_DATA, NAMED_FOR_HOLDER, SINGLETON_ACCESSOR } from '../telling-names';
import { memberUsesOf, valuesOf, type Holder, type Slot } from './slots';

/** The type that a slot is declared to have, without the `undefined` or `null` that it starts as. */
export function declaredTypeOf({ cell, getters }: Slot): ts.TypeNode | undefined {
  const declaration = typeof cell === 'string' ? undefined : (cell as ts.Node & { type?: ts.TypeNode });
  const type = getters.find(({ fn }) => fn.type)?.fn.type ?? declaration?.type;
  return type && withoutNothing(type);
}

/** `Git`, for `Git | undefined`. */
export function withoutNothing(type: ts.TypeNode): ts.TypeNode {
  const present = ts.isUnionTypeNode(type) ? type.types.filter((it) => !isNothing(it)) : [];
  return present.length === 1 ? present[0] : type;
}

function isNothing(type: ts.TypeNode): boolean {
  const { kind } = ts.isLiteralTypeNode(type) ? type.literal : type;
  return kind === ts.SyntaxKind.UndefinedKeyword || kind === ts.SyntaxKind.NullKeyword;
}

/** What kind of service a slot holds: a class, an interface, a package's type or an object with methods. Data has none. */
export function kindOf(symbols: Symbols, slot: Slot): Origin | undefined {
  const { origins, values } = symbols;
  const type = declaredTypeOf(slot) ?? typeInInterface(symbols, slot);
  const declared = type && ts.isTypeReferenceNode(type) ? origins.ofType(type.typeName) : undefined;
  const ends = valuesOf(symbols, slot).flatMap((it) => values.trace(it).ends.flatMap((end) => nodeOf(end) ?? []));
  if (ends.length > 0 && ends.every((end) => ts.isNewExpression(end) && !isService(symbols, end))) return undefined;
  const made = ends.flatMap((end): Origin | [] => {
    if (ts.isObjectLiteralExpression(end)) return isService(symbols, end) ? end : [];
    return (ts.isNewExpression(end) && origins.byName(end.expression)) || [];
  });
  const isDeclaredAsData = type !== undefined && (ts.isArrayTypeNode(type) || ts.isToken(type)) && made.length === 0;
  return isDeclaredAsData ? undefined : [...made, declared ?? []].flat().find(hasBehaviour);
}

/** `{} as Services` declares its properties in the interface. */
function typeInInterface({ origins }: Symbols, { cell, reads }: Slot): ts.TypeNode | undefined {
  const isUndeclared = typeof cell === 'string' || isObjectMember(cell);
  const property = isUndeclared && reads.length > 0 ? nodeOf(origins.of(reads[0])) : undefined;
  return property && ts.isPropertySignature(property) && property.type ? withoutNothing(property.type) : undefined;
}

/** We don't read packages' types, and take them for services. */
function hasBehaviour(kind: Origin): boolean {
  if (isExternal(kind)) return kind.module !== GLOBAL;
  if (ts.isObjectLiteralExpression(kind)) return true;
  if (!ts.isClassLike(kind) && !ts.isInterfaceDeclaration(kind)) return false;
  const isMethod = (member: ts.Node & { type?: ts.Node }): boolean =>
    ts.isMethodDeclaration(member) ||
    ts.isMethodSignature(member) ||
    ts.isFunctionTypeNode(member.type ?? member) ||
    isFunction(initializerOf(member) ?? member.parent);
  const members: readonly ts.Node[] = kind.members;
  return kind.heritageClauses !== undefined || members.some((it) => isMethod(it) && !isStatic(it));
}

/** The reads of a slot by the program's other files. */
export function readsFromOutside({ project }: Symbols, { shape }: Holder, { reads }: Slot): ts.Node[] {
  const isOwn = (node: ts.Node): boolean => contains(shape, node);
  return reads.filter((node) => !project.inTest(node) && !isOwn(node));
}

/** Whether the program uses an object mainly to get at several different services. */
export function actsAsHolder(symbols: Symbols, holder: Holder, services: readonly Slot[]): boolean {
  const isNamedSo = NAMED_FOR_HOLDER.test(holder.name);
  if (NAMED_FOR_DATA.test(holder.name)) return false;
  const telling = services.filter((slot) => isSetUpOnce(symbols, slot) && !isConstant(slot));
  const kinds = unique(telling.map((slot) => kindOf(symbols, slot)));
  if (kinds.length < 2 || (kinds.every(isExternal) && !isNamedSo)) return false;

  const isInBody = (node: ts.Node): boolean => !ts.isSourceFile(scopeOf(node));
  const read = telling.filter((slot) => readsFromOutside(symbols, holder, slot).some(isInBody));
  if (isNamedSo) return read.length > 0;
  if (isOrdinaryClass(symbols, holder)) return false;
  const stored = telling.flatMap((slot) => valuesOf(symbols, slot).map((value) => ({ value })));
  const lookups = services.flatMap((slot) => readsFromOutside(symbols, holder, slot));
  const uses = memberUsesOf(symbols, holder).filter(
    ({ node }) => !symbols.project.inTest(node) && !contains(holder.shape, node) && isInBody(node),
  );
  return read.length > 1 && lookups.length * 2 >= uses.length && !areInterchangeable(symbols, stored);
}

/** The static fields of a class that has many instances are what those instances share. */
function isOrdinaryClass({ references, project }: Symbols, { shape, isInstance }: Holder): boolean {
  const uses = ts.isClassLike(shape) && !isInstance ? references.to(shape) : [];
  const built = uses.filter((use) => ts.isNewExpression(use.parent) && !project.inTest(use));
  return built.length > 1 || built.some((use) => memberOf(use) && !contains(shape, use));
}

/** What the program sets again and again, such as the current scene, is its state. */
function isSetUpOnce({ project }: Symbols, { writes, getters }: Slot): boolean {
  const setters = unique(
    writes.filter(({ node, value }) => value && !project.inTest(node)).map(({ node }) => scopeOf(node)),
  );
  const later = setters.filter((scope) => isFunction(scope) && !ts.isConstructorDeclaration(scope));
  return later.length < 2 && (setters.length > 0 || getters.some(({ made }) => made.length > 0));
}

/** `static readonly EMPTY = new Range(0, 0)`. */
function isConstant({ name, cell, getters }: Slot): boolean {
  const startsFilled = typeof cell !== 'string' && !isAccess(cell) && initializerOf(cell) !== undefined;
  return CONSTANT_NAME.test(name) && startsFilled && getters.length === 0;
}

/** The static slot in which a class keeps its one instance. */
export function singletonSlotOf(symbols: Symbols, cls: ClassInfo, slots: readonly Slot[]): Slot | undefined {
  const { values, origins, references, project } = symbols;
  const isOwnInstance = (value: ts.Node): boolean =>
    values.classesMade(value).some((made) => origins.lineageOf(made).includes(cls.node));
  const [slot, ...others] = slots.filter((it) => valuesOf(symbols, it).some(isOwnInstance));
  if (!slot || others.length > 0) return undefined;
  const built = references.to(cls.node).filter((use) => ts.isNewExpression(use.parent) && !project.inTest(use));
  const isOnlyOne = built.length <= 1 && !isConstant(slot);
  return isOnlyOne || SINGLETON_ACCESSOR.test(nameOf(slot.getters.at(0)?.fn) ?? slot.name) ? slot : undefined;
}
