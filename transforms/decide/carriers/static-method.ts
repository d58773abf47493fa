// A static method that builds a lifted class takes what that class needs: `Report.create(mailer)`.
// With `--functions` it takes what it looks up itself too.
import { ts } from '../../compiler';
import type { ClassInfo } from '../../survey/symbols/classes';
import type { Invocation } from '../../syntax/nodes';
import { runsAtCallOf } from '../../syntax/scopes';
import type { Context } from '../context';
import type { ClassCarrier, Demand } from '../model';
import { because, type LeftCode, type Reason } from '../reasons';

export class StaticMethodCarrier implements ClassCarrier {
  readonly kind = 'static';
  readonly keepsSignature = false;
  readonly owner: ClassInfo;
  readonly unit: ts.MethodDeclaration;

  constructor(
    private readonly context: Context,
    readonly cls: ClassInfo,
    readonly fn: ts.MethodDeclaration,
  ) {
    this.owner = cls;
    this.unit = fn;
  }

  calls(): readonly Invocation[] {
    return this.context.obstacles.callsOfStatic(this.fn) ?? [];
  }

  obstacleTo({ node, lookups }: Demand): Reason<LeftCode> | undefined {
    const { options, restrictions } = this.context;
    const isInBody = this.fn.body !== undefined && node.pos >= this.fn.body.pos;
    const mayChange = !options.keepSignatures && !restrictions.left.has(this.cls) && this.calls().length > 0;
    const isWanted = lookups.length === 0 || options.functions;
    return mayChange && isInBody && isWanted ? undefined : because('static-member', this.fn);
  }

  alwaysRuns(node: ts.Node): boolean {
    return runsAtCallOf(node, this.fn);
  }
}
