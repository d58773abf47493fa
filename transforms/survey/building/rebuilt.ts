// Finds classes that are built again from one of their instances, where no new argument can be passed.
import { ts } from '../../compiler';
import { isAccess, isThis, receiverOfArgument, unwrap, wrapped } from '../../syntax/nodes';
import { lazy } from '../../util/collections';
import type { Symbols } from '../symbols';
import type { ClassInfo } from '../symbols/classes';

/** Gives the `new instance.constructor()` that may build a class. */
export function rebuildFinder({ index, project }: Symbols): (cls: ClassInfo) => ts.Node | undefined {
  const rebuilt = lazy(() => {
    const uses = index
      .usesOf('constructor')
      .filter(isAccess)
      .filter((use) => !isThis(use.expression) && ts.isNewExpression(wrapped(use).parent))
      .filter((use) => !receiverOfArgument(use));
    return new Map(
      uses.map((use) => [project.checker.getTypeAtLocation(unwrap(use.expression)).symbol?.valueDeclaration, use]),
    );
  });
  return (cls) => rebuilt().get(cls.node);
}
