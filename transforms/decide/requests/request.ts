// Writes one lookup, with its type and its token, so that it can be made somewhere else.
import { ts } from '../../compiler';
import type { Injection } from '../../containers/adapter';
import type { Survey } from '../../survey';
import type { Lookup } from '../../survey/locators/facts';
import type { ClassInfo } from '../../survey/symbols/classes';
import { nodeOf } from '../../survey/symbols/origins';
import { code, describeCode, piecesOf, quoted, type Code } from '../../syntax/code';
import { findAll, findFirst, isFunction, isJavaScript, unwrap, wrapped } from '../../syntax/nodes';
import { memberOf, scopeOf } from '../../syntax/scopes';
import { isDefined, unique } from '../../util/collections';
import { helperLookupText } from '../fallbacks/helper';
import { presentType } from '../fallbacks/parameters';
import type { Request, RuntimeArgument } from '../model';
import { because, type LeftCode, type Reason } from '../reasons';
import type { Identities } from './identities';
import { LookupText } from './lookup-text';
import { Portable } from './portable';
import { portableType } from './portable-types';
import { typeOfLookup } from './types';

export interface Surroundings {
  cls?: ClassInfo;
  /** The presence test that the request absorbs. */
  presence?: Lookup;
  /** The call inside a helper that stands for the lookup. */
  inner?: ts.CallExpression;
  /** The type of the parameter that the lookup is a fallback for. */
  declared?: ts.TypeNode;
}

/** The type that a lookup gives, and the casts that follow it. */
interface Typing {
  service?: Code;
  casts: Code;
}

export class RequestReader {
  private readonly text: LookupText;

  constructor(
    private readonly survey: Survey,
    private readonly identities: Identities,
  ) {
    this.text = new LookupText(survey);
  }

  read(lookup: Lookup, surroundings: Surroundings): Request | Reason<LeftCode> {
    const { cls, presence, inner } = surroundings;
    const portable = new Portable(this.survey, cls);
    const runtimeArguments: RuntimeArgument[] = [];
    const [typed, untyped] = [true, false].map((withTypes) =>
      inner
        ? helperLookupText(this.survey, lookup, inner, portable, withTypes)
        : this.text.callOf(lookup, portable, withTypes ? runtimeArguments : [], withTypes),
    );
    const test = presence && this.text.callOf(presence, portable, [], false);
    if (!typed || !untyped || (presence && !test)) return because('local-container', lookup.receiver ?? lookup.node);
    const typing = this.typingOf(lookup, surroundings, runtimeArguments);
    if (!typing) return because('unknown-type', lookup.node, labelOf(lookup));

    const { service, casts } = typing;
    const guard = (call: Code): Code => (test ? code`(${test.call} ? ${call} : undefined)` : call);
    const request = {
      lookup,
      receiver: typed.receiver,
      call: guard(code`${typed.call}${casts}`),
      untypedCall: guard(untyped.call),
      runtimeArguments,
      ...genericsOf(this.survey, lookup, runtimeArguments),
      type: service && test ? code`${service} | undefined` : service,
      injection: this.injectionOf(lookup, cls, service),
      via: portable.via,
      presence,
    };
    return { ...request, key: this.keyOf(request, untyped.call.slice(untyped.receiver.length)) };
  }

  /** Nothing, if some type that a constructor would need can't be written there. */
  private typingOf(
    lookup: Lookup,
    { inner, declared }: Surroundings,
    runtimeArguments: readonly RuntimeArgument[],
  ): Typing | undefined {
    const { survey } = this;
    const outer = replacedPart(lookup.node);
    if (isJavaScript(outer)) return { casts: [] };
    const casts = findAll(outer, ts.isAssertionExpression)
      .filter((it) => it.pos <= lookup.node.pos && it.end >= lookup.node.end)
      .reverse();
    const castTypes = casts.map(({ type }) => portableType(survey, type));
    const isAsserted = findAll(outer, ts.isNonNullExpression).some((it) => unwrap(it) === lookup.node);
    const ownType = (): Code | undefined => typeOfLookup(survey, lookup, casts.at(-1)?.type, isAsserted);
    const parameterType = declared && presentType(survey, declared);
    // A helper that takes any token says little about its result.
    const service = inner ? (parameterType ?? ownType()) : (ownType() ?? parameterType);
    if (!service || !castTypes.every(isDefined) || runtimeArguments.some(({ type }) => !type)) return undefined;
    // A holder's declaration stays, so a copy of its `any` would be one more.
    if (lookup.container.locator.holder && /\bany\b/.test(describeCode(service))) return undefined;
    return { service, casts: code`${isAsserted ? '!' : ''}${castTypes.flatMap((type) => code` as ${type}`)}` };
  }

