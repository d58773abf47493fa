// Says why a static property of a class, filled in from outside, can't serve a demand.
//
//   class Rates { static base = container.resolve(Config).base; }   // it runs before any bootstrap can name Rates
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { wrapsClass } from '../../survey/locators/declarations';
import type { ClassInfo } from '../../survey/symbols/classes';
import { piecesOf } from '../../syntax/code';
import { decoratorsOf, receiverOfArgument } from '../../syntax/nodes';
import { scopeOf } from '../../syntax/scopes';
import type { Demand } from '../model';
import type { SeamObstacle } from '../seam-reasons';

export function obstacleToSeam(survey: Survey, { node, request }: Demand, cls: ClassInfo): SeamObstacle | undefined {
  if (piecesOf(request.call, 'hole').length > 0) return 'given-container';
  if (request.isGeneric && request.typeParameters.length === 0) return 'generic';
  if (scopeOf(node) === scopeOf(cls.node)) return 'runs-with-class';
  if (!cls.node.name || !ts.isSourceFile(scopeOf(cls.node))) return 'unnamed';
  if (survey.references.to(cls.node).some(isListedOrSealed)) return 'listed';
  return mayDifferOutside(survey, cls) ? 'replaced' : undefined;
}

/** A seam would show among a class's listed properties, and can't be filled in on a frozen one. */
function isListedOrSealed(use: ts.Node): boolean {
  const callee = receiverOfArgument(use)?.call.expression.getText() ?? '';
  return /^Object\.(keys|values|entries|freeze)$/.test(callee) || ts.isForInStatement(use.parent);
}

/** The bootstrap would fill the seam of a decorator's replacement, while the class read its own. */
function mayDifferOutside({ project, building }: Survey, { node }: ClassInfo): boolean {
  const keeping = building.decoratorsOf(node).filter((it) => !wrapsClass(it));
  return !project.toolchainOf(node).namesDecoratedClass && decoratorsOf(node).length > keeping.length;
}
