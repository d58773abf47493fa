// Makes the fake that a test provides available at a call: as it stands, or moved up, named, or shared with the suite.
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import type { Registration } from '../../survey/locators/facts';
import type { Visit } from '../../survey/order/runs';
import { testBlockOf } from '../../survey/order/test-blocks';
import { code, type Code } from '../../syntax/code';
import {
  chainOf,
  contains,
  findFirst,
  isAccess,
  isConst,
  isFunction,
  isInvocation,
  isJavaScript,
  isNullish,
  isPlainAssignment,
  isPrimitive,
  isThis,
  nameOf,
  unwrap,
} from '../../syntax/nodes';
import { alwaysRunsIn, namesIn, scopeOf, statementOf } from '../../syntax/scopes';
import type { Need, Owner, Site } from '../model';
import { portableType } from '../requests/portable-types';
import { isRepeatable } from '../requests/repeatable';
import { camelCase, freeName, pascalCase } from '../shape/words';
import type { Play } from './answers';
import { castFor } from './fit';
import { mockIn, onlyPreparesFake } from './mock-containers';
import type { Fake, TestEdit, Variable } from './model';
import type { Variables } from './variables';

/** One visit to a call, with the expression that provides the service in that test and the step at which it does. */
interface Provided {
  visit: Visit;
  value: ts.Expression;
  index: number;
  isLazy: boolean;
  /** The call gets a function, which reads the expression later. */
  isReadLater: boolean;
}

export class Fakes {
  /** By the node that each one moves, names or shares. */
  readonly edits = new Map<ts.Node, TestEdit>();

  constructor(
    private readonly survey: Survey,
    private readonly variables: Variables,
    /** The calls that are edited, which a copy of their text would miss. */
    private readonly changedCalls: ReadonlySet<ts.Node>,
  ) {}

  /** The fake as an argument of the call. `mayEdit` allows changes to the code round it. */
  at(site: Site, need: Need, plays: readonly Play[], mayEdit: boolean): Fake | undefined {
    const provided = providedIn(plays, need);
    if (!provided) return undefined;
    const [{ value }] = provided;
    const { call, callee } = site;
    const cast = castFor(this.survey, value, need);
    if (!cast || (!mayEdit && (cast.length > 0 || isPrimitive(value))) || (need.mode === 'plain' && isNullish(value)))
      return undefined;
    if (this.isReadyAt(call, provided, plays)) return this.asItStands(value, cast);
    if (!mayEdit || provided.some((it) => it.value !== value)) return undefined;
    const { owner } = callee.carrier;
    if (!this.isNamed(value)) {
      const variable = this.name(call, provided, need, cast.length === 0, owner);
      return variable && { code: code`${variable.name}${cast}`, home: (variable.hook ?? statementOf(value))?.parent };
    }
    if (this.moveUp(call, provided, owner)) return this.asItStands(value, cast);
    const hook = this.share(call, provided, need, owner);
    return hook && { code: code`${value.getText()}${cast}`, home: hook.parent };
  }

  /** The fake, for a function that reads it once the test has provided it. */
  later({ call }: Site, need: Need, plays: readonly Play[]): Fake | undefined {
    const provided = providedIn(plays, need);
    if (!provided || !this.isNamed(provided[0].value) || isNullish(provided[0].value)) return undefined;
    const stays = ({ visit: { run }, value, index }: Provided): boolean =>
      !this.isChangingProperty(value) &&
      this.variables
        .namedIn(value)
        .every(
          (it) => this.variables.isVisible(it, call) && !this.variables.changesBetween(it, { run, index }, Infinity),
        );
    const cast = castFor(this.survey, provided[0].value, need);
    return cast && provided.every(stays) ? this.asItStands(provided[0].value, cast) : undefined;
  }

