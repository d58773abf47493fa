import { ts } from '../../compiler';
import { piecesOf } from '../../syntax/code';
import { contains, isFunction, isStatic, nameOf } from '../../syntax/nodes';
import { memberOf, scopeOf, thisOwnerOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import { reachedByParent } from '../../survey/behaviour/early-members';
import { familyOf, type ClassInfo } from '../../survey/symbols/classes';
import type { FunctionInfo } from '../../survey/symbols/functions';
import { firstOf, memo } from '../../util/collections';
import type { DecideOptions, Demand, Reach } from '../model';
import { because, type LeftCode, type Reason } from '../reasons';
import { obstacleToField } from '../shape/hidden-fields';
import { constructorObstacle, insertionIndexOf } from './constructor';
import { bindingFor, type Binding } from './detached';
import { callsOfFunction, callsOfStatic } from './function-calls';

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
  private readonly entity = memo((cls: ClassInfo) => obstacleToField(this.survey, cls));

  readonly bindingOf = memo((method: ts.MethodDeclaration): Binding =>
    bindingFor(
      this.survey,
      this.survey.classes.at(method.parent)!,
      method,
      this.options.keepSignatures || this.options.confinedTo !== undefined,
    ),
  );

  readonly callsOfFunction = memo((fn: FunctionInfo) => callsOfFunction(this.survey, this.options, fn));

  readonly callsOfStatic = memo((method: ts.MethodDeclaration) => callsOfStatic(this.survey, this.options, method));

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
          member.parameters.indexOf(parameter as ts.ParameterDeclaration) < insertionIndexOf(this.survey, member));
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
