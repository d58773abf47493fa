// The text of a builder, a thin subclass and a choice between classes.
import { ts } from '../../compiler';
import type { FileWriter } from '../file-writer';

/** The lines that take a node's place. Those after the first are indented relative to it. */
export type Lines = readonly string[];

export function builderText(mention: ts.Node, parameters: string[], given: string[]): Lines {
  const [before, after] = framing(mention, needsBrackets(mention));
  return [`${before}(${parameters.join(', ')}) => new ${mention.getText()}(${given.join(', ')})${after}`];
}

export function subclassText(writer: FileWriter, mention: ts.Node, parameters: string[], given: string[]): Lines {
  const { indent } = writer.layout.style;
  const [before, after] = framing(mention, false);
  const body = constructorText(writer, parameters, given).map((line) => indent + line);
  return [`${before}class extends ${mention.getText()} {`, ...body, `}${after}`];
}

export function constructorText(writer: FileWriter, parameters: string[], given: string[]): Lines {
  const call = writer.statement(`super(${given.join(', ')})`);
  return [`constructor(${parameters.join(', ')}) {`, writer.layout.style.indent + call, '}'];
}

export function choiceText(
  writer: FileWriter,
  consumer: ts.NewExpression,
  arms: readonly { test: string; call: string }[],
  otherwise: string,
): Lines {
  const { indent } = writer.layout.style;
  const [open, close] = framing(consumer, needsBrackets(consumer));
  const rest = arms.flatMap(({ call }, index) => [
    `${indent}? ${call}`,
    `${indent}: ${arms[index + 1]?.test ?? otherwise + close}`,
  ]);
  return [open + arms[0].test, ...rest];
}

/** What goes before and after the new expression: the key of a shorthand property, or brackets. */
function framing(node: ts.Node, hasBrackets: boolean): [string, string] {
  if (ts.isShorthandPropertyAssignment(node.parent)) return [`${node.getText()}: `, ''];
  if (!hasBrackets) return ['', ''];
  // With no semicolon before it, a statement that opens with a bracket would continue the one above.
  const statement = ts.findAncestor(node, ts.isExpressionStatement);
  return [statement?.pos === node.pos && !statement.getText().endsWith(';') ? ';(' : '(', ')'];
}

/** An arrow or a condition needs them where an operator or a member access comes next to it. */
function needsBrackets({ parent, pos }: ts.Node): boolean {
  if (ts.isBinaryExpression(parent)) return parent.operatorToken.kind !== ts.SyntaxKind.EqualsToken;
  if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) return parent.expression.pos === pos;
  return (
    ts.isExpression(parent) &&
    !ts.isArrayLiteralExpression(parent) &&
    !ts.isParenthesizedExpression(parent) &&
    !ts.isConditionalExpression(parent) &&
    !ts.isArrowFunction(parent)
  );
}