  /** Moves a registration, and the statement that makes its fake, above an earlier statement of their block. */
  moveRegistration({ node, value }: Registration, before: ts.Statement, plays: readonly Play[], owner: Owner): boolean {
    const statement = soleStatementOf(chainOf(node));
    const provided = providedIn(plays, { mode: 'plain' });
    if (!statement || !provided || statement.parent !== before.parent || statement.pos < before.end) return false;
    if ((value && this.edits.has(value)) || this.isEdited(statement)) return false;
    const [{ value: fake }] = provided;
    const others = this.variables.namedIn(statement, true).filter((it) => !this.variables.namedIn(fake).includes(it));
    const isReady = (it: ts.Declaration): boolean => provided.every((each) => this.holds(it, each));
    const canMove = this.isNamed(fake)
      ? this.variables.namedIn(fake).every(isReady) || this.moveUp(before, provided, owner)
      : this.canRunAt(fake, before, provided);
    if (!canMove || !others.every(isReady)) return false;
    this.record(statement, { kind: 'move', owner, statement, before });
    return true;
  }

  private asItStands(value: ts.Expression, cast: Code): Fake {
    return { code: code`${value.getText()}${cast}`, home: this.variables.homeOf(value) };
  }

  private isNamed(value: ts.Expression): boolean {
    return isRepeatable(this.survey, value) && !value.getText().includes('\n') && !findFirst(value, isThis);
  }

  private isReadyAt(call: ts.Node, provided: readonly Provided[], plays: readonly Play[]): boolean {
    const { variables } = this;
    const isReady = (it: Provided): boolean =>
      this.isNamed(it.value) &&
      variables.namedIn(it.value).every((variable) => variables.isVisible(variable, call) && this.holds(variable, it));
    // A test that never provides the service must still be able to evaluate the fake.
    const canEvaluate = ({ visit, seen }: Play): boolean =>
      seen !== undefined || variables.namedIn(provided[0].value).every((it) => variables.isSetBy(it, visit));
    return provided.every(isReady) && plays.every(canEvaluate);
  }

  /** Whether a variable has, at the call, the value that the container gives out. */
  private holds(variable: ts.Declaration, { visit, index, isLazy, isReadLater, value }: Provided): boolean {
    const { variables } = this;
    const isSet = (index < visit.index && !isLazy) || variables.isSetBy(variable, visit);
    const changesBefore = !isLazy && variables.changesBetween(variable, visit, index);
    const changesAfter = (isLazy || isReadLater) && variables.changesBetween(variable, visit, Infinity);
    return isSet && !changesBefore && !changesAfter && !this.isChangingProperty(value);
  }

  /** `fakes.mailer`, where some code sets a `mailer`. */
  private isChangingProperty(value: ts.Expression): boolean {
    const isProperty = isAccess(unwrap(value)) && !mockIn(value);
    return isProperty && this.survey.references.writesNamed(nameOf(value) ?? '').some(isAccess);
  }

  /** Moves the statement that makes the fake above the call. */
  private moveUp(call: ts.Node, provided: readonly Provided[], owner: Owner): boolean {
    const [{ value }] = provided;
    const unready = this.variables
      .namedIn(value)
      .filter((variable) => !provided.every((it) => this.holds(variable, it)));
    const [variable] = unready;
    const before = statementOf(call);
    if (unready.length !== 1 || !before || !this.variables.isVisible(variable, call)) return false;
    const setters = this.variables.settersOf(variable).filter((it) => contains(before.parent, it));
    const [setter] = setters;
    const statement = setters.length === 1 ? soleStatementOf(setter) : undefined;
    const made =
      setter && (ts.isVariableDeclaration(setter) ? setter.initializer : isPlainAssignment(setter) && setter.right);
    if (!statement || !made || statement.parent !== before.parent || statement.pos < before.end) return false;

    const isPassedOver = (use: ts.Node): boolean => before.pos <= use.pos && use.end <= statement.pos;
    const isOnlyChange = ({ visit: { run }, index, isLazy, isReadLater }: Provided): boolean => {
      const set = run.steps.findLastIndex(({ node }) => node === setter);
      return (
        (isLazy || set < index) &&
        !this.variables.changesBetween(variable, { run, index: set }, isLazy || isReadLater ? Infinity : index)
      );
    };
    const canMove = provided.every(isOnlyChange) && !this.survey.references.to(variable).some(isPassedOver);
    if (!canMove || !this.canRunAt(made, before, provided)) return false;
    this.record(setter, { kind: 'move', owner, statement, before });
    return true;
  }

