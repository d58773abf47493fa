// A test file that builds one class many times does so through one local function:
//
//   function createSignup(plan: Plan): Signup {
//     return new Signup(plan, mailer, container.resolve(Clock));
//   }
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { testBlockOf } from '../../survey/order/test-blocks';
import { code, describeCode, piecesOf, sliceOf, type Code } from '../../syntax/code';
import {
  argumentsOf,
  contains,
  findFirst,
  isJavaScript,
  isNullish,
  isOptionalParameter,
  isPrimitive,
  isSuper,
  isThis,
  nameOf,
  unwrap,
} from '../../syntax/nodes';
import { namesIn, scopeOf } from '../../syntax/scopes';
import { groupBy, isDefined } from '../../util/collections';
import { declarationOf, type Need, type Site, type Source } from '../model';
import { insertionIndexOf } from '../obstacles/constructor';
import { argumentCode, fillHoles, typeCode } from '../requests/factory-code';
import { portableType } from '../requests/portable-types';
import { isRepeatable } from '../requests/repeatable';
import { freeName, pascalCase } from '../shape/words';
import type { Builder } from './model';
import type { Variables } from './variables';

/** With fewer calls, or less to repeat at each, a function only adds a name to learn. */
const MANY_CALLS = 3;
const MANY_LOOKUPS = 3;

export function findBuilders(
  survey: Survey,
  variables: Variables,
  sites: readonly Site[],
  unused: ReadonlyMap<ts.Node, unknown>,
): Builder[] {
  const builders: Builder[] = [];
  for (const ofCallee of groupBy(sites.filter(isSimple), ({ callee }) => callee).values()) {
    for (const group of groupBy(ofCallee, signatureOf).values()) {
      const builder =
        group.length > 1 ? new BuilderPlan(survey, variables, group, unused).builder(builders) : undefined;
      if (builder) builders.push(builder);
    }
  }
  return builders;
}

function isSimple({ call, callee, sources }: Site): boolean {
  const fn = declarationOf(callee.carrier);
  const isGeneric = (call.typeArguments ?? fn?.typeParameters ?? callee.carrier.cls?.node.typeParameters) !== undefined;
  return (
    !isSuper(call.expression) &&
    /^[\w$.]+$/.test(call.expression.getText()) &&
    !isGeneric &&
    !callee.takesObject &&
    !fn?.parameters.some(({ dotDotDotToken }) => dotDotDotToken) &&
    argumentsOf(call).length <= (fn?.parameters.length ?? 0) &&
    !argumentsOf(call).some(ts.isSpreadElement) &&
    sources.every(({ kind }) => kind !== 'need')
  );
}

/** Equal for the calls that get the same new arguments. */
function signatureOf({ call, sources }: Site): string {
  const describe = (source: Source): string => {
    if (isLocal(source)) return 'local';
    if (source.kind !== 'fake') return source.kind === 'written' && source.standIn ? 'later' : 'now';
    return `${describeCode(source.code)} ${source.home?.pos}`;
  };
  return [call.getSourceFile().fileName, call.expression.getText(), ...sources.map(describe)].join('\n');
}

/** What the function can't see, so that each call passes it: a test's own fake, or an argument that the call had. */
function isLocal(source: Source): boolean {
  return source.kind === 'argument' || (source.kind === 'fake' && source.home !== undefined && !isSuite(source.home));
}

function isSuite(block: ts.Node): block is ts.SourceFile | ts.Block {
  return ts.isSourceFile(block) || (ts.isBlock(block) && testBlockOf(block.parent)?.role === 'suite');
}

/** An old parameter of the class, and what the local function passes for it. */
interface Slot {
  parameter: ts.ParameterDeclaration;
  text: string;
  /** The class no longer takes it there. */
  isRemoved: boolean;
  /** `text` is what every call passed. */
  isFixed: boolean;
  /** `text` is a parameter of the local function. */
  isDeclared: boolean;
}

class BuilderPlan {
  private readonly first: Site;
  private readonly suite: ts.SourceFile | ts.Block;
  private readonly isTyped: boolean;
  private readonly oldParameters: readonly ts.ParameterDeclaration[];

  constructor(
    private readonly survey: Survey,
    private readonly variables: Variables,
    private readonly sites: readonly Site[],
    private readonly unused: ReadonlyMap<ts.Node, unknown>,
  ) {
    [this.first] = sites;
    const { call, callee } = this.first;
    const holdsAll = (it: ts.Node): it is ts.SourceFile | ts.Block =>
      isSuite(it) && sites.every((site) => contains(it, site.call));
    this.suite = ts.findAncestor(call, holdsAll) ?? call.getSourceFile();
    this.isTyped = !isJavaScript(call);
    this.oldParameters = declarationOf(callee.carrier)?.parameters ?? [];
  }

