// Makes the rest of a table agree with its builders: the calls that used `new`, the types, and the variables' names.
import { ts } from '../../compiler';
import { pascalCase } from '../../decide/shape/words';
import type { Survey } from '../../survey';
import type { Table } from '../../survey/entries/entry';
import { isLocal } from '../../survey/symbols/references';
import { nameOf } from '../../syntax/nodes';
import { namesIn, scopeOf } from '../../syntax/scopes';
import type { FileWriter } from '../file-writer';

/** Runs an edit in the file that holds a node. */
export type EditAt = (node: ts.Node, write: (writer: FileWriter) => void) => void;

export function callBuilders(survey: Survey, editAt: EditAt, { consumers, types, variables }: Table): void {
  for (const consumer of consumers) editAt(consumer, (writer) => dropNew(writer, consumer));
  for (const type of types)
    editAt(type, ({ layout }) => layout.edits.replace(type.getStart(), afterNew(layout, type), ''));
  for (const variable of variables) editAt(variable, (writer) => rename(survey, writer, variable));
}

function afterNew(layout: FileWriter['layout'], node: ts.Node): number {
  const end = node.getStart() + 'new'.length;
  return end + (layout.text.slice(end).match(/^\s*/)?.[0].length ?? 0);
}

function dropNew({ layout }: FileWriter, call: ts.NewExpression): void {
  const { expression } = call;
  const inner = ts.isParenthesizedExpression(expression) ? expression.expression : expression;
  const needsNoBrackets = inner !== expression && ts.isLeftHandSideExpression(inner) && !ts.isNewExpression(inner);
  // With no semicolon before it, a statement that opens with a bracket would continue the one above.
  const opensStatement = ts.findAncestor(call, ts.isExpressionStatement)?.getStart() === call.getStart();
  const guard = opensStatement && !needsNoBrackets && /^[([]/.test(expression.getText()) && !layout.style.semicolon;
  layout.edits.replace(call.getStart(), afterNew(layout, call) + Number(needsNoBrackets), guard ? ';' : '');
  if (needsNoBrackets) layout.edits.replace(expression.end - 1, expression.end, '');
  if (!call.arguments) layout.edits.insert(call.end, '()');
}

/** `const Exporter = ...` no longer holds a class, and becomes `createExporter`. */
function rename({ references }: Survey, { layout }: FileWriter, variable: ts.Node): void {
  const name = nameOf(variable) ?? '';
  const noun = name.replace(/(Class|Ctor|Constructor|Type)$|^(c(la?)?ss?|clazz|klass|ctor)$/i, '');
  const isPrivateToFile = isLocal(variable) || ts.isForOfStatement(variable.parent.parent);
  const isField = ts.isParameter(variable) && ts.isParameterPropertyDeclaration(variable, variable.parent);
  const isShorthand =
    ts.isBindingElement(variable) && ts.isObjectBindingPattern(variable.parent) && !variable.propertyName;
  const isDocumented = ts.isParameter(variable) && ts.getJSDocParameterTags(variable).length > 0;
  if (!isPrivateToFile || isField || isDocumented || (noun === name && !/^[A-Z]/.test(name))) return;

  const taken = namesIn(scopeOf(variable));
  const wanted = noun.length > 1 ? `create${pascalCase(noun)}` : 'create';
  if (taken.has(wanted)) return;
  const { name: declared } = variable as ts.VariableDeclaration;
  layout.replace(declared, isShorthand ? `${name}: ${wanted}` : wanted);
  for (const use of references.to(variable))
    layout.replace(use, ts.isShorthandPropertyAssignment(use.parent) ? `${name}: ${wanted}` : wanted);
}
