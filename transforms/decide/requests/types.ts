import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { servicesPropertyOf, type Lookup } from '../../survey/locators/facts';
import { isExternal, nodeOf } from '../../survey/symbols/origins';
import { withoutNothing } from '../../survey/locators/holders/evidence';
import { code, describeCode, joinCode, quoted, referenceTo, type Code } from '../../syntax/code';
import {
  isAccess,
  isInvocation,
  isNullish,
  isPlainAssignment,
  nameOf,
  returnsOf,
  unwrap,
  wrapped,
} from '../../syntax/nodes';
import { scopeOf } from '../../syntax/scopes';
import { firstOf } from '../../util/collections';
import { portableType } from './portable-types';

const SIMPLE_TYPES =
  ts.TypeFlags.StringLike |
  ts.TypeFlags.NumberLike |
  ts.TypeFlags.BooleanLike |
  ts.TypeFlags.BigIntLike |
  ts.TypeFlags.VoidLike |
  ts.TypeFlags.Null |
  ts.TypeFlags.ESSymbol;

function all<T>(items: readonly (T | undefined)[]): T[] | undefined {
  return items.every((item) => item !== undefined) ? [...items] : undefined;
}

/** Parenthesises a type that would otherwise swallow what follows it. */
export function tight(type: Code): Code {
  const outside = type
    .map((piece) => (typeof piece === 'string' ? piece : 'x'))
    .join('')
    .replace(/=>/g, '|')
    .replace(/<.*>|\{.*\}/g, '');
  return /[|&]|^(typeof|keyof|readonly) /.test(outside) ? code`(${type})` : type;
}

function isFunctionType(type: Code): boolean {
  return typeof type[0] === 'string' && /^(new )?[(<]/.test(type[0]);
}

/** A type that the compiler worked out, where it has a name or is simple enough to write. */
export function inferredType(survey: Survey, type: ts.Type, checker: ts.TypeChecker, depth = 0): Code | undefined {
  const inner = (it: ts.Type): Code | undefined => inferredType(survey, it, checker, depth + 1);
  const symbol =
    type.aliasSymbol ??
    (type.flags & ts.TypeFlags.EnumLike ? checker.getBaseTypeOfLiteralType(type).symbol : type.symbol);
  const declaration = symbol?.declarations?.[0] as ts.NamedDeclaration | undefined;
  if (depth > 4 || type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.Never)) return undefined;
  if (type.flags & ts.TypeFlags.TypeParameter)
    return declaration && ts.isTypeParameterDeclaration(declaration) ? [symbol.name] : undefined;
  if (type.flags & SIMPLE_TYPES && !declaration) return [checker.typeToString(checker.getBaseTypeOfLiteralType(type))];
  if (checker.isArrayType(type)) {
    const element = inner(checker.getTypeArguments(type as ts.TypeReference)[0]);
    return element && code`${tight(element)}[]`;
  }
  if (
    declaration?.name &&
    ts.isIdentifier(declaration.name) &&
    symbol.flags & ts.SymbolFlags.Type &&
    ts.isSourceFile(scopeOf(declaration))
  ) {
    const count = (declaration as ts.InterfaceDeclaration).typeParameters?.length ?? 0;
    const typeArguments = all(
      (
        type.aliasTypeArguments ?? (count > 0 ? checker.getTypeArguments(type as ts.TypeReference).slice(0, count) : [])
      ).map(inner),
    );
    const isClassItself = ts.isClassLike(declaration) && type.getConstructSignatures().length > 0;
    const name = survey.project.owns(declaration)
      ? referenceTo(declaration.name, true)
      : ts.isExternalModule(declaration.getSourceFile())
        ? undefined
        : symbol.name;
    return name === undefined
      ? undefined
      : typeArguments &&
          code`${isClassItself ? 'typeof ' : ''}${name}${typeArguments.length > 0 ? code`<${joinCode(typeArguments, ', ')}>` : []}`;
  }
  if (type.isUnion()) {
    const members = all(
      type.types.map(inner).toSorted((a, b) => Number(a?.[0] === 'undefined') - Number(b?.[0] === 'undefined')),
    );
    return (
      members &&
      joinCode(
        [...new Map(members.map((it) => [it.length === 1 && typeof it[0] === 'string' ? it[0] : it, it])).values()],
        ' | ',
      )
    );
  }
  if (
    declaration &&
    (ts.isTypeLiteralNode(declaration) || ts.isFunctionTypeNode(declaration)) &&
    survey.project.owns(declaration)
  )
    return portableType(survey, declaration, () => undefined);
  const text = checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation);
  return /\b(any|typeof|import)\b|[:>] ?[A-Z]|^[A-Z]/.test(text) ? undefined : [text.replace(/; \}/g, ' }')];
}

