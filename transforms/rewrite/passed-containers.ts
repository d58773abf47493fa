// Where a class was handed its container, the lookups are now written on the argument that the call passed:
//   new Signup(makeContainer())   becomes   const container = makeContainer(); new Signup(container.get(Mailer))
import { ts } from '../compiler';
import type { Site } from '../decide/model';
import { because } from '../decide/reasons';
import { argumentForHole } from '../decide/requests/holes';
import { Portable } from '../decide/requests/portable';
import { codeBefore } from '../decide/requests/presence';
import { isRepeatable } from '../decide/requests/repeatable';
import { freeName } from '../decide/shape/words';
import type { Survey } from '../survey';
import { nodeOf } from '../survey/symbols/origins';
import type { Code, Hole } from '../syntax/code';
import { findFirst, isNullish, isSuper, nameOf, rootOf } from '../syntax/nodes';
import { alwaysRunsIn, namesIn, scopeOf, statementOf } from '../syntax/scopes';
import type { FileWriter } from './file-writer';
import { Unliftable } from './unliftable';

export interface Hoisting {
  survey: Survey;
  /** The constants that were added to hold an argument, by file and name. */
  hoisted: Set<string>;
  changedCalls: ReadonlySet<ts.Node>;
}

export class PassedContainers {
  private readonly names = new Map<ts.Node, Code>();

  constructor(
    private readonly context: Hoisting,
    private readonly writer: FileWriter,
    private readonly site: Site,
  ) {}

  isUntyped(parameter: Hole['parameter']): boolean {
    const argument = argumentForHole(parameter, this.site.call);
    return argument !== undefined && this.writtenTypeOf(argument)?.kind === ts.SyntaxKind.AnyKeyword;
  }

  nameFor(parameter: Hole['parameter']): Code {
    const argument = argumentForHole(parameter, this.site.call);
    if (!argument) throw this.unusual(this.site.call);
    const isDefault = argument.parent === parameter;
    const name = isDefault
      ? new Portable(this.context.survey, undefined).stable(argument, this.writer.isTypeScript)
      : (this.names.get(argument) ?? [this.textOf(argument, parameter)]);
    if (!name) throw this.unusual(argument);
    this.names.set(argument, name);
    return name;
  }

  /** The argument itself, or a constant that holds it if it can't be evaluated again later. */
  private textOf(argument: ts.Expression, parameter: Hole['parameter']): string {
    const { survey, changedCalls } = this.context;
    const { call } = this.site;
    const [repeats, changes] = [isRepeatable(survey, argument), this.changesLater(argument)];
    const isPlain = !findFirst(argument, ts.isAssertionExpression) && !isNullish(argument);
    if (isPlain && repeats && !(changes && this.isReadLater())) return argument.getText();
    // Its text is copied, and the copy would miss the edits inside it.
    if (findFirst(argument, (it) => changedCalls.has(it))) throw this.unusual(argument);

    const isInTest = survey.project.inTest(call);
    const statement = statementOf(call);
    if (statement && alwaysRunsIn(call, statement) && !isSuper(call.expression)) {
      const mayMoveUp = repeats || isInTest || !survey.graph.supplyOfCode(codeBefore(argument, statement)).effect;
      if (mayMoveUp) return this.hoist(argument, statement, nameOf(parameter)?.replace(/^_/, '') ?? 'container');
    }
    const mayBeCopied = repeats || (isInTest && !survey.graph.supplyOfCode([argument]).effect);
    if (changes || !mayBeCopied) throw this.unusual(argument);
    return `(${argument.getText()})`;
  }

  private hoist(argument: ts.Expression, statement: ts.Statement, wanted: string): string {
    const { layout, file } = this.writer;
    const { hoisted } = this.context;
    const taken = namesIn(file);
    const keyOf = (name: string): string => `${file.fileName} ${statement.parent.pos} ${name}`;
    const name = freeName([wanted, 'passedContainer'], (it) => taken.has(it) || hoisted.has(keyOf(it)));
    hoisted.add(keyOf(name));
    layout.insertLinesBefore(statement, [
      this.writer.statement(`const ${name} = ${layout.takeText(argument, statement)}`),
    ]);
    layout.edits.replace(argument.getStart(), argument.end, name);
    return name;
  }

  /** A test's set-up assigns its variables afresh for each test, before anything is built from them. */
  private changesLater(argument: ts.Expression): boolean {
    const { origins, references, project } = this.context.survey;
    const { call } = this.site;
    const variable = nodeOf(origins.byName(rootOf(argument)));
    if (!variable || !(ts.isVariableDeclaration(variable) || ts.isParameter(variable))) return false;
    const isLater = (write: ts.Node): boolean => scopeOf(write) === scopeOf(call) && write.pos > call.pos;
    return references.writesTo(variable).some((write) => !project.inTest(call) || isLater(write));
  }

  private isReadLater(): boolean {
    const { callee, sources } = this.site;
    return callee.needs.some(({ mode }) => mode === 'factory') || sources.some((it) => 'standIn' in it);
  }

  private writtenTypeOf(argument: ts.Expression): ts.TypeNode | undefined {
    if (ts.isAssertionExpression(argument)) return argument.type;
    const declaration = nodeOf(this.context.survey.origins.byName(argument));
    if (
      !declaration ||
      !(ts.isVariableDeclaration(declaration) || ts.isParameter(declaration) || ts.isPropertyDeclaration(declaration))
    )
      return undefined;
    const { type, initializer } = declaration;
    return type ?? (initializer && ts.isAssertionExpression(initializer) ? initializer.type : undefined);
  }

  private unusual(at: ts.Node): Unliftable {
    return new Unliftable(because('unusual-call', at, this.site.callee.carrier.owner.name));
  }
}
