// Describes a class in the terms that an adapter's injector asks about.
import { ts } from '../../compiler';
import type { ClassFacts } from '../../containers/injector';
import type { Survey } from '../../survey';
import { effectiveConstructor, lineageOf, type ClassInfo } from '../../survey/symbols/classes';
import { decoratorsOf, isOptionalParameter } from '../../syntax/nodes';

export function factsOf(survey: Survey, cls: ClassInfo): ClassFacts {
  const { building, locators, project } = survey;
  const libraryDecorators = (node: ts.Node): string[] => building.decoratorsOf(node).map(({ name }) => name);
  const isDecorated = (node: ts.Node): boolean => decoratorsOf(node).length > 0;
  const { metadata, someMetadata } = project.toolchainOf(cls.node);
  return {
    decorators: locators.libraries.decorators.ofClass(cls.node).map(({ name }) => name),
    isDecorated: [cls.node, ...(cls.ctor?.parameters ?? [])].some(isDecorated),
    hasConstructor: cls.ctor !== undefined,
    parameters: (effectiveConstructor(cls)?.parameters ?? []).map((node) => ({
      node,
      decorators: libraryDecorators(node),
      isDecorated: isDecorated(node),
      isOptional: isOptionalParameter(node),
    })),
    isBuiltByContainer: building.builds.has(cls),
    metadata: metadata ? 'all' : someMetadata ? 'some' : 'none',
    ancestors: () =>
      lineageOf(cls)
        .slice(1)
        .map((it) => factsOf(survey, it)),
    children: () => cls.children.map((it) => factsOf(survey, it)),
  };
}
