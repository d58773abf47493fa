import { ts } from '../compiler';
import type { Lift } from '../decide/model';
import { insertionIndexOf } from '../decide/obstacles/constructor';
import { because } from '../decide/reasons';
import { typeArgumentFor } from '../decide/requests/generics';
import { Portable } from '../decide/requests/portable';
import { portableType } from '../decide/requests/portable-types';
import { typeOfExpression } from '../decide/requests/types';
import { code, type Code } from '../syntax/code';
import { argumentsOf, decoratorsOf, isOptionalParameter, nameOf } from '../syntax/nodes';
import type { Survey } from '../survey';
import { effectiveConstructor, familyOf, foreignBaseOf, lineageOf } from '../survey/symbols/classes';
import type { FileWriter } from './file-writer';
import { Unliftable } from './unliftable';

/** A parameter that a new constructor takes only to hand it to its parent. */
export interface Repeated {
  declaration: string;
  argument: string;
}

/** The inherited parameters that a subclass's new constructor repeats, before and after its new ones. */
export function repeatedParameters(
  survey: Survey,
  writer: FileWriter,
  lift: Lift,
  removed: ReadonlySet<ts.Node>,
): { before: Repeated[]; after: Repeated[] } {
  const { cls } = lift.carrier;
  const ctor = effectiveConstructor(cls);
  if (!ctor) return { before: [], after: forForeignBase(survey, writer, lift) };

  const repeat = (parameter: ts.ParameterDeclaration): Repeated => {
    const rest = parameter.dotDotDotToken ? '...' : '';
    const name = nameOf(parameter.name) ?? `options${ctor.parameters.indexOf(parameter) || ''}`;
    const isOptional = !rest && isOptionalParameter(parameter);
    const isLast = ctor.parameters.indexOf(parameter) >= insertionIndexOf(ctor);
    const known = parameter.type
      ? portableType(survey, parameter.type, (it) => typeArgumentFor(survey, cls, it))
      : parameter.initializer && typeOfExpression(survey, parameter.initializer);
    const decorators = lift.decoratedFor
      ? decoratorsOf(parameter).map(({ expression }) => new Portable(survey, undefined).expression(expression))
      : [];
    if ((writer.isTypeScript && !known && (parameter.type ?? parameter.initializer)) || decorators.includes(undefined))
      throw new Unliftable(because('unknown-type', parameter, name));
    const type =
      writer.isTypeScript && known
        ? code`${isOptional && isLast ? '?' : ''}: ${known}${isOptional && !isLast ? ' | undefined' : ''}`
        : [];
    const asValue = (text: Code): Code =>
      lift.decoratedFor && decorators.length === 0
        ? text.map((it) =>
            typeof it === 'object' && it.kind === 'reference' && survey.classes.at(survey.origins.byName(it.node))
              ? { ...it, typeOnly: false }
              : it,
          )
        : text;
    return {
      declaration: writer.write(
        code`${decorators.flatMap((it) => code`@${it!} `)}${rest}${name}${asValue(type)}`,
        cls.node,
      ),
      argument: rest + name,
    };
  };
  const index = lift.keepsSignature ? ctor.parameters.length : insertionIndexOf(ctor);
  const kept = (parameters: readonly ts.ParameterDeclaration[]): Repeated[] =>
    parameters.filter((it) => !removed.has(it)).map(repeat);
  return { before: kept(ctor.parameters.slice(0, index)), after: kept(ctor.parameters.slice(index)) };
}

/** A library's constructor is passed whatever the class's callers pass. */
function forForeignBase(survey: Survey, writer: FileWriter, { carrier: { cls } }: Lift): Repeated[] {
  const base = foreignBaseOf(cls);
  const root = lineageOf(cls).at(-1)!;
  const calls = familyOf(root).flatMap((it) => [
    ...survey.building.of(it).news.filter(() => !effectiveConstructor(it)),
    ...(it.parent && !effectiveConstructor(it.parent) && it.superCall ? [it.superCall] : []),
  ]);
  if (!base || calls.every((call) => argumentsOf(call).length === 0)) return [];
  const name = ts.isCallExpression(base) ? undefined : portableType(survey, base);
  if (writer.isTypeScript && !name) throw new Unliftable(because('unknown-type', base, cls.name));
  return [
    {
      declaration: writer.write(
        writer.isTypeScript ? code`...args: ConstructorParameters<typeof ${name!}>` : ['...args'],
        cls.node,
      ),
      argument: '...args',
    },
  ];
}
