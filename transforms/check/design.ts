// The rules of `check` about classes' design: how much they depend on, and what building them does.
import { ts } from '../compiler';
import { labelOf } from '../decide/requests';
import { dependenciesOf } from '../report/dependencies';
import type { Survey } from '../survey';
import { defaultsOf, lifetimeOf, type Token } from '../survey/locators/facts';
import type { ClassInfo } from '../survey/symbols/classes';
import { nodeOf } from '../survey/symbols/origins';
import { isInvocation, isPlainAssignment, nameOf, wrapped } from '../syntax/nodes';
import { scopeOf } from '../syntax/scopes';
import { groupBy, unique } from '../util/collections';
import type { Detection } from './detection';

function aboutClass(rule: Detection['rule'], cls: ClassInfo, message: string, about = ''): Detection {
  return { rule, node: cls.node.name ?? cls.node, about, message };
}

/** The classes that a locator builds, or holds an instance of. */
function resolvedClasses({ building, locators, methods, graph, project }: Survey): ClassInfo[] {
  const held = locators.registrations
    .filter(({ node }) => !project.inTest(node))
    .flatMap((it) => (graph.factoryOf(it) ? methods.classesOf(graph.factoryOf(it)!.body) : []));
  return unique([...building.builds.keys(), ...held]).filter(({ file }) => !project.isTest(file));
}

export function tooManyDependencies(survey: Survey, limit: number): Detection[] {
  const { classes, classLookups, building, origins, project } = survey;
  const lookups = groupBy(classLookups, ({ cls }) => cls);
  const isService = ({ type }: ts.ParameterDeclaration): boolean => {
    const declaration = type && ts.isTypeReferenceNode(type) ? nodeOf(origins.ofType(type.typeName)) : undefined;
    const hasMethods =
      declaration &&
      (ts.isClassLike(declaration) || ts.isInterfaceDeclaration(declaration)) &&
      [...declaration.members].some((it) => ts.isMethodDeclaration(it) || ts.isMethodSignature(it));
    return Boolean(hasMethods) || (type !== undefined && ts.isFunctionTypeNode(type) && type.parameters.length === 0);
  };
  return classes.all
    .filter(({ file }) => !project.isTest(file))
    .flatMap((cls) => {
      const declared = building.injectedInto.get(cls)?.length ?? cls.ctor?.parameters.filter(isService).length ?? 0;
      const count =
        declared +
        unique(
          (lookups.get(cls) ?? [])
            .filter(({ lookup }) => lookup.kind !== 'release')
            .map(({ lookup }) => lookup.token ?? labelOf(lookup)),
        ).length;
      return count > limit
        ? [aboutClass('too-many-dependencies', cls, `${cls.name} has ${count} dependencies, and the limit is ${limit}`)]
        : [];
    });
}

export function misplacedClasses(survey: Survey): Detection[] {
  const { graph, entities } = survey;
  return resolvedClasses(survey).flatMap((cls) => {
    const { effect, visible, calls } = graph.ownWorkOf(cls);
    const own = visible ?? (effect && isInvocation(effect) ? effect : undefined);
    const work = own ?? calls.find(({ fn }) => fn.body && graph.supplyOfCode([fn.body], cls).effect)?.fn;
    return [
      ...(work
        ? [
            {
              ...aboutClass(
                'constructor-does-work',
                cls,
                `the constructor of ${cls.name} does work${own ? '' : ` in ${nameOf(work) ?? 'a function'}`}`,
              ),
              ...(own && { node: own }),
            },
          ]
        : []),
      ...(entities.isData(cls)
        ? [aboutClass('entity-in-container', cls, `${cls.name} is stored or serialised, and the container builds it`)]
        : []),
    ];
  });
}

export function unregisteredTokens({ locators, building, graph, project }: Survey): Detection[] {
  const isMissing = (token: Token | undefined): token is Token => {
    const isProvidedByLibrary =
      token?.locator.library?.adapter.providers !== undefined &&
      token.cls === undefined &&
      token.text === undefined &&
      !token.creation;
    const hasOwnFactory = token?.creation !== undefined && /\bfactory\b/.test(token.creation.getText());
    return (
      token !== undefined &&
      !isProvidedByLibrary &&
      !hasOwnFactory &&
      !graph.isAutomatic(token) &&
      !building.registrationsOf.has(token) &&
      !hasUnreadRegistrations(token)
    );
  };
  const hasUnreadRegistrations = ({ locator }: Token): boolean =>
    !locators.registrations.some(({ container }) => container.locator === locator) ||
    (building.registrationsOf
      .get(undefined)
      ?.some(({ container, node }) => container.locator === locator && !project.inTest(node)) ??
      false);
  const tested = new Set(locators.lookups.filter(({ kind }) => kind === 'presence').map(({ token }) => token));
  const asks = [...locators.lookups, ...[...building.injectedInto.values()].flat()].filter(
    ({ kind, node, token }) => kind === 'one' && !project.inTest(node) && !tested.has(token),
  );
  return asks.flatMap(({ token, node }): Detection[] =>
    isMissing(token)
      ? [{ rule: 'unregistered-token', node, about: token.label, message: `nothing registers ${token.label}` }]
      : [],
  );
}

export function captiveDependencies({ building, graph, classLookups, project }: Survey): Detection[] {
  const isKept = (node: ts.Node): boolean =>
    ts.isPropertyDeclaration(scopeOf(node)) ||
    (ts.isConstructorDeclaration(scopeOf(node)) && isPlainAssignment(wrapped(node).parent));
  const kept = groupBy(
    classLookups.filter(({ lookup }) => isKept(lookup.node)),
    ({ cls }) => cls,
  );
  const shorterLifetime = (token: Token): string | undefined => {
    const registration = graph
      .providersOf(token)
      .find((it) => it.token && lifetimeOf(it) !== 'singleton' && it.provides !== 'alias' && !project.inTest(it.node));
    return registration
      ? lifetimeOf(registration)
      : graph.isAutomatic(token) && graph.supplyOf(token) && !defaultsOf({ locator: token.locator }).childrenCopy
        ? 'transient'
        : undefined;
  };
  return [...building.builds]
    .filter(([, { registrations }]) => registrations.some((it) => lifetimeOf(it) === 'singleton'))
    .flatMap(([cls]) =>
      [...(building.injectedInto.get(cls) ?? []), ...(kept.get(cls) ?? []).map(({ lookup }) => lookup)].flatMap(
        ({ token, node }): Detection[] => {
          const lifetime = token && shorterLifetime(token);
          return token && lifetime
            ? [
                {
                  rule: 'captive-dependency',
                  node,
                  about: token.label,
                  message: `${cls.name} is a singleton and holds ${token.label}, which is ${lifetime === 'resolution' ? 'scoped to one resolution' : lifetime}`,
                },
              ]
            : [];
        },
      ),
    );
}

export function dependencyCycles(survey: Survey): Detection[] {
  return [
    ...groupBy(
      dependenciesOf(survey).filter(({ inCycle }) => inCycle),
      ({ from }) => from,
    ),
  ].map(([cls, edges]) => {
    const names = unique(edges.map(({ to }) => (typeof to === 'string' ? to : to.name))).join(', ');
    return aboutClass('dependency-cycle', cls, `${cls.name} is in a cycle through ${names}`);
  });
}
