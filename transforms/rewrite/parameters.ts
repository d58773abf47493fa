import { ts } from '../compiler';
import type { AnyLift, Need } from '../decide/model';
import { argumentCode, typeCode } from '../decide/requests/factory-code';
import { asType, code, joinCode, propertyKey, type Code } from '../syntax/code';
import { decoratorsOf } from '../syntax/nodes';
import type { Survey } from '../survey';
import type { FileWriter } from './file-writer';
import { slice } from './text/edits';

export function isProperty({ usesParameterProperties }: AnyLift, { modifiers, field, name }: Need): boolean {
  return usesParameterProperties && modifiers !== undefined && field === name;
}

function decoratorsFor({ decoratedFor }: AnyLift, { injection, adopts }: Need): Code[] {
  const isOwn = adopts !== undefined && decoratorsOf(adopts).length > 0;
  return (injection && !isOwn && decoratedFor?.library?.adapter.injector.decorate?.(injection)) || [];
}

/** A new parameter. In an overload's signature it is only a name and a type. */
export function parameterText(
  survey: Survey,
  writer: FileWriter,
  lift: AnyLift,
  need: Need,
  at: ts.Node,
  isOverload = false,
): string {
  const { adopts } = need;
  const decorators = isOverload ? [] : decoratorsFor(lift, need);
  // With no decorator, the type is what tells the container.
  const readsTypes = need.injection?.isOwnType && lift.decoratedFor?.library?.adapter.injector.readsTypes;
  const isToken = need.injection !== undefined && (decorators.length === 0 || Boolean(readsTypes));
  const type = writer.isTypeScript ? code`: ${asType(typeCode(survey, need), !isToken)}` : [];
  const lead = decorators.flatMap((it) => code`${it} `);
  if (adopts && !isOverload && adopts.parent.parent === lift.carrier.owner.node) {
    return (
      writer.write(lead, at) +
      slice(adopts.getStart(), (adopts.type ?? adopts.name).end) +
      (adopts.type ? '' : writer.write(type, at))
    );
  }
  const modifiers = !isOverload && isProperty(lift, need) ? `${need.modifiers} ` : '';
  const fallback = lift.keepsSignature ? code` = ${argumentCode(survey, need, writer.isTypeScript)}` : [];
  return writer.write(code`${lead}${modifiers}${need.name}${type}${fallback}`, at);
}

/** A need as a property of the one object that a constructor destructures. */
export function patternElement(writer: FileWriter, { name, nameInContainer = name }: Need): string {
  return name === nameInContainer ? name : writer.write(code`${propertyKey(nameInContainer)}: ${name}`, writer.file);
}

export function memberType(survey: Survey, need: Need): Code {
  return code`${propertyKey(need.nameInContainer ?? need.name)}: ${typeCode(survey, need)}`;
}

export function objectType(survey: Survey, needs: readonly Need[]): Code {
  return code`{ ${joinCode(
    needs.map((need) => memberType(survey, need)),
    '; ',
  )} }`;
}
