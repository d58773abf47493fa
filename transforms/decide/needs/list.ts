// The needs of one carrier as they are collected. Requests for the same thing share a parameter.
import type { ts } from '../../compiler';
import { nameOf } from '../../syntax/nodes';
import { firstOf, unique } from '../../util/collections';
import type { Need, Request } from '../model';
import type { FactoryCode, Reason } from '../reasons';
import type { Requests } from '../requests';

export class NeedList {
  readonly all: Need[] = [];
  /** The parameters that the carrier has already, and that now serve lookups too. */
  readonly held = new Map<ts.ParameterDeclaration, Need>();
  private readonly shared = new Map<string, Need>();

  constructor(private readonly requests: Requests) {}

  /** The plain parameter that every lookup of this service may share, if there is one yet. */
  plainFor(request: Request): Need | undefined {
    return this.shared.get(this.keyOf(request, 'plain'));
  }

  /** Adds a need, or returns the one that it can share. */
  add(need: Need): Need {
    const key = this.keyOf(need.request, need.mode);
    const existing = need.isShareable ? this.shared.get(key) : undefined;
    if (existing) {
      existing.request = { ...existing.request, via: unique([...existing.request.via, ...need.request.via]) };
      existing.reason ??= need.reason;
      return existing;
    }
    this.all.push(need);
    if (need.isShareable) this.shared.set(key, need);
    return need;
  }

  /** The services that have both a plain parameter of the carrier's own and a factory, with the factory's reason. */
  takenTwice(): Map<string, Reason<FactoryCode>> {
    const factories = this.all.filter(({ mode }) => mode === 'factory');
    return new Map(
      factories.flatMap((need) => {
        const [{ request }, cause] = [need, reasonOf(need)];
        const isOwn = this.plainFor(request)?.passedUp.length === 0;
        return isOwn && cause ? [[this.requests.identityOf(request), cause]] : [];
      }),
    );
  }

  /** Passing a factory does nothing, so it need not keep its place among the plain parameters. */
  putFactoriesLast(): void {
    const rankOf = ({ mode, adopts }: Need): number => (mode === 'factory' && !adopts ? 1 : 0);
    this.all.sort((a, b) => rankOf(a) - rankOf(b));
  }

  heldIn(parameter: ts.ParameterDeclaration, request: Request): Need {
    const name = nameOf(parameter);
    const need = this.held.get(parameter) ?? newNeed(request, 'plain', { name, field: name });
    this.held.set(parameter, need);
    return need;
  }

  private keyOf(request: Request, mode: Need['mode']): string {
    return `${mode} ${this.requests.identityOf(request)}`;
  }
}

export function newNeed(request: Request, mode: Need['mode'], details: Partial<Need>): Need {
  const name = details.name ?? nameOf(details.adopts) ?? '';
  return { request, mode, demands: [], isShareable: true, passedUp: [], inlined: [], ...details, name };
}

/** Why a need is a factory: its own reason, or that of a need which it passes on. */
export function reasonOf({ reason, demands }: Need): Need['reason'] {
  return reason ?? firstOf(demands, (demand) => demand.reason);
}
