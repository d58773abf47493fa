// Says whether a class could list its constructor's types in a decorator, whatever they turn out to be.
import { ts } from '../../compiler';
import { POLYFILLS } from '../../containers';
import type { Survey } from '../../survey';
import type { ContainerBuild } from '../../survey/building';
import type { ClassInfo } from '../../survey/symbols/classes';
import { isJavaScript } from '../../syntax/nodes';
import { isTopLevel } from '../../syntax/scopes';
import { censusOf } from '../rules/scope';

/** The polyfills that also declare `Reflect.metadata` to the compiler. */
const TYPED_POLYFILLS = ['reflect-metadata', '@abraham/reflection'];

export function suitsTypeList(
  survey: Survey,
  cls: ClassInfo,
  { locator, registrations, isAutomatic }: ContainerBuild,
): boolean {
  const { building, project } = survey;
  const isMarked = (it: ClassInfo): boolean => building.decoratorsOf(it.node).length > 0;
  // One registration by a call takes a builder in its own place, which leaves the class free of the library.
  const isRewrittenOnce = !isAutomatic && registrations.length === 1 && registrations[0].by === 'call';
  return (
    locator.library?.adapter.injector.acceptsListed !== undefined &&
    // `Reflect.metadata` throws when it is called as a standard decorator.
    project.toolchainOf(cls.node).legacyDecorators &&
    ts.isClassDeclaration(cls.node) &&
    isTopLevel(cls.node) &&
    (isMarked(cls) || (!isRewrittenOnce && [...building.builds.keys()].some(isMarked))) &&
    !registrations.some(({ listedArguments }) => listedArguments) &&
    !censusOf(survey, locator).child &&
    (isJavaScript(cls.node) || TYPED_POLYFILLS.some((name) => survey.programs.loadersOf([name]).size > 1)) &&
    hasPolyfill(survey, cls, locator.library?.adapter.needsPolyfill)
  );
}

/** Whether `Reflect.metadata` exists by the time the class is defined, in every program. */
function hasPolyfill({ programs }: Survey, { file }: ClassInfo, isEnforced = false): boolean {
  const loadsItFirst = (roots: readonly string[]): boolean => {
    const finished = programs.order.from(roots).filter(({ to }) => to === Infinity);
    return finished.find(({ path }) => path === file.fileName || POLYFILLS.includes(path))?.path !== file.fileName;
  };
  return isEnforced || programs.loading(file.fileName).every(({ roots }) => loadsItFirst(roots));
}
