import type { Lift } from '../decide/model';
import { typeCode } from '../decide/requests/factory-code';
import { code, quoted } from '../syntax/code';
import type { Survey } from '../survey';
import type { FileWriter } from './file-writer';
import { GAP } from './text/edits';

/** Declares a class's dependencies on one static property. Until the bootstrap fills it in, each one throws. */
export function declareSeam(survey: Survey, writer: FileWriter, { carrier: { cls }, needs, property }: Lift): void {
  const { indent, trailingCommaInLiterals } = writer.layout.style;
  const types = (writer.isTypeScript ? needs : []).map(
    (need) => indent + writer.statement(writer.write(code`${need.name}: ${typeCode(survey, need)}`, cls.node)),
  );
  const entries = needs.flatMap(({ name }, index) => [
    `${indent}${name}: () => {`,
    indent +
      indent +
      writer.statement(
        writer.write(
          code`throw new Error(${quoted(`${cls.name}.${property}.${name} was used before the bootstrap set it`)})`,
          cls.node,
        ),
      ),
    `${indent}}${index < needs.length - 1 ? ',' : trailingCommaInLiterals}`,
  ]);
  const head = writer.isTypeScript ? [`static ${property}: {`, ...types, '} = {'] : [`static ${property} = {`];
  writer.layout.insertAtStartOf(cls.node, [...head, ...entries, writer.statement('}'), GAP]);
}
