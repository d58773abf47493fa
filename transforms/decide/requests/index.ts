import type { ts } from '../../compiler';
import type { Survey } from '../../survey';
import type { Lookup } from '../../survey/locators/facts';
import type { ClassInfo } from '../../survey/symbols/classes';
import type { FunctionInfo } from '../../survey/symbols/functions';
import { piecesOf, type Code } from '../../syntax/code';
import { isThis } from '../../syntax/nodes';
import { groupBy, lazy, memo } from '../../util/collections';
import type { Demand, Owner, Request } from '../model';
import type { LeftCode, Reason } from '../reasons';
import { demandOf } from './demand';
import { argumentForHole } from './holes';
import { Identities } from './identities';
import { Portable } from './portable';
import { lookupGuardedBy } from './presence';
import { RequestReader } from './request';

export { isReason } from './demand';
export { labelOf, replacedPart } from './request';

/** Turns the lookups of a class or a function into demands that could be met from outside it. */
export class Requests {
  private readonly identities: Identities;
  private readonly reader: RequestReader;
  private readonly byClass: ReadonlyMap<ClassInfo, readonly Lookup[]>;
  private readonly byFunction = lazy(() => groupBy(this.survey.functionLookups(), ({ fn }) => fn));

  /** Each of an owner's demands, or the reason why its lookup can't be made elsewhere. */
  readonly of = memo((owner: Owner): { lookups: readonly Lookup[]; result: Demand | Reason<LeftCode> }[] => {
    const cls = owner.kind === 'class' ? owner : undefined;
    const lookups = this.lookupsOf(owner);
    const pairs = new Map(
      lookups
        .filter(({ kind }) => kind === 'presence')
        .map((test) => [lookupGuardedBy(this.survey, test, lookups), test]),
    );
    pairs.delete(undefined);
    const tests = new Set(pairs.values());
    return lookups
      .filter((lookup) => !tests.has(lookup))
      .map((lookup) => ({
        lookups: [lookup],
        result: demandOf(this.survey, this.reader, lookup, cls, pairs.get(lookup)),
      }));
  });

  constructor(private readonly survey: Survey) {
    this.identities = new Identities(survey);
    this.reader = new RequestReader(survey, this.identities);
    this.byClass = new Map(
      [...groupBy(survey.classLookups, ({ cls }) => cls)].map(([cls, own]) => [cls, own.map(({ lookup }) => lookup)]),
    );
  }

  get classes(): ClassInfo[] {
    return [...this.byClass.keys()];
  }

  get functions(): FunctionInfo[] {
    return [...this.byFunction().keys()];
  }

  lookupsOf(owner: Owner): readonly Lookup[] {
    if (owner.kind === 'class') return this.byClass.get(owner) ?? [];
    return (this.byFunction().get(owner) ?? []).map(({ lookup }) => lookup);
  }

  /** Equal for requests that one parameter can serve. */
  identityOf({ key, receiver, lookup: { container } }: Request): string {
    const isKnown = container.id !== undefined && !container.isChild && piecesOf(receiver, 'hole').length === 0;
    const { identities } = this;
    if (!isKnown) return `${key}@${identities.ofCode(receiver)}`;
    return `${key}@${identities.of(container.locator)}.${identities.of(container.id)}`;
  }

  /** The request as a class that calls `new` makes it, with that call's arguments in its holes. */
  at(request: Request, call: ts.NewExpression | ts.CallExpression, caller: ClassInfo | undefined): Request | undefined {
    const portable = new Portable(this.survey, caller);
    const fill = (text: Code, typed: boolean): Code | undefined => {
      const rest = [...text];
      const pieces = rest.map((piece, index) => {
        if (typeof piece === 'string' || piece.kind !== 'hole') return [piece];
        const argument = argumentForHole(piece.parameter, call);
        const next = rest[index + 1];
        // A class that passes itself stands for the member that is read from it.
        const read = argument && isThis(argument) && typeof next === 'string' ? next.match(/^\.([\w$]+)(.*)$/s) : null;
        if (!read || !caller) return argument && portable.stable(argument, typed);
        rest[index + 1] = read[2];
        return portable.member(this.survey.origins.instanceMember(caller.node, read[1]), typed);
      });
      return pieces.every((piece) => piece !== undefined) ? pieces.flat().filter((piece) => piece !== '') : undefined;
    };
    const [receiver, typedCall, untypedCall] = [
      fill(request.receiver, true),
      fill(request.call, true),
      fill(request.untypedCall, false),
    ];
    return (
      receiver && typedCall && untypedCall && { ...request, receiver, call: typedCall, untypedCall, via: portable.via }
    );
  }
}
