import { ts } from '../../compiler';
import type { Injection } from '../../containers/adapter';
import { code, describeCode, piecesOf, type Code } from '../../syntax/code';
import { findAll, findFirst, isJavaScript, isThis, nameOf, soleReturnOf, unwrap, wrapped } from '../../syntax/nodes';
import { memberOf, scopeOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import type { Lookup } from '../../survey/locators/facts';
import type { ClassInfo } from '../../survey/symbols/classes';
import { nodeOf } from '../../survey/symbols/origins';
import { groupBy, memo } from '../../util/collections';
import type { Demand, Request, RuntimeArgument } from '../model';
import { because, type LeftCode, type Reason } from '../reasons';
import { Portable } from './portable';
import { portableType } from './portable-types';
import { lookupGuardedBy } from './presence';
import { typeOfLookup } from './types';
import { argumentForHole } from './holes';
import { LookupText } from './lookup-text';

export function isReason(value: object): value is Reason<LeftCode> {
  return 'code' in value && 'subject' in value;
}

export function labelOf({ token, key }: Lookup): string {
  return token?.label ?? (typeof key === 'string' ? key : (key?.getText().replace(/\s+/g, ' ') ?? 'the service'));
}

/** Turns a class's lookups into demands that could be met from outside it. */
export class Requests {
  private readonly text: LookupText;
  private readonly ids = new Map<unknown, number>();
  private readonly byClass: ReadonlyMap<ClassInfo, readonly Lookup[]>;

  /** Each of a class's own demands, or the reason why its lookup can't be made elsewhere. */
  readonly of = memo((cls: ClassInfo): { lookups: readonly Lookup[]; result: Demand | Reason<LeftCode> }[] => {
    const lookups = this.byClass.get(cls) ?? [];
    const pairs = new Map(
      lookups
        .filter(({ kind }) => kind === 'presence')
        .map((test) => [lookupGuardedBy(this.survey, test, lookups), test]),
    );
    pairs.delete(undefined);
    const tests = new Set(pairs.values());
    return lookups
      .filter((lookup) => !tests.has(lookup))
      .map((lookup) => ({ lookups: [lookup], result: this.demandOf(lookup, cls, pairs.get(lookup)) }));
  });

  constructor(private readonly survey: Survey) {
    this.text = new LookupText(survey);
    this.byClass = new Map(
      [...groupBy(survey.classLookups, ({ cls }) => cls)].map(([cls, own]) => [cls, own.map(({ lookup }) => lookup)]),
    );
  }

  get classes(): ClassInfo[] {
    return [...this.byClass.keys()];
  }

  /** Equal for requests that one parameter can serve. */
  identityOf({ key, receiver, lookup: { container } }: Request): string {
    const isKnown = container.id !== undefined && !container.isChild && piecesOf(receiver, 'hole').length === 0;
    return `${key}@${isKnown ? `${this.idOf(container.locator)}.${this.idOf(container.id)}` : this.keyOf(receiver)}`;
  }

  /** The request as a class that calls `new` makes it, with that call's arguments in its holes. */
  at(request: Request, call: ts.NewExpression | ts.CallExpression, caller: ClassInfo): Request | undefined {
    const portable = new Portable(this.survey, caller);
    const fill = (text: Code, typed: boolean): Code | undefined => {
      const rest = [...text];
      const pieces = rest.map((piece, index) => {
        if (typeof piece === 'string' || piece.kind !== 'hole') return [piece];
        const argument = argumentForHole(piece.parameter, call);
        const next = rest[index + 1];
        // A class that passes itself stands for the member that is read from it.
        const read = argument && isThis(argument) && typeof next === 'string' ? next.match(/^\.([\w$]+)(.*)$/s) : null;
        if (!read) return argument && portable.stable(argument, typed);
        rest[index + 1] = read[2];
        return portable.member(this.survey.origins.instanceMember(caller.node, read[1]), typed);
      });
      return pieces.every((piece) => piece !== undefined) ? pieces.flat().filter((piece) => piece !== '') : undefined;
    };
    const [receiver, typedCall, untypedCall] = [
      fill(request.receiver, true),
      fill(request.call, true),
      fill(request.untypedCall, false),
    ];
    return (
      receiver && typedCall && untypedCall && { ...request, receiver, call: typedCall, untypedCall, via: portable.via }
    );
  }

  private idOf(thing: unknown): number {
    if (!this.ids.has(thing)) this.ids.set(thing, this.ids.size);
    return this.ids.get(thing)!;
  }

  private keyOf(text: Code): string {
    const { origins } = this.survey;
    const meaning = (piece: Exclude<Code[number], string>): unknown =>
      piece.kind === 'reference'
        ? ts.isIdentifier(piece.node)
          ? origins.byName(piece.node)
          : piece.node
        : piece.kind === 'hole'
          ? piece.parameter
          : JSON.stringify(piece);
    return text.map((piece) => (typeof piece === 'string' ? piece : `#${this.idOf(meaning(piece))}`)).join('');
  }

  private demandOf(lookup: Lookup, cls: ClassInfo, presence: Lookup | undefined): Demand | Reason<LeftCode> {
    const request = this.requestOf(lookup, cls, presence);
    if (isReason(request)) return request;
    const node = replacedPart(lookup.node);
    const demand: Demand = { node, request, wants: 'value', lookups: [lookup] };
    const isDefaultOf = (value: ts.Node): ts.ParameterDeclaration | undefined => {
      const { parent } = wrapped(value);
      return ts.isParameter(parent) && parent.parent === cls.ctor && ts.isIdentifier(parent.name) ? parent : undefined;
    };
    if (isDefaultOf(node) && request.runtimeArguments.length === 0) return { ...demand, adopts: isDefaultOf(node) };

    // A default that is a function round the lookup is a factory already.
    const arrow = scopeOf(node);
    const body = ts.isArrowFunction(arrow) && isDefaultOf(arrow) ? unwrap(soleReturnOf(arrow) ?? arrow) : undefined;
    const passesOn =
      ts.isArrowFunction(arrow) &&
      arrow.parameters.map(nameOf).join() === request.runtimeArguments.map(({ argument }) => argument.getText()).join();
    const isWhole = body === lookup.node || (presence !== undefined && body === wrapped(presence.node).parent);
    return isWhole && passesOn ? { ...demand, node: arrow, wants: 'function', adopts: isDefaultOf(arrow) } : demand;
  }

  private requestOf(lookup: Lookup, cls: ClassInfo, presence: Lookup | undefined): Request | Reason<LeftCode> {
    const { survey } = this;
    const outer = replacedPart(lookup.node);
    const isTyped = !isJavaScript(outer);
    const portable = new Portable(survey, cls);
    const runtimeArguments: RuntimeArgument[] = [];
    const [typed, untyped] = [true, false].map((withTypes) =>
      this.text.callOf(lookup, portable, withTypes ? runtimeArguments : [], withTypes),
    );
    const test = presence && this.text.callOf(presence, portable, [], false);
    if (!typed || !untyped || (presence && !test)) return because('local-container', lookup.receiver ?? lookup.node);

    const casts = findAll(outer, ts.isAssertionExpression)
      .filter((it) => it.pos <= lookup.node.pos && it.end >= lookup.node.end)
      .reverse();
    const castTypes = casts.map(({ type }) => portableType(survey, type));
    const isAsserted = findAll(outer, ts.isNonNullExpression).some((it) => unwrap(it) === lookup.node);
    const service = isTyped ? typeOfLookup(survey, lookup, casts.at(-1)?.type, isAsserted) : undefined;
    if (isTyped && (!service || castTypes.includes(undefined) || runtimeArguments.some(({ type }) => !type)))
      return because('unknown-type', lookup.node, labelOf(lookup));

    const mentioned = typeParametersIn(survey, [
      outer,
      ...runtimeArguments.flatMap(
        ({ argument }) => (nodeOf(survey.origins.byName(argument)) as ts.ParameterDeclaration | undefined)?.type ?? [],
      ),
    ]);
    const inScope = [scopeOf(outer), memberOf(outer)].flatMap(
      (it) => (it as ts.SignatureDeclaration | undefined)?.typeParameters ?? [],
    );
    const isGeneric = mentioned.length > 0;
    const cast = code`${isAsserted ? '!' : ''}${castTypes.flatMap((type) => code` as ${type!}`)}`;
    const guard = (call: Code): Code => (test ? code`(${test.call} ? ${call} : undefined)` : call);
    const type = service && test ? code`${service} | undefined` : service;
    const injection = this.injectionOf(lookup, cls, service);
    const isPlainLookup = lookup.token && !lookup.hasOptions && runtimeArguments.length === 0;
    const qualifier = this.keyOf([...(injection?.name ?? []), ...(injection?.tag?.flat() ?? [])]);
    const what =
      isPlainLookup && injection
        ? `${this.idOf(lookup.token)} ${lookup.kind} ${qualifier}`
        : this.keyOf(untyped.call.slice(untyped.receiver.length));
    return {
      lookup,
      key: `${what} ${lookup.isAsync} ${lookup.isOwnModuleOnly} ${Boolean(test)}: ${this.keyOf([...(type ?? []), ...runtimeArguments.flatMap((it) => it.type ?? [])])}`,
      receiver: typed.receiver,
      call: guard(code`${typed.call}${cast}`),
      untypedCall: guard(untyped.call),
      runtimeArguments,
      typeParameters: inScope.some((it) => mentioned.includes(it)) ? [...new Set(inScope)] : [],
      type,
      isGeneric,
      injection,
      via: portable.via,
      presence,
    };
  }

  private injectionOf(lookup: Lookup, cls: ClassInfo, type: Code | undefined): Injection | undefined {
    const { key, token, kind, name, tag, container } = lookup;
    const written = (node: ts.Expression | undefined): Code | undefined => {
      const text =
        node && (node === key || this.text.isConstant(node))
          ? new Portable(this.survey, cls).expression(node)
          : undefined;
      return text && piecesOf(text, 'hole').length === 0 ? text : undefined;
    };
    const [tokenText, nameText, tagKey, tagValue] = [
      typeof key === 'string' ? [{ kind: 'quoted' as const, text: key }] : written(key as ts.Expression),
      written(name),
      written(tag?.[0]),
      written(tag?.[1]),
    ];
    if (!token || !tokenText || (name && !nameText) || (tag && !(tagKey && tagValue))) return undefined;
    const isClass =
      token.cls !== undefined || (typeof key === 'object' && (container.locator.library?.reader.isClass(key) ?? false));
    const isOwnType = isClass && type !== undefined && describeCode(type) === describeCode(tokenText);
    return {
      token: tokenText,
      kind,
      name: nameText,
      tag: tagKey && tagValue ? [tagKey, tagValue] : undefined,
      isClass,
      isOwnType,
    };
  }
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

function typeParametersIn({ origins }: Survey, roots: readonly ts.Node[]): ts.TypeParameterDeclaration[] {
  const names = roots
    .flatMap((root) => findAll(root, ts.isTypeReferenceNode))
    .flatMap(({ typeName }) => (ts.isIdentifier(typeName) ? (origins.localDeclarationOf(typeName) ?? []) : []));
  return names.filter(ts.isTypeParameterDeclaration);
}
