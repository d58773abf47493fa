// Spells out a registration that stands for many: a file pattern, a loop over a list, or a decorator.
import picomatch from 'picomatch';
import { ts } from '../../compiler';
import {
  accessOn,
  isFunction,
  isFunctionValue,
  nameOf,
  receiverOfArgument,
  returnsOf,
  unwrap,
} from '../../syntax/nodes';
import { alwaysRunsIn, scopeOf } from '../../syntax/scopes';
import type { Symbols } from '../symbols';
import { nodeOf } from '../symbols/origins';
import { initializerOf, objectOf, thawed } from '../../syntax/declarations';
import type { Registration } from './facts';
import { parameterOf } from './keys';

/** The registrations that one written registration stands for. */
export function expand(symbols: Symbols, registration: Registration): Registration[] {
  return (
    overFiles(symbols, registration) ??
    overList(symbols, registration) ??
    overDecorated(symbols, registration) ?? [registration]
  );
}

/** A test for the source files that a pattern means, though it may name their compiled output. */
export function sourceMatcher(pattern: string): (file: string) => boolean {
  const stem = pattern.replace(/^(\.*\/|(dist|build|lib|out)\/)+/, '').replace(/\.?([cm]?[jt]sx?|\{[\w,.]+\})$/, '');
  return picomatch(`**/${stem}.{js,cjs,mjs,ts,cts,mts,jsx,tsx}`, { dot: true });
}

/** File patterns register the classes and functions that those files export, in the library's way. */
function overFiles({ origins, project }: Symbols, registration: Registration): Registration[] | undefined {
  const { files } = registration;
  if (!files) return undefined;
  const matchers = files.patterns.map(sourceMatcher);
  const declared = project.files
    .filter(({ fileName }) => matchers.some((matches) => matches(fileName)))
    .flatMap((file) => [...origins.exportsOf(file)])
    .flatMap(([name, origin]) => {
      const exported = nodeOf(origin);
      const value = exported && thawed(initializerOf(exported) ?? exported);
      return (value && (ts.isClassLike(value) || isFunction(value)) && files.read(value, name)) || [];
    });
  return [
    { ...registration, provides: 'unknown', isMulti: true },
    ...declared.map((it) => ({ ...registration, ...it })),
  ];
}

/** A loop over a written list, of tokens or of pairs, registers each of them. The loop is then the registration's place. */
function overList(symbols: Symbols, registration: Registration): Registration[] | undefined {
  const { key, value, node, receiver } = registration;
  const declarationOf = (use: unknown): ts.Node | undefined => {
    const name = typeof use === 'object' && use !== null ? unwrap(use as ts.Node) : undefined;
    return name && ts.isIdentifier(name) ? symbols.origins.localDeclarationOf(name) : undefined;
  };
  const bound = declarationOf(key);
  const variable = bound && ts.isBindingElement(bound) ? bound.parent.parent : bound;
  const loop = variable && loopOver(variable);
  const list = loop && nodeOf(symbols.values.constant(loop.list));
  if (
    !loop ||
    !list ||
    !ts.isArrayLiteralExpression(list) ||
    list.elements.some(ts.isSpreadElement) ||
    !alwaysRunsIn(node, loop.body)
  )
    return undefined;
  const holder = declarationOf(receiver);
  if (holder && holder.pos >= loop.node.pos && holder.getSourceFile() === node.getSourceFile()) return undefined;
  const isChanged =
    ts.isVariableDeclaration(list.parent) &&
    symbols.references
      .to(list.parent)
      .some((use) => /^(push|unshift|splice|pop|shift)$/.test(nameOf(accessOn(use)) ?? ''));
  if (isChanged) return undefined;

  const partOf = (element: ts.Expression, use: ts.Node | undefined): ts.Node | undefined => {
    const declaration = declarationOf(use);
    if (!declaration || !ts.isBindingElement(declaration) || declaration.parent.parent !== variable)
      return declaration === variable ? element : use;
    const pair = unwrap(element);
    return ts.isArrayLiteralExpression(pair)
      ? pair.elements[[...declaration.parent.elements].indexOf(declaration)]
      : undefined;
  };
  const written = [key as ts.Node, value ?? []].flat();
  return list.elements.map((element) => ({
    ...registration,
    node: loop.node,
    key: partOf(element, key as ts.Node),
    value: partOf(element, value),
    written,
    asFactory: undefined,
  }));
}

/** A decorator of the project's that registers its target stands for one registration at each class that has it. */
function overDecorated(symbols: Symbols, registration: Registration): Registration[] | undefined {
  const { key, value, node, provides } = registration;
  const target = provides === 'class' ? parameterOf(symbols, value, node) : undefined;
  const decorator = target?.parent;
  const maker = decorator && scopeOf(decorator);
  if (
    !decorator ||
    !maker ||
    !isFunction(maker) ||
    !returnsOf(maker)
      .map(unwrap)
      .includes(decorator as ts.Expression) ||
    !alwaysRunsIn(node, decorator)
  )
    return undefined;
  const uses = symbols.values.callsTo(maker);
  if (uses.length === 0 || !uses.every(({ parent }) => ts.isDecorator(parent) && ts.isClassLike(parent.parent)))
    return undefined;
  const keyParameter = typeof key === 'object' ? parameterOf(symbols, key, decorator) : undefined;
  return uses.map(({ parent, arguments: given }) => ({
    ...registration,
    node: parent,
    by: 'decorator',
    key: keyParameter
      ? given[maker.parameters.indexOf(keyParameter)]
      : typeof key === 'object' && parameterOf(symbols, key, node)
        ? parent.parent
        : key,
    value: parent.parent,
    written: [key as ts.Node, value!],
    asFactory: undefined,
  }));
}

function loopOver(variable: ts.Node): { node: ts.Node; list: ts.Node; body: ts.Node } | undefined {
  const statement = variable.parent.parent;
  if (ts.isVariableDeclaration(variable) && ts.isForOfStatement(statement))
    return { node: statement, list: statement.expression, body: statement.statement };
  const call =
    ts.isParameter(variable) && isFunctionValue(variable.parent) && variable.parent.parameters[0] === variable
      ? receiverOfArgument(variable.parent)?.call
      : undefined;
  const list = call && nameOf(call.expression) === 'forEach' ? objectOf(call.expression) : undefined;
  return call && list && { node: call, list, body: variable.parent };
}