  /** Gives a variable to a fake that is written inside its registration. */
  private name(
    call: ts.Node,
    provided: readonly Provided[],
    need: Need,
    fits: boolean,
    owner: Owner,
  ): Variable | undefined {
    const [{ value, isLazy, index, visit }] = provided;
    const [home, own] = [statementOf(value), statementOf(call)];
    if (isLazy || !home || !alwaysRunsIn(value, home) || this.edits.has(home) || this.isEdited(value)) return undefined;
    const isLate = index > visit.index;
    const isVisible = contains(home.parent, call) && home.end <= call.pos;
    const hook = isLate || isVisible ? undefined : hookRound(home, call);
    const isPlaced = isLate ? home.parent === own?.parent && this.canRunAt(value, own, provided) : isVisible || hook;
    const type = fits && !isJavaScript(call) ? need.request.type : undefined;
    if (!isPlaced || (hook && !type && !isJavaScript(call))) return undefined;

    const known = this.edits.get(value);
    const earlier = known?.kind === 'name' ? known.variable : undefined;
    const name = earlier?.name ?? this.freeNameIn((hook ?? home).parent, need);
    const saysItsType = ts.isAssertionExpression(value) || ts.isNewExpression(value);
    const variable: Variable = {
      name,
      type: saysItsType && !(hook ?? earlier?.hook) ? undefined : type,
      hook: hook ?? earlier?.hook,
    };
    this.record(value, { kind: 'name', owner, value, variable, before: isLate && own ? own : home });
    return variable;
  }

  /** Lets the tests of a suite see a constant of its `beforeEach`. */
  private share(call: ts.Node, provided: readonly Provided[], need: Need, owner: Owner): ts.Statement | undefined {
    const [{ value }] = provided;
    const hidden = this.variables.namedIn(value).filter((it) => !this.variables.isVisible(it, call));
    const [constant] = hidden;
    if (hidden.length !== 1 || !ts.isVariableDeclaration(constant) || !isConst(constant)) return undefined;
    const statement = soleStatementOf(constant);
    const hook = statement && hookRound(statement, call);
    const name = constant.name.getText();
    const isHeld = provided.every((it) => this.variables.namedIn(value).every((variable) => this.holds(variable, it)));
    if (!hook || !isHeld || this.variables.meaningOf(name, hook) || this.variables.meaningOf(name, call))
      return undefined;
    if (!this.edits.has(constant) && this.isDeclaredRound(hook.parent, name)) return undefined;
    const type = isJavaScript(call) ? undefined : this.typeOf(constant, value, need);
    if (!type && !isJavaScript(call)) return undefined;
    this.record(constant, { kind: 'share', owner, constant, variable: { name, type, hook } });
    return hook;
  }

  private typeOf(constant: ts.VariableDeclaration, value: ts.Expression, need: Need): Code | undefined {
    const { initializer, type } = constant;
    const written = type ?? (initializer && ts.isAssertionExpression(initializer) ? initializer.type : undefined);
    if (written) return ts.isConstTypeReference(written) ? undefined : portableType(this.survey, written);
    const cls =
      initializer && ts.isNewExpression(initializer) ? this.survey.origins.byName(initializer.expression) : undefined;
    const built = this.survey.classes.at(cls);
    if (initializer && ts.isNewExpression(initializer) && built && !built.node.typeParameters)
      return [initializer.expression.getText()];
    const isOnlyProvided = ts.isIdentifier(value) && this.survey.references.to(constant).length === 1;
    return isOnlyProvided && castFor(this.survey, value, need)?.length === 0 ? need.request.type : undefined;
  }

  /** Where several calls need one edit, it must serve the first of them. */
  private record(node: ts.Node, edit: TestEdit): void {
    const known = this.edits.get(node);
    const isEarlier = known && 'before' in known && 'before' in edit && known.before.pos < edit.before.pos;
    this.edits.set(node, isEarlier ? { ...edit, before: known.before } : edit);
  }

