// A root that builds several things from one service looks it up once:
//   const fuel = container.resolve(Fuel);
//   return [new Engine(fuel), new Heater(fuel)];
import { ts } from '../compiler';
import type { Survey } from '../survey';
import { isUnwritten } from '../survey/entries/entry';
import { unitOf } from '../survey/order/callers';
import { code, describeCode, piecesOf, type Code } from '../syntax/code';
import { isScript } from '../syntax/modules';
import { argumentsOf, contains, isJavaScript, nameOf } from '../syntax/nodes';
import { alwaysRunsIn, namesIn, scopeOf, statementOf } from '../syntax/scopes';
import { groupBy } from '../util/collections';
import type { Context } from './context';
import { givenArgument } from './given-arguments';
import type { Addition, Need, Site } from './model';
import { argumentCode, typeCode } from './requests/factory-code';
import { codeBefore } from './requests/presence';
import { isSingle } from './rules/lifetime';
import { candidateNames } from './shape/names';
import { freeName } from './shape/words';

/** One argument that is to be a lookup. */
interface Written {
  site: Site;
  index: number;
  need: Need;
}

/** Makes those arguments read a new constant, and returns the constants. */
export function lookUpOnceAtRoots({ survey, requests }: Context, sites: readonly Site[]): Addition[] {
  const isEditable = ({ call }: Site): boolean =>
    !isUnwritten(call) && !survey.project.inTest(call) && !isScript(call.getSourceFile());
  const written = sites.filter(isEditable).flatMap(writtenAt);
  return [...groupBy(written, ({ site }) => scopeOf(site.call))].flatMap(([scope, inScope]) => {
    const ordered = inScope.toSorted((a, b) => a.site.call.end - b.site.call.end);
    const groups = [...groupBy(ordered, ({ need }) => `${need.mode} ${requests.identityOf(need.request)}`).values()];
    const repeated = groups.filter((group) => group.length > 1);
    if (repeated.length === 0) return [];
    const named = inScope.flatMap(({ need }) => piecesOf(need.request.call, 'reference'));
    const taken = new Set([...namesIn(scope), ...named.flatMap(({ node }) => nameOf(node) ?? [])]);
    return repeated.flatMap((group) => constantFor(survey, group, taken) ?? []);
  });
}

function writtenAt(site: Site): Written[] {
  return site.callee.needs.flatMap((need, index) => {
    const source = site.sources[index];
    const { call, lookup, isGeneric, runtimeArguments } = need.request;
    const isFixed = piecesOf(call, 'hole').length === 0 && !isGeneric && runtimeArguments.length === 0;
    // A holder's property is as short as a constant's name.
    const isLong = ts.isCallExpression(lookup.node) && !lookup.container.locator.holder;
    const isAlwaysMade = !givenArgument(site.call, need) && source.kind === 'written' && !source.keptBy;
    return isFixed && isLong && isAlwaysMade ? [{ site, index, need }] : [];
  });
}

function constantFor(survey: Survey, group: readonly Written[], taken: Set<string>): Addition | undefined {
  const [first] = group;
  const { site, need } = first;
  const before = statementOf(site.call);
  if (!before || !group.every((it) => contains(before.parent, it.site.call))) return undefined;
  if (ts.isCaseOrDefaultClause(before.parent)) return undefined;
  if (need.mode === 'plain' && !canBeFetchedBefore(survey, first, before)) return undefined;

  const name = freeName(candidateNames(survey, need), (it) => taken.has(it));
  taken.add(name);
  for (const it of group) it.site.sources[it.index] = { kind: 'constant', name };
  const isTyped = !isJavaScript(before);
  const annotation = isTyped && !saysItsType(need) ? code`: ${typeCode(survey, need)}` : [];
  const declaration: Code = code`const ${name}${annotation} = ${argumentCode(survey, need, isTyped)}`;
  return { kind: 'statement', at: { before }, code: declaration, owner: site.callee.carrier.owner, registrations: 0 };
}

/** The first lookup moves to the start of its statement, and gives the object that each later one would. */
function canBeFetchedBefore(survey: Survey, { site, index, need }: Written, statement: ts.Statement): boolean {
  const { call, callee } = site;
  const { token, extraWork, kind } = need.request.lookup;
  if (!token || extraWork || kind !== 'one' || !alwaysRunsIn(call, statement)) return false;
  const supply = survey.graph.supplyOf(token);
  if (!isSingle(survey, token) || (survey.timing().at(call).pending & supply.involves) !== 0n) return false;
  const isChangedInside = survey
    .events()
    .of(unitOf(survey, call))
    .some(({ node, may }) => contains(statement, node) && (may & supply.involves) !== 0n);
  const overtaken = [...codeBefore(call, statement), ...argumentsOf(call)];
  const hasEffect = ({ mode, request: { lookup } }: Need): boolean =>
    mode === 'plain' && (!lookup.token || survey.graph.supplyOf(lookup.token).effect !== undefined);
  const overtakesEffect = callee.needs.slice(0, index).some(hasEffect) || survey.graph.supplyOfCode(overtaken).effect;
  return !isChangedInside && !(supply.effect && overtakesEffect);
}

/** As an argument, a lookup took its type from the parameter. */
function saysItsType({ request: { call, injection } }: Need): boolean {
  return Boolean(injection?.isOwnType) || /<| as /.test(describeCode(call));
}
