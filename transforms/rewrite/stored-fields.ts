// The text that keeps a new parameter on the instance: in an ordinary field, a `#name`, or one that can't be enumerated.
import { ts } from '../compiler';
import type { Lift, Need } from '../decide/model';
import { insertionIndexOf } from '../decide/obstacles/constructor';
import { typeCode } from '../decide/requests/factory-code';
import type { Survey } from '../survey';
import { familyOf, foreignBaseOf } from '../survey/symbols/classes';
import { code, propertyRead, quoted } from '../syntax/code';
import { isAccess, isPlainAssignment, isThis, nameOf } from '../syntax/nodes';
import { parameterRead } from './access';
import type { FileWriter } from './file-writer';

export function memberOfThis(writer: FileWriter, name: string): string {
  return name.startsWith('#') ? `this.${name}` : writer.write(code`this${propertyRead(name)}`, writer.file);
}

/** JavaScript declares only its private names. */
export function fieldDeclaration(survey: Survey, writer: FileWriter, lift: Lift, need: Need): string | undefined {
  const { field = need.name, modifiers = '' } = need;
  if (!writer.isTypeScript) return lift.hiding === 'private-name' ? writer.statement(field) : undefined;
  // The compiler does not see `defineProperty` as an assignment.
  const mark = lift.hiding === 'not-enumerable' ? '!' : '';
  const declaration = code`${modifiers} ${field}${mark}: ${typeCode(survey, need)}`;
  return writer.statement(writer.write(declaration, lift.carrier.cls.node));
}

export function fieldAssignment(writer: FileWriter, lift: Lift, need: Need): string {
  const { field = need.name } = need;
  const value = parameterRead(writer, lift, need);
  if (lift.hiding !== 'not-enumerable') return `this.${field} = ${value}`;
  // A declared field may exist already, and would stay enumerable. A proxy may wrap the value only if it is writable.
  return definition(
    writer,
    field,
    `value: ${value}, writable: true${writer.isTypeScript ? ', enumerable: false' : ''}`,
  );
}

export function methodBinding(writer: FileWriter, lift: Lift, name: string): string {
  const method = memberOfThis(writer, name);
  return lift.hiding
    ? definition(writer, name, `value: ${method}.bind(this), writable: true, configurable: true`)
    : `${method} = ${method}.bind(this)`;
}

/**
 * The last of the `this.x = x` that open a constructor and store an earlier parameter. New fields are stored after it,
 * in the order of the parameters. Such a statement runs no code that could miss them.
 */
export function lastPlainStore(survey: Survey, lift: Lift, ctor: ts.ConstructorDeclaration): ts.Node | undefined {
  const { cls } = lift.carrier;
  if (lift.movedFields.size > 0 || lift.boundInConstructor.length > 0 || foreignBaseOf(cls)) return undefined;
  const earlier = ctor.parameters
    .slice(0, lift.keepsSignature ? undefined : insertionIndexOf(survey, ctor))
    .map(nameOf);
  const isPlainStore = (statement: ts.Statement): boolean => {
    const store = ts.isExpressionStatement(statement) ? statement.expression : statement;
    if (!isPlainAssignment(store) || !isAccess(store.left) || !isThis(store.left.expression)) return false;
    const members = familyOf(cls).map(({ node }) => survey.origins.instanceMember(node, nameOf(store.left) ?? ''));
    return (
      ts.isIdentifier(store.right) &&
      earlier.includes(store.right.text) &&
      !members.some((it) => it && ts.isAccessor(it))
    );
  };
  const statements = ctor.body?.statements.filter(({ pos }) => pos >= (cls.superCall?.end ?? 0)) ?? [];
  const firstOther = statements.findIndex((it) => !isPlainStore(it));
  return statements.slice(0, firstOther < 0 ? undefined : firstOther).at(-1);
}

function definition(writer: FileWriter, name: string, descriptor: string): string {
  const padding = writer.layout.style.bracePadding;
  return writer.write(
    code`Object.defineProperty(this, ${quoted(name)}, {${padding}${descriptor}${padding}})`,
    writer.file,
  );
}
