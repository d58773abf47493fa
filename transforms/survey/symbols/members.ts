import { ts } from '../../compiler';
import { accessOn, isFunction, isJavaScript, isParameterProperty, isStatic, nameOf, writeTo } from '../../syntax/nodes';
import { usesOfThis } from '../../syntax/scopes';

export interface MemberTable {
  instance: Map<string, ts.Node>;
  statics: Map<string, ts.Node>;
  /** Instance fields that exist only because JavaScript code assigns them. */
  assigned: Map<string, ts.Node>;
}

/** A class's own members. Of overloads it keeps the implementation, and of an accessor pair the getter. */
export function membersOf(cls: ts.ClassLikeDeclaration): MemberTable {
  const table: MemberTable = { instance: new Map(), statics: new Map(), assigned: new Map() };
  for (const member of cls.members) {
    const name = nameOf(member);
    const side = isStatic(member) ? table.statics : table.instance;
    if (name !== undefined && (!side.has(name) || (isFunction(member) && member.body && !ts.isSetAccessor(member))))
      side.set(name, member);
    for (const parameter of ts.isConstructorDeclaration(member) ? member.parameters : []) {
      if (isParameterProperty(parameter)) table.instance.set(nameOf(parameter)!, parameter);
    }
  }
  for (const member of isJavaScript(cls) ? cls.members : []) {
    const side = isStatic(member) ? table.statics : table.assigned;
    for (const access of usesOfThis(member).map(accessOn)) {
      const name = nameOf(access);
      if (access && name !== undefined && writeTo(access) && !side.has(name)) side.set(name, access);
    }
  }
  return table;
}
