// What the rules for replacing a member ask about it.
import { ts } from '../../../compiler';
import type { Survey } from '../../../survey';
import type { ClassInfo } from '../../../survey/symbols/classes';
import { nodeOf } from '../../../survey/symbols/origins';
import { describeCode } from '../../../syntax/code';
import {
  decoratorsOf,
  hasModifier,
  isAccess,
  isJavaScript,
  isNullish,
  isPlainAssignment,
  isStatic,
  isThis,
  nameOf,
  type Access,
} from '../../../syntax/nodes';
import { memberOf } from '../../../syntax/scopes';
import type { Need } from '../../model';

/** A declared field, or in JavaScript the assignment's target that first makes it. */
export type Field = ts.PropertyDeclaration | Access;

/** The class's own plain field that `this.name` means. */
export function fieldAt({ origins }: Survey, cls: ClassInfo, use: ts.Node): Field | undefined {
  const field = isAccess(use) && isThis(use.expression) ? nodeOf(origins.byName(use)) : undefined;
  if (!field || !(ts.isPropertyDeclaration(field) || isAccess(field))) return undefined;
  const owner = isAccess(field) ? memberOf(field) : field;
  return owner?.parent === cls.node && !isStatic(owner) && decoratorsOf(field).length === 0 ? field : undefined;
}

/** Whether a field is declared empty. */
export function startsEmpty(field: Field): boolean {
  return isAccess(field) || !field.initializer || isNullish(field.initializer);
}

/** The constructor's `this.name = null;`, if this use is one. */
export function emptyingAt({ ctor }: ClassInfo, { parent }: ts.Node): ts.Statement | undefined {
  const statement = isPlainAssignment(parent) && isNullish(parent.right) ? parent.parent : undefined;
  return statement && ts.isExpressionStatement(statement) && statement.parent === ctor?.body ? statement : undefined;
}

export function isPrivate(member: ts.Node): boolean {
  const isByHabit = isJavaScript(member) && nameOf(member)?.startsWith('_');
  return hasModifier(member, ts.SyntaxKind.PrivateKeyword) || Boolean(isByHabit) || nameOf(member)?.[0] === '#';
}

/** A test may reach a private member through `any`, or replace it by its name. */
export function isReachedUntyped({ references, index, project }: Survey, cls: ClassInfo, name: string): boolean {
  const files = new Set(index.usesOf(cls.name).map((use) => use.getSourceFile()));
  const untyped = references.membersNamed(name).get(undefined) ?? [];
  const isQuoted = ({ text }: ts.SourceFile): boolean =>
    [...text.matchAll(/\b(?:spyOn\w*|stub|spy|replace\w*|defineProperty|getter|method)\([^,()]*, *['"]([\w$]+)/g)].some(
      ([, spied]) => spied === name,
    );
  return (
    untyped.some((use) => isAccess(use) && !isThis(use.expression) && files.has(use.getSourceFile())) ||
    project.files.some((file) => project.isTest(file) && files.has(file) && isQuoted(file))
  );
}

/** Whether an annotation says no more and no less than the parameter's type will. */
export function hasTypeOf({ request: { type } }: Need, annotation: ts.TypeNode | undefined): boolean {
  return !annotation || !type || annotation.getText() === describeCode(type);
}

/** The same, for a field that is empty until it is filled. */
export function hasTypeOnceFilled(need: Need, field: Field): boolean {
  const type = isAccess(field) ? undefined : field.type;
  const parts = type && ts.isUnionTypeNode(type) ? type.types : [type];
  return parts.every((part) => hasTypeOf(need, part) || /^(null|undefined)$/.test(part?.getText() ?? ''));
}