  builder(others: readonly Builder[]): Builder | undefined {
    const { first, sites } = this;
    const { needs, carrier } = first.callee;
    const before = this.suite.statements.find((it) => sites.some(({ call }) => contains(it, call)));
    if (!before || !this.isWorthIt() || !this.isSameAt(before, (site) => site.call.expression)) return undefined;
    const index = insertionIndexOf(this.survey, declarationOf(carrier));
    const slots = this.slotsFor(before, index);
    const parameters = slots && this.canDoWith(slots, index) ? this.parametersFor(slots, index) : undefined;
    if (!slots || !parameters) return undefined;

    const containerOf = (parameter: ts.Node): Code =>
      slots.filter((it) => it.parameter === parameter).map(({ text }) => text);
    const values = needs.map((need, at) => this.valueOf(need, first.sources[at], containerOf));
    const kept = (some: readonly Slot[]): Code[] =>
      some.filter(({ isRemoved }) => !isRemoved).map(({ text }) => [text]);
    const callee = first.call.expression.getText();
    return {
      owner: carrier.owner,
      name: this.nameAmong(others),
      before,
      parameters,
      callee: [ts.isNewExpression(first.call) ? `new ${callee}` : callee],
      arguments: [...kept(slots.slice(0, index)), ...values, ...kept(slots.slice(index))],
      returns: this.isTyped ? this.returnType() : undefined,
      calls: sites.map(({ call, sources }) => ({
        call,
        index,
        remove: new Set(argumentsOf(call).filter((_, position) => !slots[position].isDeclared)),
        add: needs.flatMap((need, at) => (isLocal(sources[at]) ? [fakeCode(need, sources[at])] : [])),
      })),
    };
  }

  /** One for each old parameter that some call fills. Nothing if one of them is a pattern. */
  private slotsFor(before: ts.Statement, index: number): Slot[] | undefined {
    const { callee, sources } = this.first;
    const longest = Math.max(index, ...this.sites.map(({ call }) => argumentsOf(call).length));
    const writtenOn = callee.needs
      .filter((_, at) => sources[at].kind === 'written')
      .flatMap(({ request }) => piecesOf(request.call, 'hole').map(({ parameter }) => parameter));
    const slots = this.oldParameters.slice(0, longest).map((parameter, position): Slot | undefined => {
      const isRemoved = this.unused.has(parameter) || callee.needs.some(({ adopts }) => adopts === parameter);
      const isUsed = !isRemoved || writtenOn.includes(parameter);
      const fixed = isUsed ? this.fixedArgumentAt(position, before) : undefined;
      const text = fixed ?? nameOf(parameter)?.replace(/^_(?=\w)/, '');
      return text === undefined
        ? undefined
        : { parameter, text, isRemoved, isFixed: fixed !== undefined, isDeclared: isUsed && fixed === undefined };
    });
    const hasContainers = writtenOn.every((hole) => slots.some((it) => it?.parameter === hole));
    return hasContainers && slots.every(isDefined) ? slots : undefined;
  }

  /** No call may lack a required argument, or lose one whose evaluation does something. */
  private canDoWith(slots: readonly Slot[], index: number): boolean {
    const mayGo = (argument: ts.Expression, { sources }: Site): boolean =>
      isRepeatable(this.survey, argument) ||
      ts.isObjectLiteralExpression(unwrap(argument)) ||
      sources.some((it) => it.kind === 'argument' && it.argument === argument);
    return this.sites.every((site) => {
      const given = argumentsOf(site.call);
      return given.length >= index && given.every((it, position) => slots[position].isDeclared || mayGo(it, site));
    });
  }

  private parametersFor(slots: readonly Slot[], index: number): Code[] | undefined {
    const { callee, sources } = this.first;
    const locals = callee.needs.filter((_, at) => isLocal(sources[at]));
    const textsOf = (test: (slot: Slot) => boolean): string[] => slots.filter(test).map(({ text }) => text);
    const names = [...textsOf((it) => it.isDeclared), ...locals.map(({ name }) => name)];
    if (
      !this.areFree(
        names,
        textsOf((it) => it.isFixed),
      )
    )
      return undefined;

    const declare = (some: readonly Slot[]): (Code | undefined)[] =>
      some
        .filter(({ isDeclared }) => isDeclared)
        .map(({ parameter, text }) => this.parameterCode(parameter, text, index));
    const parameters = [
      ...declare(slots.slice(0, index)),
      ...locals.map((need) => (this.isTyped ? code`${need.name}: ${typeCode(this.survey, need)}` : [need.name])),
      ...declare(slots.slice(index)),
    ];
    return parameters.every(isDefined) ? parameters : undefined;
  }

  private returnType(): Code | undefined {
    const { call, callee } = this.first;
    if (ts.isNewExpression(call)) return [call.expression.getText()];
    const type = callee.carrier.fn?.type;
    return type && portableType(this.survey, type);
  }

