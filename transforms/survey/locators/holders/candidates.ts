/** Finds the global objects that could be holders, cheaply and before asking what they hold. */
import { ts } from '../../../compiler';
import { initializerOf, objectOf, thawed } from '../../../syntax/declarations';
import {
  isAssignment,
  isConst,
  isJavaScript,
  isNullish,
  isStatic,
  isThis,
  nameOf,
  soleReturnOf,
} from '../../../syntax/nodes';
import { isInType, usesOfThis } from '../../../syntax/scopes';
import { groupBy, unique } from '../../../util/collections';
import type { Symbols } from '../../symbols';
import type { ClassInfo } from '../../symbols/classes';
import { nodeOf } from '../../symbols/origins';
import { readGetter } from './getters';
import { functionOf, slotOfVariable, valuesOf, withAliases, type Holder, type Slot } from './slots';

/** A class, seen through its static members. Only one with a static field or getter can keep anything. */
export function staticSideOf(symbols: Symbols, { node, name }: ClassInfo): Holder | undefined {
  const statics = node.members.filter(isStatic);
  const mayKeep = (member: ts.ClassElement): boolean => {
    if (!ts.isPropertyDeclaration(member)) return ts.isGetAccessor(member) || returnsName(member);
    return member.initializer === undefined || mayBeObjectLater(member.initializer);
  };
  if (!statics.some(mayKeep) && !isAssignedTo(node, name)) return undefined;
  const uses = [...symbols.references.to(node), ...selfUses(statics)];
  return { name, shape: node, isInstance: false, uses: withAliases(symbols, uses) };
}

/** JavaScript may declare a static field by assigning it below the class. */
function isAssignedTo(cls: ts.Node, name: string): boolean {
  const statements: readonly ts.Statement[] = isJavaScript(cls) ? cls.getSourceFile().statements : [];
  return statements
    .filter(ts.isExpressionStatement)
    .some(({ expression }) => isAssignment(expression) && nameOf(objectOf(expression.left)) === name);
}

/** A method with no arguments whose last statement may return a kept value. */
function returnsName(member: ts.ClassElement): boolean {
  const last = ts.isMethodDeclaration(member) ? member.body?.statements.at(-1) : undefined;
  const returned = last && ts.isReturnStatement(last) && last.expression ? thawed(last.expression) : undefined;
  if (last && ts.isIfStatement(last)) return true;
  return (
    returned !== undefined &&
    (ts.isIdentifier(returned) || ts.isPropertyAccessExpression(returned) || ts.isBinaryExpression(returned))
  );
}

function mayBeObjectLater(start: ts.Expression): boolean {
  const value = thawed(start);
  return isNullish(value) || ts.isNewExpression(value) || ts.isCallExpression(value);
}

function selfUses(members: readonly ts.Node[]): ts.Node[] {
  return members.flatMap(usesOfThis).filter((it) => isThis(it) && !isInType(it));
}

/** A module, and each namespace in it, that has variables which its code fills later. */
export function modulesIn(file: ts.SourceFile): Holder[] {
  const namespaces = file.statements.filter(ts.isModuleDeclaration).filter(({ name }) => ts.isIdentifier(name));
  const fileName = /([^/]+?)(\/index)?\.\w+$/.exec(file.fileName)?.[1] ?? file.fileName;
  return [file, ...namespaces].flatMap((shape) => {
    const body = ts.isSourceFile(shape) ? shape : shape.body;
    const statements = body && (ts.isSourceFile(body) || ts.isModuleBlock(body)) ? body.statements : [];
    const isFilledLater = variablesIn(statements).some((it) => !isConst(it));
    return isFilledLater ? [{ name: nameOf(shape) ?? fileName, shape, isInstance: false, uses: [] }] : [];
  });
}

function variablesIn(statements: readonly ts.Statement[]): ts.VariableDeclaration[] {
  return statements
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => declarationList.declarations)
    .filter(({ name }) => ts.isIdentifier(name));
}

/** A module's variables that may keep an object of the project's, each with the functions that return it. */
export function globalSlotsIn(symbols: Symbols, file: ts.SourceFile): Slot[] {
  const variables = variablesIn(file.statements);
  const keepers = variables.filter((it) => mayKeepObject(symbols, it));
  if (keepers.length === 0) return [];
  const exported = file.statements.filter(ts.isExportAssignment);
  const functions = [...file.statements.filter(ts.isFunctionDeclaration), ...variables, ...exported]
    .flatMap((it) => functionOf(it) ?? [])
    .filter(({ parameters }) => parameters.length === 0);
  const getters = groupBy(
    functions.flatMap((fn) => readGetter(symbols, fn) ?? []),
    ({ cell }) => cell,
  );
  return keepers.map((variable) => slotOfVariable(symbols, variable, getters.get(variable) ?? []));
}

function mayKeepObject({ origins, classes }: Symbols, variable: ts.VariableDeclaration): boolean {
  const start = variable.initializer && thawed(variable.initializer);
  if (!start || isNullish(start)) return true;
  if (ts.isNewExpression(start)) return classes.at(origins.byName(start.expression)) !== undefined;
  const maker = ts.isCallExpression(start) ? functionOf(nodeOf(origins.byName(start.expression))) : undefined;
  if (maker || !ts.isObjectLiteralExpression(start)) return maker !== undefined;
  const mayBeSlot = (property: ts.Node): boolean => {
    const fn = functionOf(property);
    if (fn) return fn.parameters.length === 0 && !ts.isCallExpression(soleReturnOf(fn) ?? fn);
    const value = initializerOf(property);
    return value !== undefined && (mayBeObjectLater(value) || ts.isIdentifier(value));
  };
  return start.properties.length === 0 || start.properties.some(mayBeSlot);
}

/** The one object that a global slot keeps: an instance of a class that is built once, or an object literal. */
export function objectKeptIn(symbols: Symbols, root: Slot, name: string): Holder | undefined {
  const { values, references, project } = symbols;
  const stored = valuesOf(symbols, root);
  const literals = stored
    .flatMap((value) => values.trace(value).ends)
    .flatMap((end) => nodeOf(end) ?? [])
    .filter(ts.isObjectLiteralExpression);
  const [shape, ...others] = unique([...stored.flatMap((value) => values.classesMade(value)), ...literals]);
  if (!shape || others.length > 0) return undefined;
  const isInstance = ts.isClassLike(shape);
  const isBuilding = (use: ts.Node): boolean => ts.isNewExpression(use.parent) && !project.inTest(use);
  if (isInstance && references.to(shape).filter(isBuilding).length > 1) return undefined;
  const members = isInstance ? shape.members.filter((it) => !isStatic(it)) : shape.properties;
  return { name, shape, isInstance, root, uses: [...withAliases(symbols, root.reads), ...selfUses(members)] };
}
