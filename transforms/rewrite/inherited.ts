// The parameters that new code takes only to hand them on: a subclass's new constructor, a builder, a thin subclass.
import { ts } from '../compiler';
import type { Lift } from '../decide/model';
import { insertionIndexOf } from '../decide/obstacles/constructor';
import { because } from '../decide/reasons';
import { typeArgumentFor } from '../decide/requests/generics';
import { Portable } from '../decide/requests/portable';
import { portableType } from '../decide/requests/portable-types';
import { typeOfExpression } from '../decide/requests/types';
import { code, type Code } from '../syntax/code';
import { importBindingsOf } from '../syntax/modules';
import { argumentsOf, decoratorsOf, isOptionalParameter, isPrimitive, nameOf } from '../syntax/nodes';
import type { Survey } from '../survey';
import { constructorBehindMixins } from '../survey/building/mixins';
import { effectiveConstructor, familyOf, foreignBaseOf, lineageOf, type ClassInfo } from '../survey/symbols/classes';
import type { FileWriter } from './file-writer';
import { Unliftable } from './unliftable';

/** A parameter that is taken only to be handed on. */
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

  const index = lift.keepsSignature ? ctor.parameters.length : insertionIndexOf(survey, ctor);
  const kept = (parameters: readonly ts.ParameterDeclaration[]): Repeated[] =>
    parameters.filter((it) => !removed.has(it)).map((it) => repeatInConstructor(survey, writer, lift, it));
  return { before: kept(ctor.parameters.slice(0, index)), after: kept(ctor.parameters.slice(index)) };
}

function repeatInConstructor(
  survey: Survey,
  writer: FileWriter,
  { carrier: { cls }, decoratedFor }: Lift,
  parameter: ts.ParameterDeclaration,
): Repeated {
  const name = repeatedName(parameter);
  const decorators = (decoratedFor ? decoratorsOf(parameter) : []).flatMap(({ expression }) => {
    const copy = new Portable(survey, undefined).expression(expression);
    if (!copy) throw new Unliftable(because('unknown-type', parameter, name));
    return code`@${copy} `;
  });
  const fallback = repeatedDefault(survey, cls, parameter);
  const type = writer.isTypeScript
    ? asImportedIn(survey, writer.file, repeatedType(survey, cls, parameter, fallback))
    : [];
  // With no decorator, the type is what tells the container, so its class must be there at run time.
  const annotation = decoratedFor && decorators.length === 0 ? withClassesAsValues(survey, type) : type;
  const rest = parameter.dotDotDotToken ? '...' : '';
  const declaration = code`${decorators}${rest}${name}${annotation}${fallback === undefined ? '' : ` = ${fallback}`}`;
  return { declaration: writer.write(declaration, cls.node), argument: rest + name };
}

export function repeatedName(parameter: ts.ParameterDeclaration): string {
  return nameOf(parameter.name) ?? `options${parameter.parent.parameters.indexOf(parameter) || ''}`;
}

/**
 * A literal default is repeated. Any other is left to the parent, which works it out from `undefined`; but a container
 * that reads the constructor's text must still see that there is one.
 */
function repeatedDefault(survey: Survey, cls: ClassInfo, { initializer }: ts.ParameterDeclaration): string | undefined {
  if (!initializer) return undefined;
  if (isPrimitive(initializer) || /^(\{\s*\}|\[\s*\])$/.test(initializer.getText())) return initializer.getText();
  return familyOf(cls).some((it) => survey.building.of(it).container?.parameters === 'list') ? 'undefined' : undefined;
}

/** All that follows a repeated parameter's name in TypeScript, short of its default. */
export function repeatedType(
  survey: Survey,
  cls: ClassInfo,
  parameter: ts.ParameterDeclaration,
  fallback?: string,
): Code {
  const { type, initializer, parent } = parameter;
  if (!type && (!initializer || (fallback !== undefined && fallback !== 'undefined'))) return [];
  const known = type
    ? portableType(survey, type, (it) => typeArgumentFor(survey, cls, it))
    : initializer && typeOfExpression(survey, initializer);
  if (!known) throw new Unliftable(because('unknown-type', parameter, repeatedName(parameter)));
  const hasOwnDefault = fallback !== undefined && fallback !== 'undefined';
  if (parameter.dotDotDotToken || !isOptionalParameter(parameter) || hasOwnDefault) return code`: ${known}`;
  const isLast = parent.parameters.slice(parent.parameters.indexOf(parameter)).every(isOptionalParameter);
  return isLast && fallback === undefined ? code`?: ${known}` : code`: ${known} | undefined`;
}

/** A type that its own file spells as `types.Name` is just `Name` in a file that imports it so. */
export function asImportedIn({ origins }: Survey, file: ts.SourceFile, type: Code): Code {
  const pieces = [...type];
  for (const [index, piece] of type.entries()) {
    const name = typeof piece === 'object' && piece.kind === 'reference' ? piece.node.parent : undefined;
    const meant = name && ts.isQualifiedName(name) ? origins.byName(name) : undefined;
    const imported = meant && importBindingsOf(file).find(({ node }) => origins.ofDeclaration(node) === meant);
    const rest = pieces[index + 1];
    if (imported && typeof rest === 'string') pieces.splice(index, 2, imported.local, rest.replace(/^\.[\w$]+/, ''));
  }
  return pieces;
}

function withClassesAsValues({ classes, origins }: Survey, type: Code): Code {
  return type.map((it) =>
    typeof it === 'object' && it.kind === 'reference' && classes.at(origins.byName(it.node))
      ? { ...it, typeOnly: false }
      : it,
  );
}

/** A library's constructor, or the one behind mixins, is passed whatever the class's callers pass. */
function forForeignBase(survey: Survey, writer: FileWriter, { carrier: { cls } }: Lift): Repeated[] {
  const base = foreignBaseOf(cls);
  const calls = familyOf(lineageOf(cls).at(-1) ?? cls).flatMap((it) => {
    const { news, indirectNews } = survey.building.of(it);
    const superCalls = it.parent && !effectiveConstructor(it.parent) && it.superCall ? [it.superCall] : [];
    return [...(effectiveConstructor(it) ? [] : [...news, ...indirectNews]), ...superCalls];
  });
  if (!base || calls.every((call) => argumentsOf(call).length === 0)) return [];
  const source = constructorBehindMixins(survey, base) ?? base;
  const name = ts.isCallExpression(source) ? undefined : portableType(survey, source);
  if (writer.isTypeScript && !name) throw new Unliftable(because('unknown-type', base, cls.name));
  const type = name && writer.isTypeScript ? code`: ConstructorParameters<typeof ${name}>` : [];
  return [{ declaration: writer.write(code`...args${type}`, cls.node), argument: '...args' }];
}
