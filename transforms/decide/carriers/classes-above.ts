import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import type { ClassInfo } from '../../survey/symbols/classes';
import { isStatic } from '../../syntax/nodes';
import { memberOf } from '../../syntax/scopes';
import { union } from '../../util/collections';
import { foldReachable } from '../../util/graphs';

/** For a piece of code, the classes that may have to take what it needs: its own, and those that reach it through functions. */
export function classesAboveFinder(survey: Survey): (node: ts.Node) => readonly ClassInfo[] {
  const { functions, references, origins, bootstrap, project } = survey;
  const callersOf = (node: ts.Node): readonly ts.Node[] => {
    const member = memberOf(node);
    const holder = member && isStatic(member) ? member : functions.around(node)?.declaration;
    return holder && !project.inTest(node) ? references.to(origins.ofDeclaration(holder) ?? holder) : [];
  };
  return foldReachable<ts.Node, readonly ClassInfo[]>(
    callersOf,
    (node) => [bootstrap.consumerAt(node) ?? []].flat(),
    union,
  );
}
