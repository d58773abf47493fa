import { ts } from '../../compiler';
import { decoratorsOf, receiverOfArgument } from '../../syntax/nodes';
import { scopeOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import type { ClassInfo } from '../../survey/symbols/classes';
import type { Demand } from '../model';

/** Whether a static property of the class, filled in from outside, can serve a demand. */
export function canUseSeam(survey: Survey, { node, request }: Demand, cls: ClassInfo): boolean {
  const runsWithClass = scopeOf(node) === scopeOf(cls.node);
  const isSelfContained =
    request.call.every((piece) => typeof piece === 'string' || piece.kind !== 'hole') &&
    (!request.isGeneric || request.typeParameters.length > 0);
  return (
    isSelfContained &&
    !survey.references.to(cls.node).some(isListedOrSealed) &&
    !runsWithClass &&
    cls.node.name !== undefined &&
    ts.isSourceFile(scopeOf(cls.node)) &&
    !mayDifferOutside(survey, cls)
  );
}

/** A seam would show among a class's listed properties, and can't be filled in on a frozen one. */
function isListedOrSealed(use: ts.Node): boolean {
  const callee = receiverOfArgument(use)?.call.expression.getText() ?? '';
  return /^Object\.(keys|values|entries|freeze)$/.test(callee) || ts.isForInStatement(use.parent);
}

/** The bootstrap would fill the seam of a decorator's replacement, while the class read its own. */
function mayDifferOutside({ project, building }: Survey, { node }: ClassInfo): boolean {
  const keeping = building
    .decoratorsOf(node)
    .filter(({ locator, name }) => !locator.library.adapter.wrappingDecorators?.includes(name));
  return !project.toolchainOf(node).namesDecoratedClass && decoratorsOf(node).length > keeping.length;
}
