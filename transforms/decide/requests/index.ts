import { ts } from '../../compiler';
import type { Injection } from '../../containers/adapter';
import { code, describeCode, joinCode, piecesOf, propertyRead, type Code } from '../../syntax/code';
import {
  findAll,
  findFirst,
  isAccess,
  isInvocation,
  isJavaScript,
  isThis,
  nameOf,
  soleReturnOf,
  unwrap,
  wrapped,
  type FunctionNode,
} from '../../syntax/nodes';
import { memberOf, scopeOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import type { Lookup } from '../../survey/locators/facts';
import type { ClassInfo } from '../../survey/symbols/classes';
import { nodeOf, objectOf } from '../../survey/symbols/origins';
import { holderOf } from '../../survey/symbols/values';
import { isScript } from '../../syntax/modules';
import { groupBy, memo } from '../../util/collections';
import type { Demand, Request, RuntimeArgument } from '../model';
import { because, type LeftCode, type Reason } from '../reasons';
import { isRepeatable, Portable, portableType } from './portable';
import { lookupGuardedBy } from './presence';
import { typeOfExpression, typeOfLookup } from './types';

export function isReason(value: object): value is Reason<LeftCode> {
  return 'code' in value && 'subject' in value;
}

export function labelOf({ token, key }: Lookup): string {
  return token?.label ?? (typeof key === 'string' ? key : (key?.getText().replace(/\s+/g, ' ') ?? 'the service'));
}

/** Turns a class's lookups into demands that could be met from outside it. */
export class Requests {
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
      this.callOf(lookup, portable, withTypes ? runtimeArguments : [], withTypes),
    );
    const test = presence && this.callOf(presence, portable, [], false);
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

  /** The lookup's text, with a parameter for each argument that is known only at run time. */
  private callOf(
    { node, key, token, receiver, inner, forwardsTo }: Lookup,
    portable: Portable,
    runtime: RuntimeArgument[],
    typed: boolean,
  ): { receiver: Code; call: Code } | undefined {
    if (inner) return this.accessorCall(node, receiver, inner, portable, typed);
    const argumentOf = (argument: ts.Expression, index: number): Code => {
      const isConstant = argument === key ? token !== undefined : this.isConstant(argument);
      const text = isConstant ? portable.expression(argument, typed) : undefined;
      if (text && piecesOf(text, 'hole').length === 0) return text;
      const inner = unwrap(ts.isSpreadElement(argument) ? argument.expression : argument);
      const own = ts.isIdentifier(inner) ? inner.text : argument === key ? 'key' : `argument${index}`;
      const name = `${ts.isSpreadElement(argument) ? '...' : ''}${runtime.some((it) => it.name === own) ? `${own}${index}` : own}`;
      runtime.push({
        name,
        argument,
        type:
          typed && !isJavaScript(node)
            ? typeOfExpression(this.survey, ts.isSpreadElement(argument) ? inner : argument)
            : undefined,
      });
      return [name];
    };

    // `Container.of(id)` gives the same container for the same id, so the id can be an argument.
    const chosenAtRunTime = (call: ts.Node): Code | undefined => {
      const chooser =
        ts.isCallExpression(call) && isRepeatable(this.survey, call) && call.arguments.length > 0
          ? portable.expression(call.expression, typed)
          : undefined;
      return chooser && code`${chooser}(${joinCode((call as ts.CallExpression).arguments.map(argumentOf), ', ')})`;
    };

    if (forwardsTo) portable.via.push(scopeOf(forwardsTo));
    const callee = ts.isCallExpression(node) ? unwrap((forwardsTo ?? node).expression) : undefined;
    const object = callee
      ? isAccess(callee)
        ? callee.expression
        : callee
      : ts.isIdentifier(node)
        ? node
        : ts.isBindingElement(node)
          ? objectOf(node)
          : isAccess(node)
            ? node.expression
            : receiver;
    const holder =
      object && !ts.isBinaryExpression(node) && !(isThis(object) && !this.survey.origins.byName(object))
        ? (portable.expression(object, typed) ?? chosenAtRunTime(unwrap(object)))
        : undefined;
    if (!holder) return undefined;
    if (ts.isIdentifier(node)) return { receiver: holder, call: holder };
    const optional =
      ts.isOptionalChain(callee ?? node) && ((callee ?? node) as ts.PropertyAccessExpression).questionDotToken
        ? '?'
        : '';
    if (!ts.isCallExpression(node)) {
      const read =
        typeof key === 'string' ? propertyRead(key) : code`${optional && '.'}[${argumentOf(key as ts.Expression, 0)}]`;
      return { receiver: holder, call: code`${holder}${optional}${read}` };
    }
    const typeArguments = typed ? node.typeArguments?.map((type) => portableType(this.survey, type)) : undefined;
    const types = typeArguments?.every((it) => it !== undefined) ? code`<${joinCode(typeArguments, ', ')}>` : [];
    const method = callee && isAccess(callee) ? code`${optional}${propertyRead(nameOf(callee)!)}` : [];
    return {
      receiver: holder,
      call: code`${holder}${method}${types}(${joinCode(node.arguments.map(argumentOf), ', ')})`,
    };
  }

  /** An accessor that its module keeps to itself gives way to the lookup inside it. */
  private accessorCall(
    node: ts.Node,
    receiver: ts.Node | undefined,
    inner: Lookup,
    portable: Portable,
    typed: boolean,
  ): { receiver: Code; call: Code } | undefined {
    const holder = holderOf(scopeOf(inner.node) as FunctionNode);
    if (
      !receiver &&
      ![...this.survey.origins.exportsOf(holder.getSourceFile()).values()].includes(holder) &&
      !isScript(holder.getSourceFile())
    ) {
      portable.via.push(holder);
      const [own, call] = [this.callOf(inner, portable, [], typed), portable.expression(wrapped(inner.node), typed)];
      return own && call && { receiver: own.receiver, call: typed ? call : own.call };
    }
    const [object, call] = [receiver ? portable.expression(receiver, typed) : [], portable.expression(node, typed)];
    return object && call && { receiver: object, call };
  }

  private isConstant(argument: ts.Expression): boolean {
    const { origins, values } = this.survey;
    const varies = (node: ts.Node): boolean => {
      const origin = ts.isIdentifier(node) || isAccess(node) ? nodeOf(origins.byName(node)) : undefined;
      return (
        isInvocation(node) ||
        ts.isSpreadElement(node) ||
        isThis(node) ||
        (origin !== undefined && ts.isVariableDeclaration(origin) && !values.isFixed(origin))
      );
    };
    const value = nodeOf(values.constant(argument)) ?? argument;
    // An object that is kept in a variable has an identity, and may be changed.
    return (
      !findFirst(argument, varies) &&
      (value === unwrap(argument) ||
        !(ts.isObjectLiteralExpression(value) || ts.isArrayLiteralExpression(value)) ||
        ts.isSourceFile(scopeOf(value)))
    );
  }

  private injectionOf(lookup: Lookup, cls: ClassInfo, type: Code | undefined): Injection | undefined {
    const { key, token, kind, name, tag, container } = lookup;
    const written = (node: ts.Expression | undefined): Code | undefined => {
      const text =
        node && (node === key || this.isConstant(node)) ? new Portable(this.survey, cls).expression(node) : undefined;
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

/** What a call passes for a constructor's parameter, or for a property of its one object. */
export function argumentForHole(hole: ts.Node, call: ts.NewExpression | ts.CallExpression): ts.Expression | undefined {
  const parameter = ts.isBindingElement(hole) ? hole.parent.parent : hole;
  const argument = ts.isParameter(parameter)
    ? call.arguments?.[parameter.parent.parameters.indexOf(parameter)]
    : undefined;
  if (!argument || !ts.isBindingElement(hole)) return argument;
  const property = ts.isObjectLiteralExpression(argument)
    ? argument.properties.find((it) => nameOf(it) === nameOf(hole.propertyName ?? hole))
    : undefined;
  return (
    property &&
    (ts.isPropertyAssignment(property)
      ? property.initializer
      : ts.isShorthandPropertyAssignment(property)
        ? property.name
        : undefined)
  );
}

function typeParametersIn({ origins }: Survey, roots: readonly ts.Node[]): ts.TypeParameterDeclaration[] {
  const names = roots
    .flatMap((root) => findAll(root, ts.isTypeReferenceNode))
    .flatMap(({ typeName }) => (ts.isIdentifier(typeName) ? (origins.localDeclarationOf(typeName) ?? []) : []));
  return names.filter(ts.isTypeParameterDeclaration);
}
