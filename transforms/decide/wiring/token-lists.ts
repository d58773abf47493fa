// Adds a constructor's new tokens to the list that its container goes by:
//
//   -bottle.service('reminder', Reminder, 'mailer');
//   +bottle.service('reminder', Reminder, 'mailer', 'clock');
import { ts } from '../../compiler';
import type { Injection } from '../../containers/adapter';
import type { TokenList } from '../../containers/injector';
import type { Survey } from '../../survey';
import { unsuppliedParameterOf } from '../../survey/behaviour/failures';
import { lifetimeOf } from '../../survey/locators/facts';
import type { ContainerBuild } from '../../survey/building';
import { entriesOf, ownListOf, tokenListsOf } from '../../survey/building/token-lists';
import { effectiveConstructor, familyOf, type ClassInfo } from '../../survey/symbols/classes';
import { asType, joinCode, referenceTo, sliceOf, type Code } from '../../syntax/code';
import { isJavaScript, isOptionalParameter } from '../../syntax/nodes';
import { isDefined, unique } from '../../util/collections';
import type { Lift, Need } from '../model';
import { insertionIndexOf } from '../obstacles/constructor';
import { notLoadedAt } from '../rules/import-cycle';
import { asksBuildingContainer, censusOf } from '../rules/scope';
import type { Addition } from './additions';

/** Whether a class's tokens go in a list: it has one, or it has no parameters and its container can't read their types. */
export function takesTokenList(survey: Survey, cls: ClassInfo, { locator }: ContainerBuild): boolean {
  const lists = locator.library?.adapter.injector.lists;
  if (!lists) return false;
  if (tokenListsOf(survey.locators, locator, cls).length > 0) return true;
  const { metadata, parameterDecorators } = survey.project.toolchainOf(cls.node);
  const hasParameters = (effectiveConstructor(cls)?.parameters.length ?? 0) > 0;
  return lists.create !== undefined && !hasParameters && !(metadata && parameterDecorators);
}

/** A factory that the container makes by itself, if that asks what the lookup asked. */
export function containersOwnFactory(
  survey: Survey,
  { request }: Need,
  cls: ClassInfo,
  build: ContainerBuild,
): Injection | undefined {
  const { lookup, injection, presence, runtimeArguments } = request;
  const isPlainLookup = !lookup.hasOptions && !lookup.extraWork && !presence && runtimeArguments.length === 0;
  const asksSameContainer =
    asksBuildingContainer(survey, request, build) &&
    !censusOf(survey, build.locator).child &&
    !survey.locators.resets.some(({ drops, container }) => drops === 'swap' && container.locator === build.locator);
  const isOffered = build.locator.library?.adapter.injector.makesFactories && isPlainLookup && asksSameContainer;
  return isOffered && injection && !notLoadedAt(survey, injection.token, cls.node)
    ? { ...injection, isOwnType: false, isFactory: true }
    : undefined;
}

/**
 * Where a class carries its list, a subclass is given its parents' tokens after its own, so each is asked for twice.
 * And a list that is made from types drops a last one that is no class, which would no longer be the last.
 */
export function upsetsCarriedLists(
  survey: Survey,
  { carrier: { cls }, needs }: Lift,
  { locator }: ContainerBuild,
): boolean {
  if (!locator.library?.adapter.injector.lists?.ownOf) return false;
  const { building, graph } = survey;
  const isBuiltAnew = ({ mode, request: { lookup } }: Need): boolean =>
    mode === 'plain' &&
    lookup.token !== undefined &&
    graph.providersOf(lookup.token).some((it) => lifetimeOf(it) !== 'singleton');
  const hasBuiltHeir = familyOf(cls).some((it) => it !== cls && building.builds.has(it));
  const goesByTypes = building.builds.has(cls) && !ownListOf(locator, cls);
  return (
    (hasBuiltHeir && needs.some(isBuiltAnew)) || (goesByTypes && unsuppliedParameterOf(building, cls) !== undefined)
  );
}