  private isWorthIt(): boolean {
    const { sources } = this.first;
    const lookups = sources.filter(({ kind }) => kind === 'written').length;
    const repeated = sources.filter((it) => !isLocal(it)).length;
    return this.sites.length >= MANY_CALLS ? lookups > 0 || repeated > 1 : lookups >= MANY_LOOKUPS;
  }

  /** An argument that every call passes alike, such as the suite's mock. Literals stay where they tell what a test is about. */
  private fixedArgumentAt(position: number, before: ts.Statement): string | undefined {
    const argumentOf = ({ call }: Site): ts.Expression | undefined => argumentsOf(call).at(position);
    const argument = argumentOf(this.first);
    if (!argument || isPrimitive(argument) || !isRepeatable(this.survey, argument)) return undefined;
    const isUntyped = (it: ts.Node): boolean =>
      ts.isVariableDeclaration(it) && findFirst(it, ({ kind }) => kind === ts.SyntaxKind.AnyKeyword) !== undefined;
    const isSetLater = (variable: ts.Declaration): boolean =>
      this.variables
        .settersOf(variable)
        .some((it) => this.sites.some(({ call }) => scopeOf(it) === scopeOf(call) && it.pos > call.pos));
    const isOdd =
      findFirst(argument, (it) => ts.isAssertionExpression(it) || isThis(it)) ?? argument.getText().includes('\n');
    const isSteady = !this.variables.namedIn(argument).some((it) => isUntyped(it) || isSetLater(it));
    return !isOdd && isSteady && this.isSameAt(before, argumentOf) ? argument.getText() : undefined;
  }

  /** Whether each call writes a part alike, and its names mean the same where the function goes. */
  private isSameAt(before: ts.Statement, partOf: (site: Site) => ts.Node | undefined): boolean {
    return this.sites.every((site) => {
      const part = partOf(site);
      if (!part || part.getText() !== partOf(this.first)?.getText() || findFirst(part, isThis)) return false;
      return this.variables.namedIn(part).every((it) => this.variables.isVisible(it, before));
    });
  }

  /** A parameter must not hide what the body names. */
  private areFree(names: readonly string[], fixed: readonly string[]): boolean {
    const { call, callee, sources } = this.first;
    const texts = callee.needs.flatMap((need, at) =>
      isLocal(sources[at]) ? [] : describeCode(this.valueOf(need, sources[at], () => [])),
    );
    const words = new Set([call.expression.getText(), ...fixed, ...texts].join(' ').match(/(?<![.'\w$])[\w$]+/g));
    return new Set(names).size === names.length && names.every((name) => !words.has(name));
  }

  private valueOf(need: Need, source: Source, containerOf: (parameter: ts.Node) => Code): Code {
    if (isLocal(source)) return [need.name];
    if (source.kind !== 'written') return fakeCode(need, source);
    const lookup = fillHoles(argumentCode(this.survey, need, this.isTyped), containerOf);
    return source.standIn ? code`${source.standIn}(() => ${lookup})` : lookup;
  }

  private parameterCode(parameter: ts.ParameterDeclaration, name: string, index: number): Code | undefined {
    if (!this.isTyped) return [name];
    const { checker } = this.survey.project;
    const { type, initializer } = parameter;
    const inferred =
      initializer && isPrimitive(initializer) && !isNullish(initializer)
        ? [checker.typeToString(checker.getTypeAtLocation(parameter))]
        : undefined;
    const written = type ? portableType(this.survey, type) : inferred;
    const isOptional = isOptionalParameter(parameter) && this.oldParameters.indexOf(parameter) >= index;
    return (
      written &&
      code`${name}${isOptional ? '?' : ''}: ${written}${isOptionalParameter(parameter) && !isOptional ? ' | undefined' : ''}`
    );
  }

  private nameAmong(others: readonly Builder[]): string {
    const { call } = this.first;
    const taken = namesIn(call.getSourceFile());
    const isTaken = (name: string): boolean =>
      taken.has(name) ||
      others.some(
        ({ name: own, before: { parent } }) =>
          own === name && (contains(parent, this.suite) || contains(this.suite, parent)),
      );
    const callee = call.expression.getText();
    if (!ts.isNewExpression(call)) {
      const [verb, noun] = /^(create|make|build)([A-Z].*)$/.exec(callee)?.slice(1) ?? [];
      return freeName([verb ? `${verb}Test${noun}` : `call${pascalCase(callee)}`], isTaken);
    }
    const noun = pascalCase(nameOf(call.expression) ?? callee);
    return freeName([`create${noun}`, `make${noun}`, `build${noun}`], isTaken);
  }
}

export function fakeCode({ mode }: Need, source: Source): Code {
  if (source.kind === 'argument') return [sliceOf(source.argument)];
  const fake = source.kind === 'fake' ? source.code : [];
  return mode === 'factory' ? code`() => ${fake}` : fake;
}
