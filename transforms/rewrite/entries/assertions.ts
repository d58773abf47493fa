// Keeps a test's `expect(Class).toHaveBeenCalledWith(...)` in step with the class's new parameters.
import type { ts } from '../../compiler';
import { declarationOf, type AnyLift } from '../../decide/model';
import { insertionIndexOf } from '../../decide/obstacles/constructor';
import { because } from '../../decide/reasons';
import { removedParameters } from '../constructors';
import type { Survey } from '../../survey';
import type { FileWriter } from '../file-writer';
import { editList } from '../text/lists';
import { Unliftable } from '../unliftable';

/** The test never said what the services are, so any will do. */
export function matchNewArguments(
  survey: Survey,
  { layout }: FileWriter,
  assertion: ts.CallExpression,
  lift: AnyLift,
  unused: ReadonlyMap<ts.Node, unknown>,
): void {
  const ctor = declarationOf(lift.carrier);
  const index = insertionIndexOf(survey, ctor);
  const given = assertion.arguments;
  if (lift.takesObject || given.length < index)
    throw new Unliftable(because('built-elsewhere', assertion, lift.carrier.owner.name));

  const removed = removedParameters(lift, unused);
  const padding = layout.style.bracePadding;
  // `expect.anything()` rejects `undefined`, which is what a mocked locator often gives.
  const anyValue = `{${padding}asymmetricMatch: () => true${padding}}`;
  editList(layout, given, {
    add: lift.needs.map(({ mode }) => [mode === 'factory' ? 'expect.any(Function)' : anyValue]),
    index,
    remove: new Set(given.filter((_, position) => ctor && removed.has(ctor.parameters[position]))),
  });
}
