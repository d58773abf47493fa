// Finds the injected parameters that every `new` fills with the very service that a new parameter would get:
//   new Report(fakeLog, container)   where the test's container answers `Log` with `fakeLog`
import type { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { describeCode, piecesOf } from '../../syntax/code';
import { argumentsOf, unwrap } from '../../syntax/nodes';
import { groupBy } from '../../util/collections';
import { constructorLifts, type AnyLift, type Need, type Site, type Source } from '../model';
import { injectedParameter } from './held';

export function parametersSameInCalls(
  survey: Survey,
  lifts: readonly AnyLift[],
  sites: readonly Site[],
): ts.ParameterDeclaration[] {
  const sitesOf = groupBy(sites, ({ callee }) => callee);
  return [...constructorLifts(lifts)].flatMap(([cls, lift]) =>
    lift.needs.flatMap((need, index) => {
      const parameter = lift.keepsSignature ? undefined : injectedParameter(survey, cls, need.request);
      if (!parameter) return [];
      const position = parameter.parent.parameters.indexOf(parameter);
      const isSameAt = ({ call, sources }: Site): boolean =>
        isSame(survey, argumentsOf(call).at(position), need, sources[index]);
      return (sitesOf.get(lift) ?? []).every(isSameAt) ? [parameter] : [];
    }),
  );
}

function isSame({ lookupAt }: Survey, argument: ts.Expression | undefined, { request }: Need, source: Source): boolean {
  if (!argument) return false;
  if (source.kind === 'fake') {
    // A test whose container has no such service never uses one.
    const isNeverAsked = piecesOf(source.code, 'export').some(({ name }) => name === 'notProvided');
    return isNeverAsked || describeCode(source.code) === argument.getText();
  }
  const passed = lookupAt.get(unwrap(argument));
  const isSameLookup = passed?.token === request.lookup.token && passed?.kind === 'one' && !passed.name && !passed.tag;
  return isSameLookup && passed.container.id !== undefined && passed.container.id === request.lookup.container.id;
}
