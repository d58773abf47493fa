// Names a factory's parameter after the argument that it stands for.
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { isIdentifierName } from '../../syntax/code';
import { nameOf, receiverOfArgument, unwrap } from '../../syntax/nodes';
import { isReservedWord } from '../shape/words';

/** The member that it reads, else the parameter that it fills, else its kind. */
export function nameForArgument({ values }: Survey, argument: ts.Expression): string {
  const receiver = receiverOfArgument(argument);
  const filled = receiver && values.calleesOf(receiver.call).at(0)?.parameters.at(receiver.index);
  const inner = unwrap(argument);
  const names = [
    ts.isPropertyAccessExpression(inner) ? inner.name.text.replace(/^[_#]+/, '') : undefined,
    filled?.dotDotDotToken ? undefined : nameOf(filled),
  ];
  const usable = names.find((name) => name !== undefined && isIdentifierName(name) && !isReservedWord(name));
  return usable ?? (ts.isObjectLiteralExpression(inner) ? 'options' : 'value');
}
