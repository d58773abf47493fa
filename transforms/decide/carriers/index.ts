// Finds what could take a parameter on behalf of a piece of code. This is the one place that knows the kinds of carrier.
import { ts } from '../../compiler';
import { familyOf, type ClassInfo } from '../../survey/symbols/classes';
import type { FunctionInfo } from '../../survey/symbols/functions';
import { isStatic } from '../../syntax/nodes';
import { memberOf } from '../../syntax/scopes';
import { memo, unique } from '../../util/collections';
import type { Context } from '../context';
import type { Carrier, Demand } from '../model';
import { because, type LeftCode, type Reason } from '../reasons';
import { ConstructorCarrier } from './constructor';
import { FunctionCarrier } from './function';
import { SeamCarrier } from './seam';
import { StaticMethodCarrier } from './static-method';

/** Where a demand goes: to something that can take a parameter, or nowhere, for this reason. */
export type Destination = Carrier | Reason<LeftCode>;

export class Carriers {
  readonly constructorOf: (cls: ClassInfo) => ConstructorCarrier = memo(
    (cls) => new ConstructorCarrier(this.context, cls, this.constructorOf),
  );

  private readonly seamOf = memo((cls: ClassInfo) => new SeamCarrier(this.context, cls));
  private readonly staticsOf = memo((cls: ClassInfo) =>
    memo((method: ts.MethodDeclaration) => new StaticMethodCarrier(this.context, cls, method)),
  );

  private readonly functionOf = memo((fn: FunctionInfo): Carrier[] => {
    const { survey } = this.context;
    // What a function needs may be registered by that very function.
    const isRoot = survey.roots.hold(fn.node) || survey.events().changesAny(fn.node);
    return isRoot ? [] : [new FunctionCarrier(this.context, fn)];
  });

  constructor(private readonly context: Context) {}

  /** The carriers that could serve this code, the best first. There are none at a root, which makes the lookup itself. */
  around(node: ts.Node): Carrier[] {
    const { bootstrap, functions } = this.context.survey;
    const fn = functions.around(node);
    if (fn) return this.functionOf(fn);
    const cls = bootstrap.consumerAt(node);
    const member = memberOf(node);
    if (!cls || !member) return [];
    const seams = this.context.options.seams ? [this.seamOf(cls)] : [];
    if (!isStatic(member)) return [this.constructorOf(cls), ...seams];
    return ts.isMethodDeclaration(member) ? [this.staticsOf(cls)(member), ...seams] : seams;
  }

  /** The first carrier that can serve a demand, or else why the best one can't. */
  destinationOf(demand: Demand): Destination {
    let reason: Reason<LeftCode> = because('static-member', memberOf(demand.node) ?? demand.node);
    for (const carrier of this.around(demand.node)) {
      const obstacle = carrier.obstacleTo(demand, reason);
      if (!obstacle) return carrier;
      reason = obstacle;
    }
    return reason;
  }

  /** Why a lookup that can't be written anywhere else stays. What would keep it in any case comes first. */
  reasonToStay(node: ts.Node, own: Reason<LeftCode>): Reason<LeftCode> {
    const member = memberOf(node);
    if (member && isStatic(member)) return because('static-member', member);
    const cls = this.context.survey.bootstrap.consumerAt(node);
    return (cls && this.constructorOf(cls).frozenBy()) ?? own;
  }

  /** The constructors that may lose these parameters, which held the container, with those of their subclasses. */
  losing(parameters: readonly ts.ParameterDeclaration[]): Carrier[] {
    const owners = unique(parameters.flatMap(({ parent }) => this.context.survey.classes.at(parent.parent) ?? []));
    const mayChange = (cls: ClassInfo): boolean =>
      !this.constructorOf(cls).frozenBy() && !familyOf(cls).some((it) => this.constructorOf(it).keepsSignature);
    return unique(owners.filter(mayChange).flatMap(familyOf)).map(this.constructorOf);
  }
}
