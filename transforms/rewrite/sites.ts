import { ts } from '../compiler';
import { declarationOf, type Need, type Site, type Source } from '../decide/model';
import { givenArgument } from '../decide/given-arguments';
import { insertionIndexOf } from '../decide/obstacles/constructor';
import { argumentCode, fillHoles } from '../decide/requests/factory-code';
import { asWrittenAt } from '../decide/requests/inside-holder';
import { fakeCode } from '../decide/tests/builders';
import { servicesPropertyOf } from '../survey/locators/facts';
import { code, piecesOf, propertyKey, type Code, type Hole } from '../syntax/code';
import { argumentsOf, isSuper, nameOf, unwrap } from '../syntax/nodes';
import { objectParameterOf, parameterRead, type Access } from './access';
import { removedParameters } from './constructors';
import { unlessGiven } from './fallbacks';
import type { FileWriter } from './file-writer';
import { PassedContainers, type Hoisting } from './passed-containers';
import { sliceOfNode } from './text/edits';
import { editList } from './text/lists';

export interface SiteContext extends Hoisting {
  access: Access;
  unused: ReadonlyMap<ts.Node, unknown>;
}

/** Passes the new arguments at one `new`, `super(...)` or call of a function. */
export class SiteWriter {
  private readonly containers: PassedContainers;

  constructor(
    private readonly context: SiteContext,
    private readonly writer: FileWriter,
    private readonly site: Site,
    /** Names the container where the call has no arguments of its own yet. */
    private readonly containerAtEntry?: (parameter: Hole['parameter']) => Code,
  ) {
    this.containers = new PassedContainers(context, writer, site);
  }

  /** The new arguments, one for each need. */
  values(): string[] {
    const { callee, sources } = this.site;
    return callee.needs.map((need, index) => this.argumentFor(need, sources[index]));
  }

  write(): void {
    const { call, callee, sources } = this.site;
    const values = this.values();
    if (callee.takesObject) return this.addProperties(values);

    const fn = declarationOf(callee.carrier);
    const index = insertionIndexOf(this.context.survey, fn);
    const removed = removedParameters(callee, this.context.unused);
    const given = argumentsOf(call);
    const remove = new Set(given.filter((_, position) => fn !== undefined && removed.has(fn.parameters[position])));
    // JavaScript lets a caller leave out what a constructor declares.
    const padding =
      fn?.parameters
        .slice(given.length, index)
        .filter((it) => !removed.has(it))
        .map(() => 'undefined') ?? [];
    const isAsItWas =
      padding.length === 0 &&
      values.length === remove.size &&
      sources.every((it, position) => it.kind === 'argument' && given[index + position] === it.argument);
    if (!isAsItWas) this.addArguments([...padding, ...values], Math.min(index, given.length), remove);
  }

  private addArguments(values: readonly string[], index: number, remove?: ReadonlySet<ts.Node>): void {
    const { call } = this.site;
    if (call.arguments) editList(this.writer.layout, call.arguments, { add: values.map((it) => [it]), index, remove });
    else this.writer.layout.replace(call, `${sliceOfNode(call)}(${values.join(', ')})`);
  }

  private addProperties(values: readonly string[]): void {
    const {
      writer,
      site: { call, callee, sources },
    } = this;
    const [first] = argumentsOf(call);
    const properties = callee.needs.map(({ name, nameInContainer = name }, index) =>
      values[index] === nameInContainer
        ? nameInContainer
        : writer.write(code`${propertyKey(nameInContainer)}: ${values[index]}`, call),
    );
    const [source] = sources;
    const isOwnObject =
      isSuper(call.expression) &&
      source?.kind === 'need' &&
      first !== undefined &&
      ts.isIdentifier(first) &&
      objectParameterOf(source.lift) === first.text;
    const { cls } = callee.carrier;
    const locator = cls && this.context.survey.building.of(cls).container?.locator;
    const isTheContainers = locator !== undefined && nameOf(first) === servicesPropertyOf(locator);
    if (properties.length === 0 && !(first && ts.isObjectLiteralExpression(unwrap(first)))) return;
    if (!first) return this.addArguments([`{ ${properties.join(', ')} }`], 0);
    if (isOwnObject || (nameOf(first) !== undefined && isTheContainers)) return;
    const literal = unwrap(first);
    if (!ts.isObjectLiteralExpression(literal))
      return writer.layout.replace(first, `{ ...${sliceOfNode(first)}, ${properties.join(', ')} }`);
    const dropped = [...this.context.unused.keys()].filter(
      (it): it is ts.BindingElement =>
        ts.isBindingElement(it) && it.parent.parent.parent === declarationOf(callee.carrier),
    );
    const remove = new Set(
      literal.properties.filter((property) => dropped.some((it) => nameOf(it.propertyName ?? it) === nameOf(property))),
    );
    editList(writer.layout, literal.properties, {
      add: properties.map((it) => [it]),
      index: literal.properties.length,
      remove,
    });
  }

  /** An argument that may be absent keeps its fallback. */
  private argumentFor(need: Need, source: Source): string {
    const value = this.valueOf(need, source);
    const given = source.kind === 'argument' ? undefined : givenArgument(this.site.call, need);
    return given && need.absence && given.getText() !== value ? unlessGiven(given, need.absence) + value : value;
  }

  private valueOf(need: Need, source: Source): string {
    const {
      context: { survey, access },
      writer,
      site: { call },
    } = this;
    if (source.kind === 'argument') return sliceOfNode(source.argument);
    if (source.kind === 'constant') return source.name;
    if (source.kind === 'fake') return writer.write(fakeCode(need, source), call);
    if (source.kind === 'need') {
      const name = source.demand
        ? access.at(writer, source.lift, source.need, source.demand)
        : parameterRead(writer, source.lift, source.need);
      return need.mode === source.need.mode ? name : need.mode === 'plain' ? `${name}()` : `() => ${name}`;
    }
    const holes = piecesOf(need.request.call, 'hole');
    // An untyped function takes no type arguments.
    const isTyped = writer.isTypeScript && !holes.some(({ parameter }) => this.containers.isUntyped(parameter));
    const lookup = fillHoles(
      argumentCode(survey, asWrittenAt(survey, need, call), isTyped),
      this.containerAtEntry ?? ((it) => this.containers.nameFor(it)),
    );
    return writer.write(source.standIn ? code`${source.standIn}(() => ${lookup})` : lookup, call);
  }
}
