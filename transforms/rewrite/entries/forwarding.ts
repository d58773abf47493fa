// The parameters of a builder or a thin subclass, and the arguments with which it calls the class.
import { ts } from '../../compiler';
import { insertionIndexOf } from '../../decide/obstacles/constructor';
import { portableType } from '../../decide/requests/portable-types';
import { freeName } from '../../decide/shape/words';
import type { Survey } from '../../survey';
import type { Mention } from '../../survey/entries/entry';
import { effectiveConstructor, foreignBaseOf } from '../../survey/symbols/classes';
import { code } from '../../syntax/code';
import { argumentsOf, type Invocation } from '../../syntax/nodes';
import type { FileWriter } from '../file-writer';
import { asImportedIn, repeatedName, repeatedType } from '../inherited';

export interface ForwardingOptions {
  /** The calls that pass the arguments. With none known, every parameter is passed on. */
  consumers: readonly Invocation[];
  isTyped: boolean;
  /** Code reads the class's `length`, so every parameter is repeated, optional where it was. */
  keepsLength?: boolean;
  /** Names that the new arguments may use, which a parameter must not hide. */
  taken: ReadonlySet<string>;
}

export class Forwarding {
  private readonly ctor: ts.ConstructorDeclaration | undefined;
  /** The constructor's parameters that some consumer fills, each with its name here. */
  private readonly names = new Map<ts.ParameterDeclaration, string>();
  private readonly passesUnknown: boolean;

  constructor(
    private readonly survey: Survey,
    private readonly writer: FileWriter,
    private readonly mention: Mention,
    private readonly options: ForwardingOptions,
  ) {
    const { consumers, keepsLength, taken } = options;
    const counts = consumers.map((call) =>
      ts.isNewExpression(call) && !argumentsOf(call).some(ts.isSpreadElement) ? argumentsOf(call).length : Infinity,
    );
    const most = counts.length > 0 ? Math.max(...counts) : Infinity;
    this.ctor = effectiveConstructor(mention.cls);
    this.passesUnknown = !this.ctor && most > 0 && foreignBaseOf(mention.cls) !== undefined;
    for (const parameter of this.ctor?.parameters.slice(0, keepsLength ? undefined : most) ?? []) {
      const isTaken = (name: string): boolean => taken.has(name) || [...this.names.values()].includes(name);
      const own = repeatedName(parameter);
      this.names.set(parameter, freeName([own, `given${own[0].toUpperCase()}${own.slice(1)}`], isTaken));
    }
  }

  /** The name under which a constructor's parameter arrives, if it does. */
  nameOf(parameter: ts.Node): string | undefined {
    return ts.isParameter(parameter) ? this.names.get(parameter) : undefined;
  }

  parameters(): string[] {
    const { survey, writer, mention, options } = this;
    if (this.passesUnknown) {
      const base = foreignBaseOf(mention.cls);
      const type = base && options.isTyped ? portableType(survey, base) : undefined;
      return [writer.write(type ? code`...args: ConstructorParameters<typeof ${type}>` : ['...args'], mention.node)];
    }
    return [...this.names].map(([parameter, name]) => {
      const fallback = options.keepsLength && parameter.initializer ? 'undefined' : undefined;
      const type = options.isTyped ? repeatedType(survey, mention.cls, parameter, fallback) : [];
      const rest = parameter.dotDotDotToken ? '...' : '';
      return writer.write(
        code`${rest}${name}${asImportedIn(survey, writer.file, type)}${fallback ? ' = undefined' : ''}`,
        mention.node,
      );
    });
  }

  arguments(values: readonly string[], removed: ReadonlySet<ts.Node>): string[] {
    if (this.passesUnknown) return [...values, '...args'];
    const parameters = this.ctor?.parameters ?? [];
    const index = values.length > 0 ? insertionIndexOf(this.survey, this.ctor) : 0;
    const pass = (parameter: ts.ParameterDeclaration): string =>
      (parameter.dotDotDotToken ? '...' : '') + (this.names.get(parameter) ?? 'undefined');
    const before = parameters.slice(0, index).filter((it) => !removed.has(it));
    const after = parameters.slice(index).filter((it) => !removed.has(it) && this.names.has(it));
    return [...before.map(pass), ...values, ...after.map(pass)];
  }
}
