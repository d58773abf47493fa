// Finds the tokens that existing constructors ask for and nothing registers, and writes a registration where the class is certain.
import { ts } from '../compiler';
import { quoted, referenceTo, type Code } from '../syntax/code';
import { hasModifier, propertyOf } from '../syntax/nodes';
import type { Survey } from '../survey';
import { injectionsOf } from '../survey/building/injections';
import type { ContainerBuild } from '../survey/building';
import type { Injected, Registration, Token } from '../survey/locators/facts';
import { undeferred } from '../survey/locators/tokens';
import { familyOf, type ClassInfo } from '../survey/symbols/classes';
import { unique } from '../util/collections';
import type { Addition } from './model';
import { Portable } from './requests/portable';
import { camelCase } from './shape/words';
import { Anchors } from './wiring/anchors';

/** A token that a constructor asks for and nothing registers. */
export interface Missing {
  injected: Injected;
  token: Token;
  /** The bootstrap file that should register it. */
  file: ts.SourceFile;
  /** Absent where the implementation is not certain. */
  addition?: Addition;
}

/** The one concrete class that can stand behind a parameter. */
function onlyImplementation({ classes, origins, project }: Survey, { node, token }: Injected): ClassInfo | undefined {
  const type = 'type' in node ? node.type : undefined;
  const declared =
    token?.cls?.node ?? (type && ts.isTypeReferenceNode(type) ? origins.ofType(type.typeName) : undefined);
  const implementsIt = (cls: ClassInfo): boolean =>
    cls.node === declared ||
    (cls.node.heritageClauses ?? []).some(({ types }) =>
      types.some(({ expression }) => origins.ofType(expression) === declared),
    );
  const named = declared
    ? classes.all.filter(implementsIt).flatMap(familyOf)
    : type
      ? []
      : classes.all.filter(({ name }) => camelCase(name) === token?.text);
  const concrete = unique(named).filter(
    (cls) => !project.isTest(cls.file) && !hasModifier(cls.node, ts.SyntaxKind.AbstractKeyword),
  );
  return token?.cls && concrete.includes(token.cls) ? token.cls : concrete.length === 1 ? concrete[0] : undefined;
}

/** What existing constructors need and lack. Each token is given to one file, so that files handled apart never register it twice. */
export function missingRegistrations(survey: Survey): Missing[] {
  const { building, graph, project, locators } = survey;
  const anchors = new Anchors(survey);
  const isUsable = (it: Registration): boolean =>
    !project.inTest(it.node) && (it.module !== undefined || anchors.canFollow(it));
  const queue = [...building.builds]
    .filter(([cls]) => !project.isTest(cls.file))
    .map(([cls, build]) => ({
      build,
      injections: building.injectedInto.get(cls) ?? [],
      anchor:
        build.registrations.find(isUsable) ??
        locators.registrations.findLast(
          (it) =>
            isUsable(it) &&
            it.container.locator === build.locator &&
            it.node.getSourceFile() === survey.bootstrap.files[0],
        ),
    }));

  const missing = new Map<Token, Missing>();
  for (const { build, injections, anchor } of queue) {
    for (const injected of injections) {
      const { token, kind } = injected;
      if (
        !anchor ||
        !token ||
        kind !== 'one' ||
        missing.has(token) ||
        graph.providersOf(token).some(({ node }) => !project.inTest(node)) ||
        graph.isAutomatic(token)
      )
        continue;
      if (!token.cls && token.text === undefined && !token.creation) continue;
      const cls = onlyImplementation(survey, injected);
      const addition = cls && register(survey, anchors, build, anchor, injected, cls);
      missing.set(token, { injected, token, file: anchor.node.getSourceFile(), addition });
      if (cls && addition)
        queue.push({ build, anchor, injections: injectionsOf(survey, locators, cls, build.locator, build.parameters) });
    }
  }
  return [...missing.values()];
}

function register(
  survey: Survey,
  anchors: Anchors,
  { locator }: ContainerBuild,
  anchor: Registration,
  { key, token, owner }: Injected,
  cls: ClassInfo,
): Addition | undefined {
  const isOwnToken = token!.cls === cls;
  const keyCode: Code | undefined = isOwnToken
    ? [referenceTo(cls.node)]
    : typeof key === 'string'
      ? [quoted(key)]
      : new Portable(survey, undefined).expression(undeferred(key), false);
  const list = propertyOf(anchor.module, 'providers');
  if (!keyCode) return undefined;
  if (anchor.module) {
    const code = isOwnToken ? keyCode : ['{ provide: ', ...keyCode, ', useClass: ', referenceTo(cls.node), ' }'];
    return list && ts.isArrayLiteralExpression(list)
      ? { kind: 'element', owner, registrations: 1, list, code }
      : undefined;
  }
  const container = anchors.containerAt(anchor);
  const isRegistered = survey.building.builds.get(cls)?.registrations.some((it) => it.token?.cls === cls) ?? false;
  const code =
    container &&
    locator.library!.adapter.write.class?.(container, keyCode, [referenceTo(cls.node)], { isOwnToken, isRegistered });
  return code && { kind: 'statement', owner, registrations: 1, at: { after: anchor.node }, code };
}
