// Finds classes that are built again from one of their instances, where no new argument can be passed.
import { ts } from '../../compiler';
import { accessOn, findAll, isAccess, isThis, receiverOfArgument, unwrap, wrapped } from '../../syntax/nodes';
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

/** Where a constructor lets go of the class that is being built. `new.target.name` and the like only read from it. */
export function newTargetsHandedOn({ ctor }: ClassInfo): ts.Node[] {
  const metaProperties = ctor ? findAll(ctor, ts.isMetaProperty) : [];
  return metaProperties.filter((it) => it.keywordToken === ts.SyntaxKind.NewKeyword && !accessOn(it));
}
