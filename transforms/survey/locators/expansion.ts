import picomatch from 'picomatch';
import { ts } from '../../compiler';
import { accessOn, isFunctionValue, isJavaScript, nameOf, receiverOfArgument, unwrap } from '../../syntax/nodes';
import { alwaysRunsIn } from '../../syntax/scopes';
import type { Symbols } from '../symbols';
import { nodeOf, objectOf } from '../symbols/origins';
import type { Registration } from './facts';

/** The registrations that one written registration stands for. */
export function expand(symbols: Symbols, registration: Registration): Registration[] {
  return overFiles(symbols, registration) ?? overList(symbols, registration) ?? [registration];
}

/** A test for the source files that a pattern means, though it may name their compiled output. */
export function sourceMatcher(pattern: string): (file: string) => boolean {
  const stem = pattern.replace(/^(\.*\/|(dist|build|lib|out)\/)+/, '').replace(/\.?([cm]?[jt]sx?|\{[\w,.]+\})$/, '');
  return picomatch(`**/${stem}.{js,cjs,mjs,ts,cts,mts,jsx,tsx}`, { dot: true });
}

/** File patterns register each class that those files export. */
function overFiles({ classes, origins }: Symbols, registration: Registration): Registration[] | undefined {
  const { files } = registration;
  if (!files) return undefined;
  const matchers = files.patterns.map(sourceMatcher);
  const matched = classes.all.filter(({ file, node }) => {
    const name = matchers.some((matches) => matches(file.fileName))
      ? [...origins.exportsOf(file)].find(([, origin]) => origin === node)?.[0]
      : undefined;
    return name === 'default' || (name !== undefined && !isJavaScript(node));
  });
  return [
    { ...registration, provides: 'unknown', isMulti: true },
    ...matched.map(({ node }) => ({ ...registration, key: files.keyOf(node), value: node })),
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
