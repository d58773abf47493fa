// Finds every call of a function, or the place that shows that there may be more:
//   app.get('/boats', listBoats);
import { posix as path } from 'node:path';
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import type { Declared } from '../../survey/building/outside-builders';
import { isCalledImplicitly } from '../../survey/order/unnamed-uses';
import { familyOf, kinOf, type ClassInfo } from '../../survey/symbols/classes';
import type { FunctionInfo } from '../../survey/symbols/functions';
import { MOCKS_MODULE } from '../../survey/symbols/module-mocks';
import { nodeOf } from '../../survey/symbols/origins';
import { isScript, specifierOf } from '../../syntax/modules';
import {
  argumentsOf,
  callOf,
  decoratorsOf,
  findFirst,
  isAccess,
  isStatic,
  nameOf,
  receiverOfArgument,
  stringOf,
  type FunctionNode,
} from '../../syntax/nodes';
import type { DecideOptions } from '../model';
import { insertionIndexOf, spreadBefore, usesArguments } from './constructor';

/** Test runners and their plug-ins that swap a module by its path. They go by name, since most are globals. */
const MODULE_MOCKERS = [...MOCKS_MODULE, 'proxyquire', 'esmock', 'rewire', 'rewiremock'];

export type FunctionCalls = { calls: readonly ts.CallExpression[] } | { unknownAt: ts.Node };

export function callsOfFunction(survey: Survey, options: DecideOptions, fn: FunctionInfo): FunctionCalls {
  const { project, references, origins } = survey;
  const origin = nodeOf(origins.ofDeclaration(fn.declaration)) ?? fn.declaration;
  const uses = references.to(origin);
  // A function that only tests call is there for code that we don't see.
  const isForOutside = uses.every((use) => project.inTest(use));
  const unknownAt =
    uses.find((use) => !canTakeArguments(survey, use, fn.node)) ??
    (isForOutside ? fn.declaration : undefined) ??
    fixedSignature(survey, fn) ??
    reachedFromOutside(survey, options, { ...fn, node: origin }) ??
    mockOf(survey, fn.file, uses);
  return unknownAt ? { unknownAt } : { calls: uses.flatMap((use) => callOf(use) ?? []) };
}

/** The calls of a static method, if they are all that reaches it and each can take more arguments. */
export function callsOfStatic(
  survey: Survey,
  options: DecideOptions,
  method: ts.MethodDeclaration,
): ts.CallExpression[] | undefined {
  const { classes, references, origins, bootstrap, callers } = survey;
  const cls = classes.at(method.parent);
  if (!cls || !ts.isIdentifier(method.name) || decoratorsOf(method).length > 0) return undefined;
  if (usesArguments(method) || nameOf(method.parameters[0]) === 'this') return undefined;
  if (findFirst(method, (node) => ts.isNewExpression(node) && bootstrap.buildsSingleton(node))) return undefined;
  const name = method.name.text;
  const isOverridden = kinOf(cls).some((it) => it !== cls && origins.membersOf(it.node).statics.has(name));
  if (isOverridden || familyOf(cls).some((it) => mayBeCalledUnseen(survey, options, it, name))) return undefined;
  if (isCalledImplicitly(method) || callers.unnamedUses.ofStatic(cls, name).length > 0) return undefined;

  const uses = references.to(method);
  const areKnown =
    uses.some((use) => !survey.project.inTest(use)) && uses.every((use) => canTakeArguments(survey, use, method));
  return areKnown && !mockOf(survey, cls.file, references.to(cls.node))
    ? uses.flatMap((use) => callOf(use) ?? [])
    : undefined;
}

function mayBeCalledUnseen(
  { building, references }: Survey,
  { breakPublicApi }: DecideOptions,
  cls: ClassInfo,
  method: string,
): boolean {
  const { elsewhere, unreadable, publishedBy } = building.of(cls);
  // That nothing builds a class of static helpers does not suggest that a framework finds it.
  const isUtility =
    elsewhere === cls.node.name && !cls.foreignBase && cls.node.members.every((it) => isStatic(it) || it === cls.ctor);
  const isHandedOn = references.to(cls.node).some((use) => {
    const call = receiverOfArgument(use)?.call;
    return call !== undefined && argumentsOf(call).some((it) => stringOf(it) === method);
  });
  return Boolean((elsewhere && !isUtility) || unreadable || (publishedBy && !breakPublicApi) || isHandedOn);
}

