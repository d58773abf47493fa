// A function whose calls are all known takes what the classes that it builds need: `createBoat(size, fuel)`.
// With `--functions` it takes what it looks up itself too.
import type { ts } from '../../compiler';
import type { FunctionInfo } from '../../survey/symbols/functions';
import type { FunctionNode, Invocation } from '../../syntax/nodes';
import { runsAtCallOf } from '../../syntax/scopes';
import { firstOf } from '../../util/collections';
import type { Context } from '../context';
import type { Carrier, Demand } from '../model';
import { unclearImportAt } from '../obstacles/unclear-import';
import { because, type LeftCode, type Reason } from '../reasons';
import { isReason } from '../requests';

export class FunctionCarrier implements Carrier {
  readonly kind = 'function';
  readonly keepsSignature = false;
  readonly fn: FunctionNode;
  readonly unit: FunctionNode;

  constructor(
    private readonly context: Context,
    readonly owner: FunctionInfo,
  ) {
    this.fn = owner.node;
    this.unit = owner.node;
  }

  calls(): readonly Invocation[] {
    const known = this.context.obstacles.callsOfFunction(this.owner);
    return 'calls' in known ? known.calls : [];
  }

  obstacleTo({ node }: Demand): Reason<LeftCode> | undefined {
    const { options, restrictions, obstacles, requests } = this.context;
    const { owner, fn } = this;
    const restricted = restrictions.left.get(owner);
    if (restricted) return restricted;
    if (options.keepSignatures || options.confinedTo !== undefined)
      return because('needs-other-files', node, owner.name);
    const known = obstacles.callsOfFunction(owner);
    if ('unknownAt' in known)
      return unclearImportAt(known.unknownAt, owner.name) ?? because('called-elsewhere', known.unknownAt, owner.name);
    if (!fn.body || node.pos < fn.body.pos) return because('unusual-call', node, owner.name);

    // One that knows the container in any case is the root of what it builds.
    if (requests.lookupsOf(owner).length === 0) return undefined;
    if (!options.functions || !options.isSelected(owner.file)) return because('no-gain', owner.node, owner.name);
    return firstOf(requests.of(owner), ({ result }) => (isReason(result) ? result : undefined));
  }

  alwaysRuns(node: ts.Node): boolean {
    return runsAtCallOf(node, this.fn);
  }
}
