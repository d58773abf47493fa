// Names the parameters of a function or a static method, and the keys of a seam.
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { kinOf, lineageOf, type ClassInfo } from '../../survey/symbols/classes';
import { describeCode, piecesOf } from '../../syntax/code';
import { findFirst, isConst, isStatic, nameOf, wrapped, type FunctionNode } from '../../syntax/nodes';
import { namesIn } from '../../syntax/scopes';
import type { AnyLift, Need } from '../model';
import { candidateNames } from './names';
import { camelCase, freeName } from './words';

export function nameOtherCarrier(survey: Survey, lift: AnyLift, lifts: readonly AnyLift[]): void {
  const { cls, fn } = lift.carrier;
  const taken = fn ? namesIn(fn) : new Set<string>();
  for (const need of lift.needs) {
    const variables = fn ? variablesGivingWay(survey, fn, need) : [];
    const isTaken = (name: string): boolean => taken.has(name) || namesOwnLookup(need, name);
    need.inlined = variables;
    need.name = nameOf(variables.at(0)) ?? freeName(candidateNames(survey, need), fn ? isTaken : (it) => taken.has(it));
    taken.add(need.name);
  }
  if (cls && !fn) lift.property = seamNameOf(cls, lifts);
}

/** A recursive call may have to write the lookup inside the function, where the parameter must not hide its token. */
function namesOwnLookup({ request }: Need, name: string): boolean {
  return piecesOf(request.call, 'reference').some(({ node }) => nameOf(node) === name);
}

/** The constants that hold the lookup under one name, if the function means nothing else by that name. */
function variablesGivingWay({ references }: Survey, fn: FunctionNode, need: Need): ts.VariableDeclaration[] {
  const { type } = need.request;
  const variables = need.demands.flatMap(({ node, lookups }) => {
    const { parent } = wrapped(node);
    if (need.mode !== 'plain' || lookups.length === 0 || !ts.isVariableDeclaration(parent)) return [];
    const list = parent.parent;
    const isAlone =
      ts.isVariableDeclarationList(list) && list.declarations.length === 1 && ts.isBlock(list.parent.parent);
    const hasItsType = !parent.type || !type || parent.type.getText() === describeCode(type);
    return isAlone && hasItsType && isConst(parent) && ts.isIdentifier(parent.name) ? [parent] : [];
  });
  const name = nameOf(variables.at(0));
  const same = variables.filter((it) => nameOf(it) === name);
  const uses = new Set<ts.Node>(same.flatMap((it) => [it.name, ...references.to(it)]));
  const isOtherUse = (node: ts.Node): boolean =>
    ts.isIdentifier(node) && node.text === name && !uses.has(node) && namesIn(node).size > 0;
  return findFirst(fn, isOtherUse) ? [] : same;
}

/** A subclass's static members must fit its parent's, so below a class that has a seam it takes a name of its own. */
function seamNameOf(cls: ClassInfo, lifts: readonly AnyLift[]): string {
  const hasSeam = (it: ClassInfo): boolean =>
    lifts.some(({ carrier }) => carrier.kind === 'seam' && carrier.cls === it);
  const mayClash = lineageOf(cls).some((it) => it.foreignBase ?? (it !== cls && hasSeam(it)));
  const statics = new Set(kinOf(cls).flatMap(({ node }) => node.members.filter(isStatic).map(nameOf)));
  const own = `${camelCase(cls.name)}Dependencies`;
  return freeName(mayClash ? [own] : ['dependencies', own], (name) => statics.has(name));
}
