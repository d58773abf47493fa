// Says whether the parameter behind a fallback can become required, so that the fallback can go.
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { membersReachedFrom } from '../../survey/behaviour/early-members';
import type { Token } from '../../survey/locators/facts';
import { effectiveConstructor, familyOf, instanceFieldsOf, type ClassInfo } from '../../survey/symbols/classes';
import { nodeOf } from '../../survey/symbols/origins';
import { joinCode, type Code } from '../../syntax/code';
import {
  contains,
  decoratorsOf,
  isFunctionValue,
  isNullish,
  isParameterProperty,
  isPlainAssignment,
  nameOf,
  unwrap,
  wrapped,
} from '../../syntax/nodes';
import { memberOf, runsEveryTimeIn } from '../../syntax/scopes';
import { isDefined } from '../../util/collections';
import { portableType } from '../requests/portable-types';
import { codeBefore } from '../requests/presence';
import type { Spelling } from './spelling';

/** The constructor parameter that an expression reads, directly or through the property that it declares. */
export function parameterReadBy(
  { origins }: Survey,
  cls: ClassInfo,
  value: ts.Node,
): ts.ParameterDeclaration | undefined {
  const declaration = nodeOf(origins.byName(value));
  if (!declaration || !ts.isParameter(declaration) || declaration.parent !== cls.ctor) return undefined;
  const { name, dotDotDotToken, initializer } = declaration;
  const isSimple = ts.isIdentifier(name) && !dotDotDotToken && (!initializer || isNullish(initializer));
  return isSimple ? declaration : undefined;
}

/** The variable or the field that a fallback's result is put in, with the statement that does it. */
export function storeOf({ whole, kept, given }: Spelling): { target: ts.Node; statement: ts.Node } | undefined {
  if (!kept) return { target: given, statement: whole };
  const assignment = ts.isExpressionStatement(kept) ? kept.expression : wrapped(whole).parent;
  if (!isPlainAssignment(assignment) || !ts.isExpressionStatement(assignment.parent)) return undefined;
  return { target: unwrap(assignment.left), statement: ts.isStatement(whole) ? whole : assignment.parent };
}

/** A write to the parameter or its property, other than by its fallbacks. */
export function otherWriteTo(
  survey: Survey,
  parameter: ts.ParameterDeclaration,
  fallbacks: readonly Spelling[],
): ts.Node | undefined {
  const own = fallbacks.map((it) => storeOf(it)?.statement ?? it.whole);
  return survey.references.writesTo(parameter).find((write) => !own.some((it) => contains(it, write)));
}

/** Code that can tell that the argument was left out, and so would behave differently once it is always there. */
export function readerOfAbsence(
  survey: Survey,
  cls: ClassInfo,
  parameter: ts.ParameterDeclaration,
  fallbacks: readonly Spelling[],
  handedOn: readonly ts.Node[],
): ts.Node | undefined {
  const { ctor } = cls;
  const stores = fallbacks.flatMap((it) => storeOf(it) ?? []);
  const fills = stores.filter(
    ({ target, statement }) => ctor && survey.origins.byName(target) === parameter && runsEveryTimeIn(statement, ctor),
  );
  const variableFill = fills.find(({ target }) => ts.isIdentifier(target))?.statement;
  const propertyFill = fills.find(({ target }) => !ts.isIdentifier(target))?.statement;
  const harmless = [...fallbacks.map(({ whole }) => whole), ...stores.map(({ target }) => target), ...handedOn];

  const seesAbsence = (use: ts.Node): boolean => {
    if (harmless.some((it) => contains(it, use))) return false;
    if (ts.isIdentifier(use)) return !variableFill || use.pos < variableFill.end;
    return !propertyFill || (memberOf(use) === ctor && use.pos < propertyFill.end);
  };
  const use = survey.references.to(parameter).find(seesAbsence);
  if (use || !propertyFill || !ctor || !isParameterProperty(parameter)) return use;

  const running = instanceFieldsOf(cls).filter(({ initializer }) => initializer && !isFunctionValue(initializer));
  const earlier = codeBefore(propertyFill, ctor).filter((it) => ts.isStatement(it) && !ts.isBlock(it));
  const { names } = membersReachedFrom(survey, cls, [...running, ...earlier]);
  return names.has(nameOf(parameter) ?? '') ? propertyFill : undefined;
}

/** Where a container builds the class, it must pass this very service already, or the fallback never ran. */
export function containerPassesSame(
  { building }: Survey,
  cls: ClassInfo,
  parameter: ts.ParameterDeclaration,
  token: Token,
): boolean {
  const built = familyOf(cls).filter((it) => effectiveConstructor(it) === cls.ctor && building.of(it).container);
  return built.every((it) => {
    const injected = building.injectedInto.get(it)?.find(({ node }) => node === parameter);
    return injected?.token === token && injected.kind === 'one' && decoratorsOf(parameter).length <= 1;
  });
}

/** The members of a parameter's type, without `undefined` and `null`. */
export function presentMembersOf(type: ts.TypeNode): readonly ts.TypeNode[] {
  const isAbsent = (member: ts.TypeNode): boolean =>
    member.kind === ts.SyntaxKind.UndefinedKeyword || (ts.isLiteralTypeNode(member) && isNullish(member.literal));
  return ts.isUnionTypeNode(type) ? type.types.filter((it) => !isAbsent(it)) : [type];
}

export function presentType(survey: Survey, type: ts.TypeNode): Code | undefined {
  const members = presentMembersOf(type).map((it) => portableType(survey, it));
  return members.every(isDefined) ? joinCode(members, ' | ') : undefined;
}
