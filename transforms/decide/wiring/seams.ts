import { ts } from '../../compiler';
import { code, joinCode, referenceTo } from '../../syntax/code';
import { scopeOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import { unitOf } from '../../survey/order/callers';
import { meet } from '../../survey/order/timing';
import { unique } from '../../util/collections';
import type { Addition, Lift, Placement, Restrictions } from '../model';
import { factoryCode } from '../requests/factory-code';
import { isInJavaScript } from './spots';
import type { Placer } from './placer';

/** The bootstrap's statement that fills a class's seam, placed before any use of it. */
export function fillSeam(
  survey: Survey,
  placer: Placer,
  restrictions: Restrictions,
  { carrier: { cls }, needs, property }: Lift,
): Addition | undefined {
  const uses = needs.flatMap(({ demands }) => demands.map(({ node }) => node));
  const fill = (inTypeScript: boolean): ReturnType<typeof code> => {
    const entries = needs.map(({ name, request }) => code`${name}: ${factoryCode(survey, request, inTypeScript)}`);
    return code`${referenceTo(cls.node)}.${property!} = { ${joinCode(entries, ', ')} }`;
  };

  const inBootstrap = (): Placement | undefined => {
    const moment = uses.map((node) => survey.timing().at(node)).reduce(meet);
    const isClear = ({ node }: { node: ts.Node }): boolean =>
      !survey.programs.order.areInCycle(node.getSourceFile().fileName, cls.file.fileName) ||
      !ts.isSourceFile(scopeOf(node));
    const anchor = placer.anchors.before(
      moment,
      needs.map(({ request }) => request.lookup.token),
      isClear,
    );
    return anchor && { after: anchor.node };
  };
  const inFile = (): Placement | undefined => {
    const starts = survey.timing().topLevelStartsOf(unique(uses.map((node) => unitOf(survey, node))));
    const early = starts.filter(({ when }) => when === 'now').map(({ at }) => at);
    return placer.file.place(cls, fill(false), {
      early,
      users: unique([cls.file, ...starts.map(({ at }) => at.getSourceFile())]),
    });
  };
  const at = (restrictions.wireBeside.has(cls) ? undefined : inBootstrap()) ?? inFile();
  return at && { kind: 'statement', owner: cls, registrations: 1, at, code: fill(!isInJavaScript(at)) };
}
