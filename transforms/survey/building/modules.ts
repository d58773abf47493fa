import { ts } from '../../compiler';
import { nameOf, wrapped } from '../../syntax/nodes';
import { unique } from '../../util/collections';
import type { Survey } from '..';
import type { ClassInfo } from '../symbols/classes';

/** Lists that name a class without providing it. */
const OTHER_LISTS = /^(exports|inject|imports|deps|declarations|bootstrap|entryComponents|can[A-Z]\w+)$/;

/** The modules that build a class, or nothing if it is also in a list that we could not read. */
export function modulesBuilding(
  { building, references, project }: Survey,
  cls: ClassInfo,
): ts.ObjectLiteralExpression[] | undefined {
  const { registrations } = building.of(cls).container!;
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
