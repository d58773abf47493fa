import { ts } from '../../compiler';
import { referenceTo, type Code } from '../../syntax/code';
import { isRelative } from '../../syntax/modules';
import { contains, stringOf } from '../../syntax/nodes';
import { isReference, scopeOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import { nodeOf } from '../../survey/symbols/origins';
import { copyText } from './copy-text';

/** A type as it can be written in another file. `rename` says what stands for a type parameter. */
export function portableType(
  survey: Survey,
  root: ts.Node,
  rename?: (parameter: ts.TypeParameterDeclaration) => Code | undefined,
): Code | undefined {
  return copyText(root, (node) => {
    if (ts.isThisTypeNode(node)) return undefined;
    if (ts.isImportTypeNode(node)) return importedType(survey, node);
    if (!ts.isIdentifier(node) || !isReference(node)) return 'descend';
    const declaration = survey.origins.localDeclarationOf(node);
    if (!declaration || contains(root, declaration)) return [node.text];
    if (ts.isTypeParameterDeclaration(declaration)) return rename ? rename(declaration) : [node.text];
    return ts.isSourceFile(scopeOf(declaration)) ? [referenceTo(node, true)] : undefined;
  });
}

function importedType(survey: Survey, node: ts.ImportTypeNode): Code | undefined {
  const specifier = ts.isLiteralTypeNode(node.argument) ? stringOf(node.argument.literal) : undefined;
  const file = specifier === undefined ? undefined : survey.project.resolve(specifier, node);
  if (!file) return isRelative(specifier ?? '') ? undefined : [node.getText()];
  const declaration =
    node.qualifier && ts.isIdentifier(node.qualifier) && !node.typeArguments && !node.isTypeOf
      ? nodeOf(survey.origins.member(file, node.qualifier.text))
      : undefined;
  const name = (declaration as ts.NamedDeclaration | undefined)?.name;
  return name && ts.isIdentifier(name) ? [referenceTo(name, true)] : undefined;
}