/** The type of any expression: as it was declared, or else as the compiler sees it. */
export function typeOfExpression(survey: Survey, expression: ts.Expression): Code | undefined {
  const { checker } = survey.project;
  const outer =
    ts.isAssertionExpression(expression) && !ts.isConstTypeReference(expression.type) ? expression.type : undefined;
  const node = unwrap(expression);
  const declaration =
    ts.isIdentifier(node) || isAccess(node)
      ? (nodeOf(survey.origins.of(node)) as ts.VariableDeclaration | undefined)
      : undefined;
  const isDeclared =
    declaration &&
    survey.project.owns(declaration) &&
    !ts.isFunctionLike(declaration) &&
    !('questionToken' in declaration && declaration.questionToken);
  const declared =
    outer ??
    (isDeclared && declaration.type && !/\b(undefined|null)\b/.test(declaration.type.getText())
      ? declaration.type
      : undefined);
  if (declared) return portableType(survey, declared);
  // The compiler would reduce two classes of the same shape to one, and their shapes are about to change.
  if (ts.isConditionalExpression(node)) {
    const branches = all([node.whenTrue, node.whenFalse].map((it) => typeOfExpression(survey, it)));
    if (branches?.every(([first]) => first === 'typeof ') && describeCode(branches[0]) !== describeCode(branches[1]))
      return joinCode(branches, ' | ');
  }
  if (
    ts.isNewExpression(node) &&
    (node.typeArguments || isExternal(survey.origins.byName(node.expression))) &&
    !/^(Weak)?(Map|Set)$|^(Promise|Array)$/.test(node.typeArguments ? '' : node.expression.getText())
  ) {
    const parts = all([node.expression, ...(node.typeArguments ?? [])].map((it) => portableType(survey, it)));
    return parts && (parts.length > 1 ? code`${parts[0]}<${joinCode(parts.slice(1), ', ')}>` : parts[0]);
  }
  return inferredType(survey, checker.getWidenedType(checker.getTypeAtLocation(node)), checker);
}

/** The annotation of the variable, field or function that receives a value. */
function annotationFor({ origins }: Survey, value: ts.Node): ts.TypeNode | undefined {
  const { parent } = wrapped(value);
  const receiver = isPlainAssignment(parent)
    ? nodeOf(origins.of(parent.left))
    : ts.isReturnStatement(parent) || ts.isArrowFunction(parent)
      ? scopeOf(value)
      : parent;
  const isAsync = receiver && ts.getCombinedModifierFlags(receiver as ts.Declaration) & ts.ModifierFlags.Async;
  const type =
    receiver &&
    !isAsync &&
    (ts.isVariableDeclaration(receiver) ||
      ts.isClassElement(receiver) ||
      ts.isParameter(receiver) ||
      ts.isFunctionLike(receiver))
      ? (receiver as { type?: ts.TypeNode }).type
      : undefined;
  return type &&
    type.kind !== ts.SyntaxKind.AnyKeyword &&
    !(ts.isVariableDeclaration(receiver!) && !ts.isIdentifier(receiver.name) && ts.isBindingElement(value))
    ? type
    : undefined;
}

/** The type of the service that a token names, where the token itself says. */
function typeOfToken(survey: Survey, { token, key, container }: Lookup): Code | undefined {
  if (token?.cls) {
    const { node } = token.cls;
    const open = (node.typeParameters ?? [])
      .filter((it) => !it.default)
      .map((it) => (it.constraint ? portableType(survey, it.constraint, () => ['unknown']) : ['unknown']));
    const name =
      typeof key === 'object' && ts.isIdentifier(unwrap(key)) && survey.origins.byName(key) === node
        ? (unwrap(key) as ts.Identifier)
        : node;
    return all(open) && code`${referenceTo(name, true)}${open.length > 0 ? code`<${joinCode(all(open)!, ', ')}>` : []}`;
  }
  const creation = token?.creation;
  const declared =
    creation && ts.isVariableDeclaration(wrapped(creation).parent)
      ? (wrapped(creation).parent as ts.VariableDeclaration).type
      : undefined;
  const typeArgument =
    (creation && isInvocation(creation) ? creation.typeArguments?.[0] : undefined) ??
    (declared && ts.isTypeReferenceNode(declared) ? declared.typeArguments?.[0] : undefined);
  if (typeArgument) return portableType(survey, typeArgument);
  return typeof key === 'object' && token && container.locator.library?.reader.isClass(key)
    ? portableType(survey, unwrap(key))
    : undefined;
}

function typeOfRegistered(survey: Survey, { token }: Lookup): Code | undefined {
  const registrations =
    (token && survey.building.registrationsOf.get(token)?.filter(({ node }) => !survey.project.inTest(node))) ?? [];
  return firstOf(registrations, (registration) => {
    const factory = survey.graph.factoryOf(registration);
    const value = factory
      ? returnsOf(factory)[0]
      : registration.provides === 'value'
        ? (registration.value as ts.Expression | undefined)
        : registration.firstUse?.value;
    const written =
      ts.isCallExpression(registration.node) && !registration.container.locator.own
        ? registration.node.typeArguments?.[0]
        : undefined;
    if (written) return portableType(survey, written);
    return registration.cls ? [referenceTo(registration.cls.node, true)] : value && typeOfExpression(survey, value);
  });
}

