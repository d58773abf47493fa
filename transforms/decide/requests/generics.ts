import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { lineageOf, type ClassInfo } from '../../survey/symbols/classes';
import type { Code } from '../../syntax/code';
import type { Request } from '../model';
import { portableType } from './portable-types';

/** What a class gives, through its parents, for one of their type parameters. */
export function typeArgumentFor(
  survey: Survey,
  cls: ClassInfo,
  parameter: ts.TypeParameterDeclaration,
): Code | undefined {
  if (parameter.parent === cls.node) return [parameter.name.text];
  const heir = lineageOf(cls).find(({ parent }) => parent?.node === parameter.parent);
  const given = heir?.node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0]
    .typeArguments;
  const type = given?.[heir!.parent!.node.typeParameters!.indexOf(parameter)] ?? parameter.default;
  return type && portableType(survey, type, (it) => typeArgumentFor(survey, cls, it));
}

/** A parent's request, with the parent's type parameters replaced by what its subclass gives for them. */
export function asInheritedBy(survey: Survey, cls: ClassInfo, request: Request): Request {
  const parameters = request.isGeneric ? (cls.parent?.node.typeParameters ?? []) : [];
  const given = (type: Code | undefined): Code | undefined =>
    type?.flatMap((piece) => {
      const parameter = parameters.find(({ name }) => name.text === piece);
      return parameter ? (typeArgumentFor(survey, cls, parameter) ?? ['unknown']) : [piece];
    });
  if (parameters.length === 0) return request;
  return {
    ...request,
    type: given(request.type),
    runtimeArguments: request.runtimeArguments.map((it) => ({ ...it, type: given(it.type) })),
  };
}
