// Tells a container a constructor's types with a class decorator, where the compilers can't be trusted to:
//
//   @singleton()
//   @Reflect.metadata('design:paramtypes', [Theme])
//   class Layout { constructor(theme: Theme) {} }
//
// The container goes on building the class itself, so no registration is added, and no reset can wipe one.
import { ts } from '../../compiler';
import type { Injection } from '../../containers/adapter';
import type { Survey } from '../../survey';
import type { ContainerBuild } from '../../survey/building';
import { effectiveConstructor, type ClassInfo } from '../../survey/symbols/classes';
import { nodeOf } from '../../survey/symbols/origins';
import { code, joinCode, piecesOf, quoted, type Code } from '../../syntax/code';
import { importBindingsOf } from '../../syntax/modules';
import { decoratorsOf, isOptionalParameter, nameOf } from '../../syntax/nodes';
import { isDefined, unique } from '../../util/collections';
import type { Lift, Need } from '../model';
import { asksBuildingContainer } from '../rules/scope';
import type { Addition } from './additions';
import { injectionOfParameter } from './construction';
import { missingClassDecorator } from './style';
import { suitsTypeList } from './suits-type-list';

/** The decorators that have the container supply a class's parameters, if it would give what the lookups gave. */
export function listTypes(
  survey: Survey,
  { carrier: { cls }, needs }: Lift,
  build: ContainerBuild,
  unused: ReadonlyMap<ts.Node, unknown>,
): Addition[] | undefined {
  const accepts = build.locator.library?.adapter.injector.acceptsListed;
  if (!accepts || !suitsTypeList(survey, cls, build)) return undefined;
  const kept = (effectiveConstructor(cls)?.parameters ?? []).filter((it) => !unused.has(it));
  if (kept.some((it) => isOptionalParameter(it) || decoratorsOf(it).length > 0)) return undefined;

  const wanted = [
    ...kept.map((parameter) => injectionOfParameter(survey, cls, parameter)),
    ...needs.map((need) => injectionOfNeed(survey, need, build)),
  ];
  const tokens = wanted.filter(isDefined).flatMap((it) => (accepts(it) ? [it.token] : []));
  if (tokens.length < wanted.length) return undefined;

  // A compiler that does emit metadata reads the parameters' types as the class is defined, too.
  const types = survey.project.toolchainOf(cls.node).someMetadata ? needs.map(({ request }) => request.type) : [];
  const imports = loadInTime(survey, cls, [...tokens, ...types.filter((it) => it?.length === 1).filter(isDefined)]);
  if (!imports) return undefined;

  const list = code`@Reflect.metadata(${quoted('design:paramtypes')}, [${joinCode(tokens, ', ')}])`;
  const decorators = [missingClassDecorator(survey, cls, build.locator), list].filter(isDefined);
  const onClass = (text: Code): Addition => ({ kind: 'decorator', on: cls.node, code: text, ...madeFor(cls) });
  return [...decorators.map(onClass), ...imports];
}

function madeFor(owner: ClassInfo): Pick<Addition, 'owner' | 'registrations'> {
  return { owner, registrations: 0 };
}

function injectionOfNeed(
  survey: Survey,
  { mode, request, adopts }: Need,
  build: ContainerBuild,
): Injection | undefined {
  const { lookup, injection, presence } = request;
  const isPlainLookup = !lookup.hasOptions && !lookup.extraWork && !lookup.isAsync && !presence;
  const asksSameContainer = asksBuildingContainer(survey, request, build);
  return mode === 'plain' && !adopts && isPlainLookup && asksSameContainer ? injection : undefined;
}

/** The imports that must change for these names to be loaded before the class is defined. Nothing if that can't be done. */
function loadInTime(survey: Survey, cls: ClassInfo, texts: readonly Code[]): Addition[] | undefined {
  const { origins, project, programs } = survey;
  const loadsClass = (file: ts.SourceFile | undefined): boolean =>
    file !== undefined && programs.order.closureOf(file.fileName).has(cls.file.fileName);
  const declarations = piecesOf(texts.flat(), 'reference')
    .flatMap(({ node }) => (ts.isIdentifier(node) ? (nodeOf(origins.byName(node)) ?? []) : node))
    .filter((it) => !ts.isInterfaceDeclaration(it) && !ts.isTypeAliasDeclaration(it));

  const changes: Addition[] = [];
  for (const declaration of unique(declarations)) {
    const home = declaration.getSourceFile();
    if (home === cls.file ? declaration.end > cls.node.pos : loadsClass(home)) return undefined;
    const binding = importBindingsOf(cls.file).find(({ node }) => origins.ofDeclaration(node) === declaration);
    if (!binding || !loadsClass(project.resolve(binding.specifier, cls.file))) continue;
    const exportedAs = nameOf(declaration);
    if (!exportedAs || origins.member(home, exportedAs) !== declaration) return undefined;
    changes.push({ kind: 'direct-import', binding, module: home.fileName, exportedAs, ...madeFor(cls) });
  }
  return changes;
}
