// Writes out the lookup that a decorator such as `@lazyInject(Printer)` makes for its property.
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import type { LazyProperty } from '../../survey/locators/lazy-properties';
import { code, describeCode, joinCode, type Code } from '../../syntax/code';
import { isDefined } from '../../util/collections';
import type { Portable } from './portable';
import { portableType } from './portable-types';

export function lazyPropertyCall(
  survey: Survey,
  { node, receiver, method, args, query }: LazyProperty,
  portable: Portable,
  typed: boolean,
): { receiver: Code; call: Code } | undefined {
  const container = portable.expression(receiver, typed);
  const written = args.map((argument) => portable.expression(argument, typed));
  if (!container || !written.every(isDefined)) return undefined;
  // The property goes once nothing reads it.
  portable.via.push(node);

  const service =
    query.kind === 'all' && node.type && ts.isArrayTypeNode(node.type) ? node.type.elementType : node.type;
  const type = typed && service ? portableType(survey, service) : undefined;
  const typeArgument = type && describeCode(type) !== describeCode(written[0]) ? code`<${type}>` : [];
  return { receiver: container, call: code`${container}.${method}${typeArgument}(${joinCode(written, ', ')})` };
}
