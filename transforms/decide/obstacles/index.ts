import { ts } from '../../compiler';
import { piecesOf } from '../../syntax/code';
import { callOf, contains, decoratorsOf, isFunction, isStatic, nameOf } from '../../syntax/nodes';
import { memberOf, scopeOf, thisOwnerOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import { reachedByParent } from '../../survey/behaviour/early-members';
import { familyOf, kinOf, type ClassInfo } from '../../survey/symbols/classes';
import { firstOf, memo } from '../../util/collections';
import type { DecideOptions, Demand, Reach } from '../model';
import { because, type LeftCode, type Reason } from '../reasons';
import { constructorObstacle, insertionIndexOf, spreadBefore, usesArguments } from './constructor';
import { bindingFor, type Binding } from './detached';

/** How code inside a class's instance members would reach a new parameter. */
export function reachOf(node: ts.Node): Exclude<Reach, 'seam'> {
  const member = memberOf(node)!;
  if (ts.isConstructorDeclaration(member) || isStatic(member)) return 'parameter';
  return thisOwnerOf(node) === member ? 'field' : 'captured';
}

/** The facts about a class that keep a lookup where it is. None depends on what else is lifted. */
export class Obstacles {
  private readonly ofConstructor = memo((keepsSignature: boolean) =>
    memo((cls: ClassInfo) => constructorObstacle(this.survey, this.options, cls, keepsSignature)),
  );
  private readonly earlyUse = memo((cls: ClassInfo) => reachedByParent(this.survey, this.survey.methods, cls));
  private readonly entity = memo((cls: ClassInfo) => this.survey.entities.evidenceFor(cls));

  readonly bindingOf = memo((method: ts.MethodDeclaration): Binding =>
    bindingFor(
      this.survey,
      this.survey.classes.at(method.parent)!,
      method,
      this.options.keepSignatures || this.options.confinedTo !== undefined,
    ),
  );

  /** The calls of a static method, if they are all that reaches it and each can take more arguments. */
  readonly callsOfStatic = memo((method: ts.ClassElement): ts.CallExpression[] | undefined => {
    const {
      survey: { classes, references, building, project, origins },
    } = this;
    const cls = classes.at(method.parent)!;
    if (
      !ts.isMethodDeclaration(method) ||
      !ts.isIdentifier(method.name) ||
      decoratorsOf(method).length > 0 ||
      usesArguments(method) ||
      nameOf(method.parameters[0]) === 'this'
    )
      return undefined;
    const name = method.name.text;
    const isOverridden = kinOf(cls).some((it) => it !== cls && origins.membersOf(it.node).statics.has(name));
    const isOpen = familyOf(cls).some(
      (it) =>
        building.of(it).elsewhere ??
        building.of(it).unreadable ??
        (!this.options.breakPublicApi && building.of(it).publishedBy),
    );
    const calls = references.to(method).map(callOf);
    const canChange = (call: ts.CallExpression | undefined): call is ts.CallExpression =>
      call !== undefined && project.isEditable(call.getSourceFile()) && !spreadBefore(call, insertionIndexOf(method));
    return !isOverridden && !isOpen && calls.length > 0 && calls.every(canChange) ? calls : undefined;
  });

  constructor(
    private readonly survey: Survey,
    private readonly options: DecideOptions,
  ) {}

  toConstructor(cls: ClassInfo, keepsSignature: boolean): Reason<LeftCode> | undefined {
    return this.ofConstructor(keepsSignature)(cls);
  }

  /** Why this one place can't use a new parameter of its class. */
  toDemand(cls: ClassInfo, { node, adopts, request }: Demand): Reason<LeftCode> | undefined {
    const member = memberOf(node)!;
    const name = nameOf(member) ?? 'it';
    const parameter = ts.findAncestor(node, (it) => ts.isParameter(it) && it.parent === member);
    if (ts.isConstructorDeclaration(member)) {
      const isBeforeNewOnes =
        parameter &&
        !adopts &&
        (this.options.keepSignatures ||
          member.parameters.indexOf(parameter as ts.ParameterDeclaration) < insertionIndexOf(member));
      return isBeforeNewOnes ? because('unusual-constructor', parameter, cls.name) : this.toHoles(cls, request);
    }
    if (parameter && reachOf(node) === 'captured') return because('detached-method', scopeOf(node), name);

    const evidence = this.entity(cls);
    if (evidence) return because('entity', evidence, cls.name);
    const early = this.earlyUse(cls)(member);
    if (early) return because('used-before-stored', early, name);
    const borrowed = ts.isMethodDeclaration(member)
      ? this.bindingOf(member).obstacle
      : isFunction(member)
        ? this.wholePrototypeUse(cls)
        : undefined;
    return borrowed ? because('detached-method', borrowed, name) : this.toHoles(cls, request);
  }

  private wholePrototypeUse(cls: ClassInfo): ts.Node | undefined {
    return firstOf(familyOf(cls), (it) =>
      this.survey.building.of(it).prototypes.find((use) => !ts.isPropertyAccessExpression(use.parent)),
    );
  }

  /** A container in an injected property, or behind the constructor's one object, is there only when the container builds the class. */
  private toHoles(cls: ClassInfo, { receiver, lookup }: Demand['request']): Reason<LeftCode> | undefined {
    const property = piecesOf(receiver, 'hole').find(
      ({ parameter }) => ts.isPropertyDeclaration(parameter) || lookup.isOnArgument,
    );
    const byHand =
      property &&
      familyOf(cls)
        .flatMap((it) => this.survey.building.of(it).news)
        .find((call) => !contains(property.parameter, call));
    // A registration may add values of its own to that one object, or pass something else in its place.
    const withOwnValues = firstOf(lookup.isOnArgument ? familyOf(cls) : [], (it) => {
      const build = this.survey.building.of(it).container;
      return build?.registrations.find(({ hasHooks }) => hasHooks || build.parameters !== 'object');
    });
    const cause = byHand ?? withOwnValues?.node;
    return cause && because('local-container', cause);
  }
}
