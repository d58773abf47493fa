import { ts } from '../compiler';
import type { Need, Site, Source } from '../decide/model';
import { insertionIndexOf } from '../decide/obstacles/constructor';
import { because } from '../decide/reasons';
import { argumentForHole } from '../decide/requests/holes';
import { argumentCode, fillHoles } from '../decide/requests/factory-code';
import { isRepeatable } from '../decide/requests/repeatable';
import { codeBefore } from '../decide/requests/presence';
import { freeName } from '../decide/shape/words';
import { code, piecesOf, propertyKey, type Code, type Hole } from '../syntax/code';
import { argumentsOf, findFirst, isSuper, nameOf, rootOf, unwrap } from '../syntax/nodes';
import { alwaysRunsIn, namesIn, scopeOf, statementOf } from '../syntax/scopes';
import type { Survey } from '../survey';
import { effectiveConstructor } from '../survey/symbols/classes';
import { nodeOf } from '../survey/symbols/origins';
import { objectParameterOf, parameterRead, type Access } from './access';
import { removedParameters } from './constructors';
import type { FileWriter } from './file-writer';
import { sliceOfNode } from './text/edits';
import { editList } from './text/lists';
import { Unliftable } from './unliftable';
import { Portable } from '../decide/requests/portable';

export interface SiteContext {
  survey: Survey;
  access: Access;
  unused: ReadonlyMap<ts.Node, unknown>;
  /** The constants that were added to hold an argument, by file and name. */
  hoisted: Set<string>;
  changedCalls: ReadonlySet<ts.Node>;
}

/** Passes the new arguments at one `new`, `super(...)` or static call. */
export class SiteWriter {
  private readonly containers = new Map<ts.Node, Code>();

  constructor(
    private readonly context: SiteContext,
    private readonly writer: FileWriter,
    private readonly site: Site,
  ) {}

  write(): void {
    const { call, callee, sources } = this.site;
    const values = callee.needs.map((need, index) => this.valueOf(need, sources[index]));
    if (callee.takesObject) return this.addProperties(values);

    const fn = callee.carrier.method ?? effectiveConstructor(callee.carrier.cls);
    const index = insertionIndexOf(fn);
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
    const isTheContainers =
      first !== undefined &&
      nameOf(first) ===
        this.context.survey.building.of(callee.carrier.cls).container?.locator.library?.adapter.lookupProperty;
    if (properties.length === 0 && !(first && ts.isObjectLiteralExpression(unwrap(first)))) return;
    if (!first) return this.addArguments([`{ ${properties.join(', ')} }`], 0);
    if (isOwnObject || (nameOf(first) !== undefined && isTheContainers)) return;
    const literal = unwrap(first);
    if (!ts.isObjectLiteralExpression(literal))
      return writer.layout.replace(first, `{ ...${sliceOfNode(first)}, ${properties.join(', ')} }`);
    const dropped = [...this.context.unused.keys()].filter(
      (it): it is ts.BindingElement =>
        ts.isBindingElement(it) && it.parent.parent.parent === effectiveConstructor(callee.carrier.cls),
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

  private valueOf(need: Need, source: Source): string {
    const {
      context: { survey, access },
      writer,
      site: { call },
    } = this;
    if (source.kind === 'argument') return sliceOfNode(source.argument);
    if (source.kind === 'fake') return `${need.mode === 'factory' ? '() => ' : ''}${source.fake.getText()}`;
    if (source.kind === 'need') {
      const name = source.demand
        ? access.at(writer, source.lift, source.need, source.demand)
        : parameterRead(writer, source.lift, source.need);
      return need.mode === source.need.mode ? name : need.mode === 'plain' ? `${name}()` : `() => ${name}`;
    }
    const holes = piecesOf(need.request.call, 'hole');
    // An untyped function takes no type arguments.
    const isTyped =
      writer.isTypeScript && !holes.some(({ parameter }) => this.isUntyped(argumentForHole(parameter, call)));
    return writer.write(
      fillHoles(argumentCode(survey, need, isTyped), (parameter) => this.containerFor(parameter)),
      call,
    );
  }

  private isUntyped(argument: ts.Expression | undefined): boolean {
    const declaration =
      argument && (nodeOf(this.context.survey.origins.byName(argument)) as ts.VariableDeclaration | undefined);
    const type =
      argument && ts.isAssertionExpression(argument)
        ? argument.type
        : (declaration?.type ?? (declaration?.initializer as ts.AsExpression | undefined)?.type);
    return type?.kind === ts.SyntaxKind.AnyKeyword;
  }

  /** The argument that the lookups were made on. If it can't be evaluated again later, a constant holds it. */
  private containerFor(parameter: Hole['parameter']): Code {
    const {
      context: { survey, hoisted, changedCalls },
      writer,
      site: { call, callee },
    } = this;
    const argument = argumentForHole(parameter, call);
    if (!argument) throw new Unliftable(because('unusual-call', call, callee.carrier.cls.name));
    if (argument.parent === parameter) return new Portable(survey, undefined).stable(argument, writer.isTypeScript)!;
    if (this.containers.has(argument)) return this.containers.get(argument)!;

    const variable = nodeOf(survey.origins.byName(rootOf(argument)));
    // A test's set-up assigns its variables afresh for each test, before anything is built from them.
    const writes =
      variable && (ts.isVariableDeclaration(variable) || ts.isParameter(variable))
        ? survey.references.writesTo(variable)
        : [];
    const changes = writes.some(
      (write) => !survey.project.inTest(call) || (scopeOf(write) === scopeOf(call) && write.pos > call.pos),
    );
    const isPlain = !findFirst(argument, ts.isAssertionExpression) && !/^(undefined|null)$/.test(argument.getText());
    let text = argument.getText();
    if (
      !isPlain ||
      !isRepeatable(survey, argument) ||
      (changes && callee.needs.some(({ mode }) => mode === 'factory'))
    ) {
      // Its text is copied, and the copy would miss the edits inside it.
      if (findFirst(argument, (it) => changedCalls.has(it)))
        throw new Unliftable(because('unusual-call', argument, callee.carrier.cls.name));
      const statement = statementOf(call);
      const canHoist =
        statement &&
        alwaysRunsIn(call, statement) &&
        !isSuper(call.expression) &&
        (isRepeatable(survey, argument) ||
          survey.project.inTest(call) ||
          !survey.graph.supplyOfCode(codeBefore(argument, statement)).effect);
      if (canHoist) {
        const taken = namesIn(writer.file);
        text = freeName(
          [nameOf(parameter)!.replace(/^_/, ''), 'passedContainer'],
          (name) => taken.has(name) || hoisted.has(`${writer.file.fileName} ${statement.parent.pos} ${name}`),
        );
        hoisted.add(`${writer.file.fileName} ${statement.parent.pos} ${text}`);
        writer.layout.insertLinesBefore(statement, [
          writer.statement(`const ${text} = ${writer.layout.takeText(argument, statement)}`),
        ]);
        writer.layout.edits.replace(argument.getStart(), argument.end, text);
      } else if (
        !changes &&
        (isRepeatable(survey, argument) ||
          (survey.project.inTest(call) && !survey.graph.supplyOfCode([argument]).effect))
      )
        text = `(${text})`;
      else throw new Unliftable(because('unusual-call', argument, callee.carrier.cls.name));
    }
    this.containers.set(argument, [text]);
    return [text];
  }
}