  /** `asking` is the call without its receiver. */
  private keyOf({ lookup, injection, runtimeArguments, type, presence }: Omit<Request, 'key'>, asking: Code): string {
    const { identities } = this;
    const isPlain = lookup.token && injection && !lookup.hasOptions && runtimeArguments.length === 0;
    const qualifier = identities.ofCode([...(injection?.name ?? []), ...(injection?.tag?.flat() ?? [])]);
    const what = isPlain ? `${identities.of(lookup.token)} ${lookup.kind} ${qualifier}` : identities.ofCode(asking);
    const types = identities.ofCode([...(type ?? []), ...runtimeArguments.flatMap((it) => it.type ?? [])]);
    return `${what} ${lookup.isAsync} ${lookup.isOwnModuleOnly} ${presence !== undefined}: ${types}`;
  }

  private injectionOf(lookup: Lookup, cls: ClassInfo | undefined, type: Code | undefined): Injection | undefined {
    const { key, token, kind, name, tag, container } = lookup;
    const portable = (node: ts.Node | undefined): Code | undefined => {
      const text = node && new Portable(this.survey, cls).expression(node);
      return text && piecesOf(text, 'hole').length === 0 ? text : undefined;
    };
    const constant = (node: ts.Expression | undefined): Code | undefined =>
      node && (node === key || this.text.isConstant(node)) ? portable(node) : undefined;
    const tokenText = typeof key === 'string' ? [quoted(key)] : portable(key);
    const [nameText, tagKey, tagValue] = [name, tag?.[0], tag?.[1]].map(constant);
    if (!token || !tokenText || (name && !nameText) || (tag && !(tagKey && tagValue))) return undefined;
    const isClass =
      token.cls !== undefined || (typeof key === 'object' && (container.locator.library?.reader.isClass(key) ?? false));
    return {
      token: tokenText,
      kind,
      name: nameText,
      tag: tagKey && tagValue ? [tagKey, tagValue] : undefined,
      isClass,
      isOwnType: isClass && type !== undefined && describeCode(type) === describeCode(tokenText),
    };
  }
}

export function labelOf({ token, key }: Lookup): string {
  return token?.label ?? (typeof key === 'string' ? key : (key?.getText().replace(/\s+/g, ' ') ?? 'the service'));
}

/** The lookup with the casts round it, short of one to `any`, which stays where it is. */
export function replacedPart(lookup: ts.Node): ts.Node {
  const outer = wrapped(lookup);
  const castsToAny =
    findFirst(
      outer,
      (it) => ts.isAssertionExpression(it) && it.end > lookup.end && it.type.kind === ts.SyntaxKind.AnyKeyword,
    ) ?? findFirst(outer, ts.isSatisfiesExpression);
  return castsToAny || (ts.isNewExpression(outer.parent) && outer.parent.expression === outer) ? lookup : outer;
}

/** The type parameters that a lookup mentions, and those of its method that a factory must then declare. */
function genericsOf(
  { origins }: Survey,
  lookup: Lookup,
  runtimeArguments: readonly RuntimeArgument[],
): Pick<Request, 'typeParameters' | 'isGeneric'> {
  const outer = replacedPart(lookup.node);
  const argumentTypes = runtimeArguments.flatMap(({ argument }) => {
    const declaration = nodeOf(origins.byName(argument));
    return (
      (declaration &&
        (ts.isParameter(declaration) ||
          ts.isVariableDeclaration(declaration) ||
          ts.isPropertyDeclaration(declaration)) &&
        declaration.type) ||
      []
    );
  });
  const mentioned = [outer, ...argumentTypes]
    .flatMap((root) => findAll(root, ts.isTypeReferenceNode))
    .flatMap(({ typeName }) => (ts.isIdentifier(typeName) ? (origins.localDeclarationOf(typeName) ?? []) : []))
    .filter(ts.isTypeParameterDeclaration);
  const inScope = [scopeOf(outer), memberOf(outer)].flatMap((it) => (it && isFunction(it) && it.typeParameters) || []);
  return {
    typeParameters: inScope.some((it) => mentioned.includes(it)) ? unique(inScope) : [],
    isGeneric: mentioned.length > 0,
  };
}
