// What it takes to read or write a variable, a property or the contents of a collection.
import { ts } from '../../../compiler';
import { initializerOf, thawed } from '../../../syntax/declarations';
import { isModuleExports } from '../../../syntax/modules';
import {
  calleeOfDecorator,
  decoratorsOf,
  isAccess,
  isAssignment,
  isFunction,
  nameOf,
  rootOf,
  unwrap,
  writeTo,
  type Access,
} from '../../../syntax/nodes';
import { scopeOf } from '../../../syntax/scopes';
import { familyOf, lineageOf, type ClassInfo } from '../../symbols/classes';
import { isExternal, nodeOf } from '../../symbols/origins';
import { isPrimitiveValue, isTypedAsObject } from './primitives';
import type { Reading } from './reading';
import { subjectOf } from './syntax';

const MAX_NESTING = 5;

export function readIdentifier(reading: Reading, name: ts.Identifier): void {
  const { symbols, ownership, changing, frame } = reading;
  const origin = symbols.origins.byName(name);
  if (!isExternal(origin) && ownership.isVariableOf(frame, origin)) return;
  if (isOfLoadingModule(reading, name) || (isExternal(origin) && ts.isTypeOfExpression(name.parent))) return;
  if (writeTo(name)) reading.note('visible', name);
  else if (origin && (isExternal(origin) ? changing.external(origin, name) : changing.variable(origin)))
    reading.note('read', name);
}

export function readAccess(reading: Reading, access: Access): void {
  const { symbols, changing, ownership, frame } = reading;
  const origin = symbols.origins.byName(access);
  const isWritten = writeTo(access) !== undefined;
  if (isExternal(origin) && !isWritten) {
    if (changing.external(origin, access)) reading.note('read', access);
    return;
  }
  if (!isWritten) readProperty(reading, access, access.expression, nameOf(access));
  else if (ownership.isOwn(access.expression, frame)) runAccessors(reading, access, access.expression);
  else if (!isOfLoadingModule(reading, access)) reading.note('visible', access);
  reading.visit(access.expression);
  if (ts.isElementAccessExpression(access)) reading.visit(access.argumentExpression);
}

export function readPatternElement(reading: Reading, element: ts.BindingElement, pattern: ts.BindingPattern): void {
  const name = element.dotDotDotToken ? undefined : nameOf(element.propertyName ?? element.name);
  readProperty(reading, element, subjectOf(pattern), name);
}

/** `name` is absent for a computed key, which may read any property. */
function readProperty(reading: Reading, read: ts.Node, object: ts.Node, name: string | undefined): void {
  const { symbols, ownership, changing, supplied, frame } = reading;
  const holder = ts.isIdentifier(object) ? nodeOf(symbols.origins.byName(object)) : object;
  // The container resolves these before the code runs, and they are steps of their own.
  if (name !== undefined && holder && supplied.isCradle(holder)) return;
  if (name === undefined) return readContents(reading, object, read);
  if (runAccessors(reading, read, object) || ownership.isOwn(object, frame)) return;
  if (changing.property(read, unwrap(object), name)) reading.note('read', read);
}

/** Follows a property's getter or setter. Returns whether the project's classes give it one. */
function runAccessors(reading: Reading, use: ts.Node, object: ts.Node): boolean {
  const { symbols, ownership, frame, work } = reading;
  const member = nodeOf(symbols.origins.of(use));
  const name = nameOf(ts.isBindingElement(use) ? (use.propertyName ?? use.name) : use);
  const building = ownership.classOf(object, frame);
  if (member && decoratorsOf(member).some((it) => mayIntercept(reading, it))) reading.note('unknown', use);

  const cls = building ?? symbols.classes.at(member?.parent);
  const inLiteral = member && ts.isObjectLiteralExpression(member.parent) ? member.parent.properties : [];
  const write = writeTo(use);
  const isPlainWrite = write && isAssignment(write) && write.operatorToken.kind === ts.SyntaxKind.EqualsToken;
  const runs = (it: ts.Node): it is ts.AccessorDeclaration =>
    (ts.isSetAccessor(it) ? write !== undefined : ts.isGetAccessor(it) && !isPlainWrite) && nameOf(it) === name;
  const accessors = [...membersAround(cls, member), ...inLiteral].filter(runs);
  work.calls.push(...accessors.map((fn) => ({ fn, building })));
  return accessors.length > 0 && member !== undefined && ts.isAccessor(member) && member.body !== undefined;
}

