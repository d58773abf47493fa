// Writes the `new` by which a builder makes a class, with what the container passed before and the new arguments:
//
//   new Checkout(resolver.resolve(Prices), container.resolve(Mailer), () => container.resolve(Basket))
import { ts } from '../../compiler';
import type { Build, Injection } from '../../containers/adapter';
import type { Survey } from '../../survey';
import type { ContainerBuild } from '../../survey/building';
import { isDecoratedByCall } from '../../survey/building/injections';
import { defaultsOf } from '../../survey/locators/facts';
import { undeferred } from '../../survey/locators/tokens';
import { effectiveConstructor, type ClassInfo } from '../../survey/symbols/classes';
import { asType, code, exported, joinCode, referenceTo, type Code } from '../../syntax/code';
import { decoratorsOf, isJavaScript, isOptionalParameter, nameOf, unwrap } from '../../syntax/nodes';
import { isDefined } from '../../util/collections';
import type { Lift } from '../model';
import { insertionIndexOf } from '../obstacles/constructor';
import { argumentCode, fillHoles } from '../requests/factory-code';
import { Portable } from '../requests/portable';
import { portableType } from '../requests/portable-types';
import { censusOf } from '../rules/scope';
import type { Addition } from './additions';
import type { Placer } from './placer';

type Resolve = Parameters<Build>[0];

/** A way to write the construction in a file of either language, and what must be added for that. */
export interface Recipe {
  build(inTypeScript: boolean): Build;
  additions: Addition[];
}

export class Construction {
  /** Some argument could not be written. */
  hasFailed = false;
  private readonly cls: ClassInfo;

  constructor(
    private readonly survey: Survey,
    private readonly placer: Placer,
    private readonly lift: Lift,
    private readonly container: ContainerBuild,
    private readonly unused: ReadonlyMap<ts.Node, unknown>,
  ) {
    this.cls = lift.carrier.cls;
  }

  inPlace(): Recipe {
    return { build: (typed) => (resolve) => this.write(typed, (it) => this.supplied(it, resolve)), additions: [] };
  }

  /** A call of one function, for a class that these files all build. It takes what the container passes. */
  inFunction(sites: readonly string[]): Recipe | undefined {
    const { cls } = this;
    const isTyped = !isJavaScript(cls.node);
    const given: ts.Node[] = [];
    const body = this.write(isTyped, (parameter) => {
      if (!given.includes(parameter)) given.push(parameter);
      return [nameOf(parameter) ?? ''];
    });
    const parameters = given.map((it) => this.declarationOf(it, isTyped));
    if (!parameters.every(isDefined) || cls.node.typeParameters) return undefined;
    const made = this.placer.newFiles.functionFor(sites, body, [`build${cls.name}`, `create${cls.name}`]);
    if (!made) return undefined;

    const result = isTyped ? code`: ${referenceTo(cls.node, true)}` : [];
    const head = code`function ${made.name}(${joinCode(parameters, ', ')})${result}`;
    const call: Build = (resolve) =>
      code`${exported(made.path, made.name)}(${joinCode(
        given.map((it) => this.supplied(it, resolve)),
        ', ',
      )})`;
    const addition: Addition = {
      kind: 'in-function',
      ...made,
      head,
      code: code`return ${body}`,
      owner: cls,
      registrations: 0,
    };
    return { build: () => call, additions: [addition] };
  }

  /** Nothing for one that comes after the new parameters, whose value would then be fetched before theirs. */
  private declarationOf(parameter: ts.Node, isTyped: boolean): Code | undefined {
    if (!ts.isParameter(parameter) || !ts.isIdentifier(parameter.name) || isOptionalParameter(parameter))
      return undefined;
    const type = parameter.type && portableType(this.survey, parameter.type);
    return isTyped ? type && code`${parameter.name.text}: ${type}` : [parameter.name.text];
  }

  private write(inTypeScript: boolean, argumentFor: (parameter: ts.Node) => Code): Code {
    const { survey, lift, cls } = this;
    const ctor = effectiveConstructor(cls);
    const isKept = (it: ts.ParameterDeclaration): boolean =>
      !this.unused.has(it) && !lift.needs.some(({ adopts }) => adopts === it);
    const parameters = ctor?.parameters ?? [];
    const index = insertionIndexOf(survey, ctor);
    const optional = parameters.slice(index).filter(isKept);
    const all = [
      ...parameters.slice(0, index).filter(isKept).map(argumentFor),
      ...lift.needs.map((need) => fillHoles(argumentCode(survey, need, inTypeScript), argumentFor)),
      ...optional.slice(0, optional.findLastIndex((it) => this.isFilled(it)) + 1).map(argumentFor),
    ];
    return code`new ${referenceTo(cls.node)}(${joinCode(all, ', ')})`;
  }

  /** Whether the container passed anything for a parameter. */
  private isFilled(parameter: ts.ParameterDeclaration): boolean {
    const { locators, project } = this.survey;
    const ctor = parameter.parent;
    const isDecorated = (node: ts.Node): boolean => decoratorsOf(node).length > 0;
    const hasMetadata =
      [ctor.parent, ...ctor.parameters].some(isDecorated) && project.toolchainOf(this.cls.node).someMetadata;
    return (
      !isOptionalParameter(parameter) || isDecorated(parameter) || isDecoratedByCall(locators, parameter) || hasMetadata
    );
  }

  private supplied(parameter: ts.Node, resolve: Resolve): Code {
    const injection = injectionOfParameter(this.survey, this.cls, parameter);
    const text = injection ? resolve(injection) : this.containerFor(parameter);
    this.hasFailed ||= text === undefined;
    return text ?? [];
  }

  /** What a parameter that receives the container itself is given, where there is only one. */
  private containerFor(parameter: ts.Node): Code | undefined {
    const { survey, placer } = this;
    const { container, locator } = this.container;
    const isGiven = defaultsOf(container).passesItself && survey.locators.libraries.containerOf(parameter);
    return isGiven && !censusOf(survey, locator).child ? placer.anchors.rootOf(container) : undefined;
  }
}

/** What the container passes for a parameter that a class has already. */
export function injectionOfParameter(survey: Survey, cls: ClassInfo, parameter: ts.Node): Injection | undefined {
  const injected = survey.building.injectedInto.get(cls)?.find(({ node }) => node === parameter);
  if (!injected?.token || typeof injected.key !== 'object') return undefined;
  const { key, kind } = injected;
  const isWrapped = ts.isCallExpression(key) && undeferred(key) !== unwrap(key);
  if (isWrapped || decoratorsOf(parameter).length > 1) return undefined;
  const token = new Portable(survey, undefined).expression(undeferred(key), false);
  return token && { token: asType(token, false), kind, isClass: injected.token.cls !== undefined, isOwnType: false };
}