  /** Whether making a fake does nothing else, and gives the same before an earlier statement. */
  private canRunAt(made: ts.Expression, before: ts.Statement, provided: readonly Provided[]): boolean {
    const { survey, variables } = this;
    const isHarmless = (call: ts.Node): boolean =>
      (ts.isCallExpression(call) && onlyPreparesFake(call)) || isInert(survey, call);
    const acts = (node: ts.Node): boolean | undefined =>
      !isFunction(node) &&
      ((isInvocation(node) && !isHarmless(node)) || ts.isAwaitExpression(node) || ts.forEachChild(node, acts));
    const isPassedOver = (node: ts.Node): boolean =>
      contains(before.parent, node) && before.pos <= node.pos && node.end <= made.pos;
    // The statements that it passes may set what it reads, or change the inside of it.
    const isUntouched = (variable: ts.Declaration): boolean =>
      !ts.isVariableDeclaration(variable) ||
      (!isPassedOver(variable) &&
        !survey.references.to(variable).some(isPassedOver) &&
        provided.every(({ visit, index }) => !variables.changesBetween(variable, visit, index)));
    const readsMember = findFirst(made, (it) => isMemberOfVariable(survey, it) && scopeOf(it) === scopeOf(made));
    return !this.isEdited(made) && !acts(made) && !readsMember && variables.namedIn(made, true).every(isUntouched);
  }

  private isEdited(node: ts.Node): boolean {
    return findFirst(node, (it) => this.changedCalls.has(it)) !== undefined;
  }

  private freeNameIn(block: ts.Node, { request: { lookup } }: Need): string {
    const label = lookup.token?.label.replace(/^.*\./, '') ?? 'service';
    const taken = namesIn(block);
    const isTaken = (name: string): boolean =>
      taken.has(name) || this.variables.meaningOf(name, block) !== undefined || this.isDeclaredRound(block, name);
    return freeName([camelCase(label), `fake${pascalCase(label)}`], isTaken);
  }

  /** Whether another new variable has this name in a block, or in one that holds it or that it holds. */
  private isDeclaredRound(block: ts.Node, name: string): boolean {
    return [...this.edits].some(([node, edit]) => {
      if (!('variable' in edit) || edit.variable.name !== name) return false;
      const other = (edit.variable.hook ?? statementOf(node))?.parent;
      return other !== undefined && (contains(block, other) || contains(other, block));
    });
  }
}

/** What the tests provide, if all that provide anything write it alike. */
function providedIn(plays: readonly Play[], { mode }: Pick<Need, 'mode'>): Provided[] | undefined {
  const provided: Provided[] = [];
  for (const { visit, seen } of plays) {
    if (!seen) continue;
    if (seen.provision.kind !== 'value') return undefined;
    const { value, isLazy = false } = seen.provision;
    provided.push({ visit, index: seen.index, value, isLazy, isReadLater: mode === 'factory' });
  }
  const isAlike = provided.every(({ value }) => value.getText() === provided[0].value.getText());
  return provided.length > 0 && isAlike ? provided : undefined;
}

function isInert({ graph }: Survey, call: ts.Node): boolean {
  const { effect, involves, dynamic } = graph.supplyOfCode([call]);
  return !effect && !dynamic && involves === 0n;
}

/** `state.count`, which the instance may have changed by the time that the fake was made. */
function isMemberOfVariable({ origins }: Survey, node: ts.Node): boolean {
  const object = ts.isPropertyAccessExpression(node) && !mockIn(node) ? node.expression : undefined;
  const declaration = object && ts.isIdentifier(object) ? origins.localDeclarationOf(object) : undefined;
  return (
    declaration !== undefined && ts.isVariableDeclaration(declaration) && contains(node.getSourceFile(), declaration)
  );
}

/** The statement that consists of this declaration or assignment. */
function soleStatementOf(node: ts.Node): ts.Statement | undefined {
  if (ts.isExpressionStatement(node.parent)) return node.parent;
  if (!ts.isVariableDeclaration(node) || !ts.isIdentifier(node.name) || !ts.isVariableDeclarationList(node.parent))
    return undefined;
  const statement = node.parent.parent;
  return node.parent.declarations.length === 1 && ts.isVariableStatement(statement) ? statement : undefined;
}

/** The `beforeEach(...)` whose body holds a statement directly, in a suite that also holds the call. */
function hookRound(statement: ts.Statement, call: ts.Node): ts.Statement | undefined {
  const block = testBlockOf(statement.parent.parent ?? statement);
  const hook = block?.role === 'beforeEach' || block?.role === 'beforeAll' ? statementOf(block.call) : undefined;
  return hook && contains(hook.parent, call) ? hook : undefined;
}
