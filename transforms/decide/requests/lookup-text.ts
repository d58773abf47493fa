import { ts } from '../../compiler';
import { code, joinCode, piecesOf, propertyRead, type Code } from '../../syntax/code';
import {
  findFirst,
  isAccess,
  isInvocation,
  isJavaScript,
  isThis,
  nameOf,
  unwrap,
  wrapped,
  type FunctionNode,
} from '../../syntax/nodes';
import { scopeOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import type { Lookup } from '../../survey/locators/facts';
import { nodeOf } from '../../survey/symbols/origins';
import { objectOf } from '../../syntax/declarations';
import { holderOf } from '../../survey/symbols/values';
import { isScript } from '../../syntax/modules';
import type { RuntimeArgument } from '../model';
import { nameForArgument } from './argument-names';
import { lazyPropertyCall } from './lazy-property-call';
import { Portable } from './portable';
import { isRepeatable } from './repeatable';
import { portableType } from './portable-types';
import { typeOfExpression } from './types';

/** Writes a lookup so that it can be made outside its class. */
export class LookupText {
  constructor(private readonly survey: Survey) {}

  /** The lookup's text, with a parameter for each argument that is known only at run time. */
  callOf(
    { node, key, token, receiver, inner, forwardsTo, property }: Lookup,
    portable: Portable,
    runtime: RuntimeArgument[],
    typed: boolean,
  ): { receiver: Code; call: Code } | undefined {
    if (property) return lazyPropertyCall(this.survey, property, portable, typed);
    if (inner) return this.accessorCall(node, receiver, inner, portable, typed);
    const argumentOf = (argument: ts.Expression, index: number): Code => {
      const isConstant = argument === key ? token !== undefined : this.isConstant(argument);
      const text = isConstant ? portable.expression(argument, typed) : undefined;
      if (text && piecesOf(text, 'hole').length === 0) return text;
      const inner = unwrap(ts.isSpreadElement(argument) ? argument.expression : argument);
      const own = ts.isIdentifier(inner)
        ? inner.text
        : argument === key
          ? 'key'
          : nameForArgument(this.survey, argument);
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
      const name = nameOf(ts.isBindingElement(node) ? (node.propertyName ?? node) : node);
      const read =
        name !== undefined ? propertyRead(name) : code`${optional && '.'}[${argumentOf(key as ts.Expression, 0)}]`;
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

  isConstant(argument: ts.Expression): boolean {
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
}