function canTakeArguments(survey: Survey, use: ts.Node, fn: FunctionNode): boolean {
  const call = callOf(use);
  if (!call || !survey.project.isEditable(call.getSourceFile())) return false;
  return !spreadBefore(call, insertionIndexOf(survey, fn)) && !isUnderDirective(call);
}

/** A `@ts-ignore` covers one line. It would hide a wrong argument there, and miss its error once the line is broken. */
function isUnderDirective(call: ts.Node): boolean {
  const file = call.getSourceFile();
  const starts = file.getLineStarts();
  const { line } = file.getLineAndCharacterOfPosition(call.getStart());
  return line > 0 && /@ts-(ignore|expect-error)/.test(file.text.slice(starts[line - 1], starts[line]));
}

function fixedSignature({ project }: Survey, { node, declaration, file }: FunctionInfo): ts.Node | undefined {
  const [first] = node.parameters;
  if (!project.isEditable(file) || isScript(file) || isCalledOverNetwork(file, node)) return declaration;
  if (first && nameOf(first) === 'this') return first;
  return (ts.isVariableDeclaration(declaration) ? declaration.type : undefined) ?? usesArguments(node);
}

/** A bundler turns the calls of a `'use server'` function into requests, and serialises their arguments. */
function isCalledOverNetwork(file: ts.SourceFile, { body }: FunctionInfo['node']): boolean {
  const firsts = [file.statements.at(0), body && ts.isBlock(body) ? body.statements.at(0) : undefined];
  return firsts.some((it) => it && ts.isExpressionStatement(it) && stringOf(it.expression)?.startsWith('use server'));
}

function reachedFromOutside(
  { building: { outside }, references, project }: Survey,
  { breakPublicApi }: DecideOptions,
  fn: Declared,
): ts.Node | undefined {
  const exportName = outside.exportNameOf(fn);
  if (exportName === undefined) return outside.unreadableUser(fn) && fn.node;
  const onUnknownObject = references.membersNamed(exportName).get(undefined);
  const isNamedInSettings = project
    .settingsOf(project.packageOf(fn.node))
    .some(({ text }) => text.includes(`${path.parse(fn.file.fileName).name}.${exportName}`));
  return (
    outside.namespaceUses(fn).at(0)?.node ??
    (breakPublicApi ? undefined : outside.publishedBy(fn)) ??
    outside.loaderOf(fn, true) ??
    onUnknownObject?.find((use) => ts.isBindingElement(use) || isAccess(use)) ??
    typesBeside(project, fn.file) ??
    (isNamedInSettings || outside.unreadableUser(fn) ? fn.node : undefined)
  );
}

function typesBeside(project: Survey['project'], file: ts.SourceFile): ts.Node | undefined {
  const types = project.file(file.fileName.replace(/\.([cm]?)js$/, '.d.$1ts'));
  return types === file ? undefined : types;
}

/** With its module mocked, the function never ran its lookups, but its callers would make them. */
function mockOf({ index, origins }: Survey, file: ts.SourceFile, uses: readonly ts.Node[]): ts.Node | undefined {
  const imports = uses.flatMap((use) => (ts.isIdentifier(use) && origins.localDeclarationOf(use)) || []);
  const paths = [file.fileName, ...imports.flatMap((it) => specifierOf(it) ?? [])];
  const names = new Set(paths.map(moduleNameOf));
  const namesModule = (node: ts.Node): boolean => ts.isStringLiteralLike(node) && names.has(moduleNameOf(node.text));
  const calls = MODULE_MOCKERS.flatMap((name) => index.usesOf(name)).flatMap((use) => callOf(use) ?? []);
  return calls.find((call) => call.arguments.some((argument) => findFirst(argument, namesModule)));
}

function moduleNameOf(specifier: string): string {
  return path.basename(specifier.replace(/(\/index)?(\.[cm]?[jt]sx?)?$/, ''));
}