/** The members of the class that declares a member, and of the classes that may override it. */
function membersAround(cls: ClassInfo | undefined, member: ts.Node | undefined): ts.Node[] {
  const declarer = member && ts.isClassLike(member.parent) ? [member.parent] : [];
  const heirs = cls ? familyOf(cls).map(({ node }) => node) : [];
  return [...new Set([...declarer, ...heirs])].flatMap(({ members }) => members);
}

/** A property's decorator of the project's own may turn it into an accessor that does anything. */
function mayIntercept({ symbols }: Reading, decorator: ts.Decorator): boolean {
  return !ts.isParameter(decorator.parent) && !isExternal(symbols.values.constant(calleeOfDecorator(decorator)));
}

export function readContents(reading: Reading, collection: ts.Node, at: ts.Node): void {
  if (reading.symbols.values.trace(collection).ends.some((it) => runsCodeWhenRead(reading, nodeOf(it))))
    reading.note('unknown', at);
  else if (!reading.ownership.isOwn(collection, reading.frame) && reading.changing.contents(collection))
    reading.note('read', at);
}

/** Going through an object runs its iterator, and the getters of a literal. */
function runsCodeWhenRead({ symbols }: Reading, maker: ts.Node | undefined): boolean {
  const mayIterate = ({ name }: ts.NamedDeclaration): boolean =>
    name !== undefined && ts.isComputedPropertyName(name) && nameOf(name.expression) === 'iterator';
  if (maker && ts.isObjectLiteralExpression(maker))
    return maker.properties.some((it) => ts.isGetAccessor(it) || mayIterate(it));
  const cls = maker && ts.isNewExpression(maker) ? symbols.classes.at(symbols.origins.of(maker.expression)) : undefined;
  return cls !== undefined && lineageOf(cls).some(({ node }) => node.members.some(mayIterate));
}

export function readDeeply(reading: Reading, value: ts.Node, at: ts.Node): void {
  if (!isDeeplyFixed(reading, value, 0)) reading.note('read', at);
}

/** An object's text shows what it holds at that moment. */
export function readAsText(reading: Reading, value: ts.Node): void {
  const { symbols, frame } = reading;
  if (!ts.isIdentifier(unwrap(value)) && !isAccess(unwrap(value))) return;
  const isMadeAsObject = symbols.values
    .trace(value)
    .ends.map(nodeOf)
    .some(
      (it) => it && (ts.isArrayLiteralExpression(it) || ts.isObjectLiteralExpression(it) || ts.isNewExpression(it)),
    );
  if (isMadeAsObject || (!frame.loading && isTypedAsObject(symbols, value))) readDeeply(reading, value, value);
}

function isDeeplyFixed(reading: Reading, value: ts.Node, depth: number): boolean {
  const { symbols, ownership, changing, frame } = reading;
  if (isFunction(unwrap(value)) || isPrimitiveValue(symbols, value)) return true;
  const literal = thawed(nodeOf(symbols.values.constant(value)) ?? value);
  const parts = ts.isArrayLiteralExpression(literal)
    ? literal.elements
    : ts.isObjectLiteralExpression(literal)
      ? literal.properties.map((it) => initializerOf(it))
      : undefined;
  return (
    parts !== undefined &&
    depth < MAX_NESTING &&
    (literal === thawed(value) || (frame.loading && ownership.isOwn(value, frame)) || !changing.contents(value)) &&
    parts.every((it) => it && isDeeplyFixed(reading, it, depth + 1))
  );
}

/** A module's top level may do as it likes with what it declares and exports. */
export function isOfLoadingModule({ symbols, frame }: Reading, node: ts.Expression): boolean {
  if (!frame.loading) return false;
  const root = rootOf(node);
  const declaration = nodeOf(symbols.origins.byName(root));
  const isExported = nameOf(root) === 'exports' || isModuleExports(root.parent);
  return isExported || (declaration !== undefined && scopeOf(declaration) === frame.loading);
}
