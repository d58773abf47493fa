import { ts } from '../../compiler';
import { piecesOf, type Code } from '../../syntax/code';
import { specifierOf } from '../../syntax/modules';
import { decoratorsOf } from '../../syntax/nodes';
import type { Survey } from '../../survey';
import { familyOf } from '../../survey/symbols/classes';
import { nodeOf } from '../../survey/symbols/origins';
import { firstOf } from '../../util/collections';
import { because } from '../reasons';
import type { Rule } from './rule';

/** The declaration in `text` that may not exist yet when the top-level code at `use` runs. */
export function notLoadedAt({ origins, programs, project }: Survey, text: Code, use: ts.Node): ts.Node | undefined {
  const file = use.getSourceFile();
  const isMissing = (declaration: ts.Node): boolean => {
    const home = declaration.getSourceFile();
    return home === file
      ? declaration.end > use.pos && !ts.isFunctionDeclaration(declaration)
      : programs.order.areInCycle(home.fileName, file.fileName);
  };
  return firstOf(piecesOf(text, 'reference'), ({ node }) => {
    const declaration = ts.isIdentifier(node) ? nodeOf(origins.byName(node)) : node;
    if (!declaration || ts.isInterfaceDeclaration(declaration) || ts.isTypeAliasDeclaration(declaration))
      return undefined;
    const local = ts.isIdentifier(node) ? origins.localDeclarationOf(node) : undefined;
    const specifier = local && specifierOf(local);
    const barrel = specifier === undefined ? undefined : project.resolve(specifier, node);
    return isMissing(declaration) || (barrel && barrel !== file && isMissing(barrel)) ? declaration : undefined;
  });
}

/** Decorators and their metadata are read when the class is defined, and arguments when it is built. */
export const loadedInTime: Rule = ({ survey, carrier, demand: { request }, token, label, built, runsAtStart }) => {
  const { injection, type = [], call } = request;
  const family = carrier.fn || !carrier.cls ? [] : familyOf(carrier.cls);
  const atDefinition = firstOf(family, (cls) => {
    const own = built.find((it) => it.cls === cls);
    const isDecorated = built.some(({ wiring }) => wiring === 'decorators');
    const staysDecorated =
      own?.wiring === 'builder'
        ? decoratorsOf(cls.node).length > survey.building.decoratorsOf(cls.node).length ||
          own.build.registrations.some((it) => it.by === 'call' || it.asFactory)
        : true;
    const hasMetadata =
      survey.project.toolchainOf(cls.node).someMetadata &&
      (isDecorated || (decoratorsOf(cls.node).length > 0 && staysDecorated));
    const decorators =
      isDecorated && injection ? [...injection.token, ...(injection.name ?? []), ...(injection.tag?.flat() ?? [])] : [];
    return notLoadedAt(survey, [...decorators, ...(hasMetadata && type.length === 1 ? type : [])], cls.node);
  });

  const provided = survey.graph.providersOf(token).flatMap(({ cls }) => cls?.node ?? []);
  const needed: Code = [
    ...call.filter((piece) => typeof piece === 'string' || piece.kind !== 'reference' || !piece.typeOnly),
    ...provided.map((node) => ({ kind: 'reference' as const, node, typeOnly: false })),
  ];
  const atSite = runsAtStart
    ? undefined
    : firstOf(survey.timing().earlyStartsOf(carrier.unit), (start) => notLoadedAt(survey, needed, start));
  const missing = atDefinition ?? atSite;
  return missing && because('import-cycle', missing, label);
};
