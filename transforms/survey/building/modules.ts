import { ts } from '../../compiler';
import { argumentsOfDecorator, nameOf, receiverOfArgument, wrapped } from '../../syntax/nodes';
import { unique } from '../../util/collections';
import type { Survey } from '..';
import type { ClassInfo } from '../symbols/classes';

/** Lists that name a class without providing it. */
const OTHER_LISTS = /^(exports|inject|imports|deps|declarations|bootstrap|entryComponents|can[A-Z]\w+)$/;

/** The modules that build a class, or nothing if it is also in a list that we could not read. */
export function modulesBuilding(survey: Survey, cls: ClassInfo): ts.ObjectLiteralExpression[] | undefined {
  const all = [cls, ...hostsOf(survey, cls)].map((it) => modulesListing(survey, it));
  return all.every(
    (it, index): it is ts.ObjectLiteralExpression[] => it !== undefined && (index === 0 || it.length > 0),
  )
    ? unique(all.flat())
    : undefined;
}

/** The classes in whose own module this one is built again: as their guard, say, or by their call to create it. */
function hostsOf({ building, references, classes, lookupAt }: Survey, cls: ClassInfo): (ClassInfo | undefined)[] {
  if (!building.of(cls).container!.locator.library!.adapter.providers!.buildsDecoratorArguments) return [];
  return references.to(cls.node).flatMap((use) => {
    const call = receiverOfArgument(use)?.call;
    const isHosted =
      call &&
      (ts.isDecorator(call.parent)
        ? !/^Inject/.test(nameOf(call.expression) ?? '')
        : lookupAt.has(call) && nameOf(call.expression) === 'create');
    return isHosted ? [classes.at(ts.findAncestor(use, ts.isClassLike))] : [];
  });
}

function modulesListing(
  { building, references, project }: Survey,
  cls: ClassInfo | undefined,
): ts.ObjectLiteralExpression[] | undefined {
  const { registrations } = (cls && building.of(cls).container) ?? {};
  if (!cls || !registrations) return undefined;
  // A module's own class is built in that module.
  const own = building.decoratorsOf(cls.node).find(({ name }) => name.endsWith('Module'));
  if (own) return argumentsOfDecorator(own.node).filter(ts.isObjectLiteralExpression);
  const known = new Set(registrations.flatMap(({ key, value }) => [key, value]));
  const mayProvide = (use: ts.Node): boolean => {
    const { parent } = wrapped(use);
    return (
      nameOf(parent) === 'useClass' ||
      (ts.isArrayLiteralExpression(parent) && !OTHER_LISTS.test(nameOf(parent.parent) ?? '') && !project.inTest(use))
    );
  };
  if (references.to(cls.node).some((use) => !known.has(use) && mayProvide(use))) return undefined;
  const modules = unique(registrations.flatMap(({ module }) => module ?? []));
  // A class that only tests list is built by the program in some other way.
  return registrations.some(({ node }) => !project.inTest(node)) || modules.length === 0 ? modules : undefined;
}
