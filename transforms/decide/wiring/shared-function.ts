// Writes factories that several places must register into one function, which each of them calls:
//
//   export function registerFactories(container: Container): void {
//     container.bind(LogFactory).toConstantValue(() => container.get(Log));
//   }
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { nodeOf } from '../../survey/symbols/origins';
import { code, describeCode, exported, joinCode, piecesOf, referenceTo, type Code } from '../../syntax/code';
import { initializerOf } from '../../syntax/declarations';
import { isJavaScript, nameOf } from '../../syntax/nodes';
import { isDefined, unique } from '../../util/collections';
import { portableType } from '../requests/portable-types';
import { isReservedWord } from '../shape/words';
import type { Operand } from './anchors';
import type { Writing } from './factory-places';
import type { NewFiles } from './new-files';
import { isInJavaScript, pathOfPlace } from './spots';

export interface SharedFunction {
  path: string;
  name: string;
  head: Code;
  /** How its body registers. */
  inside: Writing;
  /** Its call, for each of the places in turn. */
  calls: Code[];
}

/** An operand as the function knows it: by a parameter, unless every place means the same export of a package. */
interface Slot {
  inside: Operand;
  parameter?: Code;
  given: readonly Operand[];
}

/** `named` is all that the function's body would name. */
export function shareFunction(
  survey: Survey,
  files: NewFiles,
  places: readonly Writing[],
  named: Code,
): SharedFunction | undefined {
  const sites = places.map(({ at }) => pathOfPlace(at));
  const shapes = unique(places.map((it) => describeCode(it.registrar.write(['on'], ['key'], ['fn'], it))));
  if (shapes.length > 1 || places.some((it) => it.followsResolver)) return undefined;

  const receivers = places.map(({ registrar }) => registrar.on);
  const passed = places.map((it) => it.passed).filter(isDefined);
  const passesReceiver = places.every((it) => it.passed && textOf(it.passed) === textOf(it.registrar.on));
  const model = Math.max(
    0,
    sites.findIndex((it) => !files.isTest(it)),
  );
  const on = slotOf(survey, receivers, [nameOf(receivers[model].node), 'container']);
  const names = [nameOf(places[model].passed?.node), 'services'].filter((it) => it !== on?.inside.code[0]);
  const given = passesReceiver || passed.length === 0 ? on : slotOf(survey, passed, names);
  if (!on || !given || (passed.length > 0 && passed.length < places.length)) return undefined;

  const slots = unique([on, given]).filter(({ parameter }) => parameter);
  const made = files.functionFor(sites, named, ['registerFactories', 'registerMoreFactories']);
  if (!made) return undefined;
  const { path, name } = made;
  const parameters = joinCode(slots.map(({ parameter }) => parameter).filter(isDefined), ', ');
  const argumentsAt = (index: number): Code =>
    joinCode(
      slots.map((slot) => slot.given[index].code),
      ', ',
    );
  return {
    ...made,
    head: code`function ${name}(${parameters})${isInJavaScript({ atEndOf: path }) ? '' : ': void'}`,
    inside: { ...places[0], registrar: { ...places[0].registrar, on: on.inside }, passed: given.inside },
    calls: places.map((_, index) => code`${exported(path, name)}(${argumentsAt(index)})`),
  };
}

function textOf({ node, code: text }: Operand): string {
  return node?.getText() ?? describeCode(text);
}

function slotOf(survey: Survey, given: readonly Operand[], names: readonly (string | undefined)[]): Slot | undefined {
  const global = given.map(({ global }) => global).filter(isDefined);
  if (global.length === given.length) return { inside: { code: global[0] }, given };
  const nodes = given.map(({ node }) => node).filter(isDefined);
  if (nodes.length < given.length) return undefined;

  const name = names.find((it) => it && !isReservedWord(it)) ?? 'locator';
  if (isJavaScript(nodes[0])) return { inside: { code: [name] }, parameter: [name], given };
  const type = commonTypeOf(survey, nodes);
  return type && { inside: { code: [name] }, parameter: code`${name}: ${type}`, given };
}

/** A type that one of these expressions is declared with, and that all of them have. */
function commonTypeOf(survey: Survey, nodes: readonly ts.Node[]): Code | undefined {
  const { checker } = survey.project;
  const fitsAll = (node: ts.Node): boolean =>
    nodes.every((it) => checker.isTypeAssignableTo(checker.getTypeAtLocation(it), checker.getTypeAtLocation(node)));
  const declarations = nodes.filter(fitsAll).flatMap((node) => nodeOf(survey.origins.byName(node)) ?? []);
  const annotated = declarations.flatMap((it) => (it as ts.VariableDeclaration).type ?? []);
  const built = declarations
    .map(initializerOf)
    .flatMap((value) =>
      value && ts.isNewExpression(value) && ts.isIdentifier(value.expression) ? value.expression : [],
    );
  const types = [...annotated.map((it) => portableType(survey, it)), ...built.map((it) => [referenceTo(it, true)])];
  const isOfTests = (type: Code): boolean =>
    piecesOf(type, 'reference').some(({ node }) => {
      const declaration = ts.isIdentifier(node) ? nodeOf(survey.origins.ofType(node)) : node;
      return declaration !== undefined && survey.project.inTest(declaration);
    });
  return types.filter(isDefined).find((type) => !isOfTests(type));
}