/** `Services['db']`, for a locator that is typed by a table. */
function typeInTable(survey: Survey, { wrapper, token, node }: Lookup): Code | undefined {
  const table =
    wrapper?.type && ts.isIndexedAccessTypeNode(wrapper.type)
      ? portableType(survey, wrapper.type.objectType, () => undefined)
      : undefined;
  if (table && token?.text !== undefined) return code`${table}[${quoted(token.text)}]`;
  const property =
    wrapper || ts.isCallExpression(node)
      ? undefined
      : (nodeOf(survey.origins.of(node)) as ts.PropertySignature | undefined);
  return property?.type && !property.questionToken && survey.project.owns(property)
    ? portableType(survey, property.type)
    : undefined;
}

/** A `!` on the lookup takes `undefined` and `null` out of the type. */
function typeDeclaredByHolder(survey: Survey, type: ts.TypeNode, isAsserted: boolean): Code | undefined {
  return portableType(survey, isAsserted ? withoutNothing(type) : type, () => undefined);
}

/** The type of what a lookup gives. */
export function typeOfLookup(
  survey: Survey,
  lookup: Lookup,
  cast: ts.TypeNode | undefined,
  isAsserted: boolean,
): Code | undefined {
  const { node, kind, wrapper, container, isAsync } = lookup;
  const { checker, checkers } = survey.project;
  const fallback = lookup.fallback && !wrapper ? unwrap(lookup.fallback) : undefined;
  if (kind === 'presence' || kind === 'release') return [kind === 'presence' ? 'boolean' : 'void'];
  if (cast) return portableType(survey, cast);
  const declared = lookup.declaredType && typeDeclaredByHolder(survey, lookup.declaredType, isAsserted);
  if (declared) return declared;
  if (lookup.inner) {
    const value = wrapped(lookup.inner.node);
    const declared =
      (scopeOf(value) as ts.SignatureDeclaration).type ?? (ts.isAssertionExpression(value) ? value.type : undefined);
    return typeOfLookup(survey, lookup.inner, declared, isAsserted || ts.isNonNullExpression(value));
  }

  const typeParameter = nameOf(wrapper?.typeParameters?.[0]);
  const isShaped =
    !wrapper?.type ||
    (typeParameter !== undefined &&
      new RegExp(`^(Promise<)?${typeParameter}(\\[\\]|>| \\| (undefined|null))?$`).test(wrapper.type.getText()));
  const written = ts.isCallExpression(node) && isShaped ? node.typeArguments?.[0] : undefined;
  const shape = (service: Code | undefined): Code | undefined => {
    if (!service) return undefined;
    const nothing = /\bnull\b/.test(
      wrapper?.type?.getText() ?? (ts.isCallExpression(node) ? node.arguments[1]?.getText() : '') ?? '',
    )
      ? 'null'
      : 'undefined';
    // A list as the fallback says that the token has many providers.
    const isList =
      kind === 'all' ||
      (fallback && ts.isArrayLiteralExpression(fallback) && !written && lookup.token?.cls !== undefined);
    const result = isList
      ? code`${tight(service)}[]`
      : kind === 'optional' && !isAsserted && (!fallback || isNullish(fallback))
        ? code`${isFunctionType(service) ? tight(service) : service} | ${nothing}`
        : service;
    return isAsync ? code`Promise<${result}>` : result;
  };
  const inferred = (by: ts.TypeChecker): Code | undefined => {
    const type = by.getTypeAtLocation(node);
    return inferredType(survey, isAsserted ? by.getNonNullableType(type) : type, by);
  };
  if (written) return shape(portableType(survey, written));
  const annotation = annotationFor(survey, node);
  const annotated = (): Code | undefined => annotation && portableType(survey, annotation);
  const library = container.locator.library?.adapter;
  return (
    (lookup.token?.cls?.node.typeParameters ? annotated() : undefined) ??
    (isShaped && (library || wrapper) ? shape(typeOfToken(survey, lookup)) : undefined) ??
    inferred(checker) ??
    typeInTable(survey, lookup) ??
    annotated() ??
    (library && !wrapper
      ? inferred(checkers.withTypesOf(library.package, ...(library.companions ?? [])))
      : undefined) ??
    shape(typeOfToken(survey, lookup) ?? typeOfRegistered(survey, lookup)) ??
    (servicesPropertyOf(container.locator) || wrapper?.type?.kind === ts.SyntaxKind.AnyKeyword
      ? undefined
      : shape(['unknown']))
  );
}
