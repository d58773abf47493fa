// The checker gives one declaration for a member, where the object may be of several classes:
//
//   for (const scene of [new Menu(), new Credits()]) scene.load();
import { ts } from '../../compiler';
import type { Project } from '../../project/project';
import { hasModifier, isObjectMember, isStatic, nameOf } from '../../syntax/nodes';
import { groupBy, lazy, memo, unique } from '../../util/collections';
import type { NameIndex } from './name-index';
import { nodeOf, type Origins } from './origins';

export class Rivals {
  /** A test's double is no rival to the program's own method. */
  private readonly methodsByName = lazy(() => {
    const classes = this.index.classes.filter((cls) => !this.project.inTest(cls));
    const methods = classes.flatMap(({ members }) => members.filter(ts.isMethodDeclaration));
    return groupBy(
      methods.filter((it) => it.body && !isStatic(it)),
      nameOf,
    );
  });

  /** The checker infers one class for a mix of classes that have its shape, unless it has a private member. */
  private readonly lookAlikesOf = memo((member: ts.Node): ts.Node[] => {
    const { origins } = this;
    const { parent: cls } = member;
    if (!ts.isMethodDeclaration(member) || isStatic(member) || !ts.isClassLike(cls)) return [];
    const members = origins.lineageOf(cls).flatMap((it) => [...origins.membersOf(it).instance]);
    if (members.some(([name, it]) => name.startsWith('#') || isRestricted(it))) return [];
    const hasItsShape = (other: ts.Node): boolean =>
      ts.isClassLike(other) &&
      !origins.lineageOf(other).includes(cls) &&
      members.every(([name]) => origins.instanceMember(other, name));
    return (this.methodsByName().get(nameOf(member)) ?? []).filter(({ parent }) => hasItsShape(parent));
  });

  constructor(
    private readonly project: Project,
    private readonly index: NameIndex,
    private readonly origins: Origins,
  ) {}

  /** What else a member's use may mean, besides its origin. */
  of(use: ts.Node): ts.Node[] {
    const origin = nodeOf(this.origins.of(use));
    const declarations = this.origins.inferredFor(use)?.declarations;
    if (!origin || !declarations) return [];
    // Each type of a union gives one. Overloads and a pair of accessors share their parent.
    const inUnion = declarations.filter((it) => isMember(it) && it.parent !== origin.parent && this.project.owns(it));
    return unique([...inUnion, ...declarations.flatMap(this.lookAlikesOf)]).filter((it) => it !== origin);
  }
}

function isMember(node: ts.Node): boolean {
  return ts.isClassElement(node) || ts.isTypeElement(node) || isObjectMember(node);
}

function isRestricted(member: ts.Node): boolean {
  return hasModifier(member, ts.SyntaxKind.PrivateKeyword) || hasModifier(member, ts.SyntaxKind.ProtectedKeyword);
}
