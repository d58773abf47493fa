// Finds the code that may run a member without writing its name:
//
//   actions[message.type](message);
//   Object.values(steps).forEach((step) => step());
import { ts } from '../../compiler';
import { initializerOf, isExport, thawed } from '../../syntax/declarations';
import {
  accessOn,
  isAssignment,
  isObjectMember,
  isStatic,
  isThis,
  nameOf,
  receiverOfArgument,
  wrapped,
  writeTo,
} from '../../syntax/nodes';
import { groupBy, lazy, memo } from '../../util/collections';
import type { Symbols } from '../symbols';
import { familyOf } from '../symbols/classes';
import { nodeOf } from '../symbols/origins';

/** The language or the platform calls these by itself: in a template, an `await`, `JSON.stringify` or an event. */
const CALLED_IMPLICITLY: ReadonlySet<string> = new Set(['toString', 'valueOf', 'toJSON', 'then', 'handleEvent']);

/** A computed name, such as `[Symbol.iterator]`, has no use that a search for it would find. */
export function isCalledImplicitly(member: ts.Node): boolean {
  const isMember = ts.isClassElement(member) || isObjectMember(member);
  const name = nameOf(member);
  return isMember && (name === undefined || CALLED_IMPLICITLY.has(name));
}

/** For static members, the members of object literals and a module's exports. `MethodUses` answers for instances. */
export class UnnamedUses {
  /** `this[name]`, by the class or the object literal that `this` is. */
  private readonly picksFromThis = lazy(() => {
    const { index, origins } = this.symbols;
    const picks = index.computedAccesses.filter((access) => isThis(access.expression) && !writeTo(access));
    return groupBy(picks, ({ expression }) => origins.byName(expression));
  });

  /** Where a member of an object may be picked: from the object, or from one that holds it. */
  private readonly openUsesOfObject = memo((object: ts.Node): readonly ts.Node[] => {
    const own = this.picksFromThis().get(object) ?? [];
    const holder = declarationHolding(object);
    if (!holder) return [...own, object];
    const outer = isObjectMember(holder) ? this.openUsesOfObject(holder.parent) : [];
    return [...own, ...this.openUsesOf(holder), ...outer];
  });

  private readonly openUsesOf = memo((declaration: ts.Node): readonly ts.Node[] =>
    this.symbols.references.to(declaration).flatMap((use) => pickFrom(use) ?? (isHandedOn(use) ? use : [])),
  );

  private readonly exportsOf = memo((file: ts.SourceFile) => this.symbols.origins.exportsOf(file));

  constructor(private readonly symbols: Symbols) {}

  /** `holder` is the declaration by which a function is known. */
  of(holder: ts.Node): readonly ts.Node[] {
    const { classes, references } = this.symbols;
    const cls = ts.isClassElement(holder) && isStatic(holder) ? classes.at(holder.parent) : undefined;
    if (cls) return familyOf(cls).flatMap(({ node }) => this.picksFromClass(node));

    const properties = [holder, ...references.to(holder).map(({ parent }) => parent)].filter(isObjectMember);
    return [...properties.flatMap(({ parent }) => this.openUsesOfObject(parent)), ...this.openUsesAsExport(holder)];
  }

  /** `module.exports = { ... }` stands for the module, and is listed as its default export. */
  private openUsesAsExport(holder: ts.Node): readonly ts.Node[] {
    const file = holder.getSourceFile();
    const exported = this.exportsOf(file);
    if (![...exported.values()].includes(holder)) return [];
    const whole = nodeOf(exported.get('default'));
    return [file, ...(whole && whole !== holder && isAssignment(whole) ? [whole] : [])].flatMap(this.openUsesOf);
  }

  /** A class is handed on as a token or to be built, and not for its statics. */
  private picksFromClass(cls: ts.ClassLikeDeclaration): ts.Node[] {
    const picks = this.symbols.references.to(cls).flatMap((use) => pickFrom(use) ?? []);
    return [...picks, ...(this.picksFromThis().get(cls) ?? [])];
  }
}

/** The variable, property or export that an object literal is the value of. */
function declarationHolding(object: ts.Node): ts.Node | undefined {
  const freezing = receiverOfArgument(object)?.call;
  const value = wrapped(freezing && thawed(freezing) === object ? freezing : object);
  const { parent } = value;
  return initializerOf(parent) === value && (!isAssignment(parent) || isExport(parent)) ? parent : undefined;
}

/** `object[name]`, where it is read. */
function pickFrom(object: ts.Node): ts.Node | undefined {
  const access = accessOn(object);
  return access && nameOf(access) === undefined && !writeTo(access) ? access : undefined;
}

/** Reading a member, by name or by pattern, leaves every other use in sight. */
function isHandedOn(use: ts.Node): boolean {
  const { parent } = wrapped(use);
  const isTakenApart = ts.isVariableDeclaration(parent) && ts.isObjectBindingPattern(parent.name);
  return !accessOn(use) && !isTakenApart;
}
