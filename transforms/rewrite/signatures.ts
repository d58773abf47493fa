// Gives a function or a static method its new parameters.
import { ts } from '../compiler';
import type { AnyLift } from '../decide/model';
import { insertionIndexOf, signaturesOf } from '../decide/obstacles/constructor';
import type { Survey } from '../survey';
import type { FunctionNode } from '../syntax/nodes';
import type { FileWriter } from './file-writer';
import type { Specifiers } from './imports/specifiers';
import { JsDoc } from './jsdoc';
import { parameterText } from './parameters';
import { editList } from './text/lists';

export function extendSignature(
  { survey, specifiers }: { survey: Survey; specifiers: Specifiers },
  writer: FileWriter,
  lift: AnyLift,
  fn: FunctionNode,
): void {
  const index = insertionIndexOf(survey, fn);
  for (const signature of signaturesOf(fn)) {
    const added = lift.needs.map((need) => parameterText(survey, writer, lift, need, fn.parent, signature !== fn));
    if (lacksParentheses(signature))
      writer.layout.replace(signature.parameters[0], `(${[signature.parameters[0].getText(), ...added].join(', ')})`);
    else editList(writer.layout, signature.parameters, { add: added.map((text) => [text]), index });
  }
  new JsDoc(survey, specifiers, writer, lift).update(fn, index, new Set());
}

/** `size => new Boat(size)` */
function lacksParentheses(fn: FunctionNode): boolean {
  return ts.isArrowFunction(fn) && !fn.getChildren().some(({ kind }) => kind === ts.SyntaxKind.OpenParenToken);
}
