import { ts } from '../../compiler';
import { callOf, findAll, isAccess, isPrimitive, nameOf, receiverOfArgument, unwrap } from '../../syntax/nodes';
import type { Symbols } from '../symbols';
import { objectOf } from '../../syntax/declarations';

/** How far into a value its fields are read. `json` goes all the way, but asks `toJSON` first. */
export type Reach = 'shallow' | 'deep' | 'json';

/** Functions that read an object's fields, by name; the pattern must match the object that they are called on. */
const READERS: readonly [names: string[], on: RegExp, reach: Reach][] = [
  [['stringify'], /^(JSON|yaml|YAML|qs)$/, 'json'],
  [['json', 'send'], /^(res|response|reply|ctx)\b/, 'json'],
  [['keys', 'values', 'entries', 'assign', 'getOwnPropertyNames', 'ownKeys'], /^(Object|Reflect)$/, 'shallow'],
  [['log', 'info', 'dir', 'table', 'debug'], /^console$/, 'deep'],
  [
    [
      'structuredClone',
      'cloneDeep',
      'clone',
      'isEqual',
      'inspect',
      'postMessage',
      'instanceToPlain',
      'classToPlain',
      'insertOne',
      'insertMany',
    ],
    /^(|_|lodash|util|\w*[wW]orker|\w*[pP]ort|.*[cC]ollection.*)$/,
    'deep',
  ],
  [['deepEqual', 'deepStrictEqual'], /^(|assert)$/, 'deep'],
];
const MATCHERS = ['toEqual', 'toStrictEqual', 'toMatchSnapshot', 'toMatchInlineSnapshot', 'eql'];

function isWrittenOut(value: ts.Expression): boolean {
  const inner = unwrap(value);
  if (ts.isArrayLiteralExpression(inner)) return inner.elements.some(isWrittenOut);
  return ts.isObjectLiteralExpression(inner) || ts.isNewExpression(inner);
}

/** Every expression whose fields some code reads, as a serialiser or a comparison does. */
export function valuesRead({ index }: Symbols): { value: ts.Node; reach: Reach }[] {
  const read = READERS.flatMap(([names, on, reach]) =>
    names
      .flatMap((name) => index.usesOf(name))
      .flatMap((use) => {
        if (!on.test(objectOf(use)?.getText() ?? '')) return [];
        const call = callOf(use);
        // `list.map(JSON.stringify)` reads what the list or the promise holds.
        const holder = call ? undefined : receiverOfArgument(use)?.call.expression;
        if (holder && isAccess(holder) && nameOf(holder) !== 'catch')
          return [{ value: holder.expression, reach: 'deep' as Reach }];
        // A comparison sees a new field only when it is between two different objects.
        const isComparison = /Equal$/.test(nameOf(use) ?? '');
        if (isComparison && !call?.arguments.some(isWrittenOut)) return [];
        return (call?.arguments ?? [])
          .slice(nameOf(use) === 'assign' ? 1 : 0, reach === 'json' ? 1 : undefined)
          .map((value) => ({ value, reach }));
      }),
  );
  const compared = MATCHERS.flatMap((name) => index.usesOf(name)).flatMap((use) => {
    const expected = callOf(use)?.arguments[0];
    const actual =
      isAccess(use) && (!expected || isWrittenOut(expected))
        ? findAll(use, ts.isCallExpression).find((it) => nameOf(it.expression) === 'expect')?.arguments[0]
        : undefined;
    return actual ? [{ value: actual, reach: 'deep' as const }] : [];
  });
  const enumerated = index.enumerations.flatMap(
    (node) => (ts.isBindingElement(node) ? objectOf(node) : (node as ts.SpreadAssignment).expression) ?? [],
  );
  return [...read, ...compared, ...enumerated.map((value) => ({ value, reach: 'shallow' as const }))].filter(
    ({ value }) => !isPrimitive(value) && !ts.isTemplateExpression(value),
  );
}