/** The changes to the lists of these classes, which share the lifted constructor. Nothing if some list can't take them. */
export function extendTokenLists(
  survey: Survey,
  { carrier: { cls: owner }, needs }: Lift,
  classes: readonly ClassInfo[],
  { locator }: ContainerBuild,
  unused: ReadonlyMap<ts.Node, unknown>,
): Addition[] | undefined {
  const lists = locator.library?.adapter.injector.lists;
  const entries = needs.flatMap(({ injection, adopts }) => {
    const entry = injection && !adopts ? lists?.entry(injection) : undefined;
    return entry ? [asType(entry, false)] : [];
  });
  if (!lists || entries.length < needs.length) return undefined;

  const existing = classes.flatMap((cls) => tokenListsOf(survey.locators, locator, cls));
  if (lists.ownOf && !standsAlone(survey, owner, locator, existing)) return undefined;
  if (existing.length === 0) return newList(survey, owner, locator, entries);
  const readable = existing.filter((it) => it !== 'unread');
  const changes = unique(readable.map(({ items }) => items))
    .map((items) => readable.find((it) => it.items === items))
    .map((list) => list && extended(survey, owner, list, entries, unused));
  return readable.length === existing.length && changes.every(isDefined) ? changes : undefined;
}

/** A class's list is followed by its parents', so it must be the constructor's own, and no subclass may have room for more. */
function standsAlone(
  { locators }: Survey,
  owner: ClassInfo,
  locator: ContainerBuild['locator'],
  existing: readonly (TokenList | 'unread')[],
): boolean {
  const own = ownListOf(locator, owner);
  const isOwn = (list: TokenList | 'unread'): boolean =>
    list !== 'unread' && own !== 'unread' && list.items === own?.items;
  const reliesOnParents = (heir: ClassInfo): boolean =>
    heir.ctor !== undefined && (!ownListOf(locator, heir) || heir.ctor.parameters.some(isOptionalParameter));
  const inherits = !own && tokenListsOf(locators, locator, owner).length > 0;
  return existing.every(isOwn) && !inherits && !familyOf(owner).some((it) => it !== owner && reliesOnParents(it));
}

function newList(
  { project }: Survey,
  owner: ClassInfo,
  { library }: ContainerBuild['locator'],
  entries: readonly Code[],
): Addition[] | undefined {
  const { node, file } = owner;
  const takesDecorators = !isJavaScript(node) && project.configs.of(file.fileName)?.options.experimentalDecorators;
  const made = library?.adapter.injector.lists?.create?.([referenceTo(node)], entries, Boolean(takesDecorators));
  if (!made || !ts.isClassDeclaration(node) || !node.name) return undefined;
  const shared = { owner, registrations: 0 };
  if ('decorator' in made) return [{ ...shared, kind: 'decorator', on: node, code: made.decorator }];
  return isJavaScript(node) ? [{ ...shared, kind: 'statement', at: { after: node }, code: made.statement }] : undefined;
}

/** The new entries go where the new parameters do, and the entry of a parameter that goes, goes with it. */
function extended(
  survey: Survey,
  owner: ClassInfo,
  list: TokenList,
  entries: readonly Code[],
  unused: ReadonlyMap<ts.Node, unknown>,
): Addition | undefined {
  const { items, first } = list;
  const ctor = effectiveConstructor(owner);
  const index = first + insertionIndexOf(survey, ctor);
  const file = items.at(0)?.getSourceFile() ?? owner.file;
  if (first + entriesOf(list).length < index || !survey.project.isEditable(file)) return undefined;

  const gap = items.length > 1 ? file.text.slice(items[0].end, items[1].getStart()) : ', ';
  const separator = /^,\s*$/.test(gap) ? gap : ', ';
  const change = (start: number, end: number, text: Code): Addition => ({
    kind: 'replacement',
    owner,
    registrations: 0,
    file,
    start,
    end,
    code: text,
  });
  const goes = (position: number): boolean => {
    const parameter = ctor?.parameters[position - first];
    return parameter !== undefined && unused.has(parameter);
  };
  if (items.length === 0) return change(items.pos, items.pos, joinCode(entries, separator));
  if (index > 0 && !items.some((_, position) => goes(position)))
    return change(
      items[index - 1].end,
      items[index - 1].end,
      entries.flatMap((it) => [separator, ...it]),
    );

  const [start, end] = [items[0].getStart(), items[items.length - 1].end];
  const hasComments = items.slice(1).some((it) => /\/[/*]/.test(file.text.slice(it.pos - 1, it.getStart())));
  const written = items.map((item, position): Code[] => (goes(position) ? [] : [[sliceOf(item)]]));
  const all = [...written.slice(0, index).flat(), ...entries, ...written.slice(index).flat()];
  return hasComments ? undefined : change(start, end, joinCode(all, separator));
}
