import { code, joinCode, type Code } from '../../syntax/code';
import type { Survey } from '../../survey';
import type { Need, Request } from '../model';
import { portableType } from './portable-types';

function parameterList(survey: Survey, { runtimeArguments, typeParameters }: Request, typed: boolean): Code {
  const parameters = runtimeArguments.map(({ name, type }) => (typed && type ? code`${name}: ${type}` : [name]));
  const generics =
    typed && typeParameters.length > 0
      ? code`<${joinCode(
          typeParameters.map((it) => portableType(survey, it) ?? [it.name.text]),
          ', ',
        )}>`
      : [];
  return code`${generics}(${joinCode(parameters, ', ')})`;
}

/** The lookup as a file of this language can write it. */
export function callCode(request: Request, inTypeScript: boolean): Code {
  return inTypeScript && !request.isGeneric ? request.call : request.untypedCall;
}

/** A function that makes the lookup. Its parameters need types only where nothing else gives them. */
export function factoryCode(survey: Survey, request: Request, inTypeScript: boolean, annotated = false): Code {
  return code`${parameterList(survey, request, inTypeScript && annotated)} => ${callCode(request, inTypeScript)}`;
}

/** What a caller that knows the container passes for a need. */
export function argumentCode(survey: Survey, { request, mode }: Need, inTypeScript: boolean): Code {
  return mode === 'plain' ? callCode(request, inTypeScript) : factoryCode(survey, request, inTypeScript);
}

export function typeCode(survey: Survey, { request, mode }: Need): Code {
  const type = request.type ?? ['unknown'];
  return mode === 'plain' ? type : code`${parameterList(survey, request, true)} => ${type}`;
}

export function fillHoles(
  text: Code,
  fill: (parameter: Extract<Code[number], { kind: 'hole' }>['parameter']) => Code,
): Code {
  return text.flatMap((piece) =>
    typeof piece !== 'string' && piece.kind === 'hole' ? fill(piece.parameter) : [piece],
  );
}
